"""Walks a game of another package, or of the user's, into a tree that the library can take."""

import mmap
import time
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from efce import _core
from efce._core import MOST_GAME_BYTES, MOST_MOVES
from efce._games.files import Behaviour
from efce._games.tree_size import COUNTLESS, Fork, Size, sample
from efce._process.watcher import Watcher
from efce.errors import IncompleteError, InputError

# The least that a node takes in a run folder's .efg file, and in the tree.
_DECISION_BYTES, _OTHER_BYTES = 11, 24
_NODE_MEMORY, _PAYOFF_MEMORY = 8, 8
# The same for an infoset, besides its name.
_INFOSET_BYTES, _INFOSET_MEMORY = 12, 250

# One narrow sample lets a small game be walked at once. A game is refused only if three samples
# agree: narrow ones that all put it far past a limit, or else wide ones.
_NARROW, _WIDE = 24, 1024
_SAMPLES = 3
_FAR = 1000
_FEW_NODES = 300_000

# A stretch of this length tells how much time and memory the rest of a walk takes.
_SECONDS_FOR_A_PACE = 1.5
_LONG_SECONDS = 120


def moves_text(labels: Sequence[str]) -> str:
    """Says where in the game something is."""
    if not labels:
        return "at the start of the game"
    if len(labels) <= 30:
        return f"after the moves {list(labels)}"
    return f"after the moves {list(labels[:20])} and {len(labels) - 20:,} more"


class _Mark(NamedTuple):
    seconds: float
    memory: int
    nodes: int


def _resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE


class Walk:
    """A subclass says what each node is. This class keeps the tree, the limits and the progress."""

    def __init__(self, what: str, title: str, players: Sequence[str], watcher: Watcher) -> None:
        """`what` is what messages call the game."""
        self.what, self.watcher = what, watcher
        self.tree = _core.Tree(title, list(players))
        self.players = range(len(players))
        self.infosets: list[dict[Hashable, int]] = [{} for _ in players]
        """Each player's infosets, from their keys to their indices in the tree."""
        self.actions: list[Any] = []
        """The actions of each infoset by its index. Each chance node is an infoset too."""
        self.behaviour: Behaviour = {}
        """What the blueprint does, if it is asked during the walk."""
        self._odds: dict[int, list[float]] = {}
        self._expected_nodes = 1.0
        self._is_size_settled = False
        self._marks: list[_Mark] = []
        """The pace is that between the last two of three, as the start may be unlike the rest."""

    def root(self) -> Any:
        raise NotImplementedError

    def visit(self, node: Any) -> Iterator[Any] | None:
        """Adds the node to the tree, and gives its children unless it is a leaf."""
        raise NotImplementedError

    def fork_at(self, state: Any) -> Fork:
        """Says what a sample needs to know of a state, and adds nothing."""
        raise NotImplementedError

    def labels_along(self, line: Sequence[int]) -> list[str]:
        """The moves to a node of a sample."""
        raise NotImplementedError

    def run(self) -> None:
        self._estimate()
        visit, is_due = self.visit, self.watcher.is_due
        siblings = iter([self.root()])
        path: list[Iterator[Any]] = []
        while True:
            for node in siblings:
                if (children := visit(node)) is not None:
                    path.append(siblings)
                    siblings = children
                    if is_due():
                        self.take_stock()
                    if len(path) > MOST_MOVES:
                        raise self._endless(self.tree.moves())
                    break
            else:
                if not path:
                    return
                siblings = path.pop()

    def refusal(self, cause: str) -> InputError:
        return InputError(f"{self.what}: {cause}")

    def place(self) -> str:
        return moves_text(self.tree.moves())

    def is_played(self, player: int) -> bool:
        """Whether the player's own moves under the blueprint can lead to the next node."""
        if (move := self.tree.last_move(player)) is None:
            return True
        odds = self._odds.get(move[0])
        return odds is not None and odds[move[1]] > 0

    def add_infoset(
        self,
        player: int,
        key: Hashable,
        name: str,
        labels: Sequence[str],
        actions: object,
        odds: list[float] | None,
    ) -> None:
        """Adds the first node of an infoset, with what the blueprint does there."""
        known = self.infosets[player]
        index = known[key] = self.tree.add_infoset(player, name, labels)
        self.actions.append(actions)
        if odds is not None:
            self._odds[index] = self.behaviour[player + 1, len(known)] = odds

    def leaf_fork(self) -> Fork:
        return Fork(0, None, _OTHER_BYTES, _NODE_MEMORY + _PAYOFF_MEMORY * len(self.players))

    @staticmethod
    def inner_fork(children: int, child: Callable[[int], Any], own_name: str | None = None) -> Fork:
        """`own_name` is the name of a node that is known to be an infoset of its own."""
        if own_name is None:
            return Fork(children, child, _DECISION_BYTES, _NODE_MEMORY)
        file_bytes = _DECISION_BYTES + _INFOSET_BYTES + len(own_name) + 3 * children
        return Fork(children, child, file_bytes, _INFOSET_MEMORY + 2 * len(own_name) + 8 * children)

    def _sample(self, width: int, seed: int) -> Size:
        size = sample(self.root(), self.fork_at, width, seed, self.watcher)
        if len(size.longest_line) > MOST_MOVES:
            raise self._endless(self.labels_along(size.longest_line))
        return size

    def _estimate(self) -> None:
        first = self._sample(_NARROW, 0)
        self._expected_nodes = first.nodes
        if first.nodes > _FEW_NODES:
            self._settle_size()

    def _settle_size(self) -> None:
        self._is_size_settled = True
        memory = _core.available_memory()

        def excess(size: Size) -> float:
            return max(size.file_bytes / MOST_GAME_BYTES, size.memory / memory)

        sizes = sorted((self._sample(_NARROW, seed) for seed in range(_SAMPLES)), key=excess)
        if excess(sizes[-1]) > 0.01 and excess(sizes[0]) < _FAR:
            sizes = sorted((self._sample(_WIDE, seed) for seed in range(_SAMPLES)), key=excess)
        likely = sizes[_SAMPLES // 2]
        self._expected_nodes = likely.nodes
        if excess(sizes[0]) > 1:
            raise self._too_large(likely, memory)

    def take_stock(self) -> None:
        nodes = self.tree.nodes
        done = min(0.99, nodes / self._expected_nodes)
        self.watcher.tick("walking the game", done, f"{nodes:,} nodes")
        if nodes > 10 * _FEW_NODES and not self._is_size_settled:
            self._settle_size()
        if self._is_size_settled and len(marks := self._marks) < 3:
            if not marks or time.monotonic() > marks[-1].seconds + _SECONDS_FOR_A_PACE:
                marks.append(_Mark(time.monotonic(), _resident_bytes(), nodes))
            if len(marks) == 3:
                self._judge_pace(*marks[1:])
        if max(nodes * _DECISION_BYTES, self.tree.bytes // 2) > MOST_GAME_BYTES:
            raise self.refusal(
                f"it is too large: its first {nodes:,} nodes take over {MOST_GAME_BYTES >> 30} GiB"
            )
        # An array that grows needs room for a copy of twice its size.
        if 2 * self.tree.bytes > _core.available_memory():
            raise self.refusal(f"it is too large: its first {nodes:,} nodes fill the memory")

    def _judge_pace(self, before: _Mark, now: _Mark) -> None:
        """Nothing is kept of a walk that is stopped, so one that cannot get to its end ends now."""
        spans_left = (self._expected_nodes - now.nodes) / max(1, now.nodes - before.nodes)
        # Samples cannot count infosets. The start of a walk has more than its share of new ones.
        memory, free = (now.memory - before.memory) * spans_left, _core.available_memory()
        if memory > 2 * free:
            raise self.refusal(
                f"it is too large: it has about {self._expected_nodes:.0e} nodes, which at the "
                f"rate of the first {now.nodes:,} would take {memory / 1e9:.0f} GB of memory. "
                f"{free / 1e9:.2g} GB are free"
            )
        seconds = (now.seconds - before.seconds) * spans_left
        forecast = (
            f"{self.what} has about {self._expected_nodes:.0e} nodes, and walking them takes about "
            + (f"{seconds / 60:.0f} minutes" if seconds > _LONG_SECONDS else f"{seconds:.0f} s")
        )
        if seconds > 3 * self.watcher.seconds_left():
            raise IncompleteError(f"stopped while walking the game, as time is short: {forecast}")
        if seconds > _LONG_SECONDS:
            self.watcher.warn(forecast)

    def _endless(self, labels: Sequence[str]) -> InputError:
        return self.refusal(
            f"it has no end, or is deeper than the limit of {MOST_MOVES:,} moves: play still goes "
            f"on {moves_text(labels)}"
        )

    def _too_large(self, size: Size, memory: int) -> InputError:
        start = f"{self.what} is too large to walk: by sampling, its tree has"
        limit = f"The limit is {MOST_GAME_BYTES >> 30} GiB, which holds about 1e+08 nodes"
        if size.nodes >= COUNTLESS:
            return InputError(f"{start} over {COUNTLESS:.0e} nodes. {limit}{self.doubt(size)}")
        start += f" about {size.nodes:.0e} nodes, which would take"
        if size.file_bytes > MOST_GAME_BYTES:
            return InputError(f"{start} {size.file_bytes / 2**30:.2g} GiB or more. {limit}")
        return InputError(
            f"{start} {size.memory / 1e9:.2g} GB of memory or more. {memory / 1e9:.2g} GB are free"
        )

    def doubt(self, size: Size) -> str:
        """What to add about a tree whose sample came to no end."""
        return ""
