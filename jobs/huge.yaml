# The paper's Huge: 360,058,392 entries in 144 subgames.
game: {name: battleship, width: 3, height: 2, ship_length: 2, shots: 5, loss_multiplier: 2}
blueprint: {kind: uniform}
subgames: {rounds: 1}
solver: {tolerance: 1.0e-3}
