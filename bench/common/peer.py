"""Solves one MPS file with one of the other solvers, on one core, and prints the outcome as JSON.

This is a program of its own, as highspy and ortools cannot share a process. It dies of SIGALRM if
the solve alone takes longer than the limit.

Usage: peer.py NAME FILE TOLERANCE SECONDS
"""

import json
import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

Solved = tuple[float, float]
"""The objective, which is NaN if the solver gave up, and the seconds."""


def timed(solve: Callable[[], float], limit: float) -> Solved:
    # A solver's own limit is not heeded in every phase.
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    objective = solve()
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    return objective, seconds


def highs(method: str, file: str, tolerance: float, limit: float) -> Solved:
    import highspy

    solver = highspy.Highs()
    kinds = "primal_feasibility", "dual_feasibility", "ipm_optimality", "pdlp_optimality"
    options = {"output_flag": False, "threads": 1, "solver": method, "run_crossover": "off"}
    for name, value in (options | {f"{kind}_tolerance": tolerance for kind in kinds}).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            sys.exit(f"HiGHS refuses the option {name}={value}")
    if solver.readModel(file) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {file}")

    def solve() -> float:
        solver.run()
        return float(solver.getObjectiveValue() if solver.getSolution().value_valid else "nan")

    return timed(solve, limit)


def ortools_pdlp(file: str, tolerance: float, limit: float) -> Solved:
    from ortools.pdlp import solvers_pb2
    from ortools.pdlp.python import pdlp

    program = pdlp.read_quadratic_program_or_die(file)
    parameters = solvers_pb2.PrimalDualHybridGradientParams(num_threads=1)
    criteria = parameters.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_absolute = criteria.eps_optimal_relative = tolerance

    def solve() -> float:
        point = pdlp.primal_dual_hybrid_gradient(program, parameters).primal_solution
        return float(program.objective_vector @ point + program.objective_offset)

    return timed(solve, limit)


def clp(file: str, tolerance: float, limit: float) -> Solved:
    """Clp's own clock leaves out reading the file."""
    tolerances = "-primalTolerance", str(tolerance), "-dualTolerance", str(tolerance)
    command = ["clp", file, *tolerances, "-seconds", str(limit), "-either"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    *_, (status, objective, seconds) = re.findall(r"(.*) objective (\S+) - .* time ([\d.]+)", log)
    if status.startswith("Stopped"):
        signal.raise_signal(signal.SIGALRM)
    return float(objective if status == "Optimal" else "nan"), float(seconds)


PEERS: dict[str, Callable[[str, float, float], Solved]] = {
    "HiGHS HiPDLP": partial(highs, "hipdlp"),
    "HiGHS PDLP": partial(highs, "pdlp"),
    "OR-Tools PDLP": ortools_pdlp,
    "HiGHS HiPO": partial(highs, "hipo"),
    "HiGHS IPM": partial(highs, "ipm"),
    "HiGHS simplex": partial(highs, "simplex"),
    "Clp": clp,
}

if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    print(json.dumps(PEERS[sys.argv[1]](sys.argv[2], float(sys.argv[3]), float(sys.argv[4]))))
