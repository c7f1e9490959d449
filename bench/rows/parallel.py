"""What a second core gains. Repeats take turns, so that a drifting machine slows both sides."""

from statistics import median

from common.folders import refine_one
from common.markdown import header, row, spread, verdict
from common.setting import Setting


def speedup_header() -> None:
    header("Work", "Seconds on one", "Seconds on two", "Times faster", "Goal", "Reached")


def speedup(work: str, one: list[float], two: list[float], goal: float) -> None:
    ratios = [alone / paired for alone, paired in zip(one, two, strict=True)]
    reached = verdict(median(ratios) >= goal)
    row(work, spread(one), spread(two), spread(ratios), f"≥ {goal}", reached)


def whole_job(setting: Setting) -> None:
    """Two ranks, and two threads, against one on a whole job"""
    speedup_header()
    for blueprint, job in setting.games.medium.with_each_blueprint().items():
        seconds: dict[tuple[int, int], list[float]] = {(1, 1): [], (2, 1): [], (1, 2): []}
        for _ in range(setting.repeats):
            for (ranks, threads), times in seconds.items():
                run = setting.efce.afresh("run", job, "--threads", threads, ranks=ranks)
                times.append(run.seconds)
        speedup(f"{job.name}, {blueprint}: ranks", seconds[1, 1], seconds[2, 1], 1.8)
        speedup(f"{job.name}, {blueprint}: threads", seconds[1, 1], seconds[1, 2], 1.8)


def one_subgame(setting: Setting) -> None:
    """Two threads against one, to converge on a single subgame"""
    speedup_header()
    for blueprint, job in setting.games.large.with_each_blueprint().items():
        pairs = [
            [refine_one(setting.efce, job, threads).record for threads in (1, 2)]
            for _ in range(setting.repeats)
        ]
        speedup(
            f"The largest of {job.name}, {blueprint}: {pairs[0][0].iterations:,} iterations",
            [one.solver_seconds for one, _ in pairs],
            [two.solver_seconds for _, two in pairs],
            1.7,
        )
