"""Walks the games of OpenSpiel.

One walk builds the tree, and asks the policy once at each infoset. Simultaneous moves are made in
the players' order, unseen.
"""

import math
import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from itertools import repeat
from operator import attrgetter
from typing import Any

from efce._core import MAX_PLAYERS
from efce._games.files import NOISE, distribution
from efce._games.openspiel.policies import Question, askers_of
from efce._games.tree_size import Fork, chance_fork, decision_fork, leaf_fork
from efce._games.walk import Walk
from efce._process.watcher import Watcher
from efce.errors import InputError

# What `current_player` gives where it is no player's turn.
CHANCE, SIMULTANEOUS = -1, -2


def is_game(value: object) -> bool:
    pyspiel = sys.modules.get("pyspiel")
    return pyspiel is not None and isinstance(value, pyspiel.Game)


def walk(game: Any, policies: Sequence[Any] | None, watcher: Watcher) -> Walk:
    _check_kind(game)
    kind = game.get_type()
    is_open = kind.information.name == "PERFECT_INFORMATION"
    if kind.provides_information_state_string:
        try:
            return _ByStrings(game, policies, watcher).finished()
        except _Forgets as error:
            instead = (
                "It has perfect information, so each history is taken for an infoset"
                if is_open
                else "Infosets are built from each player's history of them and of their own moves"
            )
            watcher.warn(
                f"the information state strings of {game} forget: {error}. {instead}, and several "
                "have the same name"
            )
    return (_ByHistory if is_open else _ByMemory)(game, policies, watcher).finished()


def _check_kind(game: Any) -> None:
    kind = game.get_type()
    faults = {
        f"it has {game.num_players()} players, and the limit is {MAX_PLAYERS}": game.num_players()
        > MAX_PLAYERS,
        "it is a mean-field game": kind.dynamics.name == "MEAN_FIELD",
        "it samples chance, and cannot list its outcomes": (
            kind.chance_mode.name == "SAMPLED_STOCHASTIC"
        ),
        "it has neither information state strings nor observations, which would say what each "
        "player knows": not (
            kind.provides_information_state_string
            or kind.provides_observation_string
            or kind.provides_observation_tensor
            or kind.information.name == "PERFECT_INFORMATION"
        ),
    }
    for fault, holds in faults.items():
        if holds:
            raise InputError(f"the OpenSpiel game {game}: {fault}")


class _Forgets(Exception):
    """Two nodes with one key have other actions, or follow other moves of their player."""


_Turn = tuple[int, list[int], Hashable]
"""A player who moves, their actions, and the key of their infoset."""


class _ByStrings(Walk):
    """An infoset is an information state string."""

    remember: Any = None
    """A subclass may hear of each state that is not the end, before it is asked anything else."""

    def __init__(self, game: Any, policies: Sequence[Any] | None, watcher: Watcher) -> None:
        names = [f"Player {player + 1}" for player in range(game.num_players())]
        super().__init__(f"the OpenSpiel game {game}", str(game), names, watcher)
        self.game = game
        self.askers = askers_of(policies, game, watcher) if policies else []
        kind = game.get_type()
        self.has_strings = kind.provides_information_state_string
        self.is_open = kind.information.name == "PERFECT_INFORMATION"
        self.menus: dict[tuple[int, ...], list[int]] = {}
        """Infosets with the same actions share one list of them, to save memory."""

    def finished(self) -> Walk:
        try:
            self.run()
        except sys.modules["pyspiel"].SpielError as error:
            raise self.refusal(f"OpenSpiel itself fails on it: {str(error).strip()}") from error
        for asker in set(self.askers):
            asker.finish(self.watcher)
        return self

    def root(self) -> Any:
        return self.game.new_initial_state()

    def key_of(self, state: Any, player: int, actions: list[int]) -> Any:
        return state.information_state_string(player)

    def name_of(self, state: Any, player: int, key: Any) -> Any:
        return key

    def visit(self, state: Any) -> Iterator[Any] | None:
        if type(state) is tuple:
            return self.visit_joint(*state)
        if state.is_terminal():
            if self.tree.add_leaf(state.returns()):
                return None
            raise self.refusal(f"{self.place()}, its returns are {state.returns()}")
        if self.remember:
            self.remember(state)
        player = state.current_player()
        if player >= 0:
            actions = state.legal_actions(player)
            self.add_decision(state, player, actions, self.key_of(state, player, actions))
            return map(state.child, actions)
        if player == CHANCE:
            return map(state.child, self.add_chance(state))
        turns = [
            (each, actions, self.key_of(state, each, actions))
            for each in self.players
            if (actions := state.legal_actions(each))
        ]
        # A player who has no action plays 0.
        return self.visit_joint(state, turns or [(0, [], None)], [0] * len(self.players))

    def visit_joint(self, state: Any, turns: list[_Turn], chosen: list[int]) -> Iterator[Any]:
        """Adds the first of the turns that are left of a simultaneous move.

        A node between two of them is the tuple of this method's arguments.
        """
        player, actions, key = turns[0]
        self.add_decision(state, player, actions, key)
        return _after_each(state, player, actions, turns[1:], chosen)

    def add_chance(self, state: Any) -> Sequence[int]:
        labels, actions, odds = [], [], []
        for action, probability in state.chance_outcomes():
            labels.append(state.action_to_string(CHANCE, action))
            actions.append(action)
            odds.append(probability)
        if not self.tree.add_chance(labels, odds):
            raise self.refusal(
                f"{self.place()}, the odds of chance are no probabilities that sum to 1: {odds}"
            )
        self.actions.append(actions if self.askers else None)
        return actions

    def add_decision(self, state: Any, player: int, actions: list[int], key: Hashable) -> None:
        if (index := self.infosets[player].get(key)) is not None:
            if actions == self.actions[index] and self.tree.revisit(index):
                return
            cause = "legal actions" if self.tree.recalls(index) else "earlier moves of their own"
            raise _Forgets(
                f"{self.place()}, player {player + 1} has the same one as elsewhere with other "
                + cause
            )
        if not actions:
            raise self.refusal(
                f"{self.place()}, the game is not over but nobody has a legal action"
            )
        name = self.name_of(state, player, key)
        labels = [*map(state.action_to_string, repeat(player), actions)]
        actions = self.menus.setdefault(tuple(actions), actions)
        odds = None
        if self.askers:
            odds = self.ask(Question(state, player, actions, self.history), name)
        self.add_infoset(player, key, name, labels, actions, odds)

    def history(self) -> list[int]:
        """The actions that lead to the node in hand, in the game's turn-based form."""
        return [self.actions[infoset][place] for infoset, place in self.tree.path()]

    def ask(self, question: Question, name: str) -> list[float] | None:
        """Tells each policy of a new infoset, and gives what the player's own does there."""
        player, actions = question.player, question.actions
        for asker in set(self.askers):
            asker.meet(question, is_own=asker is self.askers[player])
        if not self.is_played(player):
            return None
        odds = self.askers[player].ask(question)
        place = f"{self.place()}, in the information state {name!r}"
        if any(name in self.infosets[other] for other in self.players if other != player):
            place += " (another player has it too, so a table needs the game's turn-based form)"
        if not odds:
            raise InputError(
                f"{place}, the blueprint gives player {player + 1} nothing: is it a policy of "
                "this game, and of that player? A policy for each goes into a tuple, in order"
            )
        if not all(abs(odds[action]) <= NOISE for action in odds.keys() - actions):
            raise InputError(f"{place}, the blueprint plays an action that is not legal: {odds}")
        return distribution((odds.get(each, 0) for each in actions), place)

    def fork_at(self, state: Any) -> Fork:
        menus = moves_at(state)
        if not any(menus):
            return leaf_fork(len(self.players))
        count = math.prod(len(menu) or 1 for menu in menus)
        child = partial(_numbered_child, state, menus)
        if (player := state.current_player()) == CHANCE:
            return chance_fork(count, child)
        name = self.open_name(state, max(0, player)) if self.is_open else None
        return decision_fork(count, child, name)

    def labels_along(self, line: Sequence[int]) -> list[str]:
        state = self.root()
        for number in line:
            state = _numbered_child(state, moves_at(state), number)
        return [str(action) for action in state.history()]

    def open_name(self, state: Any, player: int) -> str:
        """The name of an infoset in a game of perfect information."""
        return str(
            state.information_state_string(player) if self.has_strings else state.history_str()
        )


class _ByHistory(_ByStrings):
    """Each history is an infoset, as the game has perfect information."""

    def key_of(self, state: Any, player: int, actions: list[int]) -> Any:
        return state.history_str()

    def name_of(self, state: Any, player: int, key: Any) -> Any:
        return self.open_name(state, player) if self.has_strings else key


class _ByMemory(_ByStrings):
    """An infoset is all that its player has observed and done.

    A player notices only what changes their observation, and so cannot count the moves that they do
    not see. They also know their legal actions.
    """

    def __init__(self, game: Any, policies: Sequence[Any] | None, watcher: Watcher) -> None:
        super().__init__(game, policies, watcher)
        self.observe = _observer_of(game.get_type())
        self.memories: dict[tuple[int, str], int] = {}
        """A number for each history of observations, by the number before it and the last one."""
        self.along_path = [(-1, [0] * len(self.players), [""] * len(self.players))]
        """Where an observation changes on the path: the depth, the histories, the observations."""

    def remember(self, state: Any) -> None:
        depth, along_path, memories = self.tree.depth, self.along_path, self.memories
        while along_path[-1][0] >= depth:
            along_path.pop()
        _, histories, before = along_path[-1]
        seen = [*map(self.observe(state), self.players)]
        if seen != before:
            histories = [
                history
                if new == old
                else memories.setdefault((history, sys.intern(new)), len(memories) + 1)
                for history, old, new in zip(histories, before, seen, strict=True)
            ]
            along_path.append((depth, histories, seen))

    def key_of(self, state: Any, player: int, actions: list[int]) -> Any:
        seen, history = self.along_path[-1][2][player], self.along_path[-1][1][player]
        return sys.intern(seen), history, self.tree.last_move(player), *actions

    def name_of(self, state: Any, player: int, key: Any) -> Any:
        return key[0]


def _after_each(
    state: Any, player: int, actions: list[int], later: list[_Turn], chosen: list[int]
) -> Iterator[Any]:
    """The children of a turn in a simultaneous move. Each is walked before the next is made."""
    for chosen[player] in actions:
        if later:
            yield state, later, chosen
        else:
            child = state.clone()
            child.apply_actions(chosen)
            yield child


def _observer_of(kind: Any) -> Callable[[Any], Callable[[int], str]]:
    """Gives, for a state, the function from each player to what they observe."""
    # Strings that forget still say what the game's author lets a player see at the time.
    if kind.provides_information_state_string:
        return attrgetter("information_state_string")
    if kind.provides_observation_string:
        return attrgetter("observation_string")
    return lambda state: lambda player: " ".join(map(str, state.observation_tensor(player)))


def moves_at(state: Any) -> list[list[int]]:
    """The actions of each who moves. At a simultaneous move, that is a list for every player."""
    if state.is_terminal():
        return []
    player = state.current_player()
    if player == CHANCE:
        return [[action for action, _ in state.chance_outcomes()]]
    movers = range(state.num_players()) if player == SIMULTANEOUS else [player]
    return [state.legal_actions(each) for each in movers]


def child_of(state: Any, actions: Sequence[int]) -> Any:
    if not state.is_simultaneous_node():
        return state.child(actions[0])
    child = state.clone()
    child.apply_actions(actions)
    return child


def _numbered_child(state: Any, menus: list[list[int]], number: int) -> Any:
    chosen = []
    for menu in menus:
        number, place = divmod(number, len(menu) or 1)
        chosen.append(menu[place] if menu else 0)
    return child_of(state, chosen)
