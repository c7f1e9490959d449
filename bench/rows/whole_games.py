"""Solving ever larger games whole, beside refining them, until a solve runs out of time."""

import json
import random

from common.jobs import KUHN, Job
from common.markdown import figure, header, megabytes, row, verdict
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


def random_matrix(setting: Setting, size: int, seed: int) -> Job:
    """Each payoff is drawn evenly from 0 to 1."""
    draw = random.Random(seed)
    file = setting.efce.scratch / "matrix.nfg"
    payoffs = " ".join(f"{draw.random():.6f}" for _ in range(2 * size * size))
    file.write_text(f'NFG 1 R "Random" {{ "1" "2" }} {{ {size} {size} }}\n{payoffs}\n')
    game = json.dumps({"name": "nfg", "path": str(file)})
    return Job(f"{size} by {size}", KUHN.file).but(f"game={game}", "subgames=null")


def matrices(setting: Setting) -> None:
    """`solve` on random matrix games, on all cores"""
    header("Game", "Seed", "Seconds", "Welfare", "Memory", "Forecast", "Solved in 1 GB")
    for size in setting.games.matrix_sizes:
        for seed in range(1, setting.repeats + 1):
            job = random_matrix(setting, size, seed)
            forecast = setting.efce.afresh("solve", job, "--dry-run").answer["memory"]
            run = setting.efce.afresh("solve", job, *setting.max_time, may_stop=True)
            met = verdict(has_converged(run) and run.peak_bytes <= 1e9)
            memory = megabytes(run.peak_bytes), megabytes(forecast["peak_bytes"])
            row(job.name, seed, *cells(run), *memory, met)
