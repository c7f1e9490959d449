"""What the cluster tests share: small jobs, processes to disturb, and checks of a run folder."""

from __future__ import annotations

import atexit
import contextlib
import functools
import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
EFCE = str(Path(sys.argv[1]).resolve())
PATIENCE = 180  # Seconds after which anything counts as hung.
IN_CI = os.environ.get("CI") == "true"
AWKWARD = "a b 'c' \"d\" $HOME $(e) `f` #;&*"

_scratch = tempfile.TemporaryDirectory(prefix="efce-")
SCRATCH = Path(_scratch.name).resolve()

os.environ.update(
    OMP_NUM_THREADS="1",
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,tcp",
    OMPI_MCA_btl_tcp_if_include="lo",
    OMPI_MCA_oob_tcp_if_include="lo",
    OMPI_MCA_orte_tmpdir_base=str(SCRATCH),
    # The shim is loaded ahead of the sanitizer's library, and Open MPI leaks.
    ASAN_OPTIONS=os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0:detect_leaks=0",
)

Words = Sequence[object]


@dataclass(frozen=True)
class Job:
    """Its blueprint is jittered, so that no two subgames are alike."""

    game: str
    subgames: int
    rounds: int = 1
    solver: str = ""
    safety: str = ""
    seed: int = 1
    joint: bool = False
    depth: int | None = None

    def write(self, file: Path) -> Path:
        cut = f"rounds: {self.rounds}" if self.depth is None else f"depth: {self.depth}"
        file.write_text(
            f"game: {{{self.game}}}\n"
            f"blueprint: {{kind: jittered, seed: {self.seed}}}\n"
            f"subgames: {{{cut}, joint: {self.joint}}}\n"
            f"safety: {{{self.safety}}}\n"
            f"solver: {{{self.solver}}}\n"
        )
        return file


def battleship(width: int, shots: int) -> str:
    return f"name: battleship, width: {width}, shots: {shots}"


TINY = Job(battleship(2, 2), subgames=4)
SMALL = Job(battleship(3, 2), subgames=9)
MEDIUM = Job(battleship(4, 3), subgames=16)
JOINT = replace(MEDIUM, joint=True)
WITH_CHANCE = Job("name: goofspiel, ranks: 4", subgames=72)
OF_THREE = Job("name: goofspiel, ranks: 3, players: 3", subgames=24)
# More subgames than a run has shards, so that a shard holds a batch of them.
BATCHED = Job(battleship(6, 3), subgames=900, rounds=2, solver="max_iterations: 1")


def laborious(iterations: float, method: str = "regret") -> Job:
    """Its tolerances are as tight as they can be, so that subgames take many iterations."""
    solver = f"method: {method}, tolerance: 1e-12, max_iterations: {iterations:.0f}"
    return replace(MEDIUM, solver=solver, safety="tolerance: 1e-12")


# No test waits for this one, which takes minutes.
ENDLESS = replace(laborious(2e9), game=battleship(5, 3), subgames=25)


def mpirun(ranks: int) -> list[object]:
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", ranks] if ranks > 1 else []


def wait_until(condition: Callable[[], object], what: str, pause: float = 0.005) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting until {what}")
        time.sleep(pause)


def read_proc(pid: int, name: str) -> str:
    """Empty once the process has ended."""
    try:
        return Path(f"/proc/{pid}/{name}").read_text(errors="replace")
    except OSError:
        return ""


def kill(pids: Sequence[int], number: int = signal.SIGKILL) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self) -> Any:
        return json.loads(self.out)


class Process:
    """A command in the background, with all the processes that it starts."""

    def __init__(self, words: Words, cwd: Path, env: Mapping[str, str] | None = None) -> None:
        self._logs = Path(tempfile.mkdtemp(dir=SCRATCH))
        self._label = f"EFCE_TEST_PROCESS={self._logs}"
        with (self._logs / "out").open("w") as out, (self._logs / "err").open("w") as err:
            self._popen = subprocess.Popen(
                [str(word) for word in words],
                cwd=cwd,
                env={**os.environ, **(env or {}), "EFCE_TEST_PROCESS": str(self._logs)},
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
            )
        self.pid = self._popen.pid

    def family(self, *variables: str) -> list[int]:
        """Its live processes that have these variables. A label finds even the orphans."""
        wanted = {self._label, *variables}
        pids = (int(name) for name in os.listdir("/proc") if name.isdigit())
        return [pid for pid in pids if wanted <= set(read_proc(pid, "environ").split("\0"))]

    def rank(self, rank: int) -> list[int]:
        return self.family(f"OMPI_COMM_WORLD_RANK={rank}")

    def send(self, number: int) -> None:
        self._popen.send_signal(number)

    def has_ended(self) -> bool:
        return self._popen.poll() is not None

    def ends_within(self, seconds: float) -> bool:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._popen.wait(seconds)
        return self.has_ended()

    def errors(self) -> str:
        return (self._logs / "err").read_text()

    def wait(self) -> Outcome:
        wait_until(self.has_ended, f"{self._popen.args!r} ends", pause=0.002)
        return Outcome(self._popen.returncode, (self._logs / "out").read_text(), self.errors())

    def wait_for_family(self) -> None:
        wait_until(lambda: not self.family(), "no rank is left", pause=0.05)

    def kill(self) -> None:
        self._popen.kill()
        while pids := self.family():
            kill(pids)
        self._popen.wait()


@functools.cache
def shim(name: str = "fault_shim") -> Path:
    library = SCRATCH / f"{name}.so"
    source = Path(__file__).with_name(f"{name}.cpp")
    subprocess.run(["c++", "-std=c++20", "-shared", "-fPIC", source, "-o", library], check=True)
    return library


class Fault:
    """Strikes a process at its `nth` such call on a path that matches the pattern.

    The call then fails with `errno`, or `send` is raised, or the thread is held until `release`.
    """

    def __init__(
        self,
        call: str,
        path: str,
        nth: int = 1,
        *,
        errno: int = 0,
        send: int = 0,
        rank: int | None = None,
    ) -> None:
        self._mark = Path(tempfile.mkdtemp(dir=SCRATCH)) / "struck"
        self.prefix = [
            "env",
            f"LD_PRELOAD={shim()}",
            f"FAULT_CALL={call}",
            f"FAULT_PATH={path}",
            f"FAULT_NTH={nth}",
            f"FAULT_RANK={'' if rank is None else rank}",
            f"FAULT_ERRNO={errno}",
            f"FAULT_SIGNAL={int(send)}",
            f"FAULT_HOLD={int(not errno and not send)}",
            f"FAULT_MARK={self._mark}",
        ]

    def has_struck(self) -> bool:
        return self._mark.exists()

    def wait(self, process: Process | None = None) -> None:
        wait_until(lambda: self.has_struck() or (process and process.has_ended()), "it strikes")
        assert self.has_struck(), process and process.errors()

    def release(self) -> None:
        self._mark.rmdir()


def at_shard(nth: int, **effect: Any) -> Fault:
    """Strikes as a process is about to put its `nth` shard in place."""
    return Fault("rename", "*/shards/*.h5", nth, **effect)


def tables(folder: Path) -> str:
    """A hash of every digit of the plan."""
    command = [EFCE, "export", str(folder), "--plan", "/dev/stdout"]
    plan = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=PATIENCE).stdout
    return hashlib.sha256(plan).hexdigest()


@functools.cache
def undisturbed(job: Job) -> Path:
    """The folder of a run on one process."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    outcome = Process([EFCE, "run", job.write(folder / "job.yaml")], folder).wait()
    assert outcome.code == 0, outcome.err
    return folder / "runs/job"


@functools.cache
def expected_tables(job: Job) -> str:
    return tables(undisturbed(job))


def shards(folder: Path) -> dict[str, tuple[int, int]]:
    """Each shard's inode and time, which change when it is written again."""
    stats = {file.name: file.stat() for file in folder.glob("shards/*.h5")}
    return {name: (stat.st_ino, stat.st_mtime_ns) for name, stat in stats.items()}


class Case(unittest.TestCase):
    """Each test works in a folder of its own, where job.yaml runs into `self.folder`."""

    job = SMALL

    def setUp(self) -> None:
        self.home = Path(tempfile.mkdtemp(dir=SCRATCH))
        self.folder = self.home / "runs/job"
        self.use(self.job)

    def require(self, is_met: bool, lack: str) -> None:
        """Skips the test on a machine that lacks something, or fails it in CI."""
        if not is_met:
            (self.fail if IN_CI else self.skipTest)(lack)

    def use(self, job: Job) -> None:
        """Starts afresh with this job."""
        self.job = job
        job.write(self.home / "job.yaml")
        shutil.rmtree(self.folder, ignore_errors=True)

    def spawn(self, *words: object, env: Mapping[str, str] | None = None) -> Process:
        process = Process(words, self.home, env)
        # Clean-ups do not run after an interruption, and nothing must be left even then.
        atexit.register(process.kill)
        self.addCleanup(atexit.unregister, process.kill)
        self.addCleanup(process.kill)
        return process

    def start(
        self,
        *words: object,
        ranks: int = 1,
        fault: Fault | None = None,
        env: Mapping[str, str] | None = None,
    ) -> Process:
        return self.spawn(*mpirun(ranks), *(fault.prefix if fault else []), EFCE, *words, env=env)

    def efce(self, *words: object, code: int = 0, **how: Any) -> Outcome:
        return self.expect(code, self.start(*words, **how))

    def expect(self, code: int, process: Process) -> Outcome:
        outcome = process.wait()
        self.assertEqual(outcome.code, code, outcome.out + outcome.err)
        return outcome

    def status(self) -> Any:
        return self.efce("status", self.folder, "--json").json

    def assert_finished(self) -> None:
        summary = json.loads((self.folder / "summary.json").read_text())
        self.assertTrue(summary["complete"] and summary["safe"])
        self.assertEqual(tables(self.folder), expected_tables(self.job))

    def assert_claims_are_true(self) -> None:
        if (self.folder / "summary.json").exists():
            self.assert_finished()
        elif (self.folder / "result.h5").exists():
            self.assertEqual(tables(self.folder), expected_tables(self.job))

    def assert_resumes(self, ranks: int = 1) -> None:
        """A run finishes the folder, redoes no shard, and leaves no litter."""
        self.assert_claims_are_true()
        before = shards(self.folder)
        summary = self.efce("run", "job.yaml", "--json", ranks=ranks).json
        self.assertEqual(summary["subgames"]["refined_now"], self.job.subgames - len(before))
        self.assertLessEqual(before.items(), shards(self.folder).items())
        self.assert_finished()

    def assert_tidy(self) -> None:
        self.assertEqual([*self.folder.rglob(".efce-*"), *self.folder.glob("work/*")], [])


def succeeds(*command: str) -> bool:
    found = shutil.which(command[0]) is not None
    return found and subprocess.run(command, capture_output=True, check=False).returncode == 0


def skip(reason: str) -> None:
    """Ends the script with the code that ctest reports as a skip, or in CI as a failure."""
    print(f"cannot run: {reason}", file=sys.stderr)
    sys.exit(1 if IN_CI else 77)


def main() -> None:
    """Runs the script's tests, or those named after the program."""
    # A shell starts background commands with Ctrl-C ignored, and children would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    unittest.main(argv=[sys.argv[0], *sys.argv[2:]], verbosity=2)
