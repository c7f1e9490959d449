# The paper's Large: 111,187,224 entries in 144 subgames.
game: {name: battleship, width: 3, height: 2, ship_length: 2, shots: 4, loss_multiplier: 2}
blueprint: {kind: uniform}
subgames: {rounds: 1}
