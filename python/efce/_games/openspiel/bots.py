"""Bots of OpenSpiel that follow one mediator's advice."""

import random
from typing import Any

import pyspiel

from efce import _core
from efce._games.openspiel.walks import child_of, moves_at
from efce._process import exiting
from efce.errors import InputError


class SharedMediator:
    """Advises the game that a state's history tells of, so it need not be told of each move."""

    def __init__(self, plan: _core.Plan, players: int, seed: int, keeps: object) -> None:
        self._plan, self._players = plan, players
        # A temporary run folder lives as long as its result.
        self._result = keeps
        self._draw = random.Random(seed)
        self._seed = 0
        self._history: list[int] | None = None
        """The history of the last state that was advised, or None before a game."""

    def restart(self) -> None:
        self._history = None

    def advise(self, state: Any, player: int) -> int:
        history = state.history()
        if self._history is None or history[: len(self._history)] != self._history:
            self._seed = self._draw.getrandbits(64)
        self._history = history
        places = _places_of(history, state.get_game())
        movers = range(player) if state.is_simultaneous_node() else ()
        for earlier in movers:
            # They have not moved yet. What they will do has no bearing on this player's advice.
            if state.legal_actions(earlier):
                places.append(self._advice(state, earlier, places) or 0)
        actions = state.legal_actions(player)
        advised = self._advice(state, player, places)
        return int(self._draw.choice(actions) if advised is None else actions[advised])

    def _advice(self, state: Any, player: int, places: list[int]) -> int | None:
        with exiting.call():
            turn = self._plan.turn_after(self._seed, places)
        expected = player, len(state.legal_actions(player))
        if turn is None or turn[:2] != expected or state.num_players() != self._players:
            raise InputError(
                f"after the actions {state.history()} of {state.get_game()}, the result's game has "
                f"no turn of player {player + 1} with as many moves: is it a result of this game?"
            )
        return turn[2]


def _places_of(history: list[int], game: Any) -> list[int]:
    """Each move's place among the legal ones, which is how efce's own tree knows it."""
    state, actions, places = game.new_initial_state(), iter(history), []
    while len(state.history()) < len(history):
        menus = moves_at(state)
        chosen = [next(actions) for _ in menus]
        places += [menu.index(action) for menu, action in zip(menus, chosen, strict=True) if menu]
        state = child_of(state, chosen)
    return places


class Bot(pyspiel.Bot):  # type: ignore[misc]
    """Plays what the mediator advises one player, or at random once it has no more advice."""

    def __init__(self, mediator: SharedMediator, player: int) -> None:
        pyspiel.Bot.__init__(self)
        self._mediator, self._player = mediator, player

    def player_id(self) -> int:
        return self._player

    def restart(self) -> None:
        self._mediator.restart()

    def restart_at(self, state: Any) -> None:
        self._mediator.restart()

    def step(self, state: Any) -> int:
        return self._mediator.advise(state, self._player)
