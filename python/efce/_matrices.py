"""A matrix game from its two players' payoffs."""

from pathlib import Path
from typing import Any

from efce.errors import InputError


def write_game(matrices: Any, folder: Path) -> Path:
    """Player 1 chooses the row. Strategies are labelled by their numbers, from 1."""
    import numpy as np

    try:
        payoffs = np.array(matrices, dtype=float)
    except (TypeError, ValueError):
        payoffs = np.empty(0)
    if payoffs.ndim != 3 or len(payoffs) != 2 or not payoffs.size or not np.isfinite(payoffs).all():
        raise InputError(
            "a game that is a tuple or a list must be two matrices of finite payoffs, of one shape"
        )
    _, rows, columns = payoffs.shape
    cells = " ".join(map(repr, payoffs.T.ravel().tolist()))
    file = folder / "game.nfg"
    file.write_text(f'NFG 1 R "A matrix game" {{ "1" "2" }} {{ {rows} {columns} }}\n{cells}\n')
    return file
