#!/usr/bin/python3
"""Measures efce and prints Markdown, a row at a time.

A figure is the median of the repeats, with the least and the greatest in brackets. Run this on a
quiet machine, after `scripts/packages.sh bench` and a build with -DEFCE_BENCH=ON.
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

from common.program import add_program_option, open_program
from common.setting import FULL, TINY, Setting
from rows import (
    anytime,
    concepts,
    diagrams,
    joint,
    large,
    memory,
    native,
    parallel,
    peers,
    references,
    release,
    whole_games,
)

Row = Callable[[Setting], None]

STANDALONE: dict[str, Row] = {
    "kernels": native.kernels,
    "methods": native.methods,
    "peers": peers.peers,
    "release": release.release,
    "circuits": release.circuits,
    "ranks": parallel.whole_job,
    "threads": parallel.one_subgame,
    "memory": memory.memory,
    "sizes": references.sizes,
    "regret": references.regret,
    "online": anytime.online,
    "budget": anytime.budget,
    "stopped": anytime.stopped,
    "solve": whole_games.whole_games,
    "matrices": whole_games.matrices,
    "sharing": joint.sharing,
    "second": joint.second_rank,
    "joint": joint.beside_independent,
    "folded": joint.beyond_memory,
    "scaling": native.joint_scaling,
    "concepts": concepts.concepts,
    "informed": concepts.informed,
    "cfr": peers.cfr,
    "goofspiel": diagrams.public_chance,
    "types": diagrams.private_types,
    "poker": diagrams.poker_against_release,
    "cut": diagrams.continuations,
    "diagram": diagrams.diagrams,
    "players": diagrams.more_players,
    "three": diagrams.third_player,
    "refusals": diagrams.refusals,
}
ON_LARGE: dict[str, Row] = {
    "overhead": large.overhead,
    "disk": large.disk,
    "query": large.query,
    "rounds": large.deeper_cut,
    "schedule": native.schedule,
}
ROWS = STANDALONE | ON_LARGE


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def listing(title: str, rows: dict[str, Row]) -> str:
    return "\n".join([title, *(f"  {name:10}{row.__doc__}" for name, row in rows.items())])


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=listing("rows:", STANDALONE) + listing("\n\nrows that need --large:", ON_LARGE),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("rows", nargs="*", metavar="ROW", help="default: all that can run")
    add_program_option(parser)
    parser.add_argument(
        "--large", type=Path, metavar="DIR", help="for the runs of jobs/large.yaml, which it keeps"
    )
    for name, default, meaning in [
        ("--repeats", 3, "of each timing that enters a ratio"),
        ("--time-limit", 30, "seconds for a peer, and for each `efce solve`"),
        ("--sample", 1, "`rounds` refines, and `scaling` times, one part in this many"),
    ]:
        text = f"{meaning} (default: {default})"
        parser.add_argument(name, type=positive, default=default, metavar="N", help=text)
    parser.add_argument("--tiny", action="store_true", help="use small games, to try the script")
    options = parser.parse_args()

    can_run = ROWS if options.large or options.tiny else STANDALONE
    for name in options.rows:
        if name not in ROWS:
            parser.error(f"{name} is not a row: they are {', '.join(ROWS)}")
        if name not in can_run:
            parser.error(f"{name} needs --large")
    options.rows = options.rows or list(can_run)
    return options


def main() -> None:
    options = parse_options()
    with open_program(options.efce) as efce:
        setting = Setting(
            efce=efce,
            games=TINY if options.tiny else FULL,
            repeats=options.repeats,
            time_limit=options.time_limit,
            sample=options.sample,
            large_folder=options.large or efce.scratch / "large",
        )
        for name in options.rows:
            start = time.perf_counter()
            print(f"### {ROWS[name].__doc__}\n", flush=True)
            ROWS[name](setting)
            print(flush=True)
            print(f"{name} took {time.perf_counter() - start:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
