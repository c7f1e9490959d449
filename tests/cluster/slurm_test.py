"""Both kinds of job go through Makefile.cluster to a private Slurm, and match a local run."""

import atexit
import json
import os
import shlex
import shutil
import signal
import subprocess

from harness import (
    AWKWARD,
    EFCE,
    ENDLESS,
    JOINT,
    MEDIUM,
    ROOT,
    SCRATCH,
    Case,
    Fault,
    Outcome,
    at_shard,
    laborious,
    main,
    shards,
    skip,
    wait_until,
)

SLURM = ROOT / "scripts/slurm.sh"
CLUSTER = str(SCRATCH / "slurm")
# Slow enough that a signal passed on by the launcher finds work left.
SLOW = laborious(5000)


def setUpModule() -> None:
    for name in [name for name in os.environ if name.startswith(("SLURM_", "SBATCH_"))]:
        del os.environ[name]
    os.environ["SLURM_CONF"] = f"{CLUSTER}/slurm.conf"
    subprocess.run([SLURM, "start", CLUSTER], check=True, stdout=subprocess.DEVNULL)
    # Unlike a tear-down, this also runs after Ctrl-C.
    atexit.register(subprocess.run, [SLURM, "stop", CLUSTER], check=True)


def queue() -> list[str]:
    command = ["squeue", "--noheader", "--format=%i"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()


class Slurm(Case):
    def setUp(self) -> None:
        """The checkout, the program, the job and the run all lie in awkwardly named folders."""
        super().setUp()
        self.home = self.home / AWKWARD
        self.home.mkdir()
        shutil.copy(ROOT / "Makefile.cluster", self.home)
        shutil.copytree(ROOT / "jobs", self.home / "jobs")
        self.folder = self.home / "runs" / AWKWARD
        self.program = self.home / "efce"
        self.wrap_program()
        self.addCleanup(subprocess.run, ["scancel", "--partition=main"], check=True)

    def wrap_program(self, fault: Fault | None = None) -> None:
        """The fault strikes only the first start of a batch job."""
        prefix = shlex.join(fault.prefix) if fault else ""
        self.program.write_text(
            '#!/bin/sh\nif [ -n "$SLURM_JOB_ID" ] && [ "${SLURM_RESTART_COUNT:-0}" = 0 ]; then\n'
            f'  exec {prefix} {shlex.quote(EFCE)} "$@"\nfi\nexec {shlex.quote(EFCE)} "$@"\n'
        )
        self.program.chmod(0o755)

    def make(self, target: str, *settings: str, code: int = 0) -> Outcome:
        job = self.job.write(self.home / f"{AWKWARD}.yaml")
        make = ["make", "-f", self.home / "Makefile.cluster", target, f"JOB={job}"]
        if target.startswith("submit") or target == "solve":
            make.append(f"EFCE={self.program}")
        return self.expect(code, self.spawn(*make, *settings))

    def logs(self) -> str:
        return "".join(file.read_text() for file in sorted(self.home.glob("efce-*.out")))

    def drain(self) -> None:
        wait_until(lambda: not queue(), "the queue is empty", pause=0.2)

    def stop_when_held(self, pause: Fault) -> None:
        wait_until(lambda: "time is nearly up" in self.logs(), "the signal comes", pause=0.1)
        if pause.has_struck():
            pause.release()

    def test_an_mpi_job_meets_its_time_limit_and_requeues(self) -> None:
        self.job = SLOW
        pause = at_shard(2)
        self.wrap_program(pause)
        # With a grace as long as the limit, Slurm's own signal comes at its next look at the clock.
        self.make("submit", "RANKS_PER_NODE=2", "TIME=10", "GRACE=600")
        self.assertIn("in the queue already", self.make("submit", code=2).err)
        self.assertIn("JOBID", self.make("status").out)
        self.stop_when_held(pause)
        wait_until(lambda: "requeueing" in self.logs() or not queue(), "it requeues", pause=0.1)
        before = shards(self.folder)
        subprocess.run(["scontrol", "update", f"job={queue()[0]}", "TimeLimit=60"], check=True)
        self.drain()
        self.assertIn("start 2", self.logs())
        self.assertLessEqual(before.items(), shards(self.folder).items())
        self.assert_finished()
        self.assertIn("complete", self.make("status").out)

    def test_an_array_with_a_task_that_requeues(self) -> None:
        self.job = MEDIUM
        self.folder = self.home / f"out {AWKWARD}"
        self.wrap_program(Fault("rename", "*/000001.h5", send=signal.SIGUSR1))
        settings = ["PARTS=2", f"OUTPUT={self.folder}", "PARTITION=main", "ARGS=--threads 2"]
        submitted = self.make("submit-array", *settings)
        self.assertIn("from a dry run", submitted.out)
        self.drain()
        self.assertEqual(self.logs().count("requeueing"), 1, self.logs())
        self.assertEqual(self.logs().count("start 2"), 1, self.logs())
        for record in self.folder.glob("log/*.json"):
            self.assertEqual(json.loads(record.read_text())["threads"], [2])
        self.assert_finished()

    def test_a_sweep_as_an_array_outlives_a_run_that_cannot_start(self) -> None:
        sweep = (
            "ARGS=--set=sweep.game.loss_multiplier=[2,-1] --set=sweep.subgames.joint=[false,true]"
        )
        self.assertIn("from a dry run", self.make("submit-array", "PARTS=2", sweep).out)
        self.drain()
        self.assertIn("2 of 4 complete", self.make("status").out, self.logs())
        self.assertIn("2 of 4 runs of the sweep failed", self.logs())
        self.assertNotIn("requeueing", self.logs())
        self.folder /= "game.loss_multiplier=2,subgames.joint=false"
        self.assert_finished()

    def test_jobs_submitted_from_an_array_task_take_nothing_over_from_it(self) -> None:
        """The task is a rank of an `srun` too, and has been requeued as often as a job may be."""
        self.job.write(self.home / "job.yaml")
        sweep = "--set=sweep.blueprint.seed=[1,2]"
        direct = f"jobs/efce.sbatch ./efce run job.yaml {sweep} --output"
        task = self.home / "task"
        task.write_text(
            "#!/bin/sh\nexport SLURM_RESTART_COUNT=10\n"
            f"sbatch {direct} plain\n"
            f"sbatch --array 1-2%2 {direct} array\n"
            f"make -f Makefile.cluster submit EFCE=./efce JOB=job.yaml OUTPUT=made ARGS={sweep}\n"
        )
        task.chmod(0o755)
        outer = ["--array=1", "jobs/efce.sbatch", "sh", "-c", "srun --mpi=pmix ./task"]
        self.expect(0, self.spawn("sbatch", *outer, env={"PARTS": "3"}))
        self.drain()
        for name in ("plain", "array", "made"):
            with self.subTest(name):
                summaries = [*self.home.glob(f"{name}/*/summary.json")]
                self.assertEqual(len(summaries), 2, self.logs())
        self.assertNotIn("start 11", self.logs())

    def test_requeues_are_bounded_and_resume_goes_on(self) -> None:
        self.job = MEDIUM
        self.wrap_program(at_shard(2, send=signal.SIGUSR1))
        self.make("submit", "REQUEUES=0", "MEMORY=1G")
        self.drain()
        self.assertIn("not finished after 1 start", self.logs())
        self.assertIn("incomplete", self.make("status").out)

        self.wrap_program()
        resumed = self.make("resume", "RANKS_PER_NODE=2", "LAUNCHER=srun --mpi=pmix")
        self.assertNotIn("dry run", resumed.out)
        self.drain()
        self.assertIn('"ranks": 2', max(self.folder.glob("log/*.json")).read_text(), self.logs())
        self.assert_finished()

    def test_a_joint_job_runs_and_solves_on_two_ranks_but_not_as_an_array(self) -> None:
        self.job = JOINT
        self.assertIn("cannot be a job array", self.make("submit-array", code=2).err)
        self.assertIn("from a dry run", self.make("submit", "RANKS_PER_NODE=2").out)
        self.make("solve", "RANKS_PER_NODE=2", "OUTPUT=solved")
        self.drain()
        self.assert_finished()
        self.assertIn('"equilibrium": true', (self.home / "solved/summary.json").read_text())

    def test_a_cancelled_job_stays_cancelled(self) -> None:
        self.job = ENDLESS
        self.make("submit")
        wait_until(lambda: any(self.folder.glob("work/running-*")), "it refines", pause=0.1)
        subprocess.run(["scancel", *queue()], check=True)
        self.drain()
        self.assertNotIn("requeueing", self.logs())
        self.assertTrue(any(self.folder.glob("work/*.checkpoint")), self.logs())

    def test_bad_settings_are_refused_and_nothing_is_queued(self) -> None:
        for target, setting, reason in (
            ("submit", "JOB=absent.yaml", "there is no job file"),
            ("submit", "EFCE=absent", "there is no program"),
            ("submit", "NODES=two", "NODES must be"),
            ("submit", "ARGS=--fresh", "would discard"),
            ("submit", "ARGS=--set game.width=0", "game.width"),
            ("submit", "PARTITION=absent", "partition"),
            ("submit-array", "PARTS=5000", "the rest is cancelled"),
            ("solve", "NODES=2", "a solve is one process"),
            ("resume", "NODES=1", "never submitted"),
            ("build", "NODES=1", "CMake cannot build"),
        ):
            with self.subTest(setting=setting):
                refused = self.make(target, setting, "SBATCH_ARGS=--hold", code=2)
                self.assertIn(reason, refused.err)
                self.assertEqual(queue(), [])
        refused = self.expect(2, self.spawn(SLURM, "start", SCRATCH / AWKWARD))
        self.assertIn("Slurm needs a path", refused.err)


if __name__ == "__main__":
    if os.geteuid() != 0:
        skip("only root can start Slurm")
    SEARCHED = os.environ["PATH"] + ":/usr/sbin"
    for program in ("slurmctld", "slurmd", "sbatch", "munged"):
        if not shutil.which(program, path=SEARCHED):
            skip(f"{program} is not installed")
    main()
