"""Estimates the size of a game's tree from samples, before it is walked.

A sample goes down the tree level by level, and keeps a few of each level's nodes at random. That is
Knuth's estimator with many paths at once, so that lines which end early do not hide those which go
on. It has no bias, so a sample overrates a tree k times with a probability of at most 1/k.
"""

import bisect
import itertools
import random
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from efce._core import MOST_MOVES
from efce._process.watcher import Watcher

COUNTLESS = 1e30
"""A sample ends at this many nodes."""

# The least that a node takes in a run folder's .efg file.
DECISION_BYTES, _OTHER_BYTES = 11, 24
# The least memory for a number or an index, and for an infoset besides its name.
_WORD, _INFOSET_MEMORY = 8, 250

# A state may be as long as its history, so a sample that gets this deep keeps only a few.
_DEEP, _DEEP_WIDTH = 1000, 4


class Fork(NamedTuple):
    """A node, as a sample sees it."""

    children: int
    child: Callable[[int], Any] | None
    file_bytes: int
    """The least that the node takes in a run folder."""
    memory: int
    """The least that it takes during the walk."""


def leaf_fork(players: int) -> Fork:
    return Fork(0, None, _OTHER_BYTES, _WORD * (1 + players))


def chance_fork(children: int, child: Callable[[int], Any]) -> Fork:
    return Fork(children, child, _OTHER_BYTES + 3 * children, _WORD * (6 + 2 * children))


def decision_fork(children: int, child: Callable[[int], Any], own_name: str | None = None) -> Fork:
    """`own_name` is the name of a node that is known to be an infoset of its own."""
    if own_name is None:
        return Fork(children, child, DECISION_BYTES, _WORD)
    name = len(own_name)
    return Fork(children, child, _OTHER_BYTES + name, _INFOSET_MEMORY + name + _WORD * children)


class Size(NamedTuple):
    nodes: float
    file_bytes: float
    memory: float
    longest_line: list[int]
    """The number of the child at each step to one of the deepest nodes that were met."""


def sample(
    root: object, fork_at: Callable[[Any], Fork], width: int, seed: int, watcher: Watcher
) -> Size:
    draw = random.Random(seed)
    level = [root]
    # For each level, the parent of each node and the node's number among that one's children.
    steps: list[list[tuple[int, int]]] = []
    weight, nodes, file_bytes, memory = 1.0, 0.0, 0.0, 0.0
    while True:
        forks = [fork_at(state) for state in watcher.paced(level, "walking the game")]
        nodes += weight * len(forks)
        file_bytes += weight * sum(fork.file_bytes for fork in forks)
        memory += weight * sum(fork.memory for fork in forks)
        starts = [0, *itertools.accumulate(fork.children for fork in forks)]
        if not starts[-1] or nodes >= COUNTLESS or len(steps) > MOST_MOVES:
            break
        kept = _draw_from(starts[-1], width if len(steps) < _DEEP else _DEEP_WIDTH, draw)
        weight *= starts[-1] / len(kept)
        parents = (bisect.bisect_right(starts, child) - 1 for child in kept)
        steps.append([(one, child - starts[one]) for one, child in zip(parents, kept, strict=True)])
        level = [
            make(number)
            for parent, number in watcher.paced(steps[-1], "walking the game")
            if (make := forks[parent].child)
        ]
    place = max(range(len(forks)), key=lambda each: forks[each].children)
    line = []
    for step in reversed(steps):
        place, number = step[place]
        line.append(number)
    return Size(nodes, file_bytes, memory, line[::-1])


def _draw_from(count: int, width: int, draw: random.Random) -> list[int]:
    """Many players who move at once can have more children than a range can count."""
    if count > sys.maxsize:
        return [draw.randrange(count) for _ in range(width)]
    return draw.sample(range(count), min(width, count))
