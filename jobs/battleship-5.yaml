# Battleship on five cells: 485,286 entries in 25 subgames. It takes seconds.
game: {name: battleship, width: 5, height: 1, ship_length: 1, shots: 3, loss_multiplier: 2}
blueprint: {kind: uniform}
subgames: {rounds: 1}
