"""The C++ library, for the package's own use. python/bindings/ implements it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

VERSION: str
HAS_MPI: bool
TRUNK: int
MAX_PLAYERS: int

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

class StoredRun:
    def __init__(self, folder: Path, /) -> None: ...
    def summary(self) -> dict[str, Any]: ...
    def require_unchanged(self) -> None: ...
    def subgames(self) -> list[tuple[Any, ...]]: ...
    def strategy(self) -> list[tuple[Any, ...]]: ...
    def entries(self, subgame: int, /) -> tuple[NDArray[np.float64], list[_Sequences]]: ...
    def advice(self, moves: list[str], of_blueprint: bool, /) -> dict[str, float]: ...

class Session:
    def __init__(self, run: StoredRun, seed: int, /) -> None: ...
    def position(self) -> dict[str, Any]:
        """The payoffs if the game is over, and else what is asked of whom."""
    def obey(self) -> None: ...
    def opt_out(self) -> None: ...
    def restart(self) -> None: ...
    def play(self, move: str, /) -> None: ...

def parse_memory(text: str, /) -> int: ...
def setting(key: str, value: object, /) -> str:
    """An override, from None, a bool, a number, bytes, or lists and dicts of those."""

def look_up(source: Path, options: Options, /) -> tuple[bool, Path | None]:
    """Checks a job. Says whether it is a sweep, and which folder it names."""

def player_names(source: Path, options: Options, /) -> list[str]:
    """Reads the job's game for them."""

def run(source: Path, options: Options, listener: _Listener, solves: bool, /) -> _Event | None:
    """The error event of a failure that leaves a result. Other failures are raised."""

def sweep(source: Path, options: Options, listener: _Listener, solves: bool, /) -> None: ...
def check(source: Path, options: Options, listener: _Listener, /) -> dict[str, Any]: ...
def compare(folders: list[Path], /) -> list[dict[str, Any]]: ...
def report(folder: Path, /) -> tuple[Path, list[str]]:
    """The page, and the warnings."""
