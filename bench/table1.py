#!/usr/bin/python3
"""Prints the paper's Table 1 as Markdown: the welfare of subgame 0, times 100, beside ours."""

import argparse
from statistics import mean

from common.folders import Record, refine_one
from common.jobs import Job, reference, table1_job
from common.markdown import figure, header, row
from common.program import Efce, add_program_option, open_program

# By cells and loss: Uniform before and after refining, then Jittered before and after.
PUBLISHED = {
    ("3", "2"): ("-3.70", "-3.70", "-3.55", "-3.55"),
    ("3", "5"): ("-14.8", "-14.8", "-14.2", "-14.2"),
    ("4", "2"): ("-3.13", "-2.95", "-3.24", "-3.10"),
    ("4", "5"): ("-12.5", "-11.4", "-13.0", "-11.8"),
    ("5", "2"): ("-1.92", "-1.34", "-1.95", "-1.25"),
    ("5", "5"): ("-7.68", "-4.80", "-7.82", "-4.32"),
    ("6", "2"): ("-1.23", "-0.772", "-1.25", "-0.627"),
    ("6", "5"): ("-4.94", "-2.47", "-4.99", "-1.95"),
}


def refine_all(efce: Efce, jobs: list[Job], bounds: str) -> list[Record]:
    return [refine_one(efce, job.but(f"safety.bounds={bounds}"), subgame=0).record for job in jobs]


def refined(records: list[Record]) -> str:
    welfare = 100 * mean(record.refined_welfare for record in records)
    return f"{welfare:#.4g}" + ("" if all(record.converged for record in records) else "†")


def print_table(efce: Efce, cells: list[int], seeds: int) -> None:
    """With no seeds, the blueprint is Uniform."""
    header(
        *("n, T, J", "Entries", "γ", "Blueprint, published", "Blueprint", "Refined, published"),
        *("Refined, `paper`", "Refined, `pooled`", "Seconds, `paper`", "Seconds, `pooled`"),
    )
    for game in reference("table1.csv"):
        if int(game["n"]) not in cells:
            continue
        key = game["n"], game["loss_multiplier"]
        job = table1_job(*key)
        jobs = [job.jittered(seed + 1) for seed in range(seeds)] or [job]
        paper, pooled = (refine_all(efce, jobs, bounds) for bounds in ("paper", "pooled"))
        before, after = PUBLISHED[key][2:] if seeds else PUBLISHED[key][:2]
        row(
            f"{game['n']}, {game['shots']}, {game['subgames']}",
            f"{int(game['trunk_plus_subgame_entries']):,}",
            game["loss_multiplier"],
            before,
            f"{100 * mean(record.blueprint_welfare for record in paper):#.4g}",
            after,
            refined(paper),
            refined(pooled),
            *(figure(mean(record.seconds for record in ours)) for ours in (paper, pooled)),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_program_option(parser)
    sizes = [3, 4, 5, 6]
    parser.add_argument("--cells", type=int, nargs="+", choices=sizes, default=sizes)
    parser.add_argument("--seeds", type=int, default=10, help="of Jittered; 0 leaves it out")
    options = parser.parse_args()
    with open_program(options.efce) as efce:
        print("Uniform:\n")
        print_table(efce, options.cells, 0)
        if options.seeds > 0:
            print(f"\nJittered, with width 0.5, as a mean over seeds 1 to {options.seeds}:\n")
            print_table(efce, options.cells, options.seeds)
    print("\nSeconds are for one subgame on one thread. † marks one that did not converge.")


if __name__ == "__main__":
    main()
