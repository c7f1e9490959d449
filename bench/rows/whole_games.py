"""Solving ever larger games whole, beside refining them, until a solve runs out of time."""

from common.markdown import figure, header, row
from common.program import Outcome
from common.setting import Setting


def has_converged(run: Outcome) -> bool:
    return run.complete and run.answer["subgames"]["converged"] == run.answer["subgames"]["total"]


def cells(run: Outcome) -> tuple[str, str]:
    if not has_converged(run):
        return f"> {figure(run.seconds)}", "not converged"
    return figure(run.seconds), f"{run.answer['welfare']['refined']:.5f}"


def whole_games(setting: Setting) -> None:
    """`solve` beside `run`, on all cores"""
    limit = setting.max_time
    header("Game", "Entries", "Seconds to solve", "Welfare", "Seconds to refine", "Welfare")
    for job in setting.games.whole:
        solved, refined = (
            setting.efce.afresh(command, job, *limit, may_stop=True) for command in ("solve", "run")
        )
        entries = setting.efce("run", *job.words(), "--dry-run").answer["game"]["plan_entries"]
        row(job.name, f"{entries:,}", *cells(solved), *cells(refined))
        if not has_converged(solved):
            break
