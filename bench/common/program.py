"""Runs the efce program, and measures its time and memory."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from common.jobs import ROOT, Job

BAD_INPUT = 2
INCOMPLETE = 3
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]


@dataclass(frozen=True)
class Outcome:
    answer: Any
    seconds: float
    peak_bytes: int
    """Of the rank that held the most."""
    complete: bool


class PeakMemory:
    """Goes through GNU time, as a direct child would count this interpreter's memory as its own."""

    def __init__(self, folder: Path) -> None:
        self._file = folder / "peak"
        self.prefix = ["/usr/bin/time", "--quiet", "--format=%M", f"--output={self._file}"]

    def bytes(self) -> int:
        return 1024 * int(self._file.read_text())


@dataclass(frozen=True)
class Efce:
    path: Path
    scratch: Path

    def __call__(
        self, *words: object, ranks: int = 1, may_stop: bool = False, expected: int = 0
    ) -> Outcome:
        launcher = [*MPIRUN, "-np", str(ranks)] if ranks > 1 else []
        command = [*launcher, str(self.path), *map(str, words), "--json", "--quiet"]
        peak = PeakMemory(self.scratch)
        start = time.perf_counter()
        done = subprocess.run(
            peak.prefix + command, stdin=subprocess.DEVNULL, capture_output=True, text=True
        )
        seconds = time.perf_counter() - start
        if done.returncode != expected and not (may_stop and done.returncode == INCOMPLETE):
            sys.exit(f"{' '.join(command)}\nended with code {done.returncode}:\n{done.stderr}")
        return Outcome(json.loads(done.stdout), seconds, peak.bytes(), done.returncode == 0)

    @property
    def folder(self) -> Path:
        """The one scratch run folder, which `afresh` replaces."""
        return self.scratch / "run"

    def afresh(
        self, command: str, job: Job, *words: object, ranks: int = 1, may_stop: bool = False
    ) -> Outcome:
        output = ("--output", self.folder, "--fresh")
        return self(command, *job.words(), *output, *words, ranks=ranks, may_stop=may_stop)


def add_program_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--efce", type=Path, default=ROOT / "build/efce", help="the program (default: build/efce)"
    )


@contextmanager
def open_program(path: Path) -> Iterator[Efce]:
    if not path.is_file():
        sys.exit(f"{path} is missing: run scripts/quickstart.sh, or give --efce")
    with tempfile.TemporaryDirectory(prefix="efce-bench-") as scratch:
        yield Efce(path.resolve(), Path(scratch))
