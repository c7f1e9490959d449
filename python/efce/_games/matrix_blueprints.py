"""The blueprint of a matrix game, from mixed strategies or from joint probabilities."""

import itertools
import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from efce._games.files import are_probabilities, distribution, write_behaviour, write_blueprint
from efce._games.matrices import MatrixGame
from efce._games.tables import (
    BATCH,
    Numbers,
    as_pandas,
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


def is_blueprint(value: object) -> bool:
    """A dict is one if its keys are cells. Any other dict is a job's section."""
    if isinstance(value, Mapping):
        return any(isinstance(key, tuple) for key in value)
    return isinstance(value, tuple | list) or hasattr(value, "shape")


def write(blueprint: Any, game: MatrixGame, folder: Path, watcher: Watcher) -> dict[str, object]:
    """Returns the job's section that names the file."""
    blueprint = with_its_index(blueprint, "the blueprint")
    if _are_strategies(blueprint, game, watcher):
        behaviour = {
            (player + 1, 1): _mixture(blueprint[player], game, player, watcher)
            for player in game.players
        }
        return write_behaviour(behaviour, folder, watcher)
    entries = _entries(_joint(blueprint, game, watcher), watcher)
    header = (
        "".join(f"infoset{each + 1},action{each + 1}," for each in game.players) + "probability"
    )
    return write_blueprint("plan", header, entries, folder, watcher)


def _are_strategies(blueprint: Any, game: MatrixGame, watcher: Watcher) -> bool:
    if is_labelled(blueprint) or shape_of(blueprint)[:1] != (len(game.players),):
        return False
    parts = [blueprint[player] for player in game.players]
    if any(map(is_labelled, parts)):
        return True
    if tuple(map(shape_of, parts)) != tuple((count,) for count in game.shape):
        return False
    # In a game of two by two, joint probabilities have this shape too. A pair sums to 2.
    return game.shape != (2, 2) or bool(numbers_of(blueprint, "the blueprint", watcher).sum() > 1.5)


def _misfit(game: MatrixGame, hint: str = "") -> InputError:
    counts = [str(count) for count in game.shape]
    strategies = "a pair of mixed strategies" if len(counts) == 2 else "a tuple of mixed strategies"
    return InputError(
        f"the blueprint must be a {' by '.join(counts)} matrix of joint probabilities, or "
        f"{strategies} with {' and '.join(counts)} probabilities{hint}"
    )


def _places(labels: list[str], game: MatrixGame, player: int) -> list[int]:
    """Which of the player's strategies each label means. Those that are left out are not played."""
    count = game.shape[player]
    from_zero = labels_of(range(count))
    own = game.labels[player] if game.labels else labels_of(range(1, count + 1))
    if labels == own:
        return list(range(count))
    given = set(labels)
    start = f"the blueprint's labels for player {player + 1} are {listed(labels)}"
    if len(given) < len(labels) or (len(set(own)) < count and given <= set(own)):
        raise InputError(f"{start}: labels that repeat must be the game's, in the same order")
    if game.labels:
        # A Series that was made without labels has numbers from 0, also once it is sorted.
        is_unlabelled = labels == from_zero or (given == set(from_zero) and given.isdisjoint(own))
        readings = [own] if given <= set(own) else [from_zero] * is_unlabelled
        if not readings:
            raise InputError(f"{start}, and must be among the game's labels, {listed(own)}")
    else:
        readings = [each for each in (own, from_zero) if given <= set(each)]
        if len(readings) > 1:
            raise InputError(f"{start}, which could count from 0 or from 1: give all {count}")
        if not readings:
            raise InputError(
                f"{start}, but the game has no labels to match them with. Give its matrices as "
                "DataFrames, or the probabilities without labels, in the order of the matrices"
            )
    places = {label: place for place, label in enumerate(readings[0])}
    return [places[label] for label in labels]


def _places_on(axis: Any, game: MatrixGame, player: int) -> list[int]:
    """For the axis of a Series or a DataFrame, which is too short if it has no real labels."""
    labels = labels_of(axis)
    if len(labels) != game.shape[player] and is_counted(labels):
        raise _misfit(game)
    return _places(labels, game, player)


def _mixture(values: Any, game: MatrixGame, player: int, watcher: Watcher) -> list[float]:
    import numpy as np

    values = as_pandas(values)
    count = game.shape[player]
    places: list[int] | slice = slice(None)
    if isinstance(values, Mapping):
        places, values = _places(labels_of(values), game, player), list(values.values())
    elif hasattr(values, "axes"):
        places = _places_on(values.index, game, player)
    elif shape_of(values) != (count,):
        raise _misfit(game)
    if len(shape_of(values)) != 1:
        raise _misfit(game)
    mixture = np.zeros(count)
    mixture[places] = numbers_of(values, f"player {player + 1}'s mixed strategy", watcher)
    return distribution(mixture, f"for player {player + 1}")


def _joint(blueprint: Any, game: MatrixGame, watcher: Watcher) -> Numbers:
    import numpy as np

    shape = shape_of(blueprint)
    if not is_labelled(blueprint):
        if shape != game.shape:
            is_transposed = shape == game.shape[::-1]
            raise _misfit(game, ". It seems transposed: player 1 has the rows" * is_transposed)
        return numbers_of(blueprint, "the blueprint", watcher)
    joint = np.zeros(game.shape)
    if len(shape) > 1 and not len(shape) == len(game.shape) == 2:
        raise _misfit(game)
    if len(shape) == 2:
        rows, columns = (
            _places_on(blueprint.axes[player], game, player) for player in game.players
        )
        numbers = numbers_of(blueprint, "the blueprint", watcher)
        for place, row in watcher.paced(zip(rows, numbers, strict=True), "reading the blueprint"):
            joint[place, columns] = row
        return joint

    # It is a dict, or a Series whose index has a level for each player.
    cells = dict(watcher.paced(blueprint.items(), "reading the blueprint"))
    are_cells = all(isinstance(cell, tuple) and len(cell) == joint.ndim for cell in cells)
    values = list(cells.values())
    if not are_cells or shape_of(values) != (len(blueprint),):
        raise _misfit(
            game, ". Each key of joint probabilities is a strategy of each player, given once"
        )
    places = []
    for player in game.players:
        labels = labels_of(cell[player] for cell in cells)
        distinct = list(dict.fromkeys(labels))
        place_of = dict(zip(distinct, _places(distinct, game, player), strict=True))
        places.append([place_of[label] for label in labels])
    np.add.at(joint, tuple(places), numbers_of(values, "the blueprint", watcher))
    return joint


def _entries(joint: Numbers, watcher: Watcher) -> Iterator[tuple[float, ...]]:
    def cells() -> Iterator[float]:
        for start in watcher.paced(range(0, joint.size, BATCH), "reading the blueprint"):
            yield from joint.flat[start : start + BATCH].clip(0).tolist()

    if not are_probabilities(lowest := joint.min(), rough_total := joint.sum()):
        raise InputError(
            "the blueprint's joint probabilities must be at least 0 and sum to 1, but the lowest "
            f"is {lowest:.6g} and they sum to {rough_total:.6g}"
        )
    total = math.fsum(cells())
    sequences = [[(1, action + 1) for action in range(count)] for count in joint.shape]
    for situation, probability in zip(itertools.product(*sequences), cells(), strict=True):
        yield *itertools.chain.from_iterable(situation), probability / total
