# Player 1's move is the trunk, and player 2's is the one subgame.
game: {name: efg, path: game.efg}
subgames: {depth: 1}
output: runs/tiny
