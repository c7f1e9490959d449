"""A run over two hosts, which are network namespaces joined by one cable, with MPI over TCP."""

import json
import os
import signal
import subprocess
import time

from harness import (
    EFCE,
    JOINT,
    MEDIUM,
    Case,
    Fault,
    Process,
    kill,
    main,
    read_proc,
    skip,
    succeeds,
    wait_until,
)

ADDRESSES = ("192.0.2.1", "192.0.2.2")
# As jobs/efce.sbatch sets them, but quicker.
KEEPALIVES = {
    "OMPI_MCA_oob_tcp_keepalive_time": "2",
    "OMPI_MCA_oob_tcp_keepalive_intvl": "1",
    "OMPI_MCA_oob_tcp_keepalive_probes": "3",
}


def network_of(pid: int) -> str:
    return os.readlink(f"/proc/{pid}/ns/net")


class TwoHosts(Case):
    job = MEDIUM

    def setUp(self) -> None:
        super().setUp()
        # A namespace lasts as long as a process is in it, so none outlives the test.
        self.hosts = [self.spawn("unshare", "--net", "--uts", "sleep", 900).pid for _ in ADDRESSES]
        wait_until(lambda: all(read_proc(pid, "comm") == "sleep\n" for pid in self.hosts), "boot")
        self.on(0, f"ip link add name cable type veth peer name cable netns {self.hosts[1]}")
        for host, address in enumerate(ADDRESSES):
            self.on(host, f"hostname {address}")
            self.on(host, f"ip address add {address}/24 dev cable")
            self.on(host, "ip link set lo up")
            self.on(host, "ip link set cable up")
        self.ssh = self.home / "ssh-to-second-host"
        self.ssh.write_text(f'#!/bin/sh\nshift\nexec {" ".join(self.enter(1))} sh -c "$*"\n')
        self.ssh.chmod(0o755)

    def enter(self, host: int) -> list[str]:
        return ["nsenter", "--net", "--uts", f"--target={self.hosts[host]}"]

    def on(self, host: int, command: str) -> None:
        subprocess.run([*self.enter(host), *command.split()], check=True)

    def start_on_both(self, *prefix: str, **settings: str) -> Process:
        env = {
            "OMPI_MCA_plm_rsh_agent": str(self.ssh),
            "OMPI_MCA_btl_tcp_if_include": "cable",
            "OMPI_MCA_oob_tcp_if_include": "cable",
            **settings,
        }
        launch = ["mpirun", "--bind-to", "none", "--host", ",".join(ADDRESSES)]
        return self.spawn(*self.enter(0), *launch, *prefix, EFCE, "run", "job.yaml", env=env)

    def start_until_midway(self, **settings: str) -> Process:
        pause = Fault("rename" if self.job.joint else "open", "*.checkpoint", rank=1)
        job = self.start_on_both(*pause.prefix, **settings)
        pause.wait(job)
        return job

    def lose_second_host(self, job: Process) -> None:
        """With the cable out first, no word of the deaths reaches the other host."""
        self.on(1, "ip link set cable down")
        network = network_of(self.hosts[1])
        kill([pid for pid in job.family() if network_of(pid) == network], signal.SIGSTOP)

    def test_two_hosts_give_the_same_tables(self) -> None:
        self.expect(0, self.start_on_both())
        (record,) = (json.loads(file.read_text()) for file in self.folder.glob("log/*.json"))
        self.assertEqual(tuple(record["hosts"]), ADDRESSES)
        self.assert_finished()

    def test_a_joint_run_gives_the_same_tables_and_ends_with_a_lost_host(self) -> None:
        self.use(JOINT)
        self.expect(0, self.start_on_both())
        self.assert_finished()
        self.use(JOINT)
        job = self.start_until_midway(EFCE_PEER_TIMEOUT="3", EFCE_CHECKPOINT_SECONDS="0")
        self.lose_second_host(job)
        wait_until(lambda: not job.rank(0), "the other rank ends", pause=0.1)
        job.kill()
        self.efce("run", "job.yaml")
        self.assert_finished()

    def test_with_keepalives_a_lost_host_ends_mpirun(self) -> None:
        job = self.start_until_midway(**KEEPALIVES)
        time.sleep(1)  # TCP sends no keepalive until all that the launch sent is acknowledged.
        self.lose_second_host(job)
        self.assertNotEqual(job.wait().code, 0)
        self.assertNotIn("has been silent", job.errors())
        wait_until(lambda: not job.rank(0), "the other rank ends", pause=0.1)
        job.kill()
        self.assert_resumes()

    def test_without_them_a_lost_host_still_ends_the_ranks(self) -> None:
        job = self.start_until_midway(EFCE_PEER_TIMEOUT="5")
        self.lose_second_host(job)
        wait_until(lambda: "rank 1 has been silent for 5 seconds" in job.errors(), "it tells")
        wait_until(lambda: not job.rank(0), "the other rank ends", pause=0.1)
        job.kill()
        self.assert_resumes()

    def test_a_frozen_rank_ends_the_job_with_4(self) -> None:
        job = self.start_until_midway(EFCE_PEER_TIMEOUT="5")
        kill(job.rank(1), signal.SIGSTOP)
        self.assertIn("rank 1 has been silent for 5 seconds", self.expect(4, job).err)
        job.wait_for_family()
        self.assert_resumes()


if __name__ == "__main__":
    CABLE = ("ip", "link", "add", "name", "one", "type", "veth", "peer", "name", "two")
    if not succeeds("ip", "-Version"):
        skip("iproute2 is not installed")
    if not succeeds("unshare", "--net", "--uts", *CABLE):
        skip("no network namespace can be made")
    main()
