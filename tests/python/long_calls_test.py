"""Long calls: other threads run, progress shows, Ctrl-C stops them, and ranks share them."""

import os
import pty
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import efce
from efce._process.watcher import Watcher
from support import CHICKEN, ENDLESS, ROUND, SMALL, command

needs_mpi = pytest.mark.skipif(not efce.HAS_MPI, reason="efce is built without MPI")


def wait_until_refining(folder):
    for _ in range(1200):
        if list(Path(folder).glob("work/*")):
            return
        time.sleep(0.05)
    raise TimeoutError


def test_other_threads_run_and_ctrl_c_stops_cleanly():
    def interrupt():
        wait_until_refining("out")
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        efce.run(**ENDLESS, output="out", max_seconds=120)
    assert command("status", "out")["state"] == "incomplete"
    assert efce.run(**ENDLESS | {"solver": None, "safety": None}, output="out").summary[
        "fully_safe"
    ]


def test_progress_shows_on_a_terminal_and_not_in_a_pipe():
    script = [sys.executable, "-c", f"import efce; efce.run({SMALL}, subgames={ROUND})"]
    assert subprocess.run(script, capture_output=True, check=True).stderr == b""
    ours, theirs = pty.openpty()
    subprocess.run(script, stderr=theirs, check=True)
    os.close(theirs)
    assert b"refining" in os.read(ours, 1 << 16)


def test_the_time_that_is_left_counts_the_updates_that_added_nothing(monkeypatch, capsys):
    clock = [0]
    monkeypatch.setattr("tqdm.std.time", lambda: clock[0])
    with Watcher(shows=True) as watcher:
        for clock[0] in range(101):
            watcher.progress("walking", clock[0] / 1000, "")
    assert "| 01:40<15:00" in capsys.readouterr().err


def test_a_notebook_shows_progress_and_then_the_summary():
    nbclient, notebooks = pytest.importorskip("nbclient"), pytest.importorskip("nbformat.v4")
    cell = notebooks.new_code_cell(f"import efce\nefce.run({SMALL}, subgames={ROUND})")
    *shown, result = nbclient.execute(notebooks.new_notebook(cells=[cell])).cells[0].outputs
    assert "refining" in str(shown) and "Warning" not in str(shown)
    assert "<table>" in result.data["text/html"]


@pytest.mark.skipif(efce.HAS_MPI, reason="efce is built with MPI")
def test_without_mpi_ranks_are_refused():
    with pytest.raises(efce.InputError, match="built without"):
        efce.run(CHICKEN, ranks=2)
    assert efce.run(CHICKEN, ranks=1).summary["complete"]


@needs_mpi
@pytest.mark.filterwarnings("ignore:rank . has")
class TestRanks:
    def test_ranks_give_the_same_answers(self):
        job = {"game": SMALL, "blueprint": {"kind": "jittered"}, "subgames": ROUND}
        limits = {"ranks": 2, "threads": 1, "max_memory": "2G", "max_seconds": 3600.5}
        result = efce.run(**job, **limits, output="-out put")
        assert result.summary == efce.run(**job).summary
        assert '"ranks": 2' in next(result.folder.glob("log/*")).read_text()
        assert efce.check(**job, ranks=2) == efce.check(**job)
        with pytest.warns(efce.RunWarning, match="solver.seed must be"):
            table = efce.sweep(CHICKEN, {"solver.seed": [1, -1]}, solve=True, ranks=2)
        assert list(table.state) == ["complete", "failed"]

    def test_ranks_fail_in_the_same_ways(self):
        with pytest.raises(efce.InputError, match="lost.efg"):
            efce.run("lost.efg", ranks=2)
        with pytest.raises(efce.UnfinishedSolveError):
            efce.solve(CHICKEN, solver={"method": "pdhg", "max_iterations": 1}, ranks=2)
        with pytest.raises(efce.IncompleteError, match="^stopped while [a-z ]+$"):
            efce.run(**ENDLESS, ranks=2, max_seconds=0)

    def test_open_mpi_4_and_5_may_start_more_ranks_than_cores(self, monkeypatch):
        names = "OMPI_MCA_rmaps_base_oversubscribe", "PRTE_MCA_rmaps_default_mapping_policy"
        for name in names:
            monkeypatch.delenv(name, raising=False)
        Path("mpirun").write_text(f"#!/bin/sh\necho ${names[0]} ${names[1]} >&2\n")
        Path("mpirun").chmod(0o755)
        monkeypatch.setenv("PATH", str(Path.cwd()), prepend=os.pathsep)
        with pytest.raises(efce.SystemError, match="1 :oversubscribe"):
            efce.run(CHICKEN, ranks=2)

    def test_ctrl_c_stops_all_ranks_cleanly(self):
        call = ENDLESS | {"output": "out", "ranks": 2, "progress": True, "max_seconds": 300}
        script = f"import efce; efce.run(**{call})"
        with subprocess.Popen(
            [sys.executable, "-c", script], stderr=subprocess.PIPE, start_new_session=True
        ) as python:
            wait_until_refining("out")
            os.killpg(python.pid, signal.SIGINT)
            said = python.communicate(timeout=300)[1]
        assert b"KeyboardInterrupt" in said and b"2 ranks" in said
        assert command("status", "out")["state"] == "incomplete"
