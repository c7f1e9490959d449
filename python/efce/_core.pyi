"""The C++ library, for the package's own use. python/bindings/ implements it."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

VERSION: str
HAS_MPI: bool
TRUNK: int
MAX_PLAYERS: int
MOST_MOVES: int
MOST_GAME_BYTES: int

# A player's sequences as (infoset, action, infoset name, action label), and that of each entry.
_Sequences = tuple[list[tuple[int, int, str, str]], NDArray[np.int64]]

# An event is one of the objects that `--events` prints. A listener that raises stops the work.
_Event = dict[str, Any]
_Listener = Callable[[_Event], None]

class Options:
    overrides: list[str]
    output: Path
    threads: int | None
    max_memory: int | None
    max_seconds: float | None
    fresh: bool

class Source:
    """A job's file, and the game if a tree has been handed to it."""

    def __init__(self, file: Path, /) -> None: ...
    @property
    def file(self) -> Path: ...
    def write_game(self, file: Path, /) -> None:
        """Moves a game that is in memory into this file, which is then the job."""

class Tree:
    """Takes a game's nodes in preorder. A method that gives False has added nothing."""

    def __init__(self, title: str, players: Sequence[str], /) -> None: ...
    def add_leaf(self, payoffs: Sequence[float], /) -> bool: ...
    def add_chance(self, labels: Sequence[str], probabilities: Sequence[float], /) -> bool: ...
    def add_infoset(self, player: int, name: str, labels: Sequence[str], /) -> int:
        """Adds the first node of an infoset, and gives the infoset's index."""
    def revisit(self, infoset: int, /) -> bool:
        """Adds another node of the infoset, if it `recalls`."""
    def recalls(self, infoset: int, /) -> bool:
        """Whether the next node follows the same move of its player as the infoset's first."""
    @property
    def depth(self) -> int: ...
    @property
    def nodes(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    def last_move(self, player: int, /) -> tuple[int, int] | None: ...
    def path(self) -> list[tuple[int, int]]:
        """The infoset and the action of each move to the next node."""
    def moves(self) -> list[str]:
        """The labels of those moves."""
    def moves_to(self, infoset: int, /) -> list[str]: ...
    def hand_to(self, source: Source, /) -> None:
        """Gives the finished tree away."""

class Plan:
    def turn_after(self, seed: int, actions: list[int], /) -> tuple[int, int, int | None] | None:
        """The player, how many actions they have, and the advised one. All count from 0."""
    def rest(self) -> None:
        """Ends any work in the background."""

class StoredRun:
    def __init__(self, folder: Path, /) -> None: ...
    def summary(self) -> dict[str, Any]: ...
    def require_unchanged(self) -> None: ...
    def subgames(self) -> list[tuple[Any, ...]]: ...
    def strategy(self) -> list[tuple[Any, ...]]: ...
    def entries(self, subgame: int, /) -> tuple[NDArray[np.float64], list[_Sequences]]: ...
    def advice(self, moves: list[str], of_blueprint: bool, /) -> dict[str, float]: ...
    def entry(self, sequences: list[tuple[int, int]], /) -> float: ...
    def mixture(self) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
        """Each profile's probability, and (profile, player, infoset, action) end to end."""
    def plan(self) -> Plan: ...
    def game_title(self) -> str: ...
    def is_of(self, source: Source, /) -> bool:
        """Whether the run's game is the source's tree."""

class Session:
    def __init__(self, plan: Plan, seed: int, /) -> None: ...
    def position(self) -> dict[str, Any]:
        """The payoffs if the game is over, and else what is asked of whom."""
    def obey(self) -> None: ...
    def opt_out(self) -> None: ...
    def restart(self) -> None: ...
    def play(self, move: str, /) -> None: ...

def available_memory() -> int: ...
def budget_setting(seconds: float, /) -> str: ...
def parse_memory(text: str, /) -> int: ...
def setting(key: str, value: object, /) -> str:
    """An override, from None, a bool, a number, bytes, or lists and dicts of those."""

def look_up(source: Source, options: Options, /) -> tuple[bool, Path | None]:
    """Checks a job. Says whether it is a sweep, and which folder it names."""

def player_names(source: Source, options: Options, /) -> list[str]:
    """Reads the job's game for them."""

def run(source: Source, options: Options, listener: _Listener, solves: bool, /) -> _Event | None:
    """The error event of a failure that leaves a result. Other failures are raised."""

def sweep(source: Source, options: Options, listener: _Listener, solves: bool, /) -> None: ...
def check(
    source: Source, options: Options, listener: _Listener, /
) -> tuple[dict[str, Any], str | None]:
    """The judgement, and the table of a blueprint from CFR."""

def forecast(
    source: Source, options: Options, listener: _Listener, solves: bool, ranks: int | None, /
) -> dict[str, Any]: ...
def cuts(source: Source, options: Options, listener: _Listener, /) -> dict[str, Any]: ...
def prepare_for_play(source: Source, options: Options, listener: _Listener, /) -> Plan: ...
def compare(folders: list[Path], /) -> list[dict[str, Any]]: ...
def report(folder: Path, /) -> tuple[Path, list[str]]:
    """The page, and the warnings."""
