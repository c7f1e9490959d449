"""Games of one's own, in plain Python."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, fields, is_dataclass
from typing import Any


@dataclass(frozen=True)
class Chance:
    """Chance moves.

    Attributes:
        outcomes: A dict from each outcome to its probability, or a list of equally likely ones.
    """

    outcomes: Mapping[Any, Any] | Iterable[Any]


@dataclass(frozen=True)
class Decision:
    """A player moves.

    Attributes:
        player: An index from 0, or one of the game's names.
        knows: Any hashable value. It is equal at two of the player's decisions exactly when the
            player cannot tell them apart, so it must include their own earlier moves. As text it
            is the infoset's name.
        actions: The moves, which are the same wherever the player knows the same.
    """

    player: int | str
    knows: Hashable
    actions: Iterable[Any]


class Payoffs(tuple[float, ...]):
    """The game is over, with a payoff for each player, as in `Payoffs(1, -1)`."""

    __slots__ = ()

    def __new__(cls, *payoffs: float) -> Payoffs:
        return super().__new__(cls, payoffs)

    def __getnewargs__(self) -> tuple[float, ...]:
        return tuple(self)


class Game:
    """The rules of a game. Derive from this class, and say in `turn` what happens at each state.

        class Pennies(efce.Game):
            players = ("matcher", "hider")

            def turn(self, moves):
                if len(moves) < 2:
                    return efce.Decision(len(moves), knows=(), actions=["heads", "tails"])
                return efce.Payoffs(1, -1) if moves[0] == moves[1] else efce.Payoffs(-1, 1)

        efce.solve(Pennies())

    A state is any value. Unless `start` and `after` say otherwise, it is the tuple of all moves so
    far, those of chance too. A move is any value that `==` can compare, and as text it is
    the move's label.

    Attributes:
        players: The players' names.
    """

    players: Sequence[str] = ("Player 1", "Player 2")

    def start(self) -> Any:
        """The first state."""
        return ()

    def turn(self, state: Any, /) -> Chance | Decision | Payoffs:
        """What happens at this state."""
        raise NotImplementedError(f"{type(self).__name__} must define turn(self, state)")

    def after(self, state: Any, move: Any, /) -> Any:
        """The state that a move leads to. It must leave the old state as it is."""
        return (*state, move)


def label_of(value: object) -> str:
    """The value as text, without what differs between processes: addresses, and a set's order."""
    if type(value) is tuple:
        return f"({', '.join(map(_as_item, value))}{',' * (len(value) == 1)})"
    if isinstance(value, Set):
        return f"{{{', '.join(sorted(map(_as_item, value)))}}}"
    text = str(value)
    if isinstance(value, str):
        return text
    if "set({" in text and (names := _field_names(value)):
        members = (f"{name}={_as_item(getattr(value, name))}" for name in names)
        return f"{type(value).__name__}({', '.join(members)})"
    return re.sub(r" at 0x[0-9a-f]+>", ">", text) if " at 0x" in text else text


def _field_names(value: object) -> Iterable[str]:
    """Those of a dataclass or of a named tuple."""
    if is_dataclass(value):
        return [field.name for field in fields(value)]
    return getattr(value, "_fields", ())


def _as_item(value: object) -> str:
    return repr(str(value)) if isinstance(value, str) else label_of(value)
