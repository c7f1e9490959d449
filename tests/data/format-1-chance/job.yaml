game:
  name: efg
  path: "inputs/game.efg"
blueprint:
  kind: uniform
subgames:
  depth: 2
safety:
  bounds: pooled
  tolerance: 1.0e-05
solver:
  method: auto
  objective: welfare
  tolerance: 0.0001
  max_iterations: 1
  max_seconds: none
  seed: 1
