"""A plan as a correlation device of OpenSpiel: a lottery over pure joint policies."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyspiel
from numpy.typing import NDArray

from efce import _core
from efce._games.openspiel import walks
from efce._process import exiting
from efce._process.watcher import Watcher
from efce._thinning import Numbers, thinned
from efce.errors import InputError

# Each policy of a device has every action of the game.
_MOST_ACTIONS = 50_000_000
# The time of `cce_dist` grows with the square of the policies, so more than a few are thinned,
# unless that would itself take long.
_FEW_PROFILES = 100
_MOST_SEQUENCES, _MOST_WORK = 1000, 2_000_000_000


def game_named(title: str) -> Any:
    """A run folder of an OpenSpiel game has the game's own string as its title."""
    if title.partition("(")[0] not in pyspiel.registered_names() or not title.endswith(")"):
        raise InputError(
            "this is no result of a game that OpenSpiel knows by name: give the game, as in "
            "correlation_device(game)"
        )
    try:
        return pyspiel.load_game(title)
    except pyspiel.SpielError as error:
        raise InputError(f"OpenSpiel cannot load {title}, so give the game: {error}") from None


class _SequenceForm:
    """A game of turns. All players' sequences are numbered together, and 0 is the empty one."""

    def __init__(self, game: Any, watcher: Watcher) -> None:
        self.infosets: dict[str, tuple[int, list[int]]] = {}
        """The first sequence and the actions of each information state string."""
        self.firsts: list[list[int]] = [[] for _ in range(game.num_players())]
        """Each player's first sequences, in the order in which efce numbers their infosets."""
        self.owners = [-1]
        self.leaves: list[tuple[int, ...]] = []
        self.payoffs: list[list[float]] = []
        """The payoffs at each leaf, times the probability of its outcomes of chance."""
        self._pending = [(game.new_initial_state(), 1.0, (0,) * game.num_players())]
        for _ in watcher.paced(iter(lambda: bool(self._pending), False), "walking the game"):
            self._visit(*self._pending.pop())

    def _visit(self, state: Any, chance: float, last: tuple[int, ...]) -> None:
        if state.is_terminal():
            self.leaves.append(last)
            self.payoffs.append([chance * payoff for payoff in state.returns()])
        elif state.is_chance_node():
            for action, odds in reversed(state.chance_outcomes()):
                self._pending.append((state.child(action), chance * odds, last))
        else:
            player, name = state.current_player(), state.information_state_string()
            if name not in self.infosets:
                self.infosets[name] = len(self.owners), state.legal_actions()
                self.firsts[player].append(len(self.owners))
                self.owners += [player] * len(state.legal_actions())
            first, actions = self.infosets[name]
            for sequence, action in reversed(list(enumerate(actions, first))):
                own = (*last[:player], sequence, *last[player + 1 :])
                self._pending.append((state.child(action), chance, own))

    def sequences_of(self, mixture: pd.DataFrame) -> NDArray[np.int64]:
        firsts = np.concatenate([[0], *self.firsts]).astype(int)
        before = np.cumsum([0, *map(len, self.firsts)])
        infosets = before[mixture["player"].to_numpy() - 1] + mixture["infoset"].to_numpy()
        return np.asarray(firsts[infosets] + mixture["action"].to_numpy() - 1)

    def values_of(self, profiles: list[NDArray[np.int64]]) -> Numbers:
        """For each profile, the payoffs, and what each sequence earns against the other players."""
        leaves, payoffs = np.array(self.leaves).T, np.array(self.payoffs).T
        rows = []
        for sequences in profiles:
            is_played = np.zeros(len(self.owners), dtype=bool)
            is_played[0] = is_played[sequences] = True
            plays = is_played[leaves]
            others = plays.sum(axis=0) - plays == len(leaves) - 1
            # The empty sequence is every player's, so each gets a place of their own for it.
            places = np.where(leaves, leaves, len(self.owners) + np.arange(len(leaves))[:, None])
            size = len(self.owners) + len(leaves)
            earned = np.bincount(places.ravel(), (others * payoffs).ravel(), size)
            rows.append(np.concatenate([payoffs @ plays.all(axis=0), earned]))
        return np.array(rows)

    def policy_of(self, sequences: NDArray[np.int64]) -> Any:
        """Where a profile's own moves rule an infoset out, any action will do."""
        played, table = set(sequences.tolist()), {}
        for name, (first, actions) in self.infosets.items():
            chosen = next((one for each, one in enumerate(actions, first) if each in played), None)
            chosen = actions[0] if chosen is None else chosen
            table[name] = [(action, float(action == chosen)) for action in actions]
        return pyspiel.TabularPolicy(table)


def _checked_form(game: Any, run: _core.StoredRun, watcher: Watcher) -> _SequenceForm:
    kind = game.get_type()
    if not kind.provides_information_state_string:
        raise InputError(f"{game} has no information state strings, which a policy's table needs")
    walk, source = walks.walk(game, None, watcher), _core.Source(Path())
    walk.tree.hand_to(source)
    with exiting.call():
        if not run.is_of(source):
            raise InputError(f"this is no result of {game}: give the game just as it was solved")
    is_simultaneous = kind.dynamics.name == "SIMULTANEOUS"
    form = _SequenceForm(pyspiel.convert_to_turn_based(game) if is_simultaneous else game, watcher)
    if list(map(len, form.firsts)) != list(map(len, walk.infosets)):
        raise InputError(
            f"several infosets of {game} have one information state string, so a policy's table "
            "cannot tell them apart"
        )
    return form


def device_of(
    game: Any, run: _core.StoredRun, mixture: pd.DataFrame, *, whole: bool
) -> list[tuple[float, Any]]:
    if not walks.is_game(game):
        raise InputError(f"game must be one of OpenSpiel's, not {game!r:.200}")
    with Watcher(None) as watcher:
        form = _checked_form(game, run, watcher)
        starts = np.flatnonzero(mixture["profile"].diff() != 0)
        profiles = np.split(form.sequences_of(mixture), starts[1:])
        weights = mixture["probability"].to_numpy()[starts] if len(starts) else np.ones(1)
        is_cheap = (
            len(form.owners) <= _MOST_SEQUENCES and len(profiles) * len(form.leaves) <= _MOST_WORK
        )
        if not whole and len(profiles) > _FEW_PROFILES and is_cheap:
            weights = thinned(form.values_of(profiles), weights)
        kept = np.flatnonzero(weights)
        if (size := len(kept) * len(form.owners)) > _MOST_ACTIONS:
            raise InputError(
                f"the device is too large: its {len(kept):,} policies have {size:,} actions, and "
                f"the limit is {_MOST_ACTIONS:,}"
            )
        weights = weights / weights.sum()
        return [
            (float(weights[each]), form.policy_of(profiles[each]))
            for each in watcher.paced(kept, "making the policies")
        ]
