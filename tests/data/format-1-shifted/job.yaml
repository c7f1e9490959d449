game:
  name: nfg
  path: "inputs/game.nfg"
blueprint:
  kind: uniform
subgames:
  depth: 0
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
