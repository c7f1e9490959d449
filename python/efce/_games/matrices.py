"""A matrix game from each player's array of payoffs, also as Nashpy and QuantEcon keep them."""

import math
import sys
from pathlib import Path
from typing import Any

from efce._core import MAX_PLAYERS
from efce._games.files import quoted
from efce._games.tables import (
    BATCH,
    index_doubt,
    is_counted,
    is_labelled,
    labels_of,
    listed,
    numbers_of,
    shape_of,
    with_its_index,
)
from efce._process.watcher import Watcher
from efce.errors import InputError

# The limit of an .nfg file, which is kRegionNodes in model/size/limits.hpp.
MOST_CELLS = 50_000_000

_FORMS = (
    "Give two matrices as (np.array(a), np.array(b)), and a table of payoff pairs as "
    "tuple(np.moveaxis(table, 2, 0)). Three players have three arrays with three axes each"
)
_TRANSPOSED = (
    "Player 1 chooses the row in both, so player 2's seems transposed, as QuantEcon keeps it: give "
    "(a, b.T), or the NormalFormGame itself"
)


def _is_instance(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def _is_of_nashpy(value: object) -> bool:
    return _is_instance(value, "nashpy", "Game")


def _is_of_quantecon(value: object) -> bool:
    return _is_instance(value, "quantecon.game_theory", "NormalFormGame")


def is_game(value: object) -> bool:
    is_array = isinstance(value, tuple | list) or hasattr(value, "shape")
    return is_array or _is_of_nashpy(value) or _is_of_quantecon(value)


def _matrices_in(game: Any, watcher: Watcher) -> list[Any]:
    if _is_of_nashpy(game):
        return list(game.payoff_matrices)
    if _is_of_quantecon(game):
        # Each player's own axis comes first there, and the later players' follow in a circle.
        count = len(game.players)
        return [
            player.payoff_array.transpose([(axis - place) % count for axis in range(count)])
            for place, player in enumerate(game.players)
        ]
    shape = shape_of(game)
    if len(shape) < 2 or shape[0] != len(shape) - 1:
        raise InputError(
            f"the game has the shape {shape}, and must be two matrices of one shape, such as "
            f"(a, -a) if it is zero-sum. {_FORMS}"
        )
    matrices = [game[player] for player in range(shape[0])]
    if shape[0] == shape[-1] > 1 and all(shape_of(each) == shape[1:] for each in matrices):
        if shape[0] == 2:
            _rule_out_pairs(game, watcher)
        else:
            _rule_out_profiles(game)
    if shape[0] > 2 and any(map(is_labelled, matrices)):
        raise InputError(
            "with more than two players, the arrays cannot be matched by their labels: put their "
            "axes in the players' order, and give to_numpy() of each"
        )
    return matrices


def _rule_out_profiles(game: Any) -> None:
    """Arrays whose last axis is as long as they are many have the shape of one table of payoffs."""
    if not isinstance(game, tuple) or not all(hasattr(each, "shape") for each in game):
        raise InputError(
            "the game could be an array for each player, or one table with all payoffs in its last "
            "axis. Give the first as tuple(map(np.array, arrays)), and the second as "
            "tuple(np.moveaxis(table, -1, 0))"
        )


def _rule_out_pairs(game: Any, watcher: Watcher) -> None:
    """Two matrices of two columns have the shape of a table with two rows of payoff pairs."""
    first, second = game
    if isinstance(game, tuple | list) and (is_labelled(first) or is_labelled(second)):
        return
    has_arrays = hasattr(first, "shape") or hasattr(second, "shape")
    if isinstance(game, tuple):
        if has_arrays or not all(isinstance(row, tuple) for row in (*first, *second)):
            return
    elif isinstance(game, list) and has_arrays and not _are_parts_of_one(first, second):
        watcher.warn(
            "the list is read as two matrices, and not as two rows of payoff pairs. A tuple (a, b) "
            "leaves no doubt"
        )
        return
    raise InputError(f"the game could be two matrices or a table of payoff pairs. {_FORMS}")


def _are_parts_of_one(first: object, second: object) -> bool:
    return first is not second and _owner_of(first) is _owner_of(second)


def _owner_of(array: object) -> object:
    """The array of which this one is a view, or else itself."""
    while (base := getattr(array, "base", None)) is not None:
        array = base
    return array


def _check_shapes(shapes: list[tuple[int, ...]]) -> None:
    first, players = shapes[0], len(shapes)
    if players > MAX_PLAYERS:
        raise InputError(f"the game has {players} players, and the limit is {MAX_PLAYERS}")
    if len(set(shapes)) > 1 or len(first) != players or 0 in first:
        is_transposed = players == 2 and first != shapes[1] and first == shapes[1][::-1]
        wanted = "two matrices" if players == 2 else "an array for each player, all"
        raise InputError(
            f"the game must be {wanted} of one shape, with a cell or more, and not "
            + " and ".join(map(str, shapes))
            + (f". {_TRANSPOSED}" if is_transposed else "")
        )
    if (cells := math.prod(first)) > MOST_CELLS:
        raise InputError(
            f"the matrices are too large: {' by '.join(f'{count:,}' for count in first)} is "
            f"{cells:,} cells, and the limit is {MOST_CELLS:,}"
        )


def _aligned(second: Any, labels: list[list[str]]) -> Any:
    """Player 2's DataFrame in the order of player 1's labels."""
    own = [labels_of(axis) for axis in second.axes]
    for axis, kind in enumerate(("rows", "columns")):
        if own[axis] == labels[axis]:
            continue
        places = {label: place for place, label in enumerate(own[axis])}
        if places.keys() != set(labels[axis]):
            is_transposed = list(map(set, own)) == list(map(set, labels[::-1]))
            raise InputError(
                f"the two matrices must have the same labels, but their {kind} are "
                f"{listed(labels[axis])} and {listed(own[axis])}"
                + f". {_TRANSPOSED}"
                * is_transposed
            )
        if len(places) < len(own[axis]):
            raise InputError(
                f"labels of the {kind} repeat, so the two matrices must have them in the same order"
            )
        second = second.take([places[label] for label in labels[axis]], axis=axis)
    return second


def _rule_out_index_column(first: Any, second: Any) -> None:
    """An index of numbers that was saved under a name comes back as the first column of both."""
    heading, *others = first.columns
    if not (isinstance(heading, str) and others and len(first) > 1):
        return
    column = first.iloc[:, 0]
    if not (is_counted(labels_of(first.index)) and column.is_unique):
        return
    if column.tolist() != second.iloc[:, 0].tolist():
        return
    # In a game of common interest all columns agree, so only the headings can tell.
    stands_out = not _is_number(heading) and all(_is_number(str(each)) for each in others)
    if stands_out or not first.equals(second):
        raise index_doubt(heading, "both matrices")


def _is_number(text: str) -> bool:
    return text.lstrip("-").replace(".", "", 1).isdigit()


class MatrixGame:
    """Each player chooses along their own axis. Strategies have labels, or their numbers from 1."""

    def __init__(self, game: object, watcher: Watcher) -> None:
        given = _matrices_in(game, watcher)
        self.players = range(len(given))
        names = [f"player {player + 1}'s matrix" for player in self.players]
        matrices = [with_its_index(each, name) for each, name in zip(given, names, strict=True)]
        self.shape = shape_of(matrices[0])
        _check_shapes([shape_of(each) for each in matrices])
        frames = [each for each in matrices if hasattr(each, "axes")]
        self.labels = [labels_of(axis) for axis in frames[0].axes] if frames else []
        if len(frames) == 2:
            matrices[1] = _aligned(matrices[1], self.labels)
            _rule_out_index_column(*matrices)
        self.payoffs = [
            numbers_of(each, name, watcher) for each, name in zip(matrices, names, strict=True)
        ]

    def write(self, folder: Path, watcher: Watcher) -> Path:
        import numpy as np

        strategies = [str(count) for count in self.shape]
        if self.labels:
            strategies = [f"{{ {' '.join(map(quoted, labels))} }}" for labels in self.labels]
        file = folder / "game.nfg"
        cells = self.payoffs[0].size
        with file.open("w", encoding="utf-8") as out:
            names = " ".join(f'"Player {player + 1}"' for player in self.players)
            out.write(f'NFG 1 R "A matrix game" {{ {names} }} {{ {" ".join(strategies)} }}\n')
            for start in range(0, cells, BATCH):
                watcher.tick("writing the matrices", start / cells)
                payoffs = np.column_stack(
                    [own.T.flat[start : start + BATCH] for own in self.payoffs]
                )
                out.write(" ".join(map(repr, payoffs.ravel().tolist())))
                out.write(" " if start + BATCH < cells else "\n")
        return file
