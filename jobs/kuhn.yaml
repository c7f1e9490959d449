# Kuhn poker with a rake, cut after player 1's first move. Its chance is private, so from ten
# cards on its diagram is grown, and depth 0 is then the better cut.
game: {name: kuhn, cards: 6, rake: 0.1}
blueprint: {kind: uniform}
subgames: {depth: 3}
