"""Shows a walk's progress, and ends one that is too large as early as that can be known."""

import mmap
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from efce import _core
from efce._core import MOST_GAME_BYTES
from efce._games.tree_size import COUNTLESS, DECISION_BYTES, Size
from efce._process.watcher import Watcher
from efce.errors import IncompleteError, InputError

# One narrow sample lets a small game be walked at once. A game is refused only if three samples
# agree: narrow ones that all put it far past a limit, or else wide ones.
_NARROW, _WIDE = 24, 1024
_SAMPLES = 3
_FAR = 1000
_FEW_NODES = 100_000

# A stretch of this length tells how much time and memory the rest of a walk takes.
_SECONDS_FOR_A_PACE = 1.5
_LONG_SECONDS = 120


class _Mark(NamedTuple):
    seconds: float
    memory: int
    nodes: int


def _resident_bytes() -> int:
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE


def _rough(number: float) -> str:
    """Two digits, with an exponent only from a million on."""
    return f"{float(f'{number:.2g}'):,g}"


def _gb(size: float) -> str:
    return f"{_rough(size / 1e9)} GB"


class Countless(InputError):
    """The samples came to no end. `line` leads to one of their deepest nodes."""

    line: list[int]


Sampler = Callable[[int, int], Size]
"""Takes a sample of a width, with a seed."""


class Gauge:
    def __init__(self, what: str, watcher: Watcher) -> None:
        """`what` is what messages call the game."""
        self._what, self._watcher = what, watcher
        self._expected_nodes = 1.0
        self._has_wide_samples = False
        self._marks: list[_Mark] = []
        """The pace is that between the last two of three, as the start may be unlike the rest."""

    def estimate(self, sample: Sampler) -> None:
        """Comes before the walk."""
        self._expected_nodes = sample(_NARROW, 0).nodes
        if self._expected_nodes > _FEW_NODES and self._judge(sample, _NARROW, _FAR) > 0.01:
            self._judge(sample, _WIDE, 1)

    def take_stock(self, tree: _core.Tree, sample: Sampler) -> None:
        """Comes now and then during the walk."""
        nodes = tree.nodes
        done = min(0.99, nodes / self._expected_nodes)
        self._watcher.tick("walking the game", done, f"{nodes:,} nodes")
        if nodes > max(_FEW_NODES, 2 * self._expected_nodes) and not self._has_wide_samples:
            self._judge(sample, _WIDE, 1)
        if self._expected_nodes > _FEW_NODES and len(marks := self._marks) < 3:
            if not marks or time.monotonic() > marks[-1].seconds + _SECONDS_FOR_A_PACE:
                marks.append(_Mark(time.monotonic(), _resident_bytes(), nodes))
            if len(marks) == 3:
                self._judge_pace(*marks[1:])
        if max(nodes * DECISION_BYTES, tree.bytes // 2) > MOST_GAME_BYTES:
            raise self._refusal(f"its first {nodes:,} nodes take over {MOST_GAME_BYTES >> 30} GiB")
        # An array that grows needs room for a copy of twice its size.
        if 2 * tree.bytes > _core.available_memory():
            raise self._refusal(f"its first {nodes:,} nodes fill the memory")

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._what} is too large to walk: {cause}")

    def _judge(self, sample: Sampler, width: int, margin: float) -> float:
        """Refuses a game that all samples put this many times past a limit, or gives the most."""
        self._has_wide_samples = width == _WIDE
        free = _core.available_memory()

        def excess(size: Size) -> float:
            return max(size.file_bytes / MOST_GAME_BYTES, size.memory / free)

        sizes = sorted((sample(width, seed) for seed in range(_SAMPLES)), key=excess)
        likely = sizes[_SAMPLES // 2]
        self._expected_nodes = likely.nodes
        if excess(sizes[0]) > margin:
            raise self._too_large(likely, free)
        return excess(sizes[-1])

    def _too_large(self, size: Size, free: int) -> InputError:
        start = "by sampling, its tree has"
        limit = f"The limit is {MOST_GAME_BYTES >> 30} GiB, which holds about 1e+08 nodes"
        if size.nodes >= COUNTLESS:
            error = Countless(*self._refusal(f"{start} over {COUNTLESS:.0e} nodes. {limit}").args)
            error.line = size.longest_line
            return error
        start += f" about {size.nodes:.0e} nodes, which would take"
        if size.file_bytes > MOST_GAME_BYTES:
            return self._refusal(f"{start} {_rough(size.file_bytes / 2**30)} GiB or more. {limit}")
        return self._refusal(f"{start} {_gb(size.memory)} of memory or more. {_gb(free)} are free")

    def _judge_pace(self, before: _Mark, now: _Mark) -> None:
        """Nothing is kept of a walk that is stopped, so one that cannot get to its end ends now."""
        spans_left = (self._expected_nodes - now.nodes) / max(1, now.nodes - before.nodes)
        size = f"has about {self._expected_nodes:.0e} nodes"
        # Samples cannot count infosets. The start of a walk has more than its share of new ones.
        memory, free = (now.memory - before.memory) * spans_left, _core.available_memory()
        if memory > 2 * free:
            raise self._refusal(
                f"it {size}, which at the rate of the first {now.nodes:,} would take "
                f"{_gb(memory)} of memory. {_gb(free)} are free"
            )
        seconds = (now.seconds - before.seconds) * spans_left
        span = f"{seconds / 60:.0f} minutes" if seconds > _LONG_SECONDS else f"{seconds:.0f} s"
        forecast = f"{self._what} {size}, and walking them takes about {span}"
        if seconds > 3 * self._watcher.seconds_left():
            raise IncompleteError(f"stopped while walking the game, as time is short: {forecast}")
        if seconds > _LONG_SECONDS:
            self._watcher.warn(forecast)
