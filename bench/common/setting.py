"""What every row is given: the program, the games and how much time to spend."""

import math
import sys
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from common.circuits import varied_jobs
from common.jobs import GOOFSPIEL, HUGE, LARGE, MED, Job, battleship, goofspiel, kuhn, sheriff
from common.markdown import figure, megabytes
from common.program import Efce, Outcome


@dataclass(frozen=True)
class Games:
    against_peers: list[tuple[Job, int]]
    """Each with its goal, which is for the jittered blueprint."""
    other_games: list[Job]
    against_release: list[tuple[str, Job, float]]
    """Each with its command and its goal."""
    for_circuits: list[tuple[str, Job]]
    """Each with its command. The circuit is a joint run's, or else its largest subgame's."""
    stopped: list[Job]
    matrix_sizes: list[int]
    joint_on_ranks: Job
    online: Job
    medium: Job
    large: Job
    for_memory: list[Job]
    whole: list[Job]
    """For `solve`, from the smallest up."""
    joint_runs: list[Job]
    joint_solves: list[Job]
    scaled_board: str
    """The keys of a Battleship game but its shots."""
    benchmarks: list[Job]
    """Those on which the field compares the concepts."""
    with_and_without_chance: tuple[Job, Job]
    private_types: dict[str, list[int]]
    """The sizes of the signalling game, of Kuhn poker and of trade."""
    solved_with_more_players: list[Job]
    with_three_players_and_two: tuple[Job, Job]
    past_the_limits: list[Job]
    table1_cells: int
    dry_run_entries: range


SMALL = battleship(4, 1, 1, 3)
_ROWS = [battleship(cells, 1, 1, 3) for cells in (5, 6)]
_GRID = battleship(3, 2, 2, 3)

FULL = Games(
    against_peers=list(zip([*_ROWS, _GRID], [25, 30, 100], strict=True)),
    other_games=[sheriff(10, 2, 4), goofspiel(5)],
    against_release=[
        ("run", replace(LARGE, name="Large, uniform"), 1.6),
        ("run", replace(LARGE.jittered(), name="Large, jittered"), 2),
        ("run", replace(MED.jittered().jointly(), name="Med, jittered, joint"), 3),
        ("solve", replace(battleship(3, 3, 2, 3).jointly(), name="3×3, joint solve"), 3),
    ],
    for_circuits=varied_jobs(),
    stopped=[_ROWS[1], _GRID, sheriff(10, 2, 4), goofspiel(4)],
    matrix_sizes=[100, 200, 500],
    joint_on_ranks=MED,
    online=MED,
    medium=_ROWS[1],
    large=LARGE,
    for_memory=[_ROWS[1], MED, LARGE, HUGE, GOOFSPIEL],
    whole=[SMALL, battleship(2, 2, 2, 3), *_ROWS, _GRID, MED, LARGE],
    joint_runs=[_ROWS[1], MED, LARGE.but("solver.tolerance=1e-3")],
    joint_solves=[LARGE, HUGE.but("solver=null"), battleship(3, 3, 2, 3)],
    scaled_board="width: 3, height: 3, ship_length: 2",
    benchmarks=[
        *(
            replace(battleship(width, 2, 1, shots), name=f"Battleship, {width}×2, {shots} shots")
            for width, shots in [(2, 2), (3, 2), (3, 3), (3, 4)]
        ),
        *(sheriff(10, bribe, rounds) for bribe, rounds in [(2, 2), (2, 3), (3, 3)]),
        *(goofspiel(ranks) for ranks in (3, 4)),
    ],
    with_and_without_chance=(GOOFSPIEL, MED),
    private_types={"signalling": [20, 200], "kuhn": [6, 9, 13, 52], "trade": [10, 20]},
    solved_with_more_players=[
        *(kuhn(cards).with_players(3) for cards in (4, 8)),
        kuhn(5).with_players(4),
        goofspiel(3).with_players(3),
    ],
    with_three_players_and_two=(goofspiel(4).with_players(3), GOOFSPIEL),
    past_the_limits=[
        *(kuhn(cards).with_players(players) for cards, players in [(13, 12), (100, 3), (8, 6)]),
        *(goofspiel(ranks).with_players(players) for ranks, players in [(5, 3), (4, 4), (3, 8)]),
    ],
    table1_cells=6,
    dry_run_entries=range(20_000_000, sys.maxsize),
)
TINY = Games(
    against_peers=[(SMALL, 1)],
    other_games=[],
    against_release=[("run", SMALL, 1)],
    for_circuits=[("run", SMALL.jittered()), ("solve", SMALL.jointly())],
    stopped=[SMALL],
    matrix_sizes=[20],
    joint_on_ranks=SMALL,
    online=battleship(3, 1, 1, 3),
    medium=SMALL,
    large=battleship(2, 2, 2, 3),
    for_memory=[SMALL],
    whole=[battleship(3, 1, 1, 2), SMALL],
    joint_runs=[SMALL],
    joint_solves=[SMALL],
    scaled_board="width: 4",
    benchmarks=[sheriff(10, 2, 2), goofspiel(3)],
    with_and_without_chance=(goofspiel(3), SMALL),
    private_types={"signalling": [20], "kuhn": [6], "trade": [6]},
    solved_with_more_players=[kuhn(3).with_players(3)],
    with_three_players_and_two=(goofspiel(3).with_players(3), goofspiel(3)),
    past_the_limits=[kuhn(13).with_players(12)],
    table1_cells=4,
    dry_run_entries=range(200_000),
)


@dataclass(frozen=True)
class Finished:
    blueprint: str
    job: Job
    folder: Path
    validating: Outcome


@dataclass
class Setting:
    efce: Efce
    games: Games
    repeats: int
    time_limit: float
    sample: int
    large_folder: Path

    @property
    def programs(self) -> Path:
        """The folder of the C++ benchmarks, which also gets the peers."""
        return self.efce.path.parent / "bench"

    @property
    def max_time(self) -> tuple[str, str]:
        """The flag that stops a command at the time limit."""
        return "--max-time", "{}:{:02}".format(*divmod(math.ceil(self.time_limit), 60))

    @cached_property
    def finished_large(self) -> list[Finished]:
        """Finishes the runs of Large if need be, and times validating them afresh."""
        return [self._finish(*each) for each in self.games.large.with_each_blueprint().items()]

    def _finish(self, blueprint: str, job: Job) -> Finished:
        folder = self.large_folder / blueprint
        if not (folder / "result.h5").exists():
            run = self.efce("run", *job.words(), "--output", folder, "--threads", 1, ranks=2)
            cost = f"{figure(run.seconds)} s and {megabytes(run.peak_bytes)} a rank"
            print(f"Running {job.name}, {blueprint}, on two ranks took {cost}.\n", flush=True)
        validating = self.efce("aggregate", folder, "--threads", 1, ranks=2)
        return Finished(blueprint, job, folder, validating)
