"""Walks a game of another package, or of the user's, into a tree that the library can take."""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from efce import _core
from efce._core import MOST_MOVES
from efce._games.files import Behaviour
from efce._games.gauge import Gauge
from efce._games.tree_size import Fork, Size, sample
from efce._process.watcher import Watcher
from efce.errors import InputError


def moves_text(labels: Sequence[str]) -> str:
    """Says where in the game something is."""
    if not labels:
        return "at the start of the game"
    if len(labels) <= 30:
        return f"after the moves {list(labels)}"
    return f"after the moves {list(labels[:20])} and {len(labels) - 20:,} more"


class Walk:
    """A subclass says what each node is. This class keeps the tree and its infosets."""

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
        self._gauge = Gauge(what, watcher)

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
        self._gauge.estimate(self._sample)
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

    def take_stock(self) -> None:
        self._gauge.take_stock(self.tree, self._sample)

    def _sample(self, width: int, seed: int) -> Size:
        size = sample(self.root(), self.fork_at, width, seed, self.watcher)
        if len(size.longest_line) > MOST_MOVES:
            raise self._endless(self.labels_along(size.longest_line))
        return size

    def _endless(self, labels: Sequence[str]) -> InputError:
        return self.refusal(
            f"it has no end, or is deeper than the limit of {MOST_MOVES:,} moves: play still goes "
            f"on {moves_text(labels)}"
        )
