"""The rows that need the finished runs of Large."""

from pathlib import Path
from statistics import median

from common.folders import Record, column, files, records, shards
from common.markdown import figure, header, megabytes, row, spread, verdict
from common.setting import SMALL, Finished, Setting


def overhead(setting: Setting) -> None:
    """The share of everything but solving, in a run that two workers made in one go"""
    runs = setting.finished_large
    shares = "Preparing", "Solving", "Building, writing, idle", "Validating"
    header("Blueprint", *shares, "Share", "≤ 10%")
    for run in runs:
        preparing = setting.efce.afresh("prepare", run.job, "--threads", 1, ranks=2).seconds
        done = records(run.folder)
        workers = len({(record.rank, record.thread) for record in done})
        refining = max(r.started + r.seconds for r in done) - min(r.started for r in done)
        solving = sum(record.solver_seconds for record in done) / workers
        parts = preparing, solving, refining - solving, run.validating.seconds
        share = 1 - solving / sum(parts)
        times = (f"{figure(seconds)} s" for seconds in parts)
        row(run.blueprint, *times, f"{share:.1%}", verdict(share <= 0.1))


def disk(setting: Setting) -> None:
    """The size of the run folder"""
    runs = setting.finished_large
    header("Blueprint", "Disk", "Bytes an entry", "≤ 10")
    for run in runs:
        size = sum(file.stat().st_size for file in files(run.folder))
        per_entry = size / run.validating.answer["game"]["plan_entries"]
        row(run.blueprint, megabytes(size), figure(per_entry), verdict(per_entry <= 10))


def pair_in_largest_shard(folder: Path) -> str:
    """The first entry of its last block."""
    shard = max(shards(folder), key=lambda file: file.stat().st_size)
    ends = column(shard, "infosets1/blocks_end")
    first, second = ends.index(ends[-1]), column(shard, "blocks/infoset2")[-1]
    numbers = column(shard, "infosets1/number")[first], column(shard, "infosets2/number")[second]
    return ",".join(f"{number}:1" for number in numbers)


def query(setting: Setting) -> None:
    """Milliseconds for `query --pair`, against the same on the 4-cell game"""
    large = setting.finished_large[0]
    entries = large.validating.answer["game"]["plan_entries"]
    setting.efce.afresh("run", SMALL)
    folders = setting.efce.folder, large.folder
    commands = [("query", folder, "--pair", pair_in_largest_shard(folder)) for folder in folders]
    times = [
        [1e3 * setting.efce(*command).seconds for command in commands]
        for _ in range(5 * setting.repeats)
    ]
    ratios = [on_large / on_small for on_small, on_large in times]
    header("4 cells", f"{entries:,} entries", "Times as long", "≤ 3")
    row(*map(spread, zip(*times, strict=True)), spread(ratios), verdict(median(ratios) <= 3))


def cut_row(name: str, total: int, file_count: int, done: list[Record]) -> None:
    seconds = sum(record.seconds for record in done)
    row(
        name,
        f"{total:,}",
        f"{file_count:,}",
        verdict(file_count <= 1000),
        f"{len(done):,} ({sum(record.converged for record in done):,} converged)",
        figure(1e6 * seconds / sum(record.entries for record in done)),
        figure(1e9 * seconds / sum(record.entries * max(1, record.iterations) for record in done)),
    )


def compare_cuts(setting: Setting, run: Finished) -> None:
    efce = setting.efce
    total = run.validating.answer["subgames"]["total"]
    cut_row(f"1, {run.blueprint}", total, len(files(run.folder)), records(run.folder))

    subgames = efce.afresh("prepare", run.job.but("subgames.rounds=2")).answer["subgames"]
    efce("refine", efce.folder, "--part", f"0/{setting.sample}", "--threads", 1, ranks=2)
    if setting.sample == 1:
        efce("aggregate", efce.folder)
        to_come = 0
    else:
        # The other parts would add their shards, and aggregating the result and its summary.
        to_come = subgames["shards"] - len(shards(efce.folder)) + 2
    file_count = len(files(efce.folder)) + to_come
    cut_row(f"2, {run.blueprint}", subgames["total"], file_count, records(efce.folder))


def deeper_cut(setting: Setting) -> None:
    """Many small subgames against a few large ones"""
    runs = setting.finished_large
    header("Rounds", "Subgames", "Files", "≤ 1,000", "Timed", "µs an entry", "ns an iteration")
    for run in runs:
        compare_cuts(setting, run)
