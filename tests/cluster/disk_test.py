"""A disk that fails gives exit code 4, the path and the cause, and a later run completes."""

import errno
import itertools
import os
import shlex
import shutil
import signal
from dataclasses import replace

from harness import EFCE, MEDIUM, TINY, Case, Fault, Outcome, at_shard, main, shards, succeeds

CAUSES = {"write": errno.ENOSPC, "fsync": errno.EIO, "rename": errno.EDQUOT}


class Disk(Case):
    job = TINY

    def assert_tells(self, outcome: Outcome, cause: int) -> None:
        self.assertEqual(outcome.code, 4, outcome.err)
        self.assertRegex(outcome.err, rf"efce: .*runs/job.*: {os.strerror(cause)}")
        self.assertEqual(outcome.err.count(os.strerror(cause)), 1)

    def test_each_call_fails_in_turn(self) -> None:
        for call, cause in CAUSES.items():
            for nth in itertools.count(1):
                self.use(TINY)
                fault = Fault(call, "*runs/job*", nth, errno=cause)
                outcome = self.start("run", "job.yaml", fault=fault).wait()
                if not fault.has_struck():
                    break
                with self.subTest(call=call, nth=nth):
                    self.assert_tells(outcome, cause)
                    self.assert_tidy()
                    self.assert_resumes()
            self.assertGreater(nth, TINY.subgames + 5)

    def test_a_kill_at_each_sync_in_turn(self) -> None:
        for nth in itertools.count(1):
            self.use(TINY)
            fault = Fault("fsync", "*runs/job*", nth, send=signal.SIGKILL)
            if self.start("run", "job.yaml", fault=fault).wait().code == 0:
                break
            with self.subTest(nth=nth):
                self.assert_resumes()
                self.assert_tidy()

    def test_each_sync_fails_in_turn_while_a_result_is_replaced(self) -> None:
        rough = replace(TINY, solver="max_iterations: 1")
        for nth in itertools.count(1):
            self.use(rough)
            self.efce("run", "job.yaml")
            fault = Fault("fsync", "*runs/job*", nth, errno=errno.EIO)
            words = ("run", "job.yaml", "--set", "solver.max_iterations=1000")
            outcome = self.start(*words, fault=fault).wait()
            if not fault.has_struck():
                break
            with self.subTest(nth=nth):
                self.assert_tells(outcome, errno.EIO)
                if (self.folder / "summary.json").exists():
                    self.efce("export", self.folder, "--plan", "/dev/null")
                self.efce(*words)

    def test_a_checkpoint_that_cannot_be_written(self) -> None:
        self.use(MEDIUM)
        fault = Fault("rename", "*.checkpoint", errno=errno.ENOSPC)
        job = self.start("run", "job.yaml", fault=fault, env={"EFCE_CHECKPOINT_SECONDS": "0"})
        self.assert_tells(job.wait(), errno.ENOSPC)
        self.assert_resumes()

    def test_a_limit_on_file_size(self) -> None:
        job = self.spawn("prlimit", "--fsize=4096", EFCE, "run", "job.yaml")
        self.assert_tells(job.wait(), errno.EFBIG)
        self.assert_resumes()

    def test_a_full_disk(self) -> None:
        can_mount = succeeds("unshare", "--mount", "mount", "-t", "tmpfs", "none", "/tmp")
        self.require(can_mount, "no mount namespace can be made")
        self.use(MEDIUM)
        (self.home / "runs").mkdir()
        # The mount lasts as long as this shell, which therefore copies out what fitted.
        script = f"""mount -t tmpfs -o size=400k none runs && {shlex.quote(EFCE)} run job.yaml
                     code=$?; cp -a runs/job saved; exit $code"""
        outcome = self.spawn("unshare", "--mount", "sh", "-c", script).wait()
        self.assert_tells(outcome, errno.ENOSPC)
        shutil.move(self.home / "saved", self.folder)
        self.assertIn(len(shards(self.folder)), range(1, MEDIUM.subgames))
        self.assert_tidy()
        self.assert_resumes()

    def test_a_read_only_folder(self) -> None:
        # Root heeds permissions only without this capability.
        heed = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        efce = [*heed, EFCE] if os.geteuid() == 0 else [EFCE]
        self.efce("prepare", "job.yaml")
        for command, locked in (("run", "shards"), ("refine", "log"), ("run", ".")):
            with self.subTest(locked=locked):
                (self.folder / locked).chmod(0o555)
                self.assert_tells(self.spawn(*efce, command, "job.yaml").wait(), errno.EACCES)
                self.expect(0, self.spawn(*efce, "status", self.folder))
                (self.folder / locked).chmod(0o755)
        self.assert_resumes()

    def test_one_subgame_that_fails_does_not_stop_the_others(self) -> None:
        for ranks in (1, 2):
            with self.subTest(ranks=ranks):
                self.use(MEDIUM)
                fault = Fault("rename", "*/000002.h5", errno=errno.EIO)
                outcome = self.start("run", "job.yaml", ranks=ranks, fault=fault).wait()
                self.assert_tells(outcome, errno.EIO)
                self.assertEqual(len(shards(self.folder)), MEDIUM.subgames - 1)
                self.assert_resumes()

    def test_a_failure_on_one_rank_ends_all_and_is_told_once(self) -> None:
        for fault in (
            Fault("rename", "*/prepared.h5", errno=errno.EIO, rank=0),
            Fault("open", "*/shards/*.h5", errno=errno.EIO, rank=1),
            at_shard(1, errno=errno.EIO, rank=1),
            Fault("rename", "*/result.h5", errno=errno.EIO, rank=0),
            Fault("open", "*/prepared.h5", errno=errno.EIO, rank=2),
        ):
            with self.subTest(fault=fault.prefix[2:6]):
                outcome = self.start("run", "job.yaml", "--json", ranks=3, fault=fault).wait()
                self.assert_tells(outcome, errno.EIO)
                self.assertEqual(outcome.json["exit_code"], 4)
        self.assert_resumes()


if __name__ == "__main__":
    main()
