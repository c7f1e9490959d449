# The row n = 5, T = 3, gamma = 5 of the paper's Table 1.
game: {name: battleship, width: 5, height: 1, ship_length: 1, shots: 3, loss_multiplier: 5}
blueprint: {kind: uniform}
subgames: {rounds: 1}
safety: {bounds: paper, tolerance: 1.0e-6}
solver: {method: lp, tolerance: 1.0e-6}
