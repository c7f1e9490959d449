"""Refuses an OpenSpiel game whose tree is far too large to walk, by an estimate from samples.

A sample goes down the tree level by level, and keeps a few of each level's nodes at random. That is
Knuth's estimator with many paths at once, so that lines which end early do not hide those which go
on. It has no bias, so a sample overrates a tree k times with a probability of at most 1/k.
"""

import bisect
import itertools
import math
import random
import sys
from typing import Any, NamedTuple

from efce._process.watcher import Watcher
from efce.errors import InputError

# More could not be read back. They are kGameBytes in io/text/limits.hpp, and kDepth and
# kRegionNodes in model/size/limits.hpp.
MOST_BYTES = 4 << 30
MOST_MOVES = 20_000
MOST_DECISIONS = 50_000_000

# A game is refused if three samples all put it at this many times the limit. Narrow samples are
# quick and rough, and wide ones settle what those leave in doubt.
_SAMPLES = 3
_NARROW, _NARROW_MARGIN = 64, 1000
_WIDE, _WIDE_MARGIN = 1024, 2
# A sample ends at this many nodes.
_COUNTLESS = 1e30
# The least that the walk writes for a node of a large tree.
_DECISION_BYTES = 11
_OTHER_BYTES = 24


class _Size(NamedTuple):
    file_bytes: float
    nodes: float


def check_size(game: Any, watcher: Watcher) -> None:
    def samples(width: int) -> list[_Size]:
        return [_sample(game, width, random.Random(seed), watcher) for seed in range(_SAMPLES)]

    sizes = samples(_NARROW)
    if max(sizes).file_bytes < MOST_BYTES / 10:
        return
    if min(sizes).file_bytes < _NARROW_MARGIN * MOST_BYTES:
        sizes = samples(_WIDE)
    if min(sizes).file_bytes < _WIDE_MARGIN * MOST_BYTES:
        return
    file_bytes, nodes = sorted(sizes)[_SAMPLES // 2]
    size = f"about {nodes:.0e} nodes, which would take {file_bytes / 2**30:.0e} GiB or more"
    raise InputError(
        f"the OpenSpiel game {game} is too large to walk: by sampling, its tree has "
        f"{size if nodes < _COUNTLESS else f'over {_COUNTLESS:.0e} nodes'}. The limit is "
        f"{MOST_BYTES >> 30} GiB, which holds about 1e+08 nodes"
    )


def _sample(game: Any, width: int, draw: random.Random, watcher: Watcher) -> _Size:
    kind = game.get_type()
    # Then each decision is an infoset of its own, and is written with its name.
    names_all = kind.information.name == "PERFECT_INFORMATION"
    level = [game.new_initial_state()]
    weight, nodes, file_bytes = 1.0, 0.0, 0.0
    for _ in range(MOST_MOVES):
        moves = []
        for state in watcher.paced(level, "walking the game"):
            moves.append(_moves_at(state))
            nodes += weight
            if state.is_terminal() or state.is_chance_node():
                file_bytes += weight * _OTHER_BYTES
            else:
                name = _name_of(state, kind) if names_all else ""
                file_bytes += weight * (_DECISION_BYTES + len(name))
        counts = (math.prod(map(len, each)) if each else 0 for each in moves)
        starts = [0, *itertools.accumulate(counts)]
        if not starts[-1] or nodes >= _COUNTLESS:
            break
        kept = _draw_from(starts[-1], width, draw)
        weight *= starts[-1] / len(kept)
        children = []
        for child in watcher.paced(kept, "walking the game"):
            parent = bisect.bisect_right(starts, child) - 1
            children.append(_child(level[parent], moves[parent], child - starts[parent]))
        level = children
    return _Size(file_bytes, nodes)


def _draw_from(count: int, width: int, draw: random.Random) -> list[int]:
    """Many players who move at once can have more children than a range can count."""
    if count > sys.maxsize:
        return [draw.randrange(count) for _ in range(width)]
    return draw.sample(range(count), min(width, count))


def _name_of(state: Any, kind: Any) -> str:
    if kind.provides_information_state_string:
        return str(state.information_state_string(max(0, state.current_player())))
    return str(state.history_str())


def _moves_at(state: Any) -> list[list[int]]:
    """The actions of each who moves. At a simultaneous move, a player who has none plays 0."""
    if state.is_terminal():
        return []
    if state.is_chance_node():
        return [[action for action, _ in state.chance_outcomes()]]
    if not state.is_simultaneous_node():
        return [state.legal_actions(state.current_player())]
    each = [state.legal_actions(player) for player in range(state.num_players())]
    return [actions or [0] for actions in each] if any(each) else []


def _child(state: Any, moves: list[list[int]], number: int) -> Any:
    if not state.is_simultaneous_node():
        return state.child(moves[0][number])
    chosen: list[int] = []
    for actions in reversed(moves):
        number, place = divmod(number, len(actions))
        chosen.insert(0, actions[place])
    child = state.clone()
    child.apply_actions(chosen)
    return child
