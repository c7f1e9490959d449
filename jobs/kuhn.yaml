# Kuhn poker with a rake, cut after player 1's first move. Its chance is private, so each further
# card makes the work several times as much.
game: {name: kuhn, cards: 6, rake: 0.1}
blueprint: {kind: uniform}
subgames: {depth: 3}
