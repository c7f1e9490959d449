"""The package in processes that are forked, pinned, launched by mpirun or interrupted."""

import os
import subprocess
import sys

import pytest

import efce
from support import SMALL

JOINT = f"efce.run({SMALL}, subgames={{'rounds': 1, 'joint': True}}, threads=2).welfare"


def output_of(script, *launcher, **environment):
    """A script that hangs or crawls is killed, with all that it has forked."""
    done = subprocess.run(
        ["timeout", "--signal=KILL", "60", *launcher, sys.executable, "-c", script],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_a_child_that_is_forked_after_a_threaded_call_runs_jointly():
    script = f"""
import efce, os
print({JOINT}, flush=True)
if os.fork() == 0:
    print({JOINT}, flush=True)
    os._exit(0)
os.wait()
print({JOINT})
"""
    before, in_child, after = output_of(script)
    assert before == in_child == after


@pytest.mark.parametrize("pinning", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}])
def test_the_process_keeps_its_processors(pinning):
    script = f"""
import os
own = os.sched_getaffinity(0)
import efce
print(os.sched_getaffinity(0) == own)
os.sched_setaffinity(0, {{max(own)}})
{JOINT}
print(os.sched_getaffinity(0) == {{max(own)}})
"""
    assert output_of(script, **pinning) == ["True", "True"]


@pytest.mark.skipif(not efce.HAS_MPI, reason="efce is built without MPI")
def test_a_script_under_mpirun_solves_again_and_again_also_on_ranks():
    script = """
import efce, subprocess, sys
program = [sys.executable, "-m", "efce"]
subprocess.run([*program, "init", "job.yaml"], check=True, capture_output=True)
for _ in range(2):
    print(efce.solve("job.yaml", ranks=2, fresh=True).equilibrium, flush=True)
    print(subprocess.run([*program, "solve", "job.yaml", "--fresh", "--quiet"]).returncode)
"""
    launcher = ["mpirun", "--allow-run-as-root", "-np", "1"]
    assert output_of(script, *launcher) == ["True", "0"] * 2


@pytest.mark.parametrize("depth", [0, 12])
def test_ctrl_c_stops_a_game_that_takes_long_to_cut(depth):
    script = f"""
import efce, os, resource, signal, threading
resource.setrlimit(resource.RLIMIT_CPU, (8, 8))
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    efce.run({{"name": "goofspiel", "ranks": 6}}, subgames={{"depth": {depth}}})
except KeyboardInterrupt:
    print("stopped")
"""
    assert output_of(script) == ["stopped"]
