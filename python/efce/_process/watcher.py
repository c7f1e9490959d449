"""Shows a call's progress, stops it when it must end, and passes each warning on once."""

from __future__ import annotations

import contextlib
import math
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from types import FrameType
from typing import Any, Self, TypeVar

from efce._process.exiting import stop_if_exiting
from efce.errors import IncompleteError, RunWarning

_Item = TypeVar("_Item")

TICK_SECONDS = 0.1


def _is_ours(file: str) -> bool:
    return Path(file).is_relative_to(Path(__file__).parents[1]) or file == contextlib.__file__


def warn(message: str) -> None:
    """Warns at the line of the user's own code that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and _is_ours(frame.f_code.co_filename):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RunWarning, stacklevel=level)


def _is_watched() -> bool:
    """Whether a person can see a bar: on a terminal, or in a notebook."""
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    return sys.stderr is not None and sys.stderr.isatty()


class Watcher:
    """A call's clock, and one bar for all its stages, which goes when the call ends."""

    def __init__(self, shows: bool | None, scratch: Path | None = None) -> None:
        self._scratch = scratch
        self.deadline = math.inf
        self._thread = threading.get_ident()
        self._next_tick = 0.0
        self._warned: set[str] = set()
        self._shows = _is_watched() if shows is None else shows
        self._bar: Any = None
        self._stage = ""
        self.heading = ""
        """Stands before the stage, where a call has several runs."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def stop_if_exiting(self) -> None:
        stop_if_exiting(self._thread)

    def is_due(self) -> bool:
        return time.monotonic() >= self._next_tick

    def tick(self, stage: str, fraction: float = 0, detail: str = "") -> None:
        """Keeps the time limit in a stage that runs in Python. The library keeps it in its own."""
        self._next_tick = min(time.monotonic() + TICK_SECONDS, self.deadline)
        self.progress(stage, fraction, detail)
        if self.seconds_left() <= 0:
            raise IncompleteError(f"stopped while {stage}" + f", after {detail}" * bool(detail))

    def paced(self, items: Iterable[_Item], stage: str) -> Iterator[_Item]:
        """Gives the items, and ticks between them."""
        for item in items:
            if self.is_due():
                self.tick(stage)
            yield item

    def progress(self, stage: str, fraction: float, detail: str) -> None:
        self.stop_if_exiting()
        if not self._shows:
            return
        stage = self.heading + stage
        if self._bar is None:
            self._bar = _new_bar(stage)
        elif stage != self._stage:
            self._bar.set_description_str(stage, refresh=False)
            self._bar.set_postfix_str("", refresh=False)
            self._bar.reset()
        self._stage = stage
        self._bar.set_postfix_str(detail, refresh=False)
        self._bar.update(round(100 * fraction) - self._bar.n)

    def seconds_left(self) -> float:
        return max(0, self.deadline - time.monotonic())

    def take_event(self, event: Mapping[str, Any]) -> None:
        """The library calls this while it works, and stops if it raises."""
        if event["event"] == "progress":
            self.progress(event["stage"], event["fraction"], _solver_text(event["solver"]))
        elif event["event"] == "run":
            self.heading = f"run {event['number']}/{event['total']}: "
        elif event["event"] == "warning":
            self.warn(event["message"])

    def take_progress(self, event: Mapping[str, Any]) -> None:
        if event["event"] != "warning":
            self.take_event(event)

    def reword(self, message: str) -> str:
        """Takes out the call's scratch folder, which is gone before anyone reads of it."""
        if self._scratch is None:
            return message
        message = message.replace(f"{self._scratch}/job.yaml", "the job")
        return message.replace(f"{self._scratch}/", "the call's ")

    def warn(self, message: str) -> None:
        self.stop_if_exiting()
        message = self.reword(message)
        if message in self._warned:
            return
        self._warned.add(message)
        if self._bar is not None:
            self._bar.clear()
        warn(message)


def _solver_text(solver: Mapping[str, Any] | None) -> str:
    if solver is None:
        return ""
    place = "" if solver["subgame"] is None else f"subgame {solver['subgame']}: "
    if "flows" in solver:
        reached = f"welfare {solver['welfare']:.5g}, bound {solver['upper_bound']:.5g}"
        return f"{place}{solver['flows']:,} flows, {reached}"
    figures = (f", {key} {solver[key]:.1e}" for key in ("violation", "gap") if solver[key])
    return f"{place}{solver['iterations']:,} iterations{''.join(figures)}"


def _new_bar(stage: str) -> Any:
    with warnings.catch_warnings():
        # A notebook without widgets gets a bar of text, and need not be told so.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    # A smoothed rate would leave out the time of every update that adds less than a percent.
    bar = tqdm(
        desc=stage, total=100, leave=False, miniters=0, smoothing=0, bar_format=layout, nrows=24
    )
    # A terminal that does not know its size, as in some containers, gives no room at all.
    if isinstance(bar.ncols, int) and bar.ncols <= 0:
        bar.ncols = 79
    return bar
