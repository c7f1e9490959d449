"""A call's arguments as the job and the options that the library takes."""

from __future__ import annotations

import math
import numbers
import os
import time
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias, TypedDict, cast

from efce import _core
from efce._games import gambit, matrices, matrix_blueprints, rules
from efce._games.files import write_behaviour, write_table
from efce._games.openspiel import walks as openspiel
from efce._games.openspiel.policies import policies_in
from efce._games.walk import Walk
from efce._process import exiting
from efce._process.ranks import find_launcher, run_on_ranks
from efce._process.watcher import Watcher
from efce.blueprint import Blueprint
from efce.errors import Error, InputError, SystemError, error_of
from efce.game import Game
from efce.result import Result, folder_of

Section: TypeAlias = Mapping[str, Any]
Location: TypeAlias = str | os.PathLike[str]

MOST_RANKS = 100_000


class Limits(TypedDict, total=False):
    """How a job is run. `efce.run` says what each means."""

    threads: int | None
    ranks: int | None
    max_memory: float | str | None
    max_seconds: float | None
    progress: bool | None


def _is_path_key(key: str) -> bool:
    return key.rpartition(".")[2] == "path"


def _as_blueprint(result: Result) -> Section:
    return {"kind": "run", "path": folder_of(result)}


def _plain(value: object, key: str) -> object:
    """The value in the types that `_core.setting` takes.

    A job file's paths are relative to that file, so those of a call are made absolute.
    """
    if isinstance(value, Result):
        value = _as_blueprint(value)
    if isinstance(value, str | os.PathLike):
        if _is_path_key(key) and value != "":
            value = os.path.abspath(os.path.expanduser(value))
        return os.fsencode(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, int) else float(value)
    if isinstance(value, Mapping):
        return {os.fsencode(str(name)): _plain(each, str(name)) for name, each in value.items()}
    if isinstance(value, Iterable):
        return [_plain(each, key) for each in value]
    raise InputError(
        f"{key} cannot be {_kind_of(value)}: a job's values are numbers, text, lists and dicts"
    )


def overrides_of(name: str, section: object) -> list[str]:
    """An override for each key of the section, so that it amends a job file's own."""
    if section is None:
        return []
    if not isinstance(section, Mapping):
        raise InputError(f"{name} must be a dict with the job file's keys, not {section!r}")
    return [
        _core.setting(f"{name}.{key}", _plain(value, str(key))) for key, value in section.items()
    ]


def _kind_of(value: object) -> str:
    return f"of the type {type(value).__name__}"


def count_of(name: str, value: object, most: int) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not 1 <= int(value) <= most
    ):
        raise InputError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
    return int(value)


def seconds_of(value: object) -> float:
    if not (isinstance(value, numbers.Real) and float(value) >= 0):
        raise InputError(f"max_seconds must be a number, at least 0, not {value!r}")
    return float(value)


def _options_of(limits: Limits) -> _core.Options:
    if unknown := sorted(limits.keys() - Limits.__annotations__.keys()):
        raise TypeError(
            f"unexpected keyword argument {unknown[0]!r}: a job's keys go into their sections, as "
            "in subgames={'depth': 2}, safety={'concept': 'efcce'} or solver={'weights': [1, 0]}"
        )
    options = _core.Options()
    if (threads := limits.get("threads")) is not None:
        options.threads = count_of("threads", threads, 4096)
    if isinstance(memory := limits.get("max_memory"), str):
        options.max_memory = _core.parse_memory(memory)
    elif memory is not None:
        is_finite = isinstance(memory, numbers.Real) and math.isfinite(memory)
        options.max_memory = count_of("max_memory", int(memory) if is_finite else memory, 2**62)
    if (seconds := limits.get("max_seconds")) is not None:
        options.max_seconds = seconds_of(seconds)
    return options


class Job:
    """A game that is walked stays in memory. Other objects are written to `scratch`."""

    def __init__(self, scratch: Path, watcher: Watcher, limits: Limits) -> None:
        self.scratch, self.watcher = scratch, watcher
        # The job has no keys of its own, so that a fault names the argument that caused it.
        (scratch / "job.yaml").write_text("{}")
        self.source = _core.Source(scratch / "job.yaml")
        self.options = _options_of(limits)
        if self.options.max_seconds is not None:
            watcher.deadline = time.monotonic() + self.options.max_seconds
        ranks = limits.get("ranks")
        self.ranks = 1 if ranks is None else count_of("ranks", ranks, MOST_RANKS)
        if self.ranks > 1:
            find_launcher()

    def amend(self, name: str, section: object) -> None:
        self.options.overrides += overrides_of(name, section)

    def take_inputs(self, game: object, blueprint: object) -> None:
        try:
            blueprint = self._take_game(game, blueprint)
        except MemoryError:
            raise SystemError("out of memory while reading the game and its blueprint") from None
        if isinstance(blueprint, Result):
            blueprint = _as_blueprint(blueprint)
        elif isinstance(blueprint, Blueprint):
            blueprint = write_table(blueprint._table, self.scratch)
        elif policies_in(blueprint) or gambit.is_profile(blueprint):
            kind = "a Gambit profile" if gambit.is_profile(blueprint) else "an OpenSpiel policy"
            raise InputError(f"the blueprint is {kind}, so the game must be that package's too")
        elif not isinstance(blueprint, Mapping | None):
            raise InputError(
                "blueprint must be a dict such as {'kind': 'behaviour', 'path': 'mine.csv'}, an "
                "OpenSpiel policy or one for each player, a Gambit profile, a function for an "
                "efce.Game, what efce.cfr gives, or a result, such as a solver's average policy "
                f"or one of its equilibria, not {_kind_of(blueprint)}"
            )
        self.amend("blueprint", blueprint)
        if self.ranks > 1:
            self.write_game()

    @exiting.call()
    def write_game(self) -> None:
        """Other processes, and the runs of a sweep, read the game from a file."""
        self.source.write_game(self.scratch / "game.efg")

    def _take_tree(self, walk: Walk, blueprint: object, *, is_asked: bool) -> object:
        walk.tree.hand_to(self.source)
        return (
            write_behaviour(walk.behaviour, self.scratch, self.watcher) if is_asked else blueprint
        )

    def _take_game(self, game: object, blueprint: object) -> object:
        """Returns the blueprint: as a job's section, if it is in the terms of this kind of game."""
        if isinstance(game, Game):
            policy = blueprint if callable(blueprint) else None
            walk = rules.walk(game, policy, self.watcher)
            return self._take_tree(walk, blueprint, is_asked=policy is not None)
        if openspiel.is_game(game):
            policies = policies_in(blueprint, cast("Any", game).num_players())
            walk = openspiel.walk(game, policies, self.watcher)
            return self._take_tree(walk, blueprint, is_asked=policies is not None)
        if gambit.is_game(game):
            self.source = _core.Source(gambit.write_game(game, self.scratch))
            if gambit.is_profile(blueprint):
                behaviour = gambit.behaviour_of(blueprint, game, self.watcher)
                return write_behaviour(behaviour, self.scratch, self.watcher)
        elif isinstance(game, Mapping):
            self.amend("game", game)
        elif isinstance(game, str | os.PathLike):
            self.source = _core.Source(file := Path(game).expanduser())
            if not file.suffix and not file.exists():
                raise InputError(
                    f"{file}: no such file. A built-in game is a dict such as "
                    "{'name': 'kuhn'}, and one of OpenSpiel's comes from pyspiel.load_game"
                )
        elif matrices.is_game(game):
            table = matrices.MatrixGame(game, self.watcher)
            if matrix_blueprints.is_blueprint(blueprint):
                blueprint = matrix_blueprints.write(blueprint, table, self.scratch, self.watcher)
            self.source = _core.Source(table.write(self.scratch, self.watcher))
        elif isinstance(game, type) and issubclass(game, Game):
            raise InputError(
                f"game must be an instance, such as {game.__name__}(), and not a class"
            )
        else:
            raise InputError(
                "game must be a dict such as {'name': 'kuhn'}, the path of a job, .efg or .nfg "
                "file, two matrices or an array for each of more players, an efce.Game, or a game "
                "of OpenSpiel, pygambit, Nashpy or QuantEcon, not " + _kind_of(game)
            )
        return blueprint

    def look_up(self, output: Location | None, *, is_sweep: bool = False) -> Path | None:
        """Checks the job, and gives the folder that the call or the job names."""
        found_sweep, named = _core.look_up(self.source, self.options)
        if found_sweep and not is_sweep:
            raise InputError(f"{self.source.file} is a sweep: give it to efce.sweep")
        if is_sweep and not found_sweep:
            raise InputError("a sweep needs values, such as {'blueprint.seed': [1, 2, 3]}")
        if output is not None and not (isinstance(output, str | os.PathLike) and os.fspath(output)):
            raise InputError(f"output must be the path of a folder, not {output!r}")
        return named if output is None else Path(output).expanduser()

    def look_ahead(self) -> None:
        """Checks the job for a call that writes nothing, and that is to see it as `run` would."""
        self.options.output = self.look_up(None) or self.scratch / "run"

    def _on_ranks(self, command: str, leaves_result: Container[str] = ()) -> dict[str, Any] | Error:
        """Raises what the command failed with, unless its kind is one that leaves a result."""
        answer = run_on_ranks(
            self.ranks, command, self.source.file, self.options, self.watcher, self.scratch
        )
        if isinstance(answer, Error) and answer.kind not in leaves_result:
            raise answer
        return answer

    @exiting.call()
    def execute(self, folder: Path, *, solves: bool) -> Error | None:
        """Runs or solves the job. Returns a failure that leaves a result, and raises any other."""
        self.options.output = folder
        if self.ranks > 1:
            answer = self._on_ranks("solve" if solves else "run", ("unsafe", "unfinished_solve"))
            return answer if isinstance(answer, Error) else None
        event = _core.run(self.source, self.options, self.watcher.take_event, solves)
        return error_of(event) if event else None

    @exiting.call()
    def sweep(self, folder: Path, *, solves: bool) -> None:
        """Runs or solves each combination. Those that fail leave their errors in the folder."""
        self.options.output = folder
        if self.ranks > 1:
            self._on_ranks("solve" if solves else "run", ("runs_failed",))
        else:
            _core.sweep(self.source, self.options, self.watcher.take_event, solves)

    @exiting.call()
    def check(self) -> dict[str, Any]:
        if self.ranks > 1:
            return cast("dict[str, Any]", self._on_ranks("check"))
        return _core.check(self.source, self.options, self.watcher.take_event)[0]


@contextmanager
def _scratch_folder() -> Iterator[Path]:
    folder = exiting.new_folder()
    try:
        yield folder
    finally:
        exiting.remove_folder(folder)


@contextmanager
def job_of(
    game: object, blueprint: object, sections: Mapping[str, Section | None], limits: Limits
) -> Iterator[Job]:
    with (
        exiting.call(in_library=False),
        _scratch_folder() as scratch,
        Watcher(limits.get("progress"), scratch) as watcher,
    ):
        try:
            job = Job(scratch, watcher, limits)
            for name, section in sections.items():
                job.amend(name, section)
            job.take_inputs(game, blueprint)
            if job.options.max_seconds is not None:
                job.options.max_seconds = watcher.seconds_left()
            yield job
        except Error as error:
            error.args = (watcher.reword(str(error)),)
            raise
