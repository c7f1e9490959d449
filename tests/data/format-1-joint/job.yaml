game:
  name: battleship
  width: 3
  height: 1
  ship_length: 1
  shots: 2
  loss_multiplier: 2
blueprint:
  kind: jittered
  width: 0.5
  seed: 1
subgames:
  depth: 3
  joint: true
safety:
  bounds: pooled
  tolerance: 1.0e-05
solver:
  method: auto
  objective: welfare
  tolerance: 0.0001
  max_iterations: 200000
  max_seconds: none
  seed: 1
