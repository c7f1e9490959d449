game: {name: battleship, width: 4, height: 1, ship_length: 1, shots: 3, loss_multiplier: 2}
blueprint: {kind: jittered, width: 0.5, seed: 1}
subgames: {rounds: 1}                          # built-in games
safety: {bounds: pooled, tolerance: 1.0e-5}
solver: {method: auto, objective: welfare, tolerance: 1.0e-4}
output: runs/example
