"""A joint run is killed and stopped, and goes on from its checkpoints on any number of ranks.

EFCE_TEST_KILLS sets how many seeded kills there are.
"""

import os
import random
import re
import signal
from dataclasses import replace

from harness import (
    JOINT,
    OF_THREE,
    WITH_CHANCE,
    Case,
    Fault,
    at_shard,
    kill,
    main,
    read_proc,
    wait_until,
)

AT_EVERY_BATCH = {"EFCE_CHECKPOINT_SECONDS": "0"}
# Calls at which a rank dies, and how many of each a run makes at least.
MOMENTS = [
    ("*/all.checkpoint", 6),
    ("*/joint/*/*.checkpoint", 30),
    ("*/shards/*.h5", 4),
    ("*/trunk.h5", 1),
    ("*/joint/outline", 1),
]


def first_iterations(errors: str) -> int:
    found = re.search(r"jointly; (\d+) iterations", errors)
    assert found, errors
    return int(found[1])


class Joint(Case):
    job = JOINT

    def finish(self, ranks: int) -> str:
        self.assert_claims_are_true()
        errors = self.efce("run", "job.yaml", ranks=ranks).err
        self.assert_finished()
        self.assert_tidy()
        return errors

    def kill_at_checkpoint(self, nth: int) -> None:
        fault = Fault("rename", "*/all.checkpoint", nth, send=signal.SIGKILL)
        job = self.start("run", "job.yaml", ranks=2, fault=fault, env=AT_EVERY_BATCH)
        self.assertNotEqual(job.wait().code, 0)
        job.wait_for_family()

    def test_a_killed_run_resumes_to_the_same_tables(self) -> None:
        for seed in range(int(os.environ.get("EFCE_TEST_KILLS", "6"))):
            draw = random.Random(seed)
            path, count = MOMENTS[seed % len(MOMENTS)]
            ranks = draw.randint(2, 3)
            rank = draw.randrange(ranks) if "/*." in path else 0
            with self.subTest(seed=seed, path=path, rank=rank):
                self.use(replace([JOINT, WITH_CHANCE, OF_THREE][seed % 3], joint=True))
                fault = Fault(
                    "rename", path, draw.randint(1, count), send=signal.SIGKILL, rank=rank
                )
                job = self.start("run", "job.yaml", ranks=ranks, fault=fault, env=AT_EVERY_BATCH)
                self.assertNotEqual(job.wait().code, 0)
                self.assertTrue(fault.has_struck(), job.errors())
                job.wait_for_family()
                self.finish(ranks=draw.randint(1, 3))

    def test_a_killed_job_that_no_parent_has_collected_is_not_running(self) -> None:
        fault = Fault("rename", "*/all.checkpoint", 4)
        job = self.start("run", "job.yaml", fault=fault, env=AT_EVERY_BATCH)
        fault.wait(job)
        wait_until(lambda: self.status()["state"] == "running", "it leaves its note")
        kill([job.pid])
        job.wait_for_family()
        wait_until(lambda: ") Z " in read_proc(job.pid, "stat"), "it is a zombie")
        self.assertEqual(self.status()["state"], "incomplete")

    def test_it_goes_on_from_the_last_complete_checkpoint(self) -> None:
        self.kill_at_checkpoint(4)
        self.assertEqual(first_iterations(self.finish(ranks=3)), 60)

    def test_a_damaged_checkpoint_is_passed_over(self) -> None:
        self.kill_at_checkpoint(4)
        for file in self.folder.glob("work/joint/*/7.checkpoint"):
            file.write_bytes(file.read_bytes()[:-1])
        self.assertEqual(first_iterations(self.finish(ranks=1)), 14)

    def test_a_signal_to_one_rank_stops_all_and_loses_nothing(self) -> None:
        fault = Fault("rename", "*/joint/*/*.checkpoint", 20, send=signal.SIGUSR1, rank=1)
        stopped = self.efce("run", "job.yaml", code=3, ranks=2, fault=fault, env=AT_EVERY_BATCH)
        self.assertIn("stopped while refining", stopped.err)
        self.assertEqual(self.status()["state"], "incomplete")
        self.efce("run", "job.yaml", code=3, fault=at_shard(3, send=signal.SIGUSR1))
        self.efce("aggregate", self.folder, code=3)
        self.assertGreater(first_iterations(self.finish(ranks=3)), 60)

    def test_a_full_disk_on_one_rank_ends_the_job_with_4(self) -> None:
        fault = Fault("rename", "*/joint/*/*.checkpoint", 12, errno=28, rank=1)
        failed = self.efce("run", "job.yaml", code=4, ranks=2, fault=fault, env=AT_EVERY_BATCH)
        self.assertIn("No space left", failed.err)
        self.finish(ranks=2)

    def test_a_rank_that_freezes_or_dies_between_two_steps_ends_the_job(self) -> None:
        self.use(
            replace(
                JOINT,
                solver="tolerance: 1e-12",
                safety="tolerance: 1e-12",
                game="name: battleship, width: 6, shots: 3",
            )
        )
        for number in (signal.SIGSTOP, signal.SIGKILL):
            job = self.start("run", "job.yaml", ranks=2, env={"EFCE_PEER_TIMEOUT": "3"})
            wait_until(lambda job=job: "jointly" in job.errors(), "it iterates")
            kill(job.rank(1), number)
            self.assertNotEqual(job.wait().code, 0)
            job.wait_for_family()
            self.assertEqual("rank 1 has been silent" in job.errors(), number == signal.SIGSTOP)


if __name__ == "__main__":
    main()
