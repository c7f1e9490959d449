"""Whole jobs against the last release, which is built from the project's history."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import median

from common.jobs import ROOT
from common.markdown import header, megabytes, row, spread, verdict
from common.program import Outcome
from common.setting import Setting
from rows.whole_games import has_converged

LAST_RELEASE = "b530a71"
LONG_SECONDS = 120
"""A job that takes the release longer than this is not repeated."""


def build_release(folder: Path) -> Path:
    """Returns the program."""
    folder.mkdir(parents=True, exist_ok=True)
    git = subprocess.run(["git", "-C", str(ROOT), "archive", LAST_RELEASE], capture_output=True)
    if git.returncode != 0:
        sys.exit(f"this row needs a clone that has {LAST_RELEASE}:\n{git.stderr.decode()}")
    subprocess.run(["tar", "-x", "-C", str(folder)], input=git.stdout, check=True)
    for words in ["-S", ".", "-B", "build"], ["--build", "build", "-j", "2", "--target", "efce"]:
        subprocess.run(["cmake", *words], cwd=folder, stdout=subprocess.DEVNULL, check=True)
    return folder / "build/efce"


def cells(runs: tuple[Outcome, ...]) -> tuple[str, str, str]:
    return (
        spread([run.seconds for run in runs]),
        megabytes(max(run.peak_bytes for run in runs)),
        f"{runs[0].answer['welfare']['refined']:.6f}",
    )


def release(setting: Setting) -> None:
    """Against the last release, on two ranks"""
    programs = (
        replace(setting.efce, path=build_release(setting.programs / LAST_RELEASE)),
        setting.efce,
    )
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
