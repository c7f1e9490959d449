"""A matrix game from its two players' payoffs, and its blueprints from probabilities."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from efce._files import distribution, quoted, write_behaviour, write_blueprint
from efce.errors import InputError


def _as_array(values: object) -> Any:
    """Empty if they are not all numbers, or ragged."""
    import numpy as np

    try:
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        return np.empty(0)


def _may_be_cells(matrices: Sequence[Any]) -> bool:
    """Whether two matrices of two columns are written as two rows of payoff pairs would be."""
    if any(hasattr(each, "shape") for each in matrices):
        return False
    return isinstance(matrices, list) or all(
        isinstance(row, tuple) for each in matrices for row in each
    )


def _labels_of(table: object) -> list[list[str]] | None:
    """Of a DataFrame's rows and columns."""
    axes = getattr(table, "axes", None)
    return axes and [[str(label) for label in axis] for axis in axes]


class MatrixGame:
    """Player 1 chooses the row. Strategies have a DataFrame's labels, or their numbers from 1."""

    def __init__(self, matrices: Sequence[Any]) -> None:
        import numpy as np

        self.payoffs = payoffs = _as_array(matrices)
        if payoffs.ndim != 3 or len(payoffs) != 2 or not payoffs.size:
            raise InputError("a game that is a tuple or a list must be two matrices of one shape")
        if not np.isfinite(payoffs).all():
            raise InputError("the two matrices must have finite payoffs")
        if payoffs.shape[2] == 2 and _may_be_cells(matrices):
            raise InputError(
                "the game could be two matrices or a table of payoff pairs. Give matrices as "
                "(np.array(a), np.array(b)), and a table as tuple(np.moveaxis(table, 2, 0))"
            )
        first, second = map(_labels_of, matrices)
        if first and second and first != second:
            raise InputError("the two matrices must have the same labels, in the same order")
        self.labels = first or second

    def write(self, folder: Path) -> Path:
        strategies = [str(count) for count in self.payoffs.shape[1:]]
        if self.labels:
            strategies = [f"{{ {' '.join(map(quoted, labels))} }}" for labels in self.labels]
        cells = " ".join(map(repr, self.payoffs.T.ravel().tolist()))
        file = folder / "game.nfg"
        header = f'NFG 1 R "A matrix game" {{ "1" "2" }} {{ {" ".join(strategies)} }}'
        file.write_text(f"{header}\n{cells}\n", encoding="utf-8")
        return file

    def write_blueprint(self, blueprint: Any, folder: Path) -> dict[str, object]:
        """It is a matrix of joint probabilities, or a pair of mixed strategies."""
        _, rows, columns = self.payoffs.shape
        joint = _as_array(blueprint)
        # In a game of two by two, both have one shape. A pair sums to 2.
        if joint.shape == (rows, columns) and not (rows == columns == 2 and joint.sum() > 1.5):
            if self.labels and _labels_of(blueprint) not in (None, self.labels):
                raise InputError("the blueprint must have the game's labels, in the same order")
            odds = distribution(joint.ravel(), "in the cells of the matrix")
            entries = (
                (1, cell // columns + 1, 1, cell % columns + 1, probability)
                for cell, probability in enumerate(odds)
            )
            header = "infoset1,action1,infoset2,action2,probability"
            return write_blueprint("plan", header, entries, folder)

        mixtures = [_as_array(each) for each in blueprint] if joint.ndim else []
        if [each.shape for each in mixtures] != [(rows,), (columns,)]:
            raise InputError(
                f"the blueprint must be a {rows} by {columns} matrix of joint probabilities, or a "
                f"pair of mixed strategies with {rows} and {columns} probabilities"
            )
        behaviour = {
            (player, 1): distribution(mixture, f"for player {player}")
            for player, mixture in enumerate(mixtures, 1)
        }
        return write_behaviour(behaviour, folder)
