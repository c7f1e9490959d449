"""What every row is given: the program, the games and how much time to spend."""

import sys
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from common.jobs import LARGE, Job, battleship
from common.markdown import figure, megabytes
from common.program import Efce, Outcome


@dataclass(frozen=True)
class Games:
    against_peers: list[Job]
    medium: Job
    large: Job
    whole: list[Job]
    """For `solve`, from the smallest up."""
    table1_cells: int
    dry_run_entries: range


SMALL = battleship(4, 1, 1, 3)
_ROWS = [battleship(cells, 1, 1, 3) for cells in (5, 6)]
_GRID = battleship(3, 2, 2, 3)

FULL = Games(
    against_peers=[*_ROWS, _GRID],
    medium=_ROWS[1],
    large=LARGE,
    whole=[SMALL, battleship(2, 2, 2, 3), *_ROWS, _GRID, battleship(3, 2, 1, 4)],
    table1_cells=6,
    dry_run_entries=range(20_000_000, sys.maxsize),
)
TINY = Games(
    against_peers=[SMALL],
    medium=SMALL,
    large=battleship(2, 2, 2, 3),
    whole=[battleship(3, 1, 1, 2), SMALL],
    table1_cells=4,
    dry_run_entries=range(200_000),
)


@dataclass
class Setting:
    efce: Efce
    games: Games
    repeats: int
    time_limit: float
    iterations: int
    sample: int
    large_folder: Path

    @property
    def programs(self) -> Path:
        """The folder of the C++ benchmarks, which also gets the peers."""
        return self.efce.path.parent / "bench"

    @cached_property
    def finished_large(self) -> Outcome:
        """Finishes the run of Large if need be, and times validating it afresh."""
        folder = self.large_folder
        if not (folder / "result.h5").exists():
            words = *self.games.large.words(), "--output", folder, "--threads", 1
            run = self.efce("run", *words, ranks=2)
            cost = f"{figure(run.seconds)} s and {megabytes(run.peak_bytes)} a rank"
            print(f"Running {self.games.large.name} on two ranks took {cost}.\n", flush=True)
        return self.efce("aggregate", folder, "--threads", 1, ranks=2)
