"""Joint runs: against one process, against independent runs, and on games beyond the memory."""

from statistics import median

from common.folders import column
from common.jobs import Job
from common.markdown import figure, header, megabytes, row, spread, verdict
from common.program import Outcome
from common.setting import Setting

PROGRAM_BYTES = 40e6


def sharing(setting: Setting) -> None:
    """A joint run on one, two and four ranks, against depth 0"""
    job = setting.games.medium.jittered()
    ways = [(job.but("subgames.depth=0"), 1), *((job.jointly(), ranks) for ranks in (1, 2, 4))]
    repeats = [
        [setting.efce.afresh("run", way, "--threads", 1, ranks=ranks) for way, ranks in ways]
        for _ in range(setting.repeats)
    ]
    slowdown = [one.seconds / whole.seconds for whole, one, _, _ in repeats]
    speedup = [one.seconds / two.seconds for _, one, two, _ in repeats]
    share = [
        (four.peak_bytes - PROGRAM_BYTES) / (one.peak_bytes - PROGRAM_BYTES)
        for _, one, _, four in repeats
    ]
    header(f"{job.name}, jittered", "Ratio", "Goal", "Reached")
    row(
        "Time of one rank over depth 0's",
        spread(slowdown),
        "≤ 1.3",
        verdict(median(slowdown) <= 1.3),
    )
    row(
        "Two ranks, times faster than one",
        spread(speedup),
        "≥ 1.7",
        verdict(median(speedup) >= 1.7),
    )
    row(
        "Memory of one of four ranks over one's, beyond 40 MB",
        spread(share),
        "≤ 0.35",
        verdict(median(share) <= 0.35),
    )


def second_rank(setting: Setting) -> None:
    """Two ranks against one on a long joint run, once each"""
    job = setting.games.joint_on_ranks
    one, two = (
        setting.efce.afresh("run", job.jittered().jointly(), "--threads", 1, ranks=ranks).seconds
        for ranks in (1, 2)
    )
    header("Game, jittered", "Seconds on one", "Seconds on two", "Times faster", "Goal", "Reached")
    row(job.name, figure(one), figure(two), figure(one / two), "≥ 1.8", verdict(one / two >= 1.8))


COLUMNS = ("Welfare", "Upper bound", "Iterations, at most", "Seconds", "Memory of a rank")


def on_two_ranks(setting: Setting, command: str, job: Job) -> tuple[Outcome, list[str]]:
    run = setting.efce.afresh(command, job, "--threads", 1, ranks=2)
    welfare, subgames = run.answer["welfare"], run.answer["subgames"]
    iterations = max(column(setting.efce.folder / "result.h5", "subgames/iterations"))
    remark = "" if subgames["converged"] == subgames["total"] else ", not converged"
    return run, [
        f"{welfare['refined']:.5f}",
        f"{welfare['upper_bound']:.5f}",
        f"{iterations:,}{remark}",
        figure(run.seconds),
        megabytes(run.peak_bytes),
    ]


def beside_independent(setting: Setting) -> None:
    """Joint beside independent runs, on two ranks"""
    header("Game, jittered", "Run", "Welfare before", *COLUMNS)
    for job in setting.games.joint_runs:
        for name, way in [("independent", job), ("joint", job.jointly())]:
            run, cells = on_two_ranks(setting, "run", way.jittered())
            row(job.name, name, f"{run.answer['welfare']['blueprint']:.5f}", *cells)


def beyond_memory(setting: Setting) -> None:
    """Joint solves of symmetric games, on two ranks"""
    header("Game", "Entries", *COLUMNS)
    for job in setting.games.joint_solves:
        run, cells = on_two_ranks(setting, "solve", job.jointly())
        row(job.name, f"{run.answer['game']['plan_entries']:,}", *cells)
