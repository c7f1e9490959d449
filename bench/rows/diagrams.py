"""Games whose plans need a diagram: those with chance, private types or more players."""

import json
import sys
from statistics import median

from common.jobs import KUHN, Job, kuhn, trade
from common.leduc import leduc_text
from common.markdown import figure, header, megabytes, row, spread, verdict
from common.program import BAD_INPUT
from common.releases import build_release
from common.setting import Setting
from common.signalling import signalling_text
from rows.native import call
from rows.whole_games import has_converged

MOST_CARDS_IN_FULL = 9
LEAST_GAIN = 1e-4


def file_job(setting: Setting, name: str, text: str) -> Job:
    file = setting.efce.scratch / f"{name}.efg"
    file.write_text(text)
    return Job(name, KUHN.file).but("game=" + json.dumps({"name": "efg", "path": str(file)}))


def leduc_job(setting: Setting) -> Job:
    return file_job(setting, "Leduc poker", leduc_text())


def public_chance(setting: Setting) -> None:
    """Goofspiel beside a game without chance, both jittered and in full, on two ranks"""
    compare_time_an_entry(setting, setting.games.with_and_without_chance, goal=1)


def compare_time_an_entry(setting: Setting, games: tuple[Job, Job], goal: float) -> None:
    jobs = [job.jittered() for job in games]
    rounds = [
        [setting.efce.afresh("run", job, "--threads", 1, ranks=2) for job in jobs]
        for _ in range(setting.repeats)
    ]
    header("Game", "Entries", "Converged", "Welfare", "Excess", "Seconds", "µs an entry", "Memory")
    costs = []
    for job, runs in zip(jobs, zip(*rounds, strict=True), strict=True):
        answer = runs[0].answer
        entries, welfare = answer["game"]["plan_entries"], answer["welfare"]
        costs.append([1e6 * run.seconds / entries for run in runs])
        row(
            job.name,
            f"{entries:,}",
            "{converged} of {total}".format(**answer["subgames"]),
            "{blueprint:.6f} to {refined:.6f}, bound {upper_bound:.6f}".format(**welfare),
            f"{answer['safety']['total_excess']:.1e}",
            spread([run.seconds for run in runs]),
            spread(costs[-1]),
            megabytes(max(run.peak_bytes for run in runs)),
        )
    ratios = [first / second for first, second in zip(*costs, strict=True)]
    print(f"\nTime an entry, the first over the second: {spread(ratios)}.", end=" ")
    print(f"At most {goal}: {verdict(median(ratios) <= goal)}.")


def private_types(setting: Setting) -> None:
    """`solve` on games with private types, on all cores"""
    sizes = setting.games.private_types
    suits = file_job(setting, "Leduc poker with suits", leduc_text(suits=True))
    jobs = [
        *(
            file_job(setting, f"Signalling, {n} types", signalling_text(n))
            for n in sizes["signalling"]
        ),
        *map(kuhn, sizes["kuhn"]),
        *map(trade, sizes["trade"]),
        suits.but("solver.weights=[1, 0]"),
    ]
    tabulate_solves(setting, jobs)


def tabulate_solves(setting: Setting, jobs: list[Job]) -> None:
    header("Game", "Entries", "Welfare", "Bound", "Gap", "End", "Seconds", "Memory", "Forecast")
    for job in jobs:
        forecast = setting.efce.afresh("solve", job, "--dry-run").answer
        runs = [setting.efce.afresh("solve", job) for _ in range(setting.repeats)]
        answer = runs[0].answer
        if not answer["equilibrium"]:
            sys.exit(f"{job.name} gave no equilibrium")
        welfare, bound = answer["welfare"]["refined"], answer["welfare"]["upper_bound"]
        row(
            job.name,
            f"{answer['game']['plan_entries']:,}",
            f"{welfare:.5f}",
            f"{bound:.5f}",
            f"{(bound - welfare) / answer['game']['payoff_scale']:.1e}",
            *answer["subgames"]["terminations"],
            spread([run.seconds for run in runs]),
            megabytes(max(run.peak_bytes for run in runs)),
            megabytes(forecast["memory"]["peak_bytes"]),
        )


def poker_against_release(setting: Setting) -> None:
    """`solve` on Kuhn poker against version 1.1, which has only the full diagram"""
    programs = (build_release(setting, "1.1"), setting.efce)
    header("Game", "Release: s", "Now: s", "Times faster")
    for job in (kuhn(n) for n in setting.games.private_types["kuhn"] if n <= MOST_CARDS_IN_FULL):
        pairs = [[efce.afresh("solve", job) for efce in programs] for _ in range(setting.repeats)]
        if not all(has_converged(run) for pair in pairs for run in pair):
            sys.exit(f"{job.name} did not converge")
        seconds = (spread([run.seconds for run in runs]) for runs in zip(*pairs, strict=True))
        row(job.name, *seconds, spread([old.seconds / new.seconds for old, new in pairs]))


def continuations(setting: Setting) -> None:
    """Grown diagrams under a cut, beside full ones that fit, jittered and on two ranks"""
    plain, suits = (
        file_job(setting, name, leduc_text(suits=has_suits, rake=0.1))
        for name, has_suits in [("Leduc poker", False), ("Leduc poker with suits", True)]
    )
    cuts = [
        (kuhn(6), 3),
        (kuhn(9), 3),
        (trade(5), 3),
        (plain, 3),
        (plain, 4),
        (suits, 3),
        (suits, 4),
    ]
    header(
        "Game", "Depth", "Subgames", "Blueprint", "Grown", "Bound", "Seconds", "Share of full gain"
    )
    for game, depth in cuts:
        job = game.jittered().but(f"subgames.depth={depth}")
        run = setting.efce.afresh("run", job.but("solver.diagram=grown"), "--threads", 1, ranks=2)
        if not run.answer["fully_safe"]:
            sys.exit(f"{job.name} is not fully safe")
        welfare = run.answer["welfare"]
        share = ""
        if setting.efce.afresh("run", job, "--dry-run").answer["subgames"]["grown"] == 0:
            full = setting.efce.afresh("run", job).answer["welfare"]["refined"]
            gains = [each - welfare["blueprint"] for each in (welfare["refined"], full)]
            share = f"{gains[0] / gains[1]:.0%}" if gains[1] > LEAST_GAIN else "no gain"
        figures = (f"{welfare[key]:.5f}" for key in ("blueprint", "refined", "upper_bound"))
        row(job.name, depth, run.answer["subgames"]["total"], *figures, figure(run.seconds), share)


def diagrams(setting: Setting) -> None:
    """The time to count and to build a diagram"""
    leduc = setting.efce.scratch / "leduc.efg"
    leduc.write_text(leduc_text())
    games = {
        "Goofspiel, 4 ranks, one first prize": {"name": "goofspiel", "ranks": 4},
        "Leduc poker": {"name": "efg", "path": str(leduc)},
        **{f"Kuhn poker, {n} cards": {"name": "kuhn", "cards": n} for n in (6, 9)},
    }
    jobs = {name: json.dumps({"game": g, "subgames": {"depth": 0}}) for name, g in games.items()}
    call(setting, "diagram", *(word for pair in jobs.items() for word in pair))


def more_players(setting: Setting) -> None:
    """`solve` on games of three and four players, on all cores"""
    tabulate_solves(setting, setting.games.solved_with_more_players)


def third_player(setting: Setting) -> None:
    """Goofspiel of three players beside that of two, both jittered and in full, on two ranks"""
    compare_time_an_entry(setting, setting.games.with_three_players_and_two, goal=3)


def refusals(setting: Setting) -> None:
    """How soon `solve` refuses a game of many players that is past the limits"""
    header("Game", "Cause", "Seconds", "Memory")
    for job in setting.games.past_the_limits:
        run = setting.efce("solve", *job.words(), "--dry-run", expected=BAD_INPUT)
        cause = run.answer["error"].rpartition(" has ")[2]
        row(job.name, cause, figure(run.seconds), megabytes(run.peak_bytes))
