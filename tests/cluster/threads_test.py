"""The threads of a rank share its tasks and their subgames, and stop together.

These are the jobs that ThreadSanitizer watches the worker pool and the dispatcher in.
"""

import errno
import signal
from dataclasses import replace

from harness import (
    ENDLESS,
    JOINT,
    MEDIUM,
    SMALL,
    Case,
    Job,
    at_shard,
    battleship,
    expected_tables,
    main,
    tables,
    wait_until,
)

THREADS = ("--threads", 3)


class Threads(Case):
    job = MEDIUM

    def assert_same_bits(self, job: Job, ranks: int = 1) -> None:
        self.use(job)
        self.efce("run", "job.yaml", *THREADS, ranks=ranks)
        self.assertEqual(tables(self.folder), expected_tables(job))

    def test_each_thread_has_subgames_of_its_own(self) -> None:
        self.assert_same_bits(MEDIUM)

    def test_spare_threads_help_with_a_subgame(self) -> None:
        # Each game is large enough for its method to form a team.
        for method, game in (("regret", battleship(4, 3)), ("pdhg", battleship(6, 2))):
            with self.subTest(method=method):
                solver = f"method: {method}, max_iterations: 100"
                self.assert_same_bits(Job(game, subgames=1, rounds=0, solver=solver))

    def test_spare_threads_price_a_grown_diagram(self) -> None:
        solver = "diagram: grown, max_iterations: 1500"
        self.assert_same_bits(Job("name: trade, values: 6", subgames=1, depth=0, solver=solver))

    def test_threads_share_a_joint_run(self) -> None:
        self.assert_same_bits(JOINT)

    def test_the_leader_hands_tasks_to_the_threads_of_two_ranks(self) -> None:
        self.assert_same_bits(MEDIUM, ranks=2)
        self.assert_same_bits(replace(SMALL, joint=True), ranks=2)

    def test_a_task_that_fails_stops_the_others(self) -> None:
        self.efce("run", "job.yaml", *THREADS, fault=at_shard(3, errno=errno.EDQUOT), code=4)
        self.efce("run", "job.yaml", *THREADS)
        self.assert_finished()

    def test_tasks_report_and_save_until_a_signal_stops_them(self) -> None:
        self.use(ENDLESS)
        for ranks in (1, 2):
            with self.subTest(ranks=ranks):
                often = {"EFCE_CHECKPOINT_SECONDS": "0.2"}
                run = self.start("run", "job.yaml", *THREADS, ranks=ranks, env=often)
                wait_until(
                    lambda run=run: "iterations, gap" in run.errors() or run.has_ended(),
                    "it solves",
                    pause=0.1,
                )
                run.send(signal.SIGUSR1)
                self.expect(3, run)
                self.assertTrue(any(self.folder.rglob("*.checkpoint")))


if __name__ == "__main__":
    main()
