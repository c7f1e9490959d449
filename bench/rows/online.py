"""The online mediator: how long the players wait for advice."""

import json
import subprocess
import sys
import time

from common.markdown import figure, header, megabytes, row, verdict
from common.program import PeakMemory
from common.setting import Setting


def online(setting: Setting) -> None:
    """One obedient game, with its subgame resolved as play enters it"""
    job = setting.games.large
    header("Job", "First advice", "Longest wait", "Subgames resolved", "Memory", "One, in < 2 GB")
    peak = PeakMemory(setting.efce.scratch)
    command = [*peak.prefix, str(setting.efce.path), "play", *job.words()]
    command += "--interactive", "--games", "1", "--quiet"
    waits = []
    asked = time.perf_counter()
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as play:
        assert play.stdin and play.stdout
        for line in play.stdout:
            event = json.loads(line)
            if event["event"] != "turn":
                break
            waits.append(time.perf_counter() - asked)
            asked = time.perf_counter()
            print('{"obey": true}', file=play.stdin, flush=True)
    if play.returncode != 0:
        sys.exit(f"{' '.join(command)}\nended with code {play.returncode}")
    row(
        job.name,
        f"{figure(waits[0])} s",
        f"{figure(max(waits))} s",
        event["subgames_entered"],
        megabytes(peak.bytes()),
        verdict(event["subgames_entered"] == 1 and peak.bytes() < 2e9),
    )
