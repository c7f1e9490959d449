"""What the tests of the package share."""

import json
import subprocess
import sys
from pathlib import Path

import efce

ROOT = Path(__file__).resolve().parents[2]
CHICKEN = ROOT / "examples/chicken.nfg"
WIDER = ROOT / "tests/data/reference/wider"
SHIPS = {"name": "battleship", "width": 4, "shots": 3}
SMALL = {"name": "battleship", "width": 3, "shots": 2}
ROUND = {"rounds": 1}
# It would take hours.
ENDLESS = {
    "game": {"name": "battleship", "width": 5, "shots": 3},
    "blueprint": {"kind": "jittered"},
    "subgames": ROUND,
    "safety": {"tolerance": 1e-12},
    "solver": {"method": "regret", "tolerance": 1e-12, "max_iterations": 10**12},
}


class Trade(efce.Game):
    """The built-in game of that name, with five values."""

    players = ("seller", "buyer")

    def turn(self, moves):
        match moves:
            case () | (_,):
                return efce.Chance(range(5))
            case (cost, _):
                return efce.Decision("seller", cost, range(5))
            case (_, value, price):
                return efce.Decision("buyer", (value, price), ["buy", "leave"])
            case (cost, value, price, "buy"):
                return efce.Payoffs(price - cost, value - price)
        return efce.Payoffs(0, 0)


def command(*words):
    """The JSON of the command that the package installs."""
    program = [sys.executable, "-m", "efce", *map(str, words), "--json"]
    return json.loads(subprocess.run(program, capture_output=True, check=False).stdout)
