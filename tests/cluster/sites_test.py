"""What real sites do: pinned threads, containers, NFS, and launchers of every kind."""

import json
import os
import re
import signal
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from harness import (
    AWKWARD,
    EFCE,
    ENDLESS,
    ROOT,
    Case,
    Outcome,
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
        self.require(succeeds(*container, "true"), "there are no process namespaces")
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
        self.script("sbatch", 'printf "%s\\n" "sbatch $*" >>"$CALLS"; echo 7')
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

    def batch(self, command: str, code: int = 0, **env: object) -> Outcome:
        """Runs the batch script as job 7, around a shell command in place of efce."""
        variables = self.env | {"SLURM_JOB_ID": "7"} | {k: str(v) for k, v in env.items()}
        batch = self.spawn(ROOT / "jobs/efce.sbatch", "sh", "-c", command, env=variables)
        return self.expect(code, batch)

    def task(self, index: int, indices: Sequence[int], parts: object, code: int = 0) -> Outcome:
        """One task of an array, which prints its part."""
        self.script("scontrol", f"echo JobId=7 ArrayJobId=5 ArrayTaskId={index}")
        return self.batch(
            'printf %s "$1"',
            code,
            PARTS=parts,
            SLURM_ARRAY_JOB_ID=5,
            SLURM_ARRAY_TASK_ID=index,
            SLURM_ARRAY_TASK_COUNT=len(indices),
            SLURM_ARRAY_TASK_MIN=min(indices),
            SLURM_ARRAY_TASK_MAX=max(indices),
        )

    def test_an_array_does_every_part_wherever_it_starts(self) -> None:
        for first in (0, 1, 10):
            for parts in ("", 3):
                indices = range(first, first + 3)
                done = {self.task(index, indices, parts).out for index in indices}
                self.assertEqual(done, {"0/3", "1/3", "2/3"}, (first, parts))

    def test_an_index_that_is_run_again_keeps_its_part(self) -> None:
        for index in (2, 4):
            again = self.task(index, [2, 4], parts=4)
            self.assertEqual(again.out, self.task(index, range(1, 5), parts="").out)
            self.assertIn("only 2 of 4 parts", again.err)
        self.assertEqual(self.task(2, [2], parts=4).out, "2/4")

    def test_an_array_that_does_not_fit_its_parts_is_refused(self) -> None:
        for index, indices, parts, cause in (
            (0, range(0, 7, 2), "", "have gaps"),
            (1, [1, 2, 7], "", "have gaps"),
            (4, range(5), 4, "no part for index 4"),
            (9, [9], 4, "no part for index 9"),
            (0, [0], "two", "PARTS must be"),
        ):
            self.assertIn(cause, self.task(index, indices, parts, code=2).err)

    def test_a_job_forgets_what_describes_another(self) -> None:
        self.script("mpirun", 'echo launched; shift 2; exec "$@"')
        self.script("scontrol", "echo JobId=7 JobName=efce Restarts=0 BatchFlag=1")
        stale = {
            "SLURM_ARRAY_TASK_ID": 1,
            "SLURM_RESTART_COUNT": 10,
            "SLURM_NTASKS": 4,
            "SLURM_NTASKS_PER_NODE": 4,
            "SLURM_MEM_PER_CPU": 100,
            "SLURM_STEP_ID": 0,
            "SLURM_CPU_BIND": "mask_cpu:0x1",
            "OMPI_COMM_WORLD_RANK": 1,
            "OMPI_UNIVERSE_SIZE": 4,
            "PMIX_RANK": 1,
            "EFCE_STOP_FILE": "/work/efce-5-0.stop",
            "PARTS": 4,
        }
        for layout, nodes in (("1", 1), ("1(x2),1", 3)):
            own = {"SLURM_TASKS_PER_NODE": layout, "SLURM_JOB_NUM_NODES": nodes}
            seen = self.batch("env", SLURM_MEM_PER_NODE=1000, **own, **stale).out.splitlines()
            self.assertEqual([f"{k}={v}" for k, v in stale.items() if f"{k}={v}" in seen], [])
            self.assertEqual("launched" in seen, nodes > 1)
        self.assertIn("stay idle", self.batch("true", OMP_NUM_THREADS=1, SLURM_CPUS_PER_TASK=4).err)

    def test_a_submission_passes_on_the_site_s_variables_but_not_a_job_s(self) -> None:
        self.script("sbatch", 'env >>"$CALLS"; echo 7')
        kept = {"SLURM_CONF": "site.conf", "SLURM_MPI_TYPE": "pmix", "SBATCH_QOS": "long"}
        stale = {
            "SLURM_JOB_ID": "5",
            "SLURM_ARRAY_TASK_ID": "1",
            "SLURM_EXPORT_ENV": "NONE",
            "SBATCH_ARRAY_INX": "0-1",
            "SQUEUE_STATES": "RUNNING",
        }
        self.env |= kept | stale
        seen = {line.split("=")[0] for line in self.make("submit", "MEMORY=1G").splitlines()}
        self.assertEqual(seen & {*kept, *stale, "JOB", "MEMORY"}, set(kept))

    def test_every_stage_of_an_array_gets_the_flags_that_it_takes(self) -> None:
        flags = "--threads 2 --max-memory=1G --max-time 90 --json -q"
        args = "ARGS=--threads 2 --set game.width=2\n--max-memory=1G --max-time 90 --json -q"
        prepare, *later = self.make("submit-array", "MEMORY=1G", args).splitlines()[:3]
        self.assertIn(f"prepare job.yaml {flags} --set game.width=2", prepare)
        for stage, call in zip(("refine", "aggregate"), later, strict=True):
            self.assertTrue(call.endswith(f"{stage} runs/job {flags}"), call)

    def test_an_array_finds_the_folder_of_a_job_that_only_args_completes(self) -> None:
        folder = f"{AWKWARD} \\n %s"
        (self.home / "job.yaml").write_text(f"output: {json.dumps(folder)}\n")
        said = self.make("submit-array", "MEMORY=1G", "ARGS=--set game.name=kuhn")
        self.assertIn(f"refine {folder}\n", said)

    def test_an_array_and_a_dependency_in_sbatch_args_leave_the_chain_whole(self) -> None:
        options = "SBATCH_ARGS=--array 1-4%2 --dependency=afterok:3"
        calls = self.make("submit-array", "MEMORY=1G", options).splitlines()[:3]
        arrays = [re.findall(r"--array.(\S+)", call) for call in calls]
        self.assertEqual(arrays, [[], ["1-4%2"], []])
        waits = [re.findall(r"--dependency=(\S+)", call)[-1] for call in calls]
        self.assertEqual(waits, ["afterok:3", "afterok:7", "afterany:7"])
        sweep = "ARGS=--set sweep.blueprint.seed=[1,2]"
        self.assertIn("--array=1-4%2", self.make("solve", "MEMORY=1G", sweep, options))

    def test_flags_that_would_lose_work_are_refused(self) -> None:
        for target, setting, cause in (
            ("submit", "ARGS=--preflight", "would do no work"),
            ("submit", "ARGS=--dry-run", "would do no work"),
            ("submit-array", "ARGS=--set sweep.blueprint.seed=[1,2] --part=0/2", "its own --part"),
            ("submit-array", "SBATCH_ARGS=-a2,5", "or set PARTS"),
            ("submit", "SBATCH_ARGS=--array=0-3", "only a sweep"),
        ):
            said = self.make(target, "MEMORY=1G", setting, code=2)
            self.assertIn(cause, said)
            self.assertNotIn("sbatch --", said)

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
