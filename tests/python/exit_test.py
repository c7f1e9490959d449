"""The interpreter may exit while daemon threads are inside calls."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import efce
from support import CHICKEN, ENDLESS, command

START = f"""
import atexit, glob, os, sys, threading, time
import efce

ENDLESS, CHICKEN = {ENDLESS}, {str(CHICKEN)!r}

def in_background(work):
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread

def wait_for(pattern):
    while not glob.glob(pattern):
        time.sleep(0.02)
"""
# A handler that was registered first runs last, and so gives a stray thread the time to fail.
LINGER = "import atexit, time; atexit.register(time.sleep, 0.5)\n"


def assert_exits_cleanly(script, before=LINGER):
    ended = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", f"{before}{START}{script}\nsys.exit(7)"],
        env=os.environ | {"TMPDIR": str(Path("tmp").absolute())},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert (ended.returncode, ended.stderr) == (7, "")
    assert list(Path("tmp").glob("efce-*")) == []
    return ended.stdout


def test_a_run_has_stopped_by_the_time_that_its_folder_goes():
    before = """
import atexit
atexit.register(lambda: (thread.join(10), print(thread.is_alive())))
"""
    script = """
thread = in_background(lambda: efce.run(**ENDLESS))
wait_for("tmp/efce-*/run/work/*")
"""
    assert assert_exits_cleanly(script, before) == "False\n"


@pytest.mark.parametrize("before", ["", LINGER])
@pytest.mark.parametrize(
    "call", ["efce.solve(CHICKEN)", "result.strategy()", "efce.open(result.folder).advice()"]
)
def test_threads_that_make_call_after_call(call, before):
    script = f"""
result = efce.solve(CHICKEN)
calls = threading.Semaphore(0)
def work():
    while True:
        {call}
        calls.release()
for _ in range(3):
    in_background(work)
for _ in range(20):
    calls.acquire()
"""
    assert_exits_cleanly(script, before)


def test_a_policy_that_never_answers_does_not_hold_up_the_exit():
    pytest.importorskip("pyspiel")
    assert_exits_cleanly("""
import pyspiel
asked = threading.Event()
class Stuck:
    def action_probabilities(self, state, player_id=None):
        asked.set()
        threading.Event().wait()
in_background(lambda: efce.run(pyspiel.load_game("kuhn_poker"), Stuck()))
asked.wait()
""")


def test_the_exit_of_a_forked_child_leaves_the_parents_calls_and_folders_alone():
    script = """
result = efce.solve(CHICKEN)
in_background(lambda: efce.run(**ENDLESS, threads=1))
wait_for("tmp/efce-*/run/work/*")
if os.fork() == 0:
    sys.exit(3)
print(os.waitstatus_to_exitcode(os.wait()[1]), len(glob.glob("tmp/efce-*")))
"""
    assert assert_exits_cleanly(script) == "3 2\n"


def test_a_later_handler_of_the_exit_may_still_make_a_call():
    before = "import atexit; atexit.register(lambda: print(efce.check(CHICKEN)['equilibrium']))"
    assert assert_exits_cleanly("", before) == "False\n"


@pytest.mark.skipif(not efce.HAS_MPI, reason="efce is built without MPI")
def test_ranks_are_stopped_and_do_not_outlive_the_process():
    assert_exits_cleanly("""
in_background(lambda: efce.run(**ENDLESS, ranks=2, output="out", max_seconds=60))
wait_for("out/work/*")
""")
    assert command("status", "out")["state"] == "incomplete"
    # Ranks that ran on would still hold the folder.
    quick = ENDLESS | {"solver": None, "safety": None}
    assert efce.run(**quick, output="out").summary["fully_safe"]
