"""Ends the calls of daemon threads when the interpreter exits, and then removes temporary folders.

Python kills a daemon thread where it next takes the interpreter's lock. Inside the library that
aborts the process, so each call is first made to unwind with a `SystemExit`, which ends a thread
in silence. No folder is left to `weakref.finalize`, whose turn at exit may come before this one.
"""

import atexit
import os
import shutil
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

# A call may be stuck in the user's own code, such as a policy. The exit waits this long for it.
_GRACE_SECONDS = 2.0

# Each use of these is one atomic step. A lock could be held across a fork or by a finalizer.
_calls: dict[object, tuple[int, bool]] = {}
"""The thread of each call under way, and whether the call is inside the library."""
_folders: set[Path] = set()
_exiting_thread: int | None = None


def stop_if_exiting(thread: int) -> None:
    """The thread that exits may still make calls, from its other `atexit` handlers."""
    if _exiting_thread not in (None, thread):
        raise SystemExit


def stop_this_thread_if_exiting() -> None:
    """The library calls this during a long move of a mediator."""
    stop_if_exiting(threading.get_ident())


@contextmanager
def call(*, in_library: bool = True) -> Iterator[None]:
    """Holds up the interpreter's exit. It must surround whatever releases the lock in `_core`."""
    token, thread = object(), threading.get_ident()
    try:
        _calls[token] = thread, in_library
        stop_if_exiting(thread)
        yield
    except Exception:
        stop_if_exiting(thread)
        raise
    finally:
        _calls.pop(token, None)


def new_folder() -> Path:
    """A temporary folder, which lasts until `remove_folder` or the exit."""
    folder = Path(tempfile.mkdtemp(prefix="efce-"))
    _folders.add(folder)
    return folder


def remove_folder(folder: Path) -> None:
    """Does nothing in a forked child, as the folder is its parent's."""
    if folder in _folders:
        shutil.rmtree(folder, ignore_errors=True)
        _folders.discard(folder)


def _end_calls() -> None:
    global _exiting_thread
    _exiting_thread = threading.get_ident()
    grace_ends = time.monotonic() + _GRACE_SECONDS
    try:
        while any(
            thread != _exiting_thread and (in_library or time.monotonic() < grace_ends)
            for thread, in_library in _calls.copy().values()
        ):
            time.sleep(0.01)
    finally:
        for folder in _folders.copy():
            remove_folder(folder)


def _forget_parent() -> None:
    global _exiting_thread
    _exiting_thread = None
    _calls.clear()
    _folders.clear()


atexit.register(_end_calls)
os.register_at_fork(after_in_child=_forget_parent)
