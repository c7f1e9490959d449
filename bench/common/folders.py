"""Reads run folders with h5py, whether or not they are finished."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import h5py

from common.jobs import Job
from common.program import Efce, Outcome


@dataclass(frozen=True)
class Record:
    """Some columns of a shard's table of subgames."""

    subgame: int
    entries: int
    reach: float
    blueprint_welfare: float
    refined_welfare: float
    upper_bound: float
    iterations: int
    converged: bool
    started: float
    seconds: float
    solver_seconds: float
    rank: int
    thread: int


def shards(folder: Path) -> list[Path]:
    return sorted(folder.glob("shards/*.h5"))


def column(file: Path, name: str) -> list[Any]:
    with h5py.File(file, "r") as opened:
        return list(opened[name][...].tolist())


def records(folder: Path, with_trunk: bool = False) -> list[Record]:
    """Only a joint run has a record for the trunk, which stands for all of it."""
    found: list[Record] = []
    for shard in [*shards(folder), *(folder.glob("trunk.h5") if with_trunk else [])]:
        found += map(Record, *(column(shard, f"subgames/{f.name}") for f in fields(Record)))
    return found


def files(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if path.is_file()]


@dataclass(frozen=True)
class Refined:
    """One subgame, refined alone in the program's scratch folder."""

    record: Record
    preparing: Outcome
    refining: Outcome


def refine_one(efce: Efce, job: Job, threads: int = 1, subgame: int | None = None) -> Refined:
    """Refines the first of the largest subgames, unless another is named."""
    preparing = efce.afresh("prepare", job, "--threads", threads)
    if subgame is None:
        entries = column(efce.folder / "prepared.h5", "subgames/entries")
        subgame = entries.index(max(entries))
    refining = efce("refine", efce.folder, "--only", subgame, "--threads", threads)
    record = next(record for record in records(efce.folder) if record.subgame == subgame)
    return Refined(record, preparing, refining)
