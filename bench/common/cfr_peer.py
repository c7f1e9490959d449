"""Runs OpenSpiel's C++ CFR+ on Leduc poker, in the interpreter that has the peers.

Usage: cfr_peer.py ITERATIONS...
For each count, in ascending order, it prints the seconds so far and the average policy's NashConv.
"""

import importlib
import json
import sys
import time


def main() -> None:
    pyspiel = importlib.import_module("pyspiel")
    game = pyspiel.load_game("leduc_poker")
    solver = pyspiel.CFRPlusSolver(game)
    done, seconds = 0, 0.0
    for count in map(int, sys.argv[1:]):
        start = time.perf_counter()
        for _ in range(count - done):
            solver.evaluate_and_update_policy()
        done, seconds = count, seconds + time.perf_counter() - start
        print(json.dumps([seconds, pyspiel.nash_conv(game, solver.average_policy())]))


if __name__ == "__main__":
    main()
