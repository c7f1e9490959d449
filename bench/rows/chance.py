"""Games with chance: a large one against one without, two that are solved, and their diagrams."""

import json
from pathlib import Path
from statistics import median

from common.jobs import KUHN, Job
from common.leduc import leduc_text
from common.markdown import header, megabytes, row, spread, verdict
from common.setting import Setting
from rows.native import call
from rows.whole_games import cells


def leduc_file(setting: Setting) -> Path:
    file = setting.efce.scratch / "leduc.efg"
    file.write_text(leduc_text())
    return file


def leduc_job(setting: Setting) -> Job:
    game = json.dumps({"name": "efg", "path": str(leduc_file(setting))})
    return Job("Leduc poker", KUHN.file).but(f"game={game}")


def public_chance(setting: Setting) -> None:
    """Goofspiel beside a game without chance, both jittered and in full, on two ranks"""
    jobs = [job.jittered() for job in setting.games.with_and_without_chance]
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
    ratios = [chance / plain for chance, plain in zip(*costs, strict=True)]
    print(f"\nTime an entry, with over without: {spread(ratios)}.", end=" ")
    print(f"At most 1: {verdict(median(ratios) <= 1)}.")


def private_chance(setting: Setting) -> None:
    """`solve` on poker, on all cores"""
    jobs = [leduc_job(setting)]
    for cards in setting.games.kuhn_cards:
        jobs.append(Job(f"Kuhn poker, {cards} cards", KUHN.file).but(f"game.cards={cards}"))
    header("Game", "Entries", "Flows", "Seconds", "Welfare", "Exploitability", "Memory", "Forecast")
    for job in jobs:
        forecast = setting.efce.afresh("solve", job, "--dry-run").answer
        run = setting.efce.afresh("solve", job, *setting.max_time, may_stop=True)
        row(
            job.name,
            f"{forecast['game']['plan_entries']:,}",
            f"{forecast['subgames']['flows']:,}",
            *cells(run),
            f"{sum(run.answer['exploitability']['refined']):.1e}",
            megabytes(run.peak_bytes),
            megabytes(forecast["memory"]["peak_bytes"]),
        )


def diagrams(setting: Setting) -> None:
    """The time to count and to build a diagram"""
    games = {
        "Goofspiel, 4 ranks, one first prize": {"name": "goofspiel", "ranks": 4},
        "Leduc poker": {"name": "efg", "path": str(leduc_file(setting))},
        **{f"Kuhn poker, {n} cards": {"name": "kuhn", "cards": n} for n in (6, 9)},
    }
    jobs = {name: json.dumps({"game": g, "subgames": {"depth": 0}}) for name, g in games.items()}
    call(setting, "diagram", *(word for pair in jobs.items() for word in pair))
