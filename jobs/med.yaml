# The paper's Med: 26,443,741 entries in 36 subgames.
game: {name: battleship, width: 3, height: 2, ship_length: 1, shots: 4, loss_multiplier: 2}
blueprint: {kind: uniform}
subgames: {rounds: 1}
