"""Play without a run: each subgame is resolved as play enters it."""

from __future__ import annotations

import weakref

from efce import _core
from efce._job import Limits, Section, job_of, seconds_of
from efce._process import exiting
from efce.mediator import Mediator, seed_of


def mediator(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    seed: int | None = None,
    max_seconds: float | None = None,
    threads: int | None = None,
    max_memory: float | str | None = None,
    progress: bool | None = None,
) -> Mediator:
    """Advises games from a blueprint, and refines each subgame when play first enters it.

    The call itself cuts the game and finds the safety bounds. The other arguments are those of
    `run`. Nothing is written.

    Args:
        seed: Decides the advice and chance.
        max_seconds: The longest that a move waits for its subgame. It then gets the best safe plan
            that is ready, which is kept for the rest of the game, and `converged` says whether
            that is the best of all. If not, the subgame is finished in the background for later
            games. Without a budget, every move gets the advice of a finished run.
    """
    seed = seed_of(seed)
    budget = [] if max_seconds is None else [_core.budget_setting(seconds_of(max_seconds))]
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    limits = Limits(threads=threads, max_memory=max_memory, progress=progress)
    with job_of(game, blueprint, sections, limits) as job:
        job.options.overrides += budget
        job.look_ahead()
        with exiting.call():
            plan = _core.prepare_for_play(job.source, job.options, job.watcher.take_event)
            made = Mediator(_core.Session(plan, seed), keeps=blueprint)
    # This also runs at exit, which must not find a thread at work.
    weakref.finalize(made, plan.rest)
    return made


# `efce.mediator` is also the name of the module that has this class, which the function hides.
mediator.Mediator = Mediator  # type: ignore[attr-defined]
