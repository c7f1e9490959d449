"""A plan that is needed early: while players wait for advice, or when a run is stopped."""

import json
import subprocess
import sys
import time
from statistics import median
from typing import Any

from common.folders import records
from common.markdown import figure, header, megabytes, row, verdict
from common.program import PeakMemory
from common.setting import Setting


def _play(command: list[str], games: int) -> tuple[list[float], Any]:
    """Obeys in each game. Gives the wait for each turn, and the last event."""
    command = [*command, "--interactive", "--games", str(games), "--quiet"]
    waits = []
    asked = time.perf_counter()
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as play:
        assert play.stdin and play.stdout
        for line in play.stdout:
            if (event := json.loads(line))["event"] == "turn":
                waits.append(time.perf_counter() - asked)
                asked = time.perf_counter()
                print('{"obey": true}', file=play.stdin, flush=True)
    if play.returncode != 0:
        sys.exit(f"{' '.join(command)}\nended with code {play.returncode}")
    return waits, event


def online(setting: Setting) -> None:
    """One obedient game, with its subgame resolved as play enters it"""
    job = setting.games.large
    header("Job", "First advice", "Longest wait", "Subgames resolved", "Memory", "One, in < 2 GB")
    peak = PeakMemory(setting.efce.scratch)
    waits, event = _play([*peak.prefix, str(setting.efce.path), "play", *job.words()], games=1)
    row(
        job.name,
        f"{figure(waits[0])} s",
        f"{figure(max(waits))} s",
        event["subgames_entered"],
        megabytes(peak.bytes()),
        verdict(event["subgames_entered"] == 1 and peak.bytes() < 2e9),
    )


def budget(setting: Setting) -> None:
    """Play within a time budget, and the share of a run's gain that a subgame's first game keeps"""
    header("Job, jittered", "Rounds", "Budget", "Longest move", "≤ 1.5×", "Converged", "Gain kept")
    job = setting.games.online.jittered()
    welfare = setting.efce.afresh("run", job).answer["welfare"]
    for rounds, seconds in (1, 0.1), (1, 0.45), (1, 0.7), (2, 0.1):
        words = [*job.but(f"subgames.rounds={rounds}").words(), "--max-seconds", str(seconds)]
        # The first wait is for the job to be prepared.
        longest = max(_play([str(setting.efce.path), "play", *words], games=300)[0][1:])
        played = setting.efce("play", *words, "--games", 1_000_000).answer
        gain = sum(played["mean_payoffs"]) - welfare["blueprint"]
        row(
            job.name,
            rounds,
            f"{seconds} s",
            f"{figure(longest)} s",
            verdict(longest <= 1.5 * seconds),
            f"{played['subgames_converged']} of {played['subgames_resolved']}",
            f"{gain / (welfare['refined'] - welfare['blueprint']):z.0%}",
        )


def stopped(setting: Setting) -> None:
    """The gain that is kept at half the iterations of the median subgame, and the total excess"""
    header("Game, jittered", "Run", "Iterations", "Gain kept", "≥ 95%", "Excess / R", "< 1e-9")
    for game in setting.games.stopped:
        apart = game.jittered()
        ways = {
            "apart": apart,
            "joint": apart.jointly(),
            "depth 0": apart.but("subgames={depth: 0}"),
        }
        for way, job in ways.items():
            full = setting.efce.afresh("run", job).answer
            counts = [record.iterations for record in records(setting.efce.folder)]
            half = max(1, int(median(count for count in counts if count > 0) / 2))
            short = setting.efce.afresh("run", job.but(f"solver.max_iterations={half}")).answer
            start = full["welfare"]["blueprint"]
            kept = (short["welfare"]["refined"] - start) / (full["welfare"]["refined"] - start)
            excess = full["safety"]["total_excess"] / full["game"]["payoff_range"]
            verdicts = f"{kept:.1%}", verdict(kept >= 0.95), f"{excess:.0e}", verdict(excess < 1e-9)
            row(game.name, way, f"{half:,}", *verdicts)
