"""Correlated equilibria of extensive-form games.

    import efce

    result = efce.run({"name": "battleship", "width": 4, "shots": 3}, subgames={"rounds": 1})
    print(result.welfare, result.advice("p0", "p1"))

`run` refines a blueprint, `solve` finds the best equilibrium, and `check` judges a blueprint as it
stands. They take games from job, .efg and .nfg files, from OpenSpiel and from pygambit, and games
of your own that derive from `Game`.
"""

from efce._process import affinity as _affinity  # noqa: F401

# isort: split
from efce import _core
from efce.blueprint import Blueprint
from efce.commands import cfr, check, compare, cuts, forecast, run, solve, sweep
from efce.errors import (
    Error,
    IncompleteError,
    InputError,
    RunWarning,
    UnfinishedSolveError,
    ValidationError,
)
from efce.errors import SystemError as SystemError
from efce.game import Chance, Decision, Game, Payoffs
from efce.mediator import Mediator
from efce.online import mediator
from efce.region import payoff_region
from efce.result import TRUNK, Result, report
from efce.result import open as open

__version__: str = _core.VERSION
HAS_MPI: bool = _core.HAS_MPI
"""Whether this build can take `ranks=`."""

# `open` and `SystemError` are left out, so that `import *` does not hide Python's own.
__all__ = [
    "HAS_MPI",
    "TRUNK",
    "Blueprint",
    "Chance",
    "Decision",
    "Error",
    "Game",
    "IncompleteError",
    "InputError",
    "Mediator",
    "Payoffs",
    "Result",
    "RunWarning",
    "UnfinishedSolveError",
    "ValidationError",
    "cfr",
    "check",
    "compare",
    "cuts",
    "forecast",
    "mediator",
    "payoff_region",
    "report",
    "run",
    "solve",
    "sweep",
]
