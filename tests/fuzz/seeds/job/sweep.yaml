game: {name: kuhn}
sweep:
  game.cards: [3, 4]
  solver.weights: [[1, 0], [0, 1]]
  blueprint: [null, {kind: jittered, seed: 2}]
