"""Shows a call's progress, and passes each of its warnings on once."""

from __future__ import annotations

import math
import sys
import time
import warnings
from pathlib import Path
from types import FrameType
from typing import Any, Self

from efce.errors import RunWarning


def warn(message: str) -> None:
    """Warns at the line of the user's own code that called the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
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

    def __init__(self, shows: bool | None) -> None:
        self.deadline = math.inf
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

    def progress(self, stage: str, fraction: float, detail: str) -> None:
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

    def start_run(self, number: int, total: int) -> None:
        self.heading = f"run {number}/{total}: "

    def warn(self, message: str) -> None:
        if message in self._warned:
            return
        self._warned.add(message)
        if self._bar is not None:
            self._bar.clear()
        warn(message)


def _new_bar(stage: str) -> Any:
    with warnings.catch_warnings():
        # A notebook without widgets gets a bar of text, and need not be told so.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"
    bar = tqdm(desc=stage, total=100, leave=False, miniters=0, bar_format=layout, nrows=24)
    # A terminal that does not know its size, as in some containers, gives no room at all.
    if isinstance(bar.ncols, int) and bar.ncols <= 0:
        bar.ncols = 79
    return bar
