"""The time to a converged subgame, against general LP solvers that read our MPS exports, and CFR
against OpenSpiel's.

Each LP solver is given both the plain and the scaled export, and its better time counts.
"""

import itertools
import json
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from common import cfr_peer, peer
from common.folders import Refined, refine_one
from common.jobs import ROOT, Job
from common.leduc import leduc_text
from common.markdown import figure, header, row, spread, verdict
from common.program import Outcome
from common.setting import Setting
from rows.diagrams import file_job, leduc_job

ACCURACY = 1e-4
LADDER = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9)
EXPORTS = {"scaled": ["--scaled"], "plain": []}
PATIENCE = 150
"""A peer may take this many times our time."""
CFR_COUNTS = (10, 100, 300)
TIMED_CFR_COUNT = 50_000
CFR_GOAL = 50


@dataclass(frozen=True)
class Trial:
    seconds: float
    tolerance: float | None = None
    """None if the peer never got the answer, and then `seconds` is the limit."""

    def rank(self) -> tuple[bool, float]:
        """Less is better. An answer beats none, whatever limit the other was stopped at."""
        return self.tolerance is None, self.seconds

    def __str__(self) -> str:
        if self.tolerance is None:
            return f"> {figure(self.seconds)}"
        return f"{figure(self.seconds)} at {self.tolerance:.0e}"


@dataclass(frozen=True)
class Contest:
    python: Path
    mps: Path
    least_welfare: float
    most_welfare: float
    factor: float
    """What the export multiplies welfare by."""

    def attempt(self, name: str, tolerance: float, limit: float) -> Trial | None:
        """None if the peer finishes with a wrong answer."""
        command = [str(word) for word in (self.python, peer.__file__, name, self.mps)]
        done = subprocess.run([*command, str(tolerance), str(limit)], capture_output=True)
        if done.returncode == -signal.SIGALRM:
            return Trial(limit)
        if done.returncode != 0:
            sys.exit(f"{name} ended with code {done.returncode}:\n{done.stderr.decode()}")
        objective, seconds = json.loads(done.stdout.splitlines()[-1])
        is_right = self.least_welfare <= -objective / self.factor <= self.most_welfare
        return Trial(seconds, tolerance) if is_right else None

    def loosest(self, name: str, limit: float) -> Trial | None:
        """Only the last attempt is counted, and its point need not be feasible."""
        attempts = (self.attempt(name, tolerance, limit) for tolerance in LADDER)
        return next(filter(None, attempts), None)


def install_peers(folder: Path) -> Path:
    """Returns the interpreter that has them."""
    python = folder / "bin/python"
    if not (folder / "bin/pip").exists():
        subprocess.run([sys.executable, "-m", "venv", str(folder)], check=True)
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "-r", str(ROOT / "bench/requirements.txt")], check=True)
    return python


def make_contest(setting: Setting, python: Path, ours: Refined, export: str) -> Contest:
    record, sizes = ours.record, ours.preparing.answer
    mps = setting.efce.scratch / f"{export}.mps"
    flags = ["--mps", mps, "--subgame", record.subgame, *EXPORTS[export]]
    factor = setting.efce("export", setting.efce.folder, *flags).answer.get("factor") or 1
    unit = sizes["game"]["payoff_range"] * (record.reach + 1 / sizes["subgames"]["total"]) / 2
    margin = ACCURACY * unit
    least, most = record.refined_welfare - margin, record.upper_bound + margin
    return Contest(python, mps, least, most, factor)


def race(setting: Setting, python: Path, job: Job, blueprint: str, goal: int) -> None:
    runs = [refine_one(setting.efce, job) for _ in range(setting.repeats)]
    if not runs[-1].record.converged:
        sys.exit(f"efce did not converge on {job.name}, {blueprint}")
    ours = [run.record.solver_seconds for run in runs]
    contests = {export: make_contest(setting, python, runs[-1], export) for export in EXPORTS}

    limit = min(setting.time_limit, max(2, PATIENCE * median(ours)))
    trials: dict[tuple[str, str], Trial] = {}
    for export, name in itertools.product(EXPORTS, peer.PEERS):
        if trial := contests[export].loosest(name, limit):
            trials[name, export] = trial
            # Waiting for a peer that has clearly lost to another would not change the ratio.
            limit = min(limit, max(2, 1.5 * trial.seconds))

    def better_of(name: str) -> Trial | str:
        own = [trials[name, export] for export in EXPORTS if (name, export) in trials]
        return min(own, key=Trial.rank, default="inaccurate")

    name, export = min(trials, key=lambda entrant: trials[entrant].rank())
    best = trials[name, export]
    theirs = [best] * len(ours)
    if best.tolerance is not None:
        theirs[1:] = [
            contests[export].attempt(name, best.tolerance, limit) or best for _ in ours[1:]
        ]
    ratios = [trial.seconds / seconds for trial, seconds in zip(theirs, ours, strict=True)]
    is_open = best.tolerance is None and median(ratios) < goal
    row(
        f"{job.name}, {blueprint}",
        f"{runs[-1].record.entries:,}",
        spread(ours),
        *map(better_of, peer.PEERS),
        "all stopped"
        if best.tolerance is None
        else f"{name}, {export}: {spread([trial.seconds for trial in theirs])}",
        ("> " if best.tolerance is None else "") + spread(ratios),
        f"≥ {goal}",
        "raise --time-limit" if is_open else verdict(median(ratios) >= goal),
    )


def peers(setting: Setting) -> None:
    """Seconds to a converged subgame on one core, and each peer's loosest tolerance that works"""
    python = install_peers(setting.programs / "peers")
    header(
        "Largest subgame of",
        "Entries",
        "efce",
        *peer.PEERS,
        "Fastest",
        "Times faster",
        "Goal",
        "Met",
    )
    for game, goal in setting.games.against_peers:
        for blueprint, job in game.with_each_blueprint().items():
            race(setting, python, job, blueprint, goal)
    for game in setting.games.other_games:
        race(setting, python, game.jittered(), "jittered", goal=10)
    leduc = leduc_job(setting).but("subgames={depth: 3}", "solver.weights=[1, 0]")
    race(setting, python, leduc.jittered(), "jittered", goal=5)


def cfr(setting: Setting) -> None:
    """CFR+ on Leduc poker with suits against OpenSpiel's, both on one thread"""
    python = install_peers(setting.programs / "peers")
    job = file_job(setting, "Leduc poker with suits", leduc_text(suits=True))

    def ours(count: int) -> Outcome:
        words = job.but(f"blueprint={{kind: cfr, iterations: {count}}}").words()
        return setting.efce("check", *words, "--threads", 1)

    ratios = []
    for _ in range(setting.repeats):
        command = [str(word) for word in (python, cfr_peer.__file__, *CFR_COUNTS)]
        lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
        theirs = [json.loads(line) for line in lines]
        # Our time includes reading the game, and judging the blueprint.
        each = ours(TIMED_CFR_COUNT).seconds / TIMED_CFR_COUNT
        ratios.append(theirs[-1][0] / CFR_COUNTS[-1] / each)
    header("Iterations", "Our exploitability", "OpenSpiel's")
    for count, (_, gain) in zip(CFR_COUNTS, theirs, strict=True):
        row(count, f"{sum(ours(count).answer['exploitability']['blueprint']):.6g}", f"{gain:.6g}")
    print(
        f"\nAn iteration takes {figure(1e6 * each)} µs, and is {spread(ratios)} times faster.",
        end=" ",
    )
    print(f"At least {CFR_GOAL}: {verdict(median(ratios) >= CFR_GOAL)}.")
