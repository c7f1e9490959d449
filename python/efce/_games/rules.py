"""Walks an `efce.Game`, and names each mistake in its rules with the moves that lead there."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from enum import Enum
from functools import partial
from typing import Any, TypeAlias

from efce._core import MAX_PLAYERS
from efce._games.files import distribution
from efce._games.gauge import Countless
from efce._games.tree_size import Fork, decision_fork, leaf_fork
from efce._games.walk import Walk, moves_text
from efce._process.watcher import Watcher
from efce.errors import Error, InputError
from efce.game import Chance, Decision, Game, Payoffs, label_of

Policy: TypeAlias = Callable[[Decision], Mapping[Any, float]]

# This is enough for probabilities that were computed in single precision.
_SUM_TOLERANCE = 1e-6
# For this many moves at the start of a walk, `turn` is asked again to see that it says the same.
_MOVES_TO_RECHECK = 1000
# A sample has this in the place of a state that the rules could not make.
_FAULTY = object()


def walk(game: Game, policy: Policy | None, watcher: Watcher) -> Walk:
    walked = _RulesWalk(game, policy, watcher)
    try:
        walked.run()
    except Countless as error:
        place = moves_text(walked.labels_along(error.line))
        raise InputError(f"{error}. Perhaps it has no end: play still goes on {place}") from None
    except Error:
        raise
    except Exception as error:
        error.add_note(f"This was in {walked.what}, {walked.place()}.")
        raise
    return walked


def _shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 200 else text[:200] + "..."


def _in_order(moves: Iterable[Any]) -> list[Any]:
    """A set's own order differs from one process to the next."""
    if not isinstance(moves, set | frozenset):
        return list(moves)
    are_numbers = all(isinstance(move, numbers.Real) for move in moves)
    return sorted(moves) if are_numbers else sorted(moves, key=label_of)


def _moves_of(turn: object) -> list[Any]:
    if isinstance(turn, Decision):
        return _in_order(turn.actions)
    return _in_order(turn.outcomes) if isinstance(turn, Chance) else []


def _has_repeats(moves: list[Any]) -> bool:
    try:
        return len(set(moves)) < len(moves)
    except TypeError:
        return any(move in moves[:place] for place, move in enumerate(moves))


def _is_same_turn(one: Chance | Decision, other: object) -> bool:
    if isinstance(one, Decision) and isinstance(other, Decision):
        return one.player == other.player and one.knows == other.knows
    return type(one) is type(other)


def _are_pairs_with_odds(outcomes: list[Any]) -> bool:
    return (
        all(isinstance(each, tuple | list) and len(each) == 2 for each in outcomes)
        and all(isinstance(odds, numbers.Real) for _, odds in outcomes)
        and not all(isinstance(odds, numbers.Integral) for _, odds in outcomes)
        and abs(sum(odds for _, odds in outcomes) - 1) <= _SUM_TOLERANCE
    )


def _name_of(player: object) -> str:
    return player.name if isinstance(player, Enum) else str(player)


def _names_of(game: Game, what: str) -> list[str]:
    players: object = game.players
    is_list = isinstance(players, Iterable) and not isinstance(players, str | Set)
    names = [_name_of(player) for player in game.players] if is_list else []
    if not 1 <= len(set(names)) == len(names) <= MAX_PLAYERS:
        raise InputError(
            f"{what}: players must be from 1 to {MAX_PLAYERS} different names, such as "
            f"('seller', 'buyer'), and not {_shown(players)}"
        )
    return names


class _RulesWalk(Walk):
    def __init__(self, game: Game, policy: Policy | None, watcher: Watcher) -> None:
        title = type(game).__name__
        self.names = _names_of(game, f"the game {title}")
        super().__init__(f"the game {title}", title, self.names, watcher)
        self.game, self.policy = game, policy
        self.rechecks_left = _MOVES_TO_RECHECK

    def root(self) -> Any:
        return self.game.start()

    def mistake(self, cause: str) -> InputError:
        return self.refusal(f"{self.place()}, {cause}")

    def visit(self, state: Any) -> Iterator[Any] | None:
        if self.watcher.is_due():
            self.take_stock()
        turn: object = self.game.turn(state)
        if isinstance(turn, Payoffs):
            self.add_leaf(turn)
            return None
        if isinstance(turn, Decision):
            moves = self.add_decision(turn)
        elif isinstance(turn, Chance):
            moves = self.add_chance(turn)
        else:
            raise self.mistake(
                f"turn gives {_shown(turn)}, and must give efce.Chance, efce.Decision, or "
                "efce.Payoffs at the end of the game"
            )
        return map(partial(self.child, state, turn), moves)

    def child(self, state: Any, turn: Chance | Decision, move: Any) -> Any:
        child = self.game.after(state, move)
        if child is state:
            raise self.mistake(
                "the state is the same object as before the last move, so the game has no end or "
                "`after` has changed its argument. It must make a new state"
            )
        self.rechecks_left -= 1
        if self.rechecks_left >= 0 and not _is_same_turn(turn, again := self.game.turn(state)):
            raise self.refusal(
                f"{moves_text(self.tree.moves()[:-1])}, turn gave {_shown(turn)}, and later "
                f"{_shown(again)} for the same state. `after` must change no part of its argument, "
                "`turn` must draw nothing at random, and `knows` must compare by its value"
            )
        return child

    def add_leaf(self, payoffs: Payoffs) -> None:
        try:
            if self.tree.add_leaf(payoffs):
                return
        except TypeError:
            pass
        raise self.mistake(
            f"the payoffs are {_shown(list(payoffs))}, and must be a finite number below 1e100 for "
            f"each of the {len(self.players)} players, each as an argument of its own"
        )

    def listed(self, moves: object, kind: str) -> list[Any]:
        if not isinstance(moves, Iterable):
            raise self.mistake(f"the {kind} must be a list of moves, and not {_shown(moves)}")
        if not (found := _in_order(moves)):
            raise self.mistake(f"there are no {kind}. A game ends with efce.Payoffs")
        return found

    def add_chance(self, turn: Chance) -> list[Any]:
        outcomes = self.listed(turn.outcomes, "outcomes of chance")
        given = [1 / len(outcomes)] * len(outcomes)
        if hasattr(turn.outcomes, "items"):
            pairs = list(turn.outcomes.items())
            outcomes, given = [outcome for outcome, _ in pairs], [odds for _, odds in pairs]
        elif _are_pairs_with_odds(outcomes):
            raise self.mistake(
                f"the outcomes {_shown(outcomes)} look like pairs of an outcome and its "
                "probability, but those of a list are equally likely: give a dict"
            )
        try:
            odds = [float(each) for each in given]
        except (TypeError, ValueError):
            odds = [math.nan]
        if not all(0 <= each < math.inf for each in odds):
            raise self.mistake(
                f"the probabilities of chance are {_shown(given)}, and must be numbers from 0 to 1"
            )
        if abs((total := math.fsum(odds)) - 1) > _SUM_TOLERANCE:
            raise self.mistake(f"the probabilities of chance sum to {total:.10g}, not 1")
        self.tree.add_chance([label_of(outcome) for outcome in outcomes], odds)
        self.actions.append(None)
        return outcomes

    def player_of(self, turn: Decision) -> int:
        player = turn.player
        if isinstance(player, str | Enum):
            if _name_of(player) in self.names:
                return self.names.index(_name_of(player))
        elif player in self.players:
            return int(player)
        raise self.mistake(
            f"the player is {_shown(player)}, and must be an index from 0 to {self.players[-1]}, "
            f"or one of {self.names}"
        )

    def add_decision(self, turn: Decision) -> list[Any]:
        player, actions = self.player_of(turn), self.listed(turn.actions, "actions")
        try:
            index = self.infosets[player].get(turn.knows)
        except TypeError:
            raise self.mistake(
                f"knows is {_shown(turn.knows)}, and must be hashable: a tuple, say, and no list"
            ) from None
        if index is None:
            if _has_repeats(actions):
                raise self.mistake(f"an action stands twice in {_shown(actions)}")
            odds = self.ask(Decision(turn.player, turn.knows, actions), player)
            labels = [label_of(action) for action in actions]
            self.add_infoset(player, turn.knows, label_of(turn.knows), labels, actions, odds)
            return actions

        # Actions go by their values, so they may come in another order than at first.
        first: list[Any] = self.actions[index]
        are_same = actions == first or (
            len(actions) == len(first) and all(action in actions for action in first)
        )
        if are_same and self.tree.revisit(index):
            return first
        knowing = f"{self.names[player]} knows {_shown(turn.knows)}"
        elsewhere = moves_text(self.tree.moves_to(index))
        if not self.tree.recalls(index):
            raise self.mistake(
                f"there is imperfect recall: {knowing}, just as {elsewhere}, but has moved or "
                "known otherwise on the way. `knows` must include the player's own moves, and all "
                "that they knew before"
            )
        raise self.mistake(
            f"{knowing} and has the actions {_shown(actions)}, but {elsewhere} knows the same and "
            f"has {_shown(first)}. All nodes of one infoset must have the same actions"
        )

    def ask(self, turn: Decision, player: int) -> list[float] | None:
        if self.policy is None or not self.is_played(player):
            return None
        answer: object = self.policy(turn)
        actions = list(turn.actions)
        if not isinstance(answer, Mapping) or any(move not in actions for move in answer):
            raise InputError(
                f"{self.place()}, the blueprint gives {_shown(answer)}, and must give a dict from "
                f"some of the actions {_shown(actions)} to their probabilities"
            )
        return distribution((answer.get(action, 0) for action in actions), self.place())

    def fork_at(self, state: Any) -> Fork:
        """A sample takes a node with a mistake for a leaf. The walk says what is wrong with it."""
        try:
            moves = [] if state is _FAULTY else _moves_of(self.game.turn(state))
        except Exception:
            moves = []

        def child(number: int) -> Any:
            try:
                made = self.game.after(state, moves[number])
            except Exception:
                return _FAULTY
            return _FAULTY if made is state else made

        return decision_fork(len(moves), child) if moves else leaf_fork(len(self.players))

    def labels_along(self, line: Sequence[int]) -> list[str]:
        state, labels = self.root(), []
        for number in line:
            move = _moves_of(self.game.turn(state))[number]
            labels.append(label_of(move))
            state = self.game.after(state, move)
        return labels
