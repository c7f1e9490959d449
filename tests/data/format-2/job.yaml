game:
  name: kuhn
  cards: 3
  rake: 0.1
  players: 3
blueprint:
  kind: jittered
  width: 0.5
  seed: 1
subgames:
  depth: 4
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
