"""A mediator to play against."""

from __future__ import annotations

import operator
import os
from typing import Any

from efce import _core
from efce._process import exiting
from efce.errors import InputError
from efce.game import label_of


def seed_of(seed: int | None) -> int:
    """The caller's seed, or else a new one."""
    seed = int.from_bytes(os.urandom(8)) if seed is None else operator.index(seed)
    if not 0 <= seed < 2**64:
        raise InputError(f"seed must be a whole number from 0 to 2**64 - 1, not {seed}")
    return seed


class Mediator:
    """Follows a game, and advises each player who has obeyed so far.

        mediator = result.mediator(seed=1)
        while not mediator.over:
            print(mediator.player, mediator.advice)
            mediator.obey()  # or mediator.play("another move")
        print(mediator.payoffs)

    It knows all players' private advice, so show each turn to its player alone. An answer that
    does not fit raises `InputError`, and changes nothing.
    """

    def __init__(self, session: _core.Session, keeps: object) -> None:
        self._session = session
        # A temporary run folder lives as long as its result.
        self._result = keeps
        self._known: dict[str, Any] | None = None

    def _position(self) -> dict[str, Any]:
        if self._known is None:
            with exiting.call():
                self._known = self._session.position()
        return self._known

    @property
    def over(self) -> bool:
        """Whether the game has ended."""
        return "payoffs" in self._position()

    @property
    def payoffs(self) -> tuple[float, ...] | None:
        """What each player gets, once the game is over."""
        return tuple(self._position()["payoffs"]) if self.over else None

    @property
    def player(self) -> int | None:
        """Who is asked: a player's number from 1, or 0 for chance."""
        return self._position().get("player")

    @property
    def offer(self) -> bool:
        """Whether the player must `obey` or `opt_out` before any advice, under a coarse concept."""
        return bool(self._position().get("offer"))

    @property
    def infoset(self) -> int | None:
        """Its number. There is none for chance, or for an offer before the game."""
        return self._position().get("infoset")

    @property
    def infoset_name(self) -> str | None:
        """Its name in the game."""
        return self._position().get("infoset_name")

    @property
    def moves(self) -> list[str]:
        """The legal moves."""
        return list(self._position().get("moves", []))

    @property
    def advice(self) -> str | None:
        """The advised move, or the outcome that chance drew.

        There is none at an offer, for a player who has left the mediator, or once two have.
        """
        return self._position().get("advice")

    @property
    def converged(self) -> bool | None:
        """Whether the subgame that play is in has converged. It is None above the cut."""
        return self._position().get("converged")

    @exiting.call()
    def obey(self) -> None:
        """Makes the advised move, or at an offer stays with the mediator."""
        self._known = None
        self._session.obey()

    @exiting.call()
    def play(self, move: object) -> None:
        """Makes one of `moves`, or obeys for None. A player who disobeys gets no more advice."""
        if move is None:
            return self.obey()
        self._known = None
        self._session.play(label_of(move))

    @exiting.call()
    def opt_out(self) -> None:
        """Declines an offer. The player gets no more advice in this game."""
        self._known = None
        self._session.opt_out()

    @exiting.call()
    def restart(self) -> None:
        """Starts another game, with new draws."""
        self._known = None
        self._session.restart()

    def __repr__(self) -> str:
        if self.over:
            return f"<efce.Mediator: the game is over, with the payoffs {self.payoffs}>"
        who = f"player {self.player}" if self.player else "chance"
        asked = "may opt out" if self.offer else f"is to move, and is advised {self.advice!r}"
        return f"<efce.Mediator: {who} {asked}>"
