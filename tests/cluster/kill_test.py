"""KILL to one rank or to the whole job, at seeded moments of all three stages.

EFCE_TEST_KILLS sets how many moments there are.
"""

import os
import random
import sys
import time
from collections import Counter
from itertools import pairwise

from harness import (
    MEDIUM,
    OF_THREE,
    WITH_CHANCE,
    Case,
    Fault,
    Process,
    kill,
    main,
    shards,
    wait_until,
)

STAGES = ("prepare", "refine", "aggregate")
VICTIMS = ("job", "rank 0", "rank 1")


class Kills(Case):
    job = MEDIUM

    def stage(self) -> int:
        if not (self.folder / "prepared.h5").exists():
            return 0
        return 1 if len(shards(self.folder)) < self.job.subgames else 2

    def start_job(self) -> tuple[Process, Fault]:
        """It waits at its last step, so that it is still there to be killed."""
        self.use(self.job)
        last = Fault("rename", "*/summary.json")
        job = self.start("run", "job.yaml", ranks=2, fault=last)
        wait_until(lambda: job.rank(0) and job.rank(1), "the ranks start")
        return job, last

    def await_stage(self, stage: int) -> None:
        wait_until(lambda: self.stage() >= stage, f"{STAGES[stage]} begins", pause=0.001)

    def time_stages(self) -> list[float]:
        job, last = self.start_job()
        times = []
        for stage in range(len(STAGES)):
            self.await_stage(stage)
            times.append(time.monotonic())
        last.wait(job)
        times.append(time.monotonic())
        job.kill()
        return [end - start for start, end in pairwise(times)]

    def test_a_killed_run_resumes_to_the_same_tables(self) -> None:
        seconds = self.time_stages()
        landed: Counter[str] = Counter()
        for seed in range(int(os.environ.get("EFCE_TEST_KILLS", "6"))):
            draw = random.Random(seed)
            stage, victim = seed % 3, VICTIMS[(seed + seed // 3) % 3]
            with self.subTest(seed=seed, stage=STAGES[stage], victim=victim):
                job, _ = self.start_job()
                self.await_stage(stage)
                time.sleep(draw.random() * seconds[stage])
                landed[STAGES[self.stage()]] += 1
                kill(job.family() if victim == "job" else job.rank(int(victim[-1])))
                if STAGES[stage] == "prepare" and not job.ends_within(20):
                    job.kill()  # Open MPI's mpirun can deadlock if a rank dies within MPI_Init.
                self.assertNotEqual(job.wait().code, 0)
                job.wait_for_family()
                self.assert_resumes(ranks=draw.randint(1, 3))
        print(f"kills by stage: {dict(landed)}", file=sys.stderr)


class KillsWithChance(Kills):
    job = WITH_CHANCE


class KillsWithThreePlayers(Kills):
    job = OF_THREE


if __name__ == "__main__":
    main()
