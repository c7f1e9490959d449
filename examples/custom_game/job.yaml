# Four days of Inspection, refined after the first.
game: {name: inspection, days: 4}
blueprint: {kind: uniform}
subgames: {rounds: 1}
output: runs/inspection
