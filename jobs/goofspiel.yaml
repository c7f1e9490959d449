# Goofspiel with 5 ranks: 36,102,736 entries, cut after the first round. Its chance is public.
game: {name: goofspiel, ranks: 5}
blueprint: {kind: uniform}
subgames: {rounds: 1}
