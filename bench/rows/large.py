"""The rows that need a finished run of Large."""

from pathlib import Path
from statistics import median

from common.folders import Record, column, files, records, shards
from common.markdown import figure, header, megabytes, row, spread, verdict
from rows.setting import SMALL, Setting


def overhead(setting: Setting) -> None:
    """The share of everything but solving, in a run that two workers made in one go"""
    validating = setting.finished_large.seconds
    preparing = setting.efce.afresh("prepare", setting.games.large, "--threads", 1, ranks=2).seconds
    done = records(setting.large_folder)
    workers = len({(record.rank, record.thread) for record in done})
    refining = max(r.started + r.seconds for r in done) - min(r.started for r in done)
    solving = sum(record.solver_seconds for record in done) / workers
    parts = preparing, solving, refining - solving, validating
    share = 1 - solving / sum(parts)
    header("Preparing", "Solving", "Building, writing, idle", "Validating", "Share", "≤ 10%")
    row(*(f"{figure(seconds)} s" for seconds in parts), f"{share:.1%}", verdict(share <= 0.1))


def disk(setting: Setting) -> None:
    """The size of the run folder"""
    entries = setting.finished_large.answer["game"]["plan_entries"]
    size = sum(file.stat().st_size for file in files(setting.large_folder))
    header("Entries", "Disk", "Bytes an entry", "≤ 10")
    row(f"{entries:,}", megabytes(size), figure(size / entries), verdict(size <= 10 * entries))


def pair_in_largest_shard(folder: Path) -> str:
    """The first entry of its last block."""
    shard = max(shards(folder), key=lambda file: file.stat().st_size)
    ends = column(shard, "infosets1/blocks_end")
    first, second = ends.index(ends[-1]), column(shard, "blocks/infoset2")[-1]
    numbers = column(shard, "infosets1/number")[first], column(shard, "infosets2/number")[second]
    return ",".join(f"{number}:1" for number in numbers)


def query(setting: Setting) -> None:
    """Milliseconds for `query --pair`, against the same on the 4-cell game"""
    entries = setting.finished_large.answer["game"]["plan_entries"]
    setting.efce.afresh("run", SMALL)
    folders = setting.efce.folder, setting.large_folder
    commands = [("query", folder, "--pair", pair_in_largest_shard(folder)) for folder in folders]
    times = [
        [1e3 * setting.efce(*command).seconds for command in commands]
        for _ in range(5 * setting.repeats)
    ]
    ratios = [large / small for small, large in times]
    header("4 cells", f"{entries:,} entries", "Times as long", "≤ 3")
    row(*map(spread, zip(*times, strict=True)), spread(ratios), verdict(median(ratios) <= 3))


def cut_row(rounds: int, total: int, file_count: int, done: list[Record]) -> None:
    seconds = sum(record.seconds for record in done)
    row(
        rounds,
        f"{total:,}",
        f"{file_count:,}",
        verdict(file_count <= 1000),
        f"{len(done):,} ({sum(record.converged for record in done):,} converged)",
        figure(1e6 * seconds / sum(record.entries for record in done)),
        figure(1e9 * seconds / sum(record.entries * max(1, record.iterations) for record in done)),
    )


def deeper_cut(setting: Setting) -> None:
    """Many small subgames against a few large ones"""
    efce, large = setting.efce, setting.large_folder
    total = setting.finished_large.answer["subgames"]["total"]
    header("Rounds", "Subgames", "Files", "≤ 1,000", "Timed", "µs an entry", "ns an iteration")
    cut_row(1, total, len(files(large)), records(large))

    subgames = efce.afresh("prepare", setting.games.large.but("subgames.rounds=2")).answer[
        "subgames"
    ]
    efce("refine", efce.folder, "--part", f"0/{setting.sample}", "--threads", 1, ranks=2)
    # The other parts would add their shards, and aggregating would add the result and its summary.
    to_come = subgames["shards"] - len(shards(efce.folder)) + 2
    cut_row(2, subgames["total"], len(files(efce.folder)) + to_come, records(efce.folder))
