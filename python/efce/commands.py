"""The calls that do what the commands of their names do."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from efce import _core
from efce._games.openspiel import walks as openspiel
from efce._job import MOST_RANKS, Limits, Location, Section, count_of, job_of
from efce._process import exiting
from efce.blueprint import Blueprint
from efce.errors import InputError, UnfinishedSolveError
from efce.result import Result, folder_of

if TYPE_CHECKING:
    import pandas as pd

_CUT_COLUMNS = "depth subgames largest trunk_entries flows most_flows grown peak_bytes least_bytes"


def run(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    output: Location | None = None,
    fresh: bool = False,
    **limits: Unpack[Limits],
) -> Result:
    """Refines a blueprint for the most welfare that is safe, and validates the plan.

    Other Python threads run meanwhile. Ctrl-C stops it cleanly, and a call with the same `output`
    goes on from there.

    Args:
        game: A dict such as `{"name": "kuhn", "cards": 5}`, the path of a job, .efg or .nfg file or
            of a run folder, an `efce.Game`, a game of OpenSpiel, pygambit, Nashpy or QuantEcon, or
            a tuple with an array of payoffs for each player, in all of which player 1 chooses the
            first index.
        blueprint: A dict such as `{"kind": "jittered"}`, an OpenSpiel policy or one for each
            player, a Gambit profile, or a `Result`, which needs depth 0 or a joint run unless there
            are two players and no chance. Arrays also take a mixed strategy for each player, or an
            array of joint probabilities, which are matched by their labels if they have any. An
            `efce.Game` also takes a function from a `Decision` to a dict of its actions'
            probabilities, and any game takes what `cfr` gives. By default it is uniform play.
        subgames: This and the next two are dicts with the job file's keys. They amend a job file.
        safety: Such as `{"concept": "efcce"}`.
        solver: Such as `{"weights": [1, 0]}`.
        output: The run folder. Unless this or the job file names one, or `game` is one, it is
            temporary, and lives as long as the result.
        fresh: Discards what the folder holds.
        threads: Of each rank. By default, its share of the cores.
        ranks: Above 1, the job runs under `mpirun`.
        max_memory: Of each rank: bytes, or text such as "8G".
        max_seconds: Stops cleanly after this long, with an `IncompleteError`.
        progress: Whether to show a bar. By default it is shown on a terminal and in a notebook.

    Raises:
        InputError: For a bad argument or file, or a job past a limit.
        ValidationError: If the plan is unsafe, or the folder is damaged.
        IncompleteError: If time ran out.
        SystemError: If the disk, memory or MPI failed.
    """
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    return _result_of(game, blueprint, sections, output, fresh, limits, solves=False)


def solve(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    output: Location | None = None,
    fresh: bool = False,
    **limits: Unpack[Limits],
) -> Result:
    """Finds the equilibrium of the whole game with the most welfare.

    It takes the arguments of `run`, and raises the same errors. The cut is ignored unless it is
    joint. A solve that ends short raises `UnfinishedSolveError`, which holds its plan.
    """
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    return _result_of(game, blueprint, sections, output, fresh, limits, solves=True)


def _result_of(
    game: object,
    blueprint: object,
    sections: Mapping[str, Section | None],
    output: Location | None,
    fresh: bool,
    limits: Limits,
    *,
    solves: bool,
) -> Result:
    with job_of(game, blueprint, sections, limits) as job:
        job.options.fresh = bool(fresh)
        named = job.look_up(output)
        folder = named or job.scratch / "run"
        failure = job.execute(folder, solves=solves)
        if failure is not None and not isinstance(failure, UnfinishedSolveError):
            raise failure
        result = Result(folder) if named else Result._adopt(folder)
        result._spiel_game = game if openspiel.is_game(game) else None
        if failure is None:
            return result
        failure.result = result
        raise failure


def check(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    **limits: Unpack[Limits],
) -> dict[str, Any]:
    """Judges a blueprint as it stands, and writes nothing.

    It takes the arguments of `run`. With a `Result` as the blueprint it judges that, also in a game
    with chance, such as under another concept.

    Returns:
        What `efce check --json` prints, such as `equilibrium`, `welfare` and `payoffs`.
    """
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    with job_of(game, blueprint, sections, limits) as job:
        job.look_up(None)
        return job.check()


def forecast(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    solve: bool = False,
    **limits: Unpack[Limits],
) -> dict[str, Any]:
    """Sizes a job up without running it, and writes nothing.

    It takes the arguments of `run`. `ranks` is how many to forecast for, and needs no MPI.

    Args:
        solve: Forecasts for `solve`, and not for `run`.

    Returns:
        What `efce run --dry-run --json` prints: `game`, `subgames`, `memory` and `disk`.
    """
    ranks = limits.pop("ranks", None)
    ranks = None if ranks is None else count_of("ranks", ranks, MOST_RANKS)
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    with job_of(game, blueprint, sections, limits) as job, exiting.call():
        job.look_ahead()
        return _core.forecast(job.source, job.options, job.watcher.take_event, bool(solve), ranks)


def cuts(
    game: object,
    blueprint: object = None,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    **limits: Unpack[Limits],
) -> pd.DataFrame:
    """Sizes a job up at each depth of the cut, on one rank. It takes the arguments of `run`.

    Returns:
        A row for each `depth`: how many `subgames` it leaves, the entries of the `largest` and of
        the trunk, the diagrams' flows, and a rank's memory in bytes. A cut that is past a limit
        has only an `obstacle`.
    """
    import pandas as pd

    limits.pop("ranks", None)
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    with job_of(game, blueprint, sections, limits) as job, exiting.call():
        job.look_ahead()
        rows = _core.cuts(job.source, job.options, job.watcher.take_event)["cuts"]
    table = pd.DataFrame([row | row.get("subgames", {}) | row.get("memory", {}) for row in rows])
    table["subgames"] = table["total"]
    return table[_CUT_COLUMNS.split()].astype("Int64").assign(obstacle=table.get("obstacle"))


def cfr(
    game: object,
    iterations: int = 1000,
    *,
    subgames: Section | None = None,
    safety: Section | None = None,
    **limits: Unpack[Limits],
) -> Blueprint:
    """Runs CFR+ on one rank, and gives the players' average strategies as a blueprint.

    Only in a zero-sum game of two players must they come near an equilibrium. The other arguments
    are those of `check`, by which the blueprint is judged.
    """
    limits.pop("ranks", None)
    blueprint = {"kind": "cfr", "iterations": iterations}
    sections = {"subgames": subgames, "safety": safety}
    with job_of(game, blueprint, sections, limits) as job, exiting.call():
        job.look_ahead()
        # The warnings of a check are about a plan that is to be played as it stands.
        judged, table = _core.check(job.source, job.options, job.watcher.take_progress)
    payoffs, gains = (tuple(judged[key]["blueprint"]) for key in ("payoffs", "exploitability"))
    return Blueprint(payoffs, gains, str(table))


def sweep(
    game: object,
    values: Section | None = None,
    *,
    blueprint: object = None,
    subgames: Section | None = None,
    safety: Section | None = None,
    solver: Section | None = None,
    output: Location | None = None,
    fresh: bool = False,
    solve: bool = False,
    **limits: Unpack[Limits],
) -> pd.DataFrame:
    """Runs every combination of some keys' values, each in a folder of its own below `output`.

    A combination that fails gives a warning and a row with its `error`, and the others go on. The
    other arguments are those of `run`. Without an output, only the table is kept.

    Args:
        values: Such as `{"game.cards": range(3, 6), "safety.concept": ["efce", "nfcce"]}`. A job
            file may have them instead, as its `sweep`.
        solve: Solves each combination, and does not refine it.

    Returns:
        The table that `compare` gives.
    """
    sections = {"subgames": subgames, "safety": safety, "solver": solver}
    with job_of(game, blueprint, sections, limits) as job:
        job.write_game()
        # Last, as setting a key that is swept would leave it that one value.
        job.amend("sweep", values)
        job.options.fresh = bool(fresh)
        named = job.look_up(output, is_sweep=True)
        folder = named or job.scratch / "sweep"
        job.sweep(folder, solves=bool(solve))
        table = compare([folder])
        table["error"] = table["error"].map(job.watcher.reword, na_action="ignore")
        return table if named else table.drop(columns="folder")


def compare(runs: Iterable[Result | Location] | Result | Location) -> pd.DataFrame:
    """Sets runs side by side: results, or folders of runs or of sweeps.

    Returns:
        A row for each run, as `efce compare --csv` writes it: the job keys that differ, and then
        the results. These are missing for a run that has none.
    """
    import pandas as pd

    listed = [runs] if isinstance(runs, Result | str | os.PathLike) else list(runs)
    if not listed:
        raise InputError("compare needs at least one run")
    with exiting.call():
        rows = _core.compare([folder_of(each) for each in listed])
    return pd.DataFrame([{key: _cell(value) for key, value in row.items()} for row in rows])


def _cell(value: object) -> object:
    """pandas can group by a tuple or by text, and not by a list or a dict."""
    if isinstance(value, list):
        return tuple(value)
    return json.dumps(value) if isinstance(value, dict) else value
