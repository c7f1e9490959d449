#!/usr/bin/env python3
"""Times the walk of OpenSpiel's games, with its samples, against a loop of OpenSpiel's own calls.

Run it on a quiet machine, with a Python that has the package and open_spiel. The loop makes the
calls that any walk needs, and keeps nothing but the set of information states.
"""

import time
import warnings
from statistics import median
from typing import Any

import pyspiel

from common.markdown import header, row, verdict
from efce._games.openspiel import walks
from efce._process.watcher import Watcher

GAMES = (
    "leduc_poker",
    "sheriff",
    "tiny_bridge_2p",
    "liars_dice",
    "tic_tac_toe",
    "goofspiel(num_cards=5,imp_info=True,points_order=descending)",
    "coop_box_pushing(horizon=2)",
)
REPEATS = 5


def call_openspiel(game: Any) -> None:
    has_strings = game.get_type().provides_information_state_string
    players = range(game.num_players())
    known: set[tuple[int, str]] = set()

    def decide(state: Any, player: int, key: str) -> Any:
        actions = state.legal_actions(player)
        if (player, key) not in known:
            known.add((player, key))
            for action in actions:
                state.action_to_string(player, action)
        return actions

    def visit(state: Any) -> None:
        if state.is_terminal():
            state.returns()
            return
        mover = state.current_player()
        if has_strings:
            movers = players if mover == walks.SIMULTANEOUS else [mover] * (mover >= 0)
            keys = {each: state.information_state_string(each) for each in movers}
        else:
            keys = {each: state.observation_string(each) for each in players}
        if mover == walks.CHANCE:
            for action, _ in state.chance_outcomes():
                state.action_to_string(mover, action)
                visit(state.child(action))
        elif mover == walks.SIMULTANEOUS:
            firsts, seconds = (decide(state, each, keys[each]) for each in players)
            for first in firsts:
                for second in seconds:
                    child = state.clone()
                    child.apply_actions([first, second])
                    visit(child)
        else:
            for action in decide(state, mover, keys[mover]):
                visit(state.child(action))

    visit(game.new_initial_state())


def main() -> None:
    warnings.simplefilter("ignore")
    header("Game", "Nodes", "Walk", "Walk / own calls", "≤ 1.5")
    for name in GAMES:
        game = pyspiel.load_game(name)
        seconds, ratios = [], []
        for _ in range(REPEATS):
            start = time.perf_counter()
            call_openspiel(game)
            middle = time.perf_counter()
            nodes = walks.walk(game, None, Watcher(False)).tree.nodes
            seconds.append(time.perf_counter() - middle)
            ratios.append(seconds[-1] / (middle - start))
        ratio = f"{median(ratios):.2f} ({min(ratios):.2f}–{max(ratios):.2f})"
        row(name, f"{nodes:,}", f"{median(seconds):.2f} s", ratio, verdict(median(ratios) <= 1.5))


if __name__ == "__main__":
    main()
