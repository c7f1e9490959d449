"""A signalling game as an .efg file.

A worker has one of several types, and is loud or quiet. A firm hears only that, and hires or
passes. Being loud costs a better type less, and only the better half are worth hiring.
"""


def signalling_text(types: int) -> str:
    odds = " ".join(f'"type{each}" 1/{types}' for each in range(1, types + 1))
    lines = ['EFG 2 R "Signalling" { "worker" "firm" }', f'c "" 1 "" {{ {odds} }} 0']
    for each in range(1, types + 1):
        lines.append(f'p "" 1 {each} "" {{ "loud" "quiet" }} 0')
        for signal, cost in enumerate([2 * (types - each), 0], start=1):
            lines.append(f'p "" 2 {signal} "" {{ "hire" "pass" }} 0')
            for worker, firm in [(types - cost, 2 * each - types), (-cost, 0)]:
                lines.append(f't "" {len(lines)} "" {{ {worker}, {firm} }}')
    return "\n".join([*lines, ""])
