"""Runs the program on several ranks, and tells a watcher what it says."""

import json
import math
import os
import re
import selectors
import shutil
import subprocess
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO, Any

from efce import _core
from efce._process.watcher import TICK_SECONDS, Watcher
from efce.errors import Error, InputError, SystemError, error_of

PROGRAM = Path(_core.__file__).parent / "bin" / "efce"

# Open MPI refuses root, and more ranks than cores. This process runs the same code as the same
# user, and the program itself warns of crowding. Release 5 reads the last variable in the place of
# the one before it.
_OPEN_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}

# What a launcher tells the processes that it starts. If this is one of them, a new mpirun would
# take these for its own. The user's settings, such as OMPI_MCA_btl, are not among them.
_OF_A_LAUNCH = re.compile(
    r"OMPI_(COMM_|UNIVERSE_SIZE|APP_CTX|NUM_APP_CTX|FIRST_RANKS|MCA_(orte_|ess|pmix$|initial_wdir))"
    r"|PMIX_(?!MCA_|INSTALL_PREFIX)|PMI_|PRTE_LAUNCHED"
)


def _environment(stop_file: Path) -> dict[str, str]:
    is_launched = any(f"{name}_RANK" in os.environ for name in ("OMPI_COMM_WORLD", "PMIX", "PMI"))
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not (is_launched and _OF_A_LAUNCH.match(name))
    }
    return {**_OPEN_MPI, **inherited, "EFCE_STOP_FILE": str(stop_file), "EFCE_CALLER": "python"}


def find_launcher() -> str:
    if not _core.HAS_MPI:
        raise InputError(
            "ranks= needs MPI, and this efce was built without it: give threads=, or install efce "
            "from its source where MPI is"
        )
    if (launcher := shutil.which("mpirun")) is None:
        raise SystemError("ranks= needs mpirun, which is not on the PATH")
    return launcher


def _flags(options: _core.Options, writes: bool) -> list[str]:
    flags = [f"--set={override}" for override in options.overrides]
    if writes:
        flags += [f"--output={options.output}", *["--fresh"] * options.fresh]
    if options.threads is not None:
        flags.append(f"--threads={options.threads}")
    if options.max_memory is not None:
        flags.append(f"--max-memory={math.ceil(options.max_memory / 1024)}K")
    if options.max_seconds is not None and math.isfinite(options.max_seconds):
        flags.append("--max-time={}:{:02}".format(*divmod(math.ceil(options.max_seconds), 60)))
    return flags


def _lines(pipe: IO[bytes], watcher: Watcher) -> Iterator[str]:
    """Does not block while the ranks are silent, so that the interpreter's exit can stop them."""
    rest = b""
    with selectors.DefaultSelector() as selector:
        selector.register(pipe, selectors.EVENT_READ)
        while True:
            watcher.stop_if_exiting()
            if not selector.select(TICK_SECONDS):
                continue
            if not (chunk := os.read(pipe.fileno(), 1 << 16)):
                break
            *lines, rest = (rest + chunk).split(b"\n")
            yield from (line.decode(errors="replace") + "\n" for line in lines)
    yield rest.decode(errors="replace")


def _event_in(line: str) -> dict[str, Any] | None:
    """MPI writes its own messages among the program's events."""
    try:
        event = json.loads(line)
    except ValueError:
        return None
    return event if isinstance(event, dict) and "event" in event else None


def _relay(lines: Iterable[str], watcher: Watcher, others: list[str]) -> Error | None:
    """Returns the first error that a rank reported. `others` gets the lines that are no events."""
    failure = None
    for line in lines:
        if (event := _event_in(line)) is None:
            others.append(line)
        elif event["event"] == "error":
            failure = failure or error_of(event)
        else:
            watcher.take_event(event)
    return failure


def run_on_ranks(
    ranks: int, command: str, source: Path, options: _core.Options, watcher: Watcher, scratch: Path
) -> dict[str, Any] | Error:
    """Returns the command's JSON, or the error with which it failed."""
    words = [
        find_launcher(),
        "-np",
        str(ranks),
        "--bind-to",
        "none",
        str(PROGRAM),
        command,
        "--json",
        "--events",
    ]
    words += [*_flags(options, writes=command != "check"), "--", str(source)]
    stop_file, answer_file = scratch / "stop", scratch / "answer.json"
    others: list[str] = []
    watcher.progress(f"starting {ranks} ranks", 0, "")
    with (
        answer_file.open("w") as answer,
        # In a session of its own, as Ctrl-C would make mpirun kill the ranks.
        subprocess.Popen(
            words,
            env=_environment(stop_file),
            stdin=subprocess.DEVNULL,
            stdout=answer,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as launcher,
    ):
        try:
            lines = _lines(launcher.stderr, watcher) if launcher.stderr else ()
            failure = _relay(lines, watcher, others)
        except BaseException:
            stop_file.touch()
            try:
                launcher.communicate()
            finally:
                # A second Ctrl-C does not wait for a clean stop.
                launcher.terminate()
            raise
    if failure is not None:
        return failure
    text = answer_file.read_text(encoding="utf-8", errors="replace")
    try:
        return dict(json.JSONDecoder().raw_decode(text[text.index("{\n") :])[0])
    except ValueError:
        said = "".join(others[-30:]) + text
        raise SystemError(f"mpirun ended with code {launcher.returncode}:\n{said}") from None
