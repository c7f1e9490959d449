"""Whole jobs, and single circuits, against the last release."""

import sys
from statistics import geometric_mean, median

from common.folders import Record, records, refine_one
from common.jobs import Job
from common.markdown import figure, header, megabytes, row, spread, verdict
from common.program import Efce, Outcome
from common.releases import build_release
from common.setting import Setting
from rows.whole_games import has_converged

LAST_RELEASE = "1.1"
LONG_SECONDS = 60
"""A job that takes the release longer than this is not repeated."""


def peak_of(runs: tuple[Outcome, ...]) -> int:
    return max(run.peak_bytes for run in runs)


def cells(runs: tuple[Outcome, ...]) -> tuple[str, str, str]:
    return (
        spread([run.seconds for run in runs]),
        megabytes(peak_of(runs)),
        f"{runs[0].answer['welfare']['refined']:.6f}",
    )


def release(setting: Setting) -> None:
    """Against the last release, on two ranks"""
    programs = (build_release(setting, LAST_RELEASE), setting.efce)
    columns = [f"{who}: {what}" for who in ("Release", "Now") for what in ("s", "rank", "welfare")]
    header("Job", *columns, "Bound", "Excess", "Times faster", "Goal", "Met", "No more memory")
    for command, job, goal in setting.games.against_release:
        pairs: list[list[Outcome]] = []
        while len(pairs) < setting.repeats and not (pairs and pairs[0][0].seconds > LONG_SECONDS):
            pairs.append([efce.afresh(command, job, "--threads", 1, ranks=2) for efce in programs])
        if not all(has_converged(run) for pair in pairs for run in pair):
            sys.exit(f"{job.name} did not converge")
        before, now = zip(*pairs, strict=True)
        ratios = [old.seconds / new.seconds for old, new in pairs]
        row(
            job.name,
            *cells(before),
            *cells(now),
            f"{now[0].answer['welfare']['upper_bound']:.6f}",
            f"{now[0].answer['safety']['total_excess']:.1e}",
            spread(ratios),
            f"≥ {goal}",
            verdict(median(ratios) >= goal),
            verdict(peak_of(now) <= peak_of(before)),
        )


def solve_circuit(efce: Efce, command: str, job: Job) -> Record:
    job = job.but("solver.method=pdhg")
    if command == "run" and "subgames.joint=true" not in job.overrides:
        return refine_one(efce, job).record
    efce.afresh(command, job, "--threads", 1, may_stop=True)
    return max(records(efce.folder, with_trunk=True), key=lambda record: record.solver_seconds)


def circuits(setting: Setting) -> None:
    """PDHG on varied circuits, against the last release, which does not polish"""
    programs = (build_release(setting, LAST_RELEASE), setting.efce)
    columns = [f"{who}: {what}" for who in ("Release", "Now") for what in ("iterations", "s")]
    header("Circuit", *columns)
    fewer, faster = [], []
    for command, job in setting.games.for_circuits:
        old, new = (solve_circuit(efce, command, job) for efce in programs)
        figures = [
            (f"{own.iterations:,}{'' if own.converged else ', short'}", figure(own.solver_seconds))
            for own in (old, new)
        ]
        row(job.name, *figures[0], *figures[1])
        fewer.append(max(1, old.iterations) / max(1, new.iterations))
        faster.append(old.solver_seconds / new.solver_seconds)
    print(
        f"\nIn the geometric mean: {figure(geometric_mean(fewer))} times fewer iterations,", end=" "
    )
    print(f"and {figure(geometric_mean(faster))} times faster.")
