"""Games of OpenSpiel.

One walk writes the tree in the form in which a run folder keeps it, with each information state
string as its infoset's name, and asks the policy once at each infoset. Simultaneous moves are made
in the players' order, unseen.
"""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from efce._core import MAX_PLAYERS
from efce._games.files import NOISE, Behaviour, distribution, quoted
from efce._games.policies import Asker, Question, askers_of
from efce._games.tree_size import MOST_BYTES, MOST_DECISIONS, MOST_MOVES, check_size
from efce._process.watcher import Watcher
from efce.errors import InputError


def is_game(value: object) -> bool:
    pyspiel = sys.modules.get("pyspiel")
    return pyspiel is not None and isinstance(value, pyspiel.Game)


def write_game(
    game: Any, policies: Sequence[Any] | None, folder: Path, watcher: Watcher
) -> tuple[Path, Behaviour]:
    """The game's file, and what the policies do, if there are any."""
    _check_kind(game)
    check_size(game, watcher)
    file = folder / "game.efg"

    def walk(*, by_history: bool) -> tuple[Path, Behaviour]:
        askers = askers_of(policies, game, watcher) if policies else []
        with file.open("w", encoding="utf-8") as out:
            return file, _Walk(game, askers, out, watcher, by_history=by_history).run()

    try:
        return walk(by_history=not game.get_type().provides_information_state_string)
    except _ImperfectRecall as error:
        if game.get_type().information.name != "PERFECT_INFORMATION":
            raise InputError(*error.args) from None
    watcher.warn(
        f"the information state strings of {game} forget the order of moves. It has perfect "
        "information, so each history is taken for an infoset, and several have the same name"
    )
    return walk(by_history=True)


def _check_kind(game: Any) -> None:
    kind = game.get_type()
    faults = {
        f"it has {game.num_players()} players, and the limit is {MAX_PLAYERS}": game.num_players()
        > MAX_PLAYERS,
        "it is a mean-field game": kind.dynamics.name == "MEAN_FIELD",
        "it samples chance, and cannot list its outcomes": (
            kind.chance_mode.name == "SAMPLED_STOCHASTIC"
        ),
        "it has no information state strings, which would say what each player knows": not (
            kind.provides_information_state_string or kind.information.name == "PERFECT_INFORMATION"
        ),
    }
    for fault, holds in faults.items():
        if holds:
            raise InputError(f"the OpenSpiel game {game}: {fault}")


class _ImperfectRecall(Exception):
    pass


@dataclass(slots=True)
class _Infoset:
    number: int
    actions: tuple[int, ...]
    labels: tuple[str, ...]
    parent: "_Sequence | None"
    probabilities: list[float] | None = None
    """Empty without a policy, and where the player's own moves under it never lead."""


class _Sequence(NamedTuple):
    """A player's last move, and whether the policy ever makes it."""

    infoset: int
    action: int
    is_played: bool


class _Node(NamedTuple):
    state: Any
    sequences: tuple[_Sequence | None, ...]
    chosen: Mapping[int, int]
    """At a simultaneous move, the action of each player who has had their turn."""


class _Walk:
    def __init__(
        self,
        game: Any,
        askers: Sequence[Asker],
        out: TextIO,
        watcher: Watcher,
        *,
        by_history: bool,
    ) -> None:
        self.game, self.askers, self.out, self.watcher = game, askers, out, watcher
        self.by_history = by_history
        self.has_strings = game.get_type().provides_information_state_string
        self.players = range(game.num_players())
        self.infosets: list[dict[str, _Infoset]] = [{} for _ in self.players]
        self.moves: list[tuple[int, str]] = []
        """The actions that lead to the node in hand, with their labels."""
        self.nodes = self.decisions = 0
        self.menus: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        """Infosets with the same actions or labels share one tuple of them, to save memory."""

    def run(self) -> Behaviour:
        names = " ".join(f'"Player {player + 1}"' for player in self.players)
        self.out.write(f"EFG 2 R {quoted(str(self.game))} {{ {names} }}\n")
        path = [self.visit(_Node(self.game.new_initial_state(), (None,) * len(self.players), {}))]
        while path:
            if (step := next(path[-1], None)) is None:
                path.pop()
                continue
            self.moves[len(path) - 1 :] = [step[:2]]
            path.append(self.visit(step[2]))
        for asker in self.askers:
            asker.finish(self.watcher)
        return {
            (player, infoset.number): infoset.probabilities
            for player, infosets in enumerate(self.infosets, 1)
            for infoset in self.watcher.paced(infosets.values(), "walking the game")
            if infoset.probabilities
        }

    def refusal(self, cause: str) -> InputError:
        return InputError(f"the OpenSpiel game {self.game}: {cause}")

    def place(self) -> str:
        labels = [label for _, label in self.moves]
        return f"after the moves {labels}" if labels else "at the start of the game"

    def visit(self, node: _Node) -> Iterator[tuple[int, str, _Node]]:
        """Writes the node, and then gives each action, its label and where it leads."""
        self.count_node()
        state = node.state
        if state.is_terminal():
            payoffs = " ".join([repr(float(payoff)) for payoff in state.returns()])
            self.out.write(f't "" {self.nodes} {{ {payoffs} }}\n')
        elif state.is_chance_node():
            outcomes = [
                (action, state.action_to_string(state.current_player(), action), float(probability))
                for action, probability in state.chance_outcomes()
            ]
            listed = " ".join(f"{quoted(label)} {odds!r}" for _, label, odds in outcomes)
            self.out.write(f'c "" {self.nodes} "" {{ {listed} }} 0\n')
            for action, label, _ in outcomes:
                yield action, label, _Node(state.child(action), node.sequences, {})
        else:
            yield from self.visit_decision(node)

    def count_node(self) -> None:
        self.nodes += 1
        if len(self.moves) > MOST_MOVES:
            raise self.refusal(f"it is deeper than the limit of {MOST_MOVES} moves")
        if self.watcher.is_due():
            self.watcher.tick("walking the game", 0, f"{self.nodes:,} nodes")
        if self.decisions > MOST_DECISIONS:
            raise self.refusal(f"it is too large: it has over {MOST_DECISIONS:,} decision nodes")
        if self.nodes % 4096 == 0 and self.out.tell() > MOST_BYTES:
            raise self.refusal(
                f"it is too large: its first {self.nodes:,} nodes take over {MOST_BYTES >> 30} GiB"
            )

    def visit_decision(self, node: _Node) -> Iterator[tuple[int, str, _Node]]:
        state = node.state
        self.decisions += 1
        at_once = state.is_simultaneous_node()
        candidates = self.players if at_once else (state.current_player(),)
        movers = [
            each for each in candidates if each not in node.chosen and state.legal_actions(each)
        ]
        if not movers:
            raise self.refusal(
                f"{self.place()}, the game is not over but nobody has a legal action"
            )
        player = movers[0]
        infoset = self.enter_infoset(state, player, node.sequences[player])
        for index, (action, label) in enumerate(zip(infoset.actions, infoset.labels, strict=True)):
            is_played = bool(infoset.probabilities and infoset.probabilities[index] > 0)
            sequences = list(node.sequences)
            sequences[player] = _Sequence(infoset.number, index, is_played)
            child, chosen = state, {**node.chosen, player: action}
            if not at_once:
                child, chosen = state.child(action), {}
            elif len(movers) == 1:
                child = state.clone()
                child.apply_actions([chosen.get(each, 0) for each in self.players])
                chosen = {}
            yield action, label, _Node(child, tuple(sequences), chosen)

    def enter_infoset(self, state: Any, player: int, parent: _Sequence | None) -> _Infoset:
        name = state.information_state_string(player) if self.has_strings else state.history_str()
        actions = tuple(state.legal_actions(player))
        known = self.infosets[player]
        key = state.history_str() if self.by_history else name
        if (infoset := known.get(key)) is not None:
            if infoset.parent != parent or infoset.actions != actions:
                cause = (
                    "legal actions" if infoset.parent == parent else "earlier moves of their own"
                )
                raise _ImperfectRecall(
                    f"the OpenSpiel game {self.game} has imperfect recall: {self.place()}, player "
                    f"{player + 1} is in the information state {name!r}, as elsewhere with other "
                    f"{cause}"
                )
            self.out.write(f'p "" {player + 1} {infoset.number} 0\n')
            return infoset

        labels = tuple(state.action_to_string(player, action) for action in actions)
        actions, labels = (self.menus.setdefault(each, each) for each in (actions, labels))
        infoset = known[key] = _Infoset(len(known) + 1, actions, labels, parent)
        listed = " ".join(map(quoted, labels))
        self.out.write(f'p "" {player + 1} {infoset.number} {quoted(name)} {{ {listed} }} 0\n')
        if self.askers:
            question = Question(state, player, actions, self.history)
            for asker in set(self.askers):
                asker.meet(question, is_own=asker is self.askers[player])
            if parent is None or parent.is_played:
                infoset.probabilities = self.ask(question, name)
        return infoset

    def history(self) -> list[int]:
        return [action for action, _ in self.moves]

    def ask(self, question: Question, name: str) -> list[float]:
        player, actions = question.player, question.actions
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
