"""The reference answers that take too long for the test suites."""

from common.jobs import battleship, reference, table1_job
from common.markdown import figure, header, megabytes, row, verdict
from common.setting import Setting

SHAPE = ("width", "height", "ship_length", "shots")
SIZES = ("sequences1", "sequences2", "leaves", "plan_entries", "subgames", "largest_subgame")


def sizes(setting: Setting) -> None:
    """Dry runs of the largest games"""
    header("Game", "Entries", "Seconds", "Memory", "Every size matches")
    for expected in reference("battleship_sizes.csv"):
        if int(expected["plan_entries"]) not in setting.games.dry_run_entries:
            continue
        job = battleship(*(int(expected[key]) for key in SHAPE))
        run = setting.efce("run", *job.words(), "--dry-run")
        game, subgames = run.answer["game"], run.answer["subgames"]
        found = [*game["sequences"], game["leaves"], game["plan_entries"]]
        found += subgames["total"], subgames["largest"]
        row(
            job.name,
            f"{game['plan_entries']:,}",
            figure(run.seconds),
            megabytes(run.peak_bytes),
            verdict(found == [int(expected[key]) for key in SIZES]),
        )


def regret(setting: Setting) -> None:
    """Whole jobs of Table 1, by regret at the default tolerances on two ranks"""
    header("Job", "Bounds", "Welfare", "Reference", "Matches", "Seconds", "A rank", "≤ 300 MB")
    for expected in reference("table1.csv"):
        if int(expected["n"]) != setting.games.table1_cells:
            continue
        for bounds in ("paper", "pooled"):
            job = table1_job(expected["n"], expected["loss_multiplier"])
            job = job.but("solver={method: regret}", f"safety={{bounds: {bounds}}}")
            run = setting.efce.afresh("run", job, "--threads", 1, ranks=2)
            welfare, subgames = run.answer["welfare"]["refined"], run.answer["subgames"]
            # The reference is for one of the subgames, which are all alike.
            gain = subgames["total"] * (float(expected[bounds]) - float(expected["blueprint"]))
            best = run.answer["welfare"]["blueprint"] + gain
            error = (welfare - best) / run.answer["game"]["payoff_range"]
            is_sound = run.answer["fully_safe"] and subgames["converged"] == subgames["total"]
            row(
                job.name,
                bounds,
                f"{welfare:.6f}",
                f"{best:.6f}",
                verdict(is_sound and -1e-4 <= error <= 1e-3),
                figure(run.seconds),
                megabytes(run.peak_bytes),
                verdict(run.peak_bytes <= 300e6),
            )
