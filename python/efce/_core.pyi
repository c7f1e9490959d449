"""The C++ library, for the package's own use. python/bindings/ implements it."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from efce._watcher import Watcher

VERSION: str
HAS_MPI: bool
TRUNK: int

# A player's sequences as (infoset, action, infoset name, action label), and that of each entry.
_Sequences = tuple[list[tuple[int, int, str, str]], NDArray[np.int64]]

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
    def entries(
        self, subgame: int, /
    ) -> tuple[NDArray[np.float64], tuple[_Sequences, _Sequences]]: ...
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
def yaml_string(text: bytes, /) -> str: ...
def look_up(source: Path, options: Options, /) -> tuple[bool, Path | None]:
    """Checks a job. Says whether it is a sweep, and which folder it names."""

def run(source: Path, options: Options, watcher: Watcher, solves: bool, /) -> tuple[int, str]:
    """The exit code and message of a failure that leaves a result. Others are raised."""

def sweep(source: Path, options: Options, watcher: Watcher, solves: bool, /) -> None: ...
def check(source: Path, options: Options, watcher: Watcher, /) -> dict[str, Any]: ...
def compare(folders: list[Path], /) -> list[dict[str, Any]]: ...
def report(folder: Path, /) -> tuple[Path, list[str]]:
    """The page, and the warnings."""
