"""The best equilibrium of the field's benchmark games under each of the three concepts."""

from common.jobs import Job, kuhn, trade
from common.leduc import leduc_text
from common.markdown import figure, header, row
from common.setting import Setting
from rows.diagrams import file_job, tabulate_solves

CONCEPTS = ["efce", "efcce", "nfcce"]
# At the defaults, Sheriff's third decimal is in doubt.
TOLERANCES = ("solver.tolerance=1e-6", "safety.tolerance=1e-7")


def solve(setting: Setting, job: Job) -> tuple[str, str]:
    run = setting.efce.afresh("solve", job.but(*TOLERANCES), *setting.max_time, may_stop=True)
    if not run.complete:
        return "not converged", f"> {figure(run.seconds)}"
    # Adding 0 turns -0 into 0.
    return f"{round(run.answer['welfare']['refined'], 3) + 0:.3f}", figure(run.seconds)


def concepts(setting: Setting) -> None:
    """The best welfare under each concept, and the seconds of `solve` on all cores"""
    header("Game", "Entries", *(cell for name in CONCEPTS for cell in (f"`{name}`", "Seconds")))
    for job in setting.games.benchmarks:
        entries = setting.efce("solve", *job.words(), "--dry-run").answer["game"]["plan_entries"]
        solved = [solve(setting, job.but(f"safety.concept={name}")) for name in CONCEPTS]
        row(job.name, f"{entries:,}", *(cell for cells in solved for cell in cells))


def informed(setting: Setting) -> None:
    """`solve` with an informed mediator, on all cores"""
    suits = file_job(setting, "Leduc poker with suits", leduc_text(suits=True))
    jobs = [kuhn(52), suits.but("solver.weights=[1, 0]"), trade(20), kuhn(8).with_players(3)]
    tabulate_solves(setting, [job.but("safety.mediator=informed") for job in jobs])
