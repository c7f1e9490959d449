"""A rank's peak memory, against its budget and against the forecast of a dry run."""

from common.folders import refine_one
from common.jobs import Job
from common.markdown import header, megabytes, row, verdict
from common.setting import Setting

# Enough for a solver to offer a point, by when it has taken all its memory.
ITERATIONS = 300


def measure(setting: Setting, name: str, job: Job) -> None:
    run = refine_one(setting.efce, job.but(f"solver.max_iterations={ITERATIONS}"))
    peak = max(run.preparing.peak_bytes, run.refining.peak_bytes)
    budget = 80 * run.record.entries + 150e6
    # `prepare` answers with the same forecast as a dry run.
    forecast = run.preparing.answer["memory"]["peak_bytes"]
    error = forecast / peak - 1
    row(
        name,
        megabytes(peak),
        megabytes(budget),
        verdict(peak <= budget),
        megabytes(forecast),
        f"{error:+.0%}",
        verdict(abs(error) <= 0.25),
    )


def memory(setting: Setting) -> None:
    """Peak memory of a rank that prepares a job and refines its largest subgame"""
    header("Job", "Peak", "80 B an entry + 150 MB", "Within", "Forecast", "Error", "≤ 25%")
    for game in setting.games.for_memory:
        for blueprint, job in game.with_each_blueprint().items():
            measure(setting, f"{game.name}, {blueprint}", job)
