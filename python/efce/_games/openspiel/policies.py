"""Asks OpenSpiel's policies, and dicts that stand for them, each in the form that it knows.

Most solvers need the turn-based form of a simultaneous game, whose information state strings are
others, so a policy may be one of either form. Some policies answer a question in the wrong form
with uniform play, so an answer alone does not show that the form was right.
"""

import inspect
import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from efce._process.watcher import Watcher
from efce.errors import InputError

Odds = dict[int, float]
"""The probability of each action. It is empty if the policy does not know the infoset."""

# The uniform play of these classes of OpenSpiel is meant, whichever game they were made for.
_NEVER_DEFAULT = "TabularPolicy", "UniformRandomPolicy"


def policies_in(value: object, players: int | None = None) -> Sequence[Any] | None:
    """Each player's policy, if the value is one for all or a list with one for each."""
    listed = value if isinstance(value, list | tuple) else [value] * (players or 1)
    if not listed or not all(
        hasattr(one, "action_probabilities") or _is_table(one) for one in listed
    ):
        return None
    if players not in (None, len(listed)):
        raise InputError(
            "the blueprint must be one policy for all players, or a list with one for each. The "
            f"game has {players}, and the list has {len(listed)}"
        )
    return listed


def _is_table(value: object) -> bool:
    """Whether it maps information states to the actions' probabilities, unlike a job's section."""
    return (
        isinstance(value, Mapping)
        and bool(value)
        and "kind" not in value
        and all(isinstance(odds, Mapping | list | tuple) for odds in value.values())
    )


def _odds_of(answer: Any, fault: str) -> Odds:
    """JSON turns actions that are keys into text, and pairs into lists."""
    try:
        pairs = list(answer.items() if hasattr(answer, "items") else answer)
        odds = {int(action): float(probability) for action, probability in pairs}
        if len(odds) == len(pairs) and all(int(action) == float(action) for action, _ in pairs):
            return odds
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"{fault} {{action: probability}}, or a list of such pairs, with each action's number "
        f"once, and not {answer!r:.200}"
    )


def _is_uniform(odds: Odds, actions: Sequence[int]) -> bool:
    return all(math.isclose(odds.get(action, 0), 1 / len(actions)) for action in actions)


@dataclass
class Question:
    """An infoset, by one of its states and the actions that lead there."""

    state: Any
    player: int
    actions: Sequence[int]
    history: Callable[[], list[int]]

    def state_in(self, game: Any) -> Any:
        state = game.new_initial_state()
        for action in self.history():
            state.apply_action(action)
        return state


class Asker:
    """Asks one policy, for one player or for several."""

    def __init__(self, policy: Any, game: Any) -> None:
        self.pyspiel = sys.modules["pyspiel"]
        self.policy, self.game = policy, game
        self.kind = game.get_type()
        self.is_simultaneous = self.kind.dynamics.name == "SIMULTANEOUS"
        self._has_no_strings = False

    @cached_property
    def game_in_turns(self) -> Any:
        return self.pyspiel.convert_to_turn_based(self.game) if self.is_simultaneous else self.game

    def in_turns(self, question: Question) -> Any:
        return question.state_in(self.game_in_turns) if self.is_simultaneous else question.state

    def keys(self, question: Question) -> Iterator[str]:
        """What a table may call the infoset. The turn-based key is first: it names the player."""
        kind, player = self.kind, question.player
        states = [self.in_turns(question)] + [question.state] * self.is_simultaneous
        if not kind.provides_information_state_string:
            # These are the keys of the TabularPolicy in Python, and then the infoset's own name.
            has_observations = kind.provides_observation_string
            for state in states:
                yield state.observation_string(player) if has_observations else str(state)
            yield question.state.history_str()
        # A repeated game has these strings, although its type denies it.
        for state in () if self._has_no_strings else states:
            try:
                yield state.information_state_string(player)
            except self.pyspiel.SpielError:
                self._has_no_strings = True
                return

    def ask(self, question: Question) -> Odds:
        raise NotImplementedError

    def meet(self, question: Question, *, is_own: bool) -> None:
        """Hears of each infoset of the game, whether or not the policy is asked there."""

    def finish(self, watcher: Watcher) -> None:
        """Says so if the policy may have known nothing of this game."""


class _TableAsker(Asker):
    def __init__(self, table: Mapping[str, Any], game: Any, watcher: Watcher) -> None:
        super().__init__(table, game)
        fault = "a policy that is a dict must map each information state string to"
        self.rows = {
            key: _odds_of(row, fault)
            for key, row in watcher.paced(table.items(), "reading the policy")
        }

    def ask(self, question: Question) -> Odds:
        return next((self.rows[key] for key in self.keys(question) if key in self.rows), {})


class _DefaultingAsker(Asker):
    """For a policy that may play uniformly wherever it knows nothing."""

    def __init__(self, policy: Any, game: Any) -> None:
        super().__init__(policy, game)
        self.is_all_uniform = True
        self.first_key: str | None = None

    def ask(self, question: Question) -> Odds:
        if self.first_key is None:
            self.first_key = next(self.keys(question))
        odds = self.answer(question)
        self.is_all_uniform = self.is_all_uniform and _is_uniform(odds, question.actions)
        return odds

    def attempt(self, method: Callable[..., Any], *arguments: Any, **named: Any) -> Odds:
        try:
            answer = method(*arguments, **named)
        except (LookupError, self.pyspiel.SpielError):
            return {}
        return _odds_of(answer, "a policy's action_probabilities must give")

    def answer(self, question: Question) -> Odds:
        raise NotImplementedError

    def may_be_foreign(self) -> bool:
        raise NotImplementedError

    def finish(self, watcher: Watcher) -> None:
        if self.first_key is not None and self.is_all_uniform and self.may_be_foreign():
            watcher.warn(
                "the blueprint plays uniformly everywhere, as a solver's policy does in states "
                f"that it does not know: is it a policy of {self.game}?"
            )


class _PythonAsker(_DefaultingAsker):
    def __init__(self, policy: Any, game: Any) -> None:
        super().__init__(policy, game)
        own = getattr(policy, "game", None)
        self.own_game = own if isinstance(own, self.pyspiel.Game) else game
        self.is_of_turns = self.own_game.get_type().dynamics.name == "SEQUENTIAL"
        self.player_parameter = _player_parameter(policy.action_probabilities)

    def answer(self, question: Question) -> Odds:
        method, state = self.policy.action_probabilities, question.state
        if self.is_simultaneous and self.is_of_turns:
            try:
                state = question.state_in(self.own_game)
            except (LookupError, self.pyspiel.SpielError):
                return {}
        elif self.player_parameter is None:
            state = self.in_turns(question)
        if self.player_parameter is None:
            return self.attempt(method, state)
        if self.player_parameter:
            return self.attempt(method, state, **{self.player_parameter: question.player})
        return self.attempt(method, state, question.player)

    def may_be_foreign(self) -> bool:
        is_ours = self.own_game is self.game or str(self.own_game) in map(
            str, (self.game, self.game_in_turns)
        )
        return not is_ours and type(self.policy).__name__ not in _NEVER_DEFAULT


def _player_parameter(method: Callable[..., Any]) -> str | None:
    """The keyword that takes the player, "" if the second argument does, and None if none does."""
    try:
        parameters = list(inspect.signature(method).parameters.values())
    except (TypeError, ValueError):
        return ""
    for each in parameters[1:]:
        if "player" in each.name and each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            return each.name
    if any(each.kind is each.VAR_POSITIONAL for each in parameters[:2]):
        return ""
    for each in parameters[1:2]:
        # A second argument with a default of its own, such as a temperature, is not the player.
        is_positional = each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
        if is_positional and (each.default is each.empty or each.default is None):
            return ""
    return None


class _NativeAsker(_DefaultingAsker):
    """For a `pyspiel.Policy`. The table of one that has a default is looked up here."""

    def __init__(self, policy: Any, game: Any) -> None:
        super().__init__(policy, game)
        # The policies of the solvers in C++ have no class of their own.
        self.is_of_solver = type(policy) is self.pyspiel.Policy
        is_partial = isinstance(policy, self.pyspiel.PartialTabularPolicy)
        self.table: dict[str, Any] = policy.policy_table() if is_partial else {}
        self.stray_keys = set(self.table)
        self.is_used = False
        self.takes_player = True

    def answer(self, question: Question) -> Odds:
        policy = self.policy
        if type(policy) is self.pyspiel.TabularPolicy:
            answers = (self.attempt(policy.get_state_policy, key) for key in self.keys(question))
            return next(filter(None, answers), {})
        for key in self.keys(question) if self.table else ():
            if key in self.table:
                return dict(self.table[key])
        odds = self.attempt(policy.action_probabilities, self.in_turns(question))
        if not self.is_simultaneous:
            return odds
        has_choice = len(question.actions) > 1
        if odds and (self.is_of_solver or not (has_choice and _is_uniform(odds, question.actions))):
            return odds
        at_once = self.answer_at_once(question)
        # Asked in this form, a default may be uniform over all players' actions together.
        is_of_all = len(at_once) >= len(question.actions) and _is_uniform(at_once, [*at_once])
        return odds if odds and (is_of_all or not at_once) else at_once

    def answer_at_once(self, question: Question) -> Odds:
        """In the game's own form. OpenSpiel prints each failure, so one is not repeated."""
        state, player = question.state, question.player
        if self.takes_player:
            ask = self.pyspiel.Policy.get_state_policy
            if odds := self.attempt(ask, self.policy, state, player):
                return odds
            self.takes_player = False
        return self.attempt(
            lambda: self.policy.action_probabilities(state.information_state_string(player))
        )

    def meet(self, question: Question, *, is_own: bool) -> None:
        if self.stray_keys or (self.table and not self.is_used):
            known = self.table.keys() & self.keys(question)
            self.stray_keys -= known
            self.is_used = self.is_used or (is_own and bool(known))

    def may_be_foreign(self) -> bool:
        return self.is_of_solver and not self.attempt(self.policy.get_state_policy, self.first_key)

    def finish(self, watcher: Watcher) -> None:
        if self.table and not self.is_used:
            raise InputError(
                f"no key of the PartialTabularPolicy, such as {min(self.table)!r}, is an "
                f"information state of its player in {self.game}, so it would play only its "
                "default: is it a policy of this game, and of that player?"
            )
        if self.stray_keys:
            watcher.warn(
                f"the PartialTabularPolicy has keys that are no information states of {self.game}, "
                f"such as {min(self.stray_keys)!r}. They are ignored"
            )
        super().finish(watcher)


def askers_of(policies: Sequence[Any], game: Any, watcher: Watcher) -> list[Asker]:
    """Each player's. Players who share a policy share its asker."""

    def asker_of(policy: Any) -> Asker:
        if isinstance(policy, sys.modules["pyspiel"].Policy):
            return _NativeAsker(policy, game)
        if hasattr(policy, "action_probabilities"):
            return _PythonAsker(policy, game)
        return _TableAsker(policy, game, watcher)

    distinct = {id(policy): policy for policy in policies}
    askers = {key: asker_of(policy) for key, policy in distinct.items()}
    return [askers[id(policy)] for policy in policies]
