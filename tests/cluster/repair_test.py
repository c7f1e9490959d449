"""A run redoes just the shards that are not whole, and jobs that share a folder do no harm."""

import json
import shutil
import signal
import socket
from dataclasses import replace

from harness import (
    BATCHED,
    MEDIUM,
    SMALL,
    Case,
    Fault,
    at_shard,
    main,
    shards,
    undisturbed,
    wait_until,
)


class Repair(Case):
    def test_only_shards_that_are_not_whole_are_redone(self) -> None:
        shutil.copytree(undisturbed(SMALL), self.folder)
        other = undisturbed(replace(SMALL, seed=2))
        others = shards(other)
        files = sorted(self.folder.glob("shards/*.h5"))
        whole = [file.read_bytes() for file in files]
        files[0].unlink()
        files[1].write_bytes(whole[1][:-1])
        files[2].write_bytes(whole[2][:2000] + bytes([whole[2][2000] ^ 1]) + whole[2][2001:])
        shutil.copy(other / "shards" / files[3].name, files[3])
        files[4].write_bytes(whole[5])
        files[5].write_bytes(whole[4])
        files[6].unlink()
        files[6].symlink_to(other / "shards" / files[6].name)
        before = shards(self.folder)

        status = self.status()
        self.assertEqual((status["subgames"]["done"], len(status["damaged_shards"])), (2, 6))
        self.assertFalse(status["complete"])
        self.efce("aggregate", self.folder, code=1)
        self.assertFalse((self.folder / "summary.json").exists())

        repaired = self.efce("run", "job.yaml", "--json", ranks=2)
        self.assertEqual(repaired.json["subgames"]["refined_now"], 7)
        self.assertEqual(repaired.err.count("doing it again"), 6)
        kept = before.items() & shards(self.folder).items()
        self.assertEqual({name for name, _ in kept}, {files[7].name, files[8].name})
        self.assertEqual(shards(other), others)
        self.assert_finished()

    def test_other_damaged_files_cost_no_shard(self) -> None:
        shutil.copytree(undisturbed(SMALL), self.folder)
        for name in ("prepared.h5", "result.h5", "job.yaml"):
            with self.subTest(file=name):
                (self.folder / "summary.json").unlink()
                (self.folder / name).write_bytes(b"")
                summary = self.efce("run", "job.yaml", "--json").json
                self.assertEqual(summary["subgames"]["refined_now"], 0)
                self.assert_finished()


class Sharing(Case):
    def test_two_jobs_at_once(self) -> None:
        self.use(MEDIUM)
        jobs = [self.start("run", "job.yaml", "--json") for _ in range(2)]
        for job in jobs:
            self.expect(0, job)
        self.assert_finished()
        self.assert_tidy()

    def test_the_second_of_two_different_jobs_is_refused(self) -> None:
        replace(SMALL, seed=2).write(self.home / "other.yaml")
        pause = Fault("rename", "*/run.json")
        first = self.start("run", "job.yaml", fault=pause)
        pause.wait(first)
        # A harmless signal marks the last look at the folder before it waits for its turn.
        knock = Fault("open", "*/run.json", 2, send=signal.SIGCONT)
        second = self.start("run", "other.yaml", "--output", self.folder, fault=knock)
        knock.wait(second)
        pause.release()
        self.assertIn("belongs to another job", self.expect(2, second).err)
        self.expect(0, first)
        self.assert_finished()

    def test_a_straggling_twin_of_an_array_task_leaves_the_result_alone(self) -> None:
        self.efce("prepare", "job.yaml")
        pause = Fault("open", "*.checkpoint")
        twin = self.start("refine", self.folder, "--part", "0/2", fault=pause)
        pause.wait(twin)
        for part in ("0/2", "1/2"):
            self.efce("refine", self.folder, "--part", part)
        self.efce("aggregate", self.folder)
        before = shards(self.folder)
        pause.release()
        self.expect(0, twin)
        self.efce("refine", self.folder, "--part", "1/2")
        self.assertEqual(shards(self.folder), before)
        self.assert_finished()

    def test_two_jobs_keep_each_others_subgames_in_one_shard(self) -> None:
        self.use(BATCHED)
        self.efce("prepare", "job.yaml")
        pause = Fault("open", "*.checkpoint")
        slow = self.start("refine", self.folder, "--only", 0, fault=pause)
        pause.wait(slow)
        self.efce("refine", self.folder, "--only", 1)
        pause.release()
        self.expect(0, slow)
        self.assertEqual(len(shards(self.folder)), 1)
        self.assertEqual(self.status()["subgames"]["done"], 2)


class Status(Case):
    def test_status_follows_a_run(self) -> None:
        self.efce("status", "job.yaml", code=2)
        self.efce("prepare", "job.yaml")
        self.assertEqual(self.status()["state"], "incomplete")

        pause = at_shard(4)
        job = self.start("refine", self.folder, fault=pause)
        pause.wait(job)
        wait_until(lambda: self.status()["state"] == "running", "status sees the job")
        wait_until(lambda: self.status()["subgames"]["running"] == 1, "the note is renewed")
        status = self.status()
        counts = [status["subgames"][key] for key in ("total", "done", "running", "left")]
        self.assertEqual(counts, [9, 3, 1, 5])
        self.assertGreater(status["seconds_left"], 0)
        self.assertGreaterEqual(status["welfare"]["so_far"], status["welfare"]["blueprint"])

        job.kill()
        self.assertEqual(self.status()["state"], "incomplete")
        self.efce("refine", "job.yaml")
        self.assertEqual(self.status()["state"], "refined")
        summary = self.efce("aggregate", "job.yaml", "--json").json
        status = self.efce("status", "job.yaml", "--json").json
        self.assertEqual(status["state"], "complete")
        self.assertAlmostEqual(status["welfare"]["so_far"], summary["welfare"]["refined"])

    def test_status_is_safe_at_any_moment(self) -> None:
        self.use(MEDIUM)
        job = self.start("run", "job.yaml", ranks=2)
        wait_until(lambda: job.has_ended() or (self.folder / "run.json").exists(), "it starts")
        done = 0
        while not job.has_ended():
            status = self.status()
            self.assertEqual(status.get("damaged_shards", []), [])
            now = status.get("subgames", {"done": 0})["done"]
            self.assertGreaterEqual(now, done)
            done = now
        self.expect(0, job)
        self.assert_finished()

    def test_each_call_is_recorded(self) -> None:
        self.efce("run", "job.yaml", "--threads", 3, "--set", "solver.seed=7", ranks=2)
        (record,) = (json.loads(file.read_text()) for file in self.folder.glob("log/*.json"))
        self.assertIn(record["version"], self.efce("--version").out)
        self.assertEqual(record["hosts"], [socket.gethostname()] * 2)
        self.assertEqual((record["ranks"], record["threads"]), (2, [3, 3]))
        self.assertIn("seed: 7", record["job"])


if __name__ == "__main__":
    main()
