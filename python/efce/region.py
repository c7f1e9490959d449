"""The set of payoffs that a game's equilibria give."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Unpack, cast

from efce import _core
from efce._job import Limits, Section, job_of, overrides_of
from efce._polygon import trace
from efce._process import exiting
from efce.errors import InputError
from efce.result import Result

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def _places_of(players: object, names: list[str]) -> list[int]:
    """The two players' places among the game's, from 0."""

    def place_of(player: object) -> int | None:
        if isinstance(player, str):
            return names.index(player) if names.count(player) == 1 else None
        is_number = isinstance(player, numbers.Integral) and not isinstance(player, bool)
        return int(str(player)) - 1 if is_number else None

    is_list = isinstance(players, Sequence) and not isinstance(players, str)
    found = [place_of(player) for player in cast("Sequence[object]", players)] if is_list else []
    places = [place for place in found if place is not None and 0 <= place < len(names)]
    if not len(found) == len(set(places)) == 2:
        raise InputError(
            f"players must be two of the game's {len(names)}, by their numbers from 1 or by their "
            f"names {names}, not {players!r}"
        )
    return places


def payoff_region(
    game: object,
    concept: str | None = None,
    *,
    players: Sequence[int | str] = (1, 2),
    tolerance: float = 2e-4,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    **limits: Unpack[Limits],
) -> NDArray[np.float64]:
    """Traces the pairs of two players' payoffs that equilibria give, which are a convex polygon.

    It solves the game for one pair of weights after another: about twice for each corner. The other
    arguments are those of `solve`, and `max_seconds` is for each solve.

    Args:
        concept: "efce", "efcce" or "nfcce". By default it is the job's, and so "efce".
        players: The two whose payoffs are traced, by their numbers from 1 or by their names.
        tolerance: A corner that sticks out by less than this part of the payoff scale may be
            missed. The solver's tolerance is half of it, unless `solver` gives one.

    Returns:
        The corners as the rows of an n by 2 array, counter-clockwise from the one with the most
        welfare. A segment has two rows, and a single point has one.
    """
    import numpy as np

    if not (isinstance(tolerance, numbers.Real) and 1e-9 <= tolerance <= 1):
        raise InputError(f"tolerance must be a number from 1e-09 to 1, not {tolerance!r}")
    with job_of(game, None, {"solver": {"tolerance": tolerance / 2}}, limits) as job:
        for name, section in {"subgames": subgames, "safety": safety, "solver": solver}.items():
            job.amend(name, section)
        job.amend("safety", None if concept is None else {"concept": concept})
        job.look_up(None)
        with exiting.call():
            names = _core.player_names(job.source, job.options)
        drawn = _places_of(players, names)
        job.options.fresh = True
        common = job.options.overrides
        summaries: list[dict[str, Any]] = []

        def farthest(direction: complex) -> complex:
            weights = np.zeros(len(names))
            weights[drawn] = direction.real, direction.imag
            goal = {"objective": "welfare", "weights": weights / abs(weights).max()}
            job.options.overrides = common + overrides_of("solver", goal)
            job.watcher.heading = f"solve {len(summaries) + 1}: "
            if failure := job.execute(job.scratch / "run", solves=True):
                raise failure
            result = Result(job.scratch / "run")
            summaries.append(result.summary)
            return complex(*(result.payoffs[place] for place in drawn))

        corners = trace(farthest, lambda: tolerance * summaries[0]["game"]["payoff_scale"])
    rows = np.array([[corner.real, corner.imag] for corner in corners])
    return np.roll(rows, -rows.sum(axis=1).argmax(), axis=0)
