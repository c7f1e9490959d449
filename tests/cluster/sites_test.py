"""What real sites do: pinned threads, containers, NFS, and launchers of every kind."""

import os
import signal
from dataclasses import replace
from pathlib import Path

from harness import (
    EFCE,
    ENDLESS,
    ROOT,
    Case,
    at_shard,
    battleship,
    laborious,
    main,
    shim,
    succeeds,
    wait_until,
)

# Each takes far longer than the second after which a subgame's progress is shown.
LONG_SUBGAMES = replace(ENDLESS, game=battleship(7, 3), subgames=49)


class Sites(Case):
    def test_openmp_s_binding_takes_no_core_away(self) -> None:
        cores = os.sched_getaffinity(0)
        forecast = ["run", "job.yaml", "--dry-run", "--json"]
        plain = {"OMP_NUM_THREADS": "64,1"}
        threads = self.efce(*forecast, env=plain).json["memory"]["threads"]
        self.use(LONG_SUBGAMES)
        for binding in ({"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}):
            bound = self.efce(*forecast, env=plain | binding).json
            self.assertEqual(bound["memory"]["threads"], threads)
            run = self.start("run", "job.yaml", "--threads", 2, env=binding)
            wait_until(lambda run=run: "iterations, gap" in run.errors(), "it solves", pause=0.1)
            for thread in Path(f"/proc/{run.pid}/task").iterdir():
                wait_until(
                    lambda t=thread: os.sched_getaffinity(int(t.name)) == cores, "it is free"
                )
            run.kill()

    def test_two_containers_with_one_host_name_and_process_id_share_a_folder(self) -> None:
        container = ["unshare", "--pid", "--fork"]
        if not succeeds(*container, "true"):
            self.skipTest("there are no process namespaces")
        self.efce("prepare", "job.yaml")
        pause = at_shard(1)
        held = self.spawn(*container, *pause.prefix, EFCE, "refine", self.folder, "--part", "0/2")
        pause.wait(held)
        wait_until(lambda: self.status()["state"] == "running", "the first has written its note")
        self.expect(0, self.spawn(*container, EFCE, "refine", self.folder, "--part", "1/2"))
        self.assertEqual(self.status()["state"], "running")
        pause.release()
        self.expect(0, held)
        self.efce("aggregate", self.folder)
        self.assert_finished()
        self.assert_tidy()

    def test_a_shard_that_nfs_remembers_as_missing_is_found(self) -> None:
        self.efce("run", "job.yaml")
        stale = ["env", f"LD_PRELOAD={shim('nfs_shim')}", "STALE_PATH=*/shards/*.h5"]
        self.expect(1, self.spawn(*stale, "cat", self.folder / "shards/000000.h5"))
        self.expect(0, self.spawn(*stale, EFCE, "aggregate", self.folder))
        self.assert_finished()

    def test_a_live_run_of_short_subgames_is_always_running(self) -> None:
        self.use(replace(laborious(3000), game=battleship(6, 3), rounds=2, subgames=900))
        pause = at_shard(150)
        run = self.start("run", "job.yaml", fault=pause)
        wait_until(lambda: any(self.folder.glob("work/running-*")), "it refines")
        wait_until(lambda: self.status()["subgames"]["running"], "a subgame is in hand")
        polls = [self.status()]
        while not pause.has_struck() and not run.has_ended():
            polls.append(self.status())
        for poll in polls:
            self.assertEqual(poll["state"], "running")
            counts = poll["subgames"]
            self.assertEqual(counts["done"] + counts["running"] + counts["left"], 900)
            self.assertGreater(counts["running"], 0)

    def test_a_long_subgame_on_any_rank_shows_its_iterations_and_gap(self) -> None:
        self.use(LONG_SUBGAMES)
        for run in (self.start("play", "job.yaml"), self.start("run", "job.yaml", ranks=2)):
            wait_until(lambda run=run: "iterations, gap" in run.errors(), "it shows", pause=0.1)
            run.kill()

    def test_copies_that_mpi_does_not_join_are_warned_of(self) -> None:
        for launcher, warns in (
            ({"PMI_RANK": "0", "PMI_SIZE": "4"}, True),
            ({"PMI_RANK": "1", "PMI_SIZE": "4"}, False),
            ({"PMI_RANK": "0", "PMI_SIZE": "1"}, False),
            ({"PALS_RANKID": "1"}, True),
        ):
            outcome = self.efce("run", "job.yaml", "--preflight", env=launcher)
            self.assertEqual("each works alone" in outcome.err, warns, launcher)
        self.assertEqual(self.efce("run", "job.yaml", "--preflight", ranks=2).err.count("alone"), 0)


class BatchScripts(Case):
    """Slurm's commands are stand-ins that note how they were called."""

    def setUp(self) -> None:
        super().setUp()
        (self.home / "bin").mkdir()
        self.calls = self.home / "calls"
        self.env = {"PATH": f"{self.home / 'bin'}:{os.environ['PATH']}", "CALLS": str(self.calls)}
        self.script("sbatch", 'echo "sbatch $*" >>"$CALLS"; echo 7')
        self.script("scontrol", 'echo "scontrol $*" >>"$CALLS"')
        self.script("squeue", "")

    def script(self, name: str, body: str) -> None:
        (self.home / "bin" / name).write_text(f"#!/bin/sh\n{body}\n")
        (self.home / "bin" / name).chmod(0o755)

    def make(self, target: str, *settings: str, code: int = 0) -> str:
        """What was submitted, and the messages."""
        self.calls.write_text("")
        make = ["make", "-f", ROOT / "Makefile.cluster", target, "JOB=job.yaml", f"EFCE={EFCE}"]
        outcome = self.expect(code, self.spawn(*make, *settings, env=self.env))
        return self.calls.read_text() + outcome.err

    def test_a_job_that_is_bound_to_fail_is_not_queued(self) -> None:
        self.efce("run", "job.yaml")
        for setting, cause in (
            ("ARGS=--set game.width=4", "game.width is 3 there and 4 here"),
            ("ARGS=--set solver.tolerence=1", "unknown key"),
            ("NODE=2", "unknown variable NODE;"),
            ("SBATCH_ARG=--hold", "unknown variable SBATCH_ARG;"),
        ):
            said = self.make("submit", "MEMORY=1G", setting, code=2)
            self.assertIn(cause, said)
            self.assertNotIn("sbatch --", said)
        self.make("submit", "ARGS=--threads 1 --set solver.tolerance=1e-6", "OMP_PLACES=cores")
        self.assertIn("solver.tolerance is 0.0001 there", self.make("status"))

    def test_memory_can_be_left_to_the_site(self) -> None:
        self.assertIn("--mem=", self.make("submit"))
        self.assertNotIn("--mem", self.make("submit", "MEMORY=none"))
        self.assertNotIn("--mem=", self.make("submit", "SBATCH_ARGS=--mem-per-cpu=1G"))

    def test_a_solve_is_submitted_and_not_requeued_at_its_own_limits(self) -> None:
        self.assertIn(f"{EFCE} solve job.yaml", self.make("solve", "CPUS=2"))
        self.assertIn(f"{EFCE} solve job.yaml", self.make("resume"))
        self.assertIn("one process", self.make("solve", "NODES=2", code=2))
        solve = [EFCE, "solve", "job.yaml", "--set", "solver.max_iterations=1"]
        env = self.env | {"SLURM_JOB_ID": "7"}
        self.expect(3, self.spawn(ROOT / "jobs/efce.sbatch", *solve, env=env))
        self.assertEqual(self.calls.read_text(), "")

    def test_only_srun_is_told_the_cores_of_a_task(self) -> None:
        env = self.env | {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "2", "SLURM_CPUS_PER_TASK": "4"}
        for launcher, told in (("mpirun", ""), ("srun", "4")):
            self.script(launcher, 'printf %s "${SRUN_CPUS_PER_TASK:-}"')
            batch = self.spawn(
                ROOT / "jobs/efce.sbatch", EFCE, "run", env=env | {"LAUNCHER": launcher}
            )
            self.assertEqual(self.expect(0, batch).out, told)

    def test_a_launcher_that_is_a_script_still_lets_the_job_stop_and_requeue(self) -> None:
        self.use(LONG_SUBGAMES)
        self.script("wrapper", 'mpirun --oversubscribe --bind-to none -np 2 "$@"; exit $?')
        env = self.env | {"SLURM_JOB_ID": "7", "SLURM_NTASKS": "2", "LAUNCHER": "wrapper"}
        batch = self.spawn(ROOT / "jobs/efce.sbatch", EFCE, "run", "job.yaml", env=env)
        wait_until(lambda: "iterations" in batch.errors(), "it solves", pause=0.1)
        batch.send(signal.SIGUSR1)
        self.assertIn("nothing finished is lost", self.expect(3, batch).err)
        self.assertEqual(self.calls.read_text(), "scontrol requeue 7\n")
        self.assertEqual(len([*self.folder.glob("work/*.checkpoint")]), 2)
        self.assertEqual([*self.home.glob("*.stop")], [])


if __name__ == "__main__":
    main()
