"""Labels and blueprints of Python objects, as the files of a job have them."""

import math
from collections.abc import Iterable
from pathlib import Path

from efce._process.watcher import Watcher
from efce.errors import InputError

Behaviour = dict[tuple[int, int], list[float]]
"""The probability of each action, by player and infoset, which both count from 1."""

NOISE = 1e-6
"""A probability may lie this far below 0, as solvers of linear programs leave it. It is then 0."""


def are_probabilities(lowest: float, total: float) -> bool:
    """As in a file, they may be rounded to three digits."""
    return lowest >= -NOISE and abs(total - 1) <= 1.001e-3


def distribution(probabilities: Iterable[float], place: str) -> list[float]:
    """Scaled to sum to just 1."""
    values = [float(probability) for probability in probabilities]
    if not are_probabilities(min(values), sum(values)):
        shown = ", ".join(map(repr, values[:20])) + ", ..." * (len(values) > 20)
        raise InputError(
            f"{place}, the blueprint gives [{shown}], which are not probabilities that sum to 1"
        )
    values = [max(0.0, value) for value in values]
    total = math.fsum(values)
    return [value / total for value in values]


def write_behaviour(behaviour: Behaviour, folder: Path, watcher: Watcher) -> dict[str, object]:
    """Returns the job's section that names the file."""
    rows = (
        (player, infoset, action, probability)
        for (player, infoset), probabilities in behaviour.items()
        for action, probability in enumerate(probabilities, 1)
    )
    return write_blueprint("behaviour", "player,infoset,action,probability", rows, folder, watcher)


def write_table(text: str, folder: Path) -> dict[str, object]:
    """Writes the text of a behaviour file, and returns the job's section that names it."""
    (file := folder / "blueprint.csv").write_text(text, encoding="utf-8")
    return {"kind": "behaviour", "path": file}


def write_blueprint(
    kind: str, header: str, rows: Iterable[Iterable[float]], folder: Path, watcher: Watcher
) -> dict[str, object]:
    """Returns the job's section that names the file."""
    file = folder / "blueprint.csv"
    with file.open("w", encoding="utf-8") as out:
        out.write(header + "\n")
        for row in watcher.paced(rows, "writing the blueprint"):
            out.write(",".join(map(repr, row)) + "\n")
    return {"kind": kind, "path": file}


def quoted(label: str) -> str:
    """For an .efg or .nfg file."""
    return '"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"'
