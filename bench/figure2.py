#!/usr/bin/python3
"""Draws the paper's Figure 2: the most violated constraint against the iteration of self-play."""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from common.folders import column, refine_one, shards
from common.jobs import HUGE, LARGE, MED, battleship
from common.markdown import figure, header, megabytes, row
from common.program import add_program_option, open_program


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add_program_option(parser)
    parser.add_argument("--max-iterations", type=int, default=1000, help="default: 1000")
    parser.add_argument("--threads", type=int, default=2, help="default: 2")
    parser.add_argument("--output", type=Path, default=Path("figure2.png"), help=".png, .svg, .pdf")
    parser.add_argument("--tiny", action="store_true", help="draw small games, to try the script")
    return parser.parse_args()


def main() -> None:
    options = parse_options()
    jobs = [battleship(4, 1, 1, 3), battleship(2, 2, 2, 3)] if options.tiny else [MED, LARGE, HUGE]
    settings = "solver.objective=none", f"solver.max_iterations={options.max_iterations}"
    drawing = Figure(figsize=(6.4, 4), layout="constrained")
    axes = drawing.subplots()
    header("Game", "Entries", "Iterations", "Converged", "Last violation", "ms each", "Memory")
    with open_program(options.efce) as efce:
        for job in jobs:
            refined = refine_one(efce, job.but(*settings), options.threads)
            record = refined.record
            (shard,) = shards(efce.folder)
            violations = column(shard, "trace/worst_violation")
            axes.plot(column(shard, "trace/iteration"), violations, label=job.name)
            row(
                job.name,
                f"{record.entries:,}",
                record.iterations,
                "yes" if record.converged else "no",
                f"{violations[-1]:.2g}",
                figure(1e3 * record.solver_seconds / max(1, record.iterations)),
                megabytes(refined.refining.peak_bytes),
            )
    axes.set_xscale("log", nonpositive="mask")
    axes.set_yscale("log", nonpositive="mask")
    axes.set(xlabel="Iteration", ylabel="Most violated constraint")
    axes.grid(alpha=0.3)
    axes.legend(title="Largest subgame of")
    drawing.savefig(options.output, dpi=150)
    print(f"\nWrote {options.output}")


if __name__ == "__main__":
    main()
