"""Whole jobs against the first release."""

import sys
from statistics import median

from common.markdown import header, megabytes, row, spread, verdict
from common.program import Outcome
from common.releases import build_release
from common.setting import Setting
from rows.whole_games import has_converged

LONG_SECONDS = 120
"""A job that takes the release longer than this is not repeated."""


def cells(runs: tuple[Outcome, ...]) -> tuple[str, str, str]:
    return (
        spread([run.seconds for run in runs]),
        megabytes(max(run.peak_bytes for run in runs)),
        f"{runs[0].answer['welfare']['refined']:.6f}",
    )


def release(setting: Setting) -> None:
    """Against version 1.0, on two ranks"""
    programs = (build_release(setting, "1.0"), setting.efce)
    columns = [f"{who}: {what}" for who in ("Release", "Now") for what in ("s", "rank", "welfare")]
    header("Job", *columns, "Times faster", "Goal", "Met")
    for job, goal in setting.games.against_release:
        pairs: list[list[Outcome]] = []
        while len(pairs) < setting.repeats and not (pairs and pairs[0][0].seconds > LONG_SECONDS):
            pairs.append([efce.afresh("run", job, "--threads", 1, ranks=2) for efce in programs])
        if not all(has_converged(run) for pair in pairs for run in pair):
            sys.exit(f"{job.name} did not converge")
        before, now = zip(*pairs, strict=True)
        ratios = [old.seconds / new.seconds for old, new in pairs]
        met = verdict(median(ratios) >= goal)
        row(job.name, *cells(before), *cells(now), spread(ratios), f"≥ {goal}", met)
