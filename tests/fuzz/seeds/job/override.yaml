game: {name: sheriff, max_items: 2, max_bribe: 2, rounds: 2}
blueprint={kind: jittered}
