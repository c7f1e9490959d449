"""Signals and time limits stop a run cleanly, and it goes on from there, even inside a subgame."""

import shutil
import signal
from dataclasses import replace

from harness import (
    AWKWARD,
    ENDLESS,
    MEDIUM,
    Case,
    Fault,
    Outcome,
    at_shard,
    expected_tables,
    laborious,
    main,
    shards,
    tables,
    wait_until,
)

OFTEN = {"EFCE_CHECKPOINT_SECONDS": "0"}


class Stopping(Case):
    job = MEDIUM

    def go_on(self, stopped: Outcome) -> None:
        self.assertEqual(stopped.err.count("To go on:"), 1, stopped.err)
        command = stopped.err.split("To go on:\n")[1].splitlines()[0]
        crowded = {
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
            "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        }
        self.expect(0, self.spawn("sh", "-c", command, env=crowded))
        self.assert_finished()

    def test_each_signal_gives_3_and_a_command_that_goes_on(self) -> None:
        self.folder = self.home / AWKWARD
        for number in (signal.SIGUSR1, signal.SIGTERM, signal.SIGINT):
            with self.subTest(signal=number.name):
                words = ("run", "job.yaml", "--output", self.folder, "--fresh")
                stopped = self.efce(*words, fault=at_shard(3, send=number), code=3)
                before = shards(self.folder)
                self.assertIn(len(before), range(3, self.job.subgames))
                self.assertFalse((self.folder / "summary.json").exists())
                self.go_on(stopped)
                self.assertLessEqual(before.items(), shards(self.folder).items())
                self.assert_tidy()

    def test_a_signal_to_one_rank_stops_all(self) -> None:
        for rank, number in ((0, signal.SIGINT), (1, signal.SIGTERM)):
            with self.subTest(rank=rank):
                self.use(MEDIUM)
                fault = Fault("open", "*.checkpoint", send=number, rank=rank)
                self.go_on(self.efce("run", "job.yaml", ranks=2, fault=fault, code=3))

    def test_usr1_to_mpirun_stops_and_saves(self) -> None:
        self.use(ENDLESS)
        job = self.start("run", "job.yaml", ranks=2)
        wait_until(lambda: job.has_ended() or any(self.folder.glob("work/running-*")), "it refines")
        job.send(signal.SIGUSR1)
        self.assertIn("mpirun -np 2", self.expect(3, job).err)
        self.assertTrue(any(self.folder.glob("work/*.checkpoint")))

    def test_mpirun_answers_term_with_an_exit_code_of_its_own(self) -> None:
        pause = at_shard(2)
        job = self.start("run", "job.yaml", ranks=2, fault=pause)
        pause.wait(job)
        job.send(signal.SIGTERM)
        self.assertEqual(job.wait().code, 1)
        job.wait_for_family()
        self.assert_resumes()

    def test_max_time_ends_a_long_run(self) -> None:
        for ranks in (1, 2):
            with self.subTest(ranks=ranks):
                self.use(ENDLESS)
                words = ("run", "job.yaml", "--max-time", "0:01", "--json")
                stopped = self.efce(*words, ranks=ranks, code=3)
                self.assertEqual(stopped.err.count("To go on:"), 1)
                self.assertFalse(stopped.json["complete"])

    def test_a_run_goes_on_with_any_number_of_ranks(self) -> None:
        for ranks in (2, 1, 3):
            fault = at_shard(1, send=signal.SIGUSR1)
            self.efce("run", "job.yaml", ranks=ranks, fault=fault, code=3)
        self.assert_resumes(ranks=2)

    def test_a_stopped_solve_tells_how_far_it_is(self) -> None:
        fault = Fault("open", "*.checkpoint", send=signal.SIGUSR1)
        self.use(ENDLESS)
        words = ("solve", "job.yaml", "--set", "solver.objective=none", "--json")
        stopped = self.efce(*words, ranks=2, fault=fault, code=3)
        self.assertFalse(stopped.json["complete"])
        self.assertIn("exploitability", stopped.json)


class RegretCheckpoints(Case):
    job = laborious(300)

    def setUp(self) -> None:
        super().setUp()
        self.checkpoint = self.folder / "work/0.checkpoint"
        self.efce("prepare", "job.yaml")

    def stops_until_done(self) -> int:
        """Stops subgame 0 as soon as it starts, so that only its checkpoints carry it on."""
        for stops in range(200):
            fault = Fault("open", "*.checkpoint", send=signal.SIGUSR1)
            outcome = self.start("refine", self.folder, "--only", 0, fault=fault).wait()
            self.assertIn(outcome.code, (0, 3), outcome.err)
            if shards(self.folder):
                return stops
            self.assertTrue(self.checkpoint.exists())
        self.fail("the subgame never finishes")

    def kill_at_checkpoint(self, nth: int) -> None:
        fault = Fault("rename", "*.checkpoint", nth, send=signal.SIGKILL)
        self.efce("refine", self.folder, "--only", 0, fault=fault, env=OFTEN, code=-signal.SIGKILL)

    def test_a_subgame_outlasts_stops_and_kills(self) -> None:
        stops = self.stops_until_done()
        self.assertGreaterEqual(stops, 4)
        self.assert_resumes()

        shutil.rmtree(self.folder / "shards")
        self.kill_at_checkpoint(3)
        self.assertEqual(self.stops_until_done(), stops - 2)
        self.assert_resumes()
        self.assert_tidy()

    def test_a_damaged_checkpoint_is_passed_over(self) -> None:
        self.kill_at_checkpoint(3)
        state = self.checkpoint.read_bytes()
        self.checkpoint.write_bytes(state[:-64] + bytes(byte ^ 1 for byte in state[-64:]))
        (self.folder / "work/1.checkpoint").write_bytes(state)
        (self.folder / "work/2.checkpoint").write_bytes(state[:1000])
        self.assert_resumes()
        self.assert_tidy()

    def test_a_checkpoint_of_other_settings_is_passed_over(self) -> None:
        self.kill_at_checkpoint(3)
        other = replace(self.job, solver="max_iterations: 20")
        other.write(self.home / "job.yaml")
        self.efce("run", "job.yaml")
        self.assertEqual(tables(self.folder), expected_tables(other))

    def test_the_checkpoint_of_a_finished_subgame_is_cleared(self) -> None:
        fault = Fault("fsync", "*/shards", send=signal.SIGKILL)
        self.efce("refine", self.folder, fault=fault, env=OFTEN, code=-signal.SIGKILL)
        self.assertTrue(any(self.folder.glob("work/*.checkpoint")))
        self.assert_resumes()
        self.assert_tidy()


class PdhgCheckpoints(RegretCheckpoints):
    job = laborious(300, "lp")


if __name__ == "__main__":
    main()
