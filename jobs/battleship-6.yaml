# Battleship on six cells: 3,893,341 entries in 36 subgames.
game: {name: battleship, width: 6, height: 1, ship_length: 1, shots: 3, loss_multiplier: 2}
blueprint: {kind: uniform}
subgames: {rounds: 1}
