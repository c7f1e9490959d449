"""Payoff regions: the tracing on polygons that are known, and then real games."""

import cmath
import csv
import math
import random

import numpy as np
import pytest

import efce
from efce._polygon import trace
from support import CHICKEN, WIDER


def traced(corners, tolerance, draw):
    """Of two corners that are equally far, a solver may give any point between."""
    questions = []

    def farthest(direction):
        questions.append(direction)
        reach = (np.array(corners) * direction.conjugate()).real
        best = np.array(corners)[reach > reach.max() - 1e-12]
        return best[0] + draw.random() * (best[-1] - best[0])

    return trace(farthest, lambda: tolerance), len(questions)


@pytest.mark.parametrize("seed", range(60))
def test_every_corner_is_found_with_two_questions_each(seed):
    draw = random.Random(seed)
    angles = sorted(draw.sample(range(72), 1 + seed % 12))
    turn, squeeze = cmath.rect(1, draw.choice([0, draw.random()])), draw.uniform(0.1, 1)
    on_a_circle = [cmath.rect(1, math.radians(5 * angle)) for angle in angles]
    corners = [3 + turn * complex(point.real, squeeze * point.imag) for point in on_a_circle]
    found, questions = traced(corners, 1e-9, draw)
    start = min(range(len(found)), key=lambda place: abs(found[place] - corners[0]))
    assert found[start:] + found[:start] == pytest.approx(corners)
    assert questions <= 2 * len(corners) + 3


def test_a_curve_is_traced_to_the_tolerance():
    circle = [cmath.rect(1, math.tau * step / 2000) for step in range(2000)]
    found, questions = traced(circle, 1e-2, random.Random(1))
    middles = [abs(one + other) / 2 for one, other in zip(found, np.roll(found, 1), strict=True)]
    assert min(middles) >= 1 - 2e-2
    assert questions <= 45


def test_chicken_and_a_game_with_one_value():
    corners = [[5.25, 5.25], [2, 7], [3.6, 3.6], [7, 2]]
    np.testing.assert_allclose(efce.payoff_region(CHICKEN), corners, atol=1e-9)
    np.testing.assert_allclose(efce.payoff_region({"name": "kuhn"}), [[-1 / 18, 1 / 18]], atol=1e-4)


def test_a_region_reaches_as_far_as_the_reference_optima():
    with open(WIDER / "expected.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["optimal"]]
    cases = sorted({row["case"] for row in rows if row["weight2"] != "1"})[::4]
    assert len(cases) >= 3
    regions = {}
    for row in (row for row in rows if row["case"] in cases):
        game, key = WIDER / f"{row['case']}.efg", (row["case"], row["concept"])
        if key not in regions:
            regions[key] = efce.payoff_region(game, row["concept"])
        reach = (regions[key] @ [float(row["weight1"]), float(row["weight2"])]).max()
        scale = efce.check(game)["game"]["payoff_scale"]
        assert reach == pytest.approx(float(row["optimal"]), abs=5e-4 * scale), row
