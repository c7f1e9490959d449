"""Thirty jobs with varied circuits, on all of which a change to PDHG is to be judged."""

from dataclasses import replace

from common.jobs import LARGE, MED, Job, battleship, goofspiel, kuhn, sheriff


def varied_jobs() -> list[tuple[str, Job]]:
    """Each job comes with its command."""
    five, six, grid = battleship(5, 1, 1, 3), battleship(6, 1, 1, 3), battleship(3, 2, 2, 3)
    deep = LARGE.but("subgames={depth: 5}")

    def called(job: Job, remark: str) -> Job:
        return replace(job, name=f"{job.name}, {remark}")

    cut = [five, six, grid, MED, LARGE, sheriff(10, 2, 4), goofspiel(5), kuhn(6), kuhn(7), kuhn(8)]
    whole = [five, sheriff(10, 2, 3), goofspiel(4), kuhn(5)]
    joint = [five, battleship(5, 1, 1, 4), sheriff(10, 2, 4), goofspiel(4)]
    runs = [
        *(called(job.jittered(), "jittered") for job in cut),
        *(called(deep.jittered(seed), f"depth 5, seed {seed}") for seed in (1, 2, 3)),
        *(called(job, "uniform") for job in (six, LARGE)),
        called(six.jittered().but("safety.concept=efcce"), "efcce"),
        called(six.jittered().but("safety.bounds=paper"), "paper's bounds"),
        *(called(job.jittered().but("subgames={depth: 0}"), "depth 0") for job in whole),
        *(called(job.jittered().jointly(), "joint") for job in joint),
    ]
    solves = [
        *(called(job, "solve") for job in (sheriff(10, 2, 2), sheriff(10, 3, 3), kuhn(5), grid)),
        called(grid.jointly(), "joint solve"),
    ]
    return [*(("run", job) for job in runs), *(("solve", job) for job in solves)]
