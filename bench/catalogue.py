#!/usr/bin/env python3
"""Tries `efce.run` on every game that OpenSpiel registers, at its defaults and at small parameters.

Run it with a Python that has the package and open_spiel. It prints a Markdown row for each trial,
and then the counts. It fails if a trial neither runs nor is refused in time, or if a game of under
100,000 histories, with turns or simultaneous moves and explicit chance, does not run.
"""

import argparse
import importlib
import json
import math
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter, deque
from itertools import product
from typing import Any

import pyspiel

import efce
from common.markdown import header, row
from common.small_games import SMALL
from efce._games.openspiel.walks import child_of

FEW_HISTORIES = 100_000
SECONDS_TO_REFUSE = 10
# A game with more histories gets this many iterations for each subgame.
ITERATIONS = 20

CAUSES = {
    "too large": "too large",
    "mean-field game": "mean field",
    "samples chance": "sampled chance",
    "OpenSpiel itself fails": "fails in OpenSpiel",
}


def actions_at(state: Any) -> list[list[int]]:
    """The actions of each who moves. At a simultaneous move, a player who has none plays 0."""
    if state.is_terminal():
        return [[]]
    if state.is_simultaneous_node():
        return [state.legal_actions(player) or [0] for player in range(state.num_players())]
    return [state.legal_actions()]


def count_histories(game: Any) -> int | None:
    """Counts without the walk, up to `FEW_HISTORIES`. None is for another kind of game."""
    kind = game.get_type()
    if kind.dynamics.name == "MEAN_FIELD" or kind.chance_mode.name == "SAMPLED_STOCHASTIC":
        return None
    state, count = game.new_initial_state(), 1
    # Level by level, as a state may take as much memory as its history is long.
    waiting: deque[tuple[Any, tuple[int, ...]]] = deque()
    try:
        while True:
            menus = actions_at(state)
            if (count := count + math.prod(map(len, menus))) >= FEW_HISTORIES:
                return FEW_HISTORIES
            waiting += [(state, actions) for actions in product(*menus)]
            if not waiting:
                return count
            state = child_of(*waiting.popleft())
    except pyspiel.SpielError:
        return None


def try_game(name: str) -> dict[str, Any]:
    warnings.simplefilter("ignore", efce.RunWarning)
    game = pyspiel.load_game(name)
    histories = count_histories(game)
    is_small = histories is not None and histories < FEW_HISTORIES
    start = time.perf_counter()
    try:
        solver = None if is_small else {"max_iterations": ITERATIONS}
        summary = efce.run(game, solver=solver, progress=True).summary
        outcome, is_good = "runs", summary["fully_safe"]
        remark = (
            f"{summary['game']['leaves']:,} leaves, depth {summary['job']['subgames']['depth']}"
        )
    except efce.InputError as error:
        remark = " ".join(str(error).replace(str(game), "").split())[:160]
        outcome = next((CAUSES[each] for each in CAUSES if each in str(error)), "other refusal")
        is_good = (
            time.perf_counter() - start <= SECONDS_TO_REFUSE
            and not is_small
            and (outcome == "too large") == (histories is not None)
        )
    return {
        "outcome": outcome,
        "is_good": is_good,
        "is_small": is_small,
        "seconds": f"{time.perf_counter() - start:.1f}",
        "megabytes": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 // 10**6,
        "remark": remark,
    }


def last_line(output: bytes) -> str:
    """An error's message, or the progress bar without its picture."""
    lines = output.decode(errors="replace").strip().splitlines() or [""]
    return re.sub(r"\|.*\|", "", lines[-1])[:160]


def try_apart(name: str, time_limit: float) -> dict[str, Any]:
    """In a process of its own, so that a crash or a hang is only a row."""
    command = [sys.executable, __file__, "--one", name]
    # A process that is killed leaves its run folder behind.
    with tempfile.TemporaryDirectory() as scratch:
        variables = os.environ | {"TMPDIR": scratch}
        try:
            ended = subprocess.run(command, capture_output=True, timeout=time_limit, env=variables)
        except subprocess.TimeoutExpired as late:
            return {"outcome": "out of time", "remark": last_line(late.stderr or b"")}
    if ended.returncode != 0:
        return {"outcome": "crash", "remark": last_line(ended.stderr)}
    return dict(json.loads(ended.stdout.splitlines()[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("games", nargs="*", metavar="GAME", help="default: all")
    parser.add_argument("--time-limit", type=float, default=3600, help="seconds for each trial")
    parser.add_argument("--one", help=argparse.SUPPRESS)
    options = parser.parse_args()
    # The games that are written in Python register themselves when they are imported.
    importlib.import_module("open_spiel.python.games")
    if options.one:
        print(json.dumps(try_game(options.one)))
        return

    kinds = sorted(pyspiel.registered_games(), key=lambda kind: kind.short_name)
    kinds = [kind for kind in kinds if not options.games or kind.short_name in options.games]
    trials = [("defaults", kind.short_name) for kind in kinds if kind.default_loadable]
    trials += [("small", SMALL[kind.short_name]) for kind in kinds if kind.short_name in SMALL]
    counts: Counter[tuple[str, str]] = Counter()
    misses = []
    header("Game", "Outcome", "Seconds", "MB", "Remark")
    for parameters, name in trials:
        found = try_apart(name, options.time_limit)
        counts[parameters, found["outcome"]] += 1
        counts[parameters, "under 100,000 histories"] += found.get("is_small", False)
        misses += [name] * (not found.get("is_good"))
        row(name, *(found.get(key, "") for key in ("outcome", "seconds", "megabytes", "remark")))
    print(f"\nOpenSpiel registers {len(kinds)} games.\n")
    header("Outcome", "Defaults", "Small parameters")
    for outcome in dict.fromkeys(outcome for _, outcome in counts):
        row(outcome, counts["defaults", outcome], counts["small", outcome])
    if misses:
        sys.exit(f"These fall short: {', '.join(misses)}")


if __name__ == "__main__":
    main()
