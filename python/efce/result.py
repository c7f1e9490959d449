"""A validated plan in its run folder."""

from __future__ import annotations

import html
import math
import operator
import os
import shutil
import tempfile
import weakref
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from efce import _core
from efce._process import exiting
from efce._process.watcher import warn
from efce.errors import InputError, SystemError
from efce.game import label_of
from efce.mediator import Mediator, seed_of

if TYPE_CHECKING:
    import pandas as pd

TRUNK: int = _core.TRUNK
"""Stands for the trunk in the place of a subgame's number."""

_SUBGAME_COLUMNS = (
    "subgame label entries reach blueprint_welfare refined_welfare upper_bound violation "
    "iterations seconds converged termination"
)
_STRATEGY_COLUMNS = "player infoset action probability reach infoset_name action_label"


def _plan_columns(players: int) -> list[str]:
    def of_each(*names: str) -> list[str]:
        return [f"{name}{player + 1}" for player in range(players) for name in names]

    labels = of_each("infoset_name", "action_label")
    return [*of_each("infoset", "action"), "probability", *labels, "subgame"]


class Result:
    """What `run`, `solve` and `open` give. Any thread may use it.

    Attributes:
        folder: Its run folder, which every command of `efce` reads.
        summary: A dict, as summary.json.
    """

    @exiting.call()
    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._run = _core.StoredRun(Path(folder).expanduser())
        self._is_temporary = False
        self._spiel_game: object = None
        self.folder: Path = Path(folder).expanduser().absolute()
        self.summary: dict[str, Any] = self._run.summary()

    @classmethod
    def _adopt(cls, folder: Path) -> Self:
        """Moves a temporary run folder to where it lives as long as the result."""
        home = exiting.new_folder()
        result = cls(folder.rename(home / folder.name))
        result._is_temporary = True
        weakref.finalize(result, exiting.remove_folder, home).atexit = False
        return result

    @exiting.call()
    def _checked_folder(self) -> Path:
        """For those who read the folder in its place, as a later run may have taken it over."""
        self._run.require_unchanged()
        return self.folder

    @property
    def welfare(self) -> float:
        """The plan's, with the job's weights."""
        return float(self.summary["welfare"]["refined"])

    @property
    def players(self) -> tuple[str, ...]:
        """Their names."""
        return tuple(self.summary["game"]["players"])

    @property
    def payoffs(self) -> tuple[float, ...]:
        """What each player expects if all obey. Not a number in a folder that efce 1.0 wrote."""
        return tuple(math.nan if one is None else one for one in self.summary["payoffs"]["refined"])

    @property
    def equilibrium(self) -> bool:
        """Whether, within the tolerance, no player gains by disobeying."""
        return bool(self.summary["equilibrium"])

    @property
    def optimal(self) -> bool:
        """Whether the plan is safe, and its welfare within the solver's tolerance of the bound."""
        return bool(self.summary["optimal"])

    @property
    def exploitability(self) -> tuple[float, ...]:
        """All that each player gains by the best way of disobeying."""
        return tuple(self.summary["exploitability"]["refined"])

    @cached_property
    @exiting.call()
    def subgames(self) -> pd.DataFrame:
        """A row for each subgame, as `efce export --subgames` writes it."""
        import pandas as pd

        return pd.DataFrame(self._run.subgames(), columns=_SUBGAME_COLUMNS.split())

    @exiting.call()
    def strategy(self) -> pd.DataFrame:
        """A row for each action of each infoset, as `efce export --strategy` writes it.

        `reach` is how likely obedient play is to come to the infoset, and `probability` how likely
        the action is to be advised there. It is missing where the player's own advice never leads.
        """
        import pandas as pd

        return pd.DataFrame(self._run.strategy(), columns=_STRATEGY_COLUMNS.split())

    @exiting.call()
    def plan(self, subgame: int | None = None) -> pd.DataFrame:
        """The entries of one subgame, of `efce.TRUNK`, or by default of the whole plan.

        Each is the probability that the advice includes a sequence of each player. The columns are
        those of `efce export --plan`, then the sequences' labels and the subgame.
        """
        import numpy as np
        import pandas as pd

        everything = [TRUNK, *range(self.summary["subgames"]["total"])]
        regions = everything if subgame is None else [operator.index(subgame)]
        tables = [self._run.entries(region) for region in regions]
        columns: dict[str, Any] = {
            "probability": np.concatenate([probabilities for probabilities, _ in tables]),
            "subgame": np.repeat(regions, [len(probabilities) for probabilities, _ in tables]),
        }
        for player in range(len(self.players)):
            sequences: list[tuple[int, int, str, str]] = []
            places = []
            for _, of_players in tables:
                own_sequences, own_places = of_players[player]
                places.append(own_places + len(sequences))
                sequences += own_sequences
            named = pd.DataFrame(
                sequences, columns=["infoset", "action", "infoset_name", "action_label"]
            )
            named = named.astype({"infoset_name": "category", "action_label": "category"})
            place = np.concatenate(places)
            columns |= {f"{name}{player + 1}": named[name].array.take(place) for name in named}
        names = _plan_columns(len(self.players))
        return pd.DataFrame({name: columns[name] for name in names}, copy=False)

    @exiting.call()
    def entry(self, *sequences: tuple[int, int]) -> float:
        """The probability that the advice includes these sequences, of which each player has one.

        A sequence is `(infoset, action)`, both from 1, and `(0, 0)` is the empty one.
        """
        try:
            named = [(operator.index(one), operator.index(other)) for one, other in sequences]
        except (TypeError, ValueError):
            named = []
        are_named = (
            each == (0, 0) or (0 <= each[0] < 2**63 and 0 < each[1] < 2**31) for each in named
        )
        if not named or not all(are_named):
            raise InputError(
                "an entry needs (infoset, action) for each player, where actions count from 1 and "
                f"(0, 0) is the empty sequence, not {sequences!r}"
            )
        return self._run.entry(named)

    @exiting.call()
    def mixture(self) -> pd.DataFrame:
        """The plan as a lottery over pure profiles, as `efce export --mixture` writes it.

        A profile has a row for each infoset that its player's own actions lead to. It needs a
        sealed mediator, and a solve or a run whose trunk has no decision.
        """
        import pandas as pd

        probabilities, rows = self._run.mixture()
        table = pd.DataFrame(
            rows.reshape(-1, 4), columns=["profile", "player", "infoset", "action"]
        )
        table.insert(1, "probability", probabilities[rows[::4]])
        return table

    @exiting.call()
    def advice(self, *moves: object, blueprint: bool = False) -> dict[str, float]:
        """How likely each move is to be advised next, after these were advised and obeyed.

        A move is its label, or "#" and its number where labels are empty or repeat. A chance
        outcome is a move like any other. The dict is empty at the end of the game, and after moves
        that the plan never advises.

        Args:
            blueprint: Gives the blueprint's advice in place of the plan's.
        """
        return self._run.advice([label_of(move) for move in moves], bool(blueprint))

    @exiting.call()
    def mediator(self, seed: int | None = None) -> Mediator:
        """Advises a game, move by move. The same seed gives the same advice and chance."""
        return Mediator(_core.Session(self._run.plan(), seed_of(seed)), keeps=self)

    @exiting.call()
    def bots(self, seed: int | None = None) -> list[Any]:
        """A `pyspiel.Bot` for each player of the result's OpenSpiel game, all with one mediator.

        They play one game at a time, and draw new advice after a `restart`. Other bots may take
        some of their places. A bot that gets no more advice plays at random.
        """
        from efce._games.openspiel.bots import Bot, SharedMediator

        players = len(self.players)
        mediator = SharedMediator(self._run.plan(), players, seed_of(seed), keeps=self)
        return [Bot(mediator, player) for player in range(players)]

    def correlation_device(
        self, game: object = None, *, whole: bool = False
    ) -> list[tuple[float, Any]]:
        """The `mixture` as OpenSpiel's `cce_dist` and `ce_dist` take it.

        For a game of simultaneous moves, the policies are those of its turn-based form.

        Args:
            game: The result's OpenSpiel game. An opened result needs it only if `load_game`
                cannot make it from its name.
            whole: Keeps every profile. Otherwise a mixture of over 100 is thinned where it can be,
                to some of its profiles with new probabilities. They give the same payoffs, also to
                a player who ignores the mediator, and so the same `cce_dist` in far less time.
        """
        from efce._games.openspiel.device import device_of, game_named

        mixture = self.mixture()
        with exiting.call():
            game = game or self._spiel_game or game_named(self._run.game_title())
        return device_of(game, self._run, mixture, whole=bool(whole))

    @exiting.call()
    def save(self, folder: str | os.PathLike[str]) -> Result:
        """Copies the run folder to a new one, and gives the result there."""
        target = Path(folder).expanduser()
        if os.path.lexists(target):
            raise InputError(f"{target} exists already: name a new folder")
        try:
            return Result(shutil.copytree(self._checked_folder(), target))
        except OSError as error:
            raise SystemError(f"cannot copy {self.folder} to {target}: {error}") from error

    def __reduce__(self) -> tuple[type[Result], tuple[Path]]:
        if self._is_temporary:
            raise TypeError("a temporary result cannot be pickled: give output=, or save it first")
        return Result, (self._checked_folder(),)

    def _verdict(self) -> str:
        summary = self.summary
        concept = ((summary["job"] or {}).get("safety", {}).get("concept", "efce")).upper()
        remarks = [f"an {concept}" if self.equilibrium else f"no {concept}"]
        if summary["mediator"] != "sealed":
            remarks[0] += f" of an {summary['mediator']} mediator"
        remarks += [f"player {player} committed" for player in summary["committed"]]
        if summary["floors"]:
            remarks.append("with floors")
        if not summary["complete"]:
            remarks.append("NOT FINISHED")
        elif not summary["safe"]:
            remarks.append("NOT SAFE")
        else:
            remarks.append("fully safe" if summary["fully_safe"] else "safe")
        counts = summary["subgames"]
        if counts["total"] > 1 or counts["converged"] < counts["total"]:
            remarks.append(f"{counts['converged']:,} of {counts['total']:,} subgames converged")
        return ", ".join(remarks)

    def _figures(self) -> list[list[str]]:
        """The cells of a table, with what is only rounding shown as 0."""
        summary = self.summary
        noise = 1e-12 * summary["game"]["payoff_scale"]
        payoffs = [f"{'Player ' * name.isdigit()}{name} gets" for name in self.players]
        columns = [["", "Welfare", *payoffs, "Disobeying gains"]]
        for plan in ("blueprint", "refined"):
            gain = sum(summary["exploitability"][plan])
            figures = [summary["welfare"][plan], *summary["payoffs"][plan], gain]
            cells = (
                "-" if one is None else f"{one if abs(one) > noise else 0:.6g}" for one in figures
            )
            columns.append([plan.capitalize(), *cells])
        return [list(row) for row in zip(*columns, strict=True)]

    def __repr__(self) -> str:
        figures = self._figures()
        width = 1 + max(len(name) for name, _, _ in figures)
        rows = (f"{name:<{width}}{before:>12}{after:>13}" for name, before, after in figures)
        return "\n".join([f"efce.Result: {self._verdict()}", *rows])

    def _repr_html_(self) -> str:
        heading, *rows = self._figures()
        body = "".join(
            f"<tr><th>{html.escape(name)}</th><td>{old}</td><td>{new}</td></tr>"
            for name, old, new in rows
        )
        place = (
            "a temporary folder"
            if self._is_temporary
            else f"<code>{html.escape(str(self.folder))}</code>"
        )
        entries = self.summary["game"]["plan_entries"]
        return (
            f"<p><b>efce.Result</b>: {html.escape(self._verdict())}</p>"
            f"<table><thead><tr>{''.join(f'<th>{name}</th>' for name in heading)}</tr></thead>"
            f"<tbody>{body}</tbody></table>"
            f"<p><small>{entries:,} plan entries, in {place}</small></p>"
        )


def folder_of(run: Result | str | os.PathLike[str]) -> Path:
    """The folder of a result, or as the caller names it."""
    return run._checked_folder() if isinstance(run, Result) else Path(run).expanduser()


def open(folder: str | os.PathLike[str]) -> Result:
    """Opens the folder of a finished run or solve. A plan that is not safe opens with a warning.

    Raises:
        InputError: If it is no run folder.
        IncompleteError: If the run is not finished.
        ValidationError: If its result is damaged.
    """
    result = Result(folder)
    if not result.summary["safe"]:
        warn(f"the plan in {os.fspath(folder)} is NOT SAFE: `efce.run` on it says why")
    return result


@exiting.call()
def report(run: Result | str | os.PathLike[str], to: str | os.PathLike[str] | None = None) -> Path:
    """Writes the report on a result, or on the folder of a run or a sweep, and gives its path.

    Args:
        to: Where a copy goes. Without it, the page is the folder's report.html, or for a temporary
            result a temporary file that outlives it.
    """
    page, warnings = _core.report(folder_of(run))
    for warning in warnings:
        warn(warning)
    if to is None and isinstance(run, Result) and run._is_temporary:
        to = tempfile.mkdtemp(prefix="efce-report-")
    try:
        return page if to is None else Path(shutil.copy(page, Path(to).expanduser()))
    except OSError as error:
        raise SystemError(f"cannot write the report to {to}: {error}") from error
