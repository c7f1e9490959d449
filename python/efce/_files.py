"""Labels and blueprints of Python objects, as the files of a job have them."""

import math
from collections.abc import Iterable
from pathlib import Path

from efce.errors import InputError

Behaviour = dict[tuple[int, int], list[float]]
"""The probability of each action, by player and infoset, which both count from 1."""


def distribution(probabilities: Iterable[float], place: str) -> list[float]:
    """Scaled to sum to just 1. As in a file, they may be rounded to three digits."""
    values = [float(probability) for probability in probabilities]
    if not (all(value >= 0 for value in values) and abs(math.fsum(values) - 1) <= 1.001e-3):
        raise InputError(
            f"{place}, the blueprint gives {values}, which are not probabilities that sum to 1"
        )
    total = math.fsum(values)
    return [value / total for value in values]


def write_behaviour(behaviour: Behaviour, folder: Path) -> dict[str, object]:
    """Returns the job's section that names the file."""
    rows = (
        (player, infoset, action, probability)
        for (player, infoset), probabilities in behaviour.items()
        for action, probability in enumerate(probabilities, 1)
    )
    return write_blueprint("behaviour", "player,infoset,action,probability", rows, folder)


def write_blueprint(
    kind: str, header: str, rows: Iterable[Iterable[float]], folder: Path
) -> dict[str, object]:
    """Returns the job's section that names the file."""
    file = folder / "blueprint.csv"
    with file.open("w", encoding="utf-8") as out:
        out.write(header + "\n")
        out.writelines(",".join(map(repr, row)) + "\n" for row in rows)
    return {"kind": kind, "path": file}


def quoted(label: str) -> str:
    """For an .efg or .nfg file."""
    return '"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"'
