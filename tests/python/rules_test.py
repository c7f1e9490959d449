"""Commitment against its textbook linear programs, and the other rules as Python gives them."""

import numpy as np
import pytest

import efce

optimize = pytest.importorskip("scipy.optimize")


def leaders_value(leader, follower):
    """One linear program for each action of the follower finds the best mixture that it answers."""
    rows, columns = leader.shape
    programs = (
        optimize.linprog(
            -leader[:, column],
            A_ub=(follower - follower[:, [column]]).T,
            b_ub=np.zeros(columns),
            A_eq=np.ones((1, rows)),
            b_eq=[1],
        )
        for column in range(columns)
    )
    return max(-program.fun for program in programs if program.success)


@pytest.mark.parametrize("seed", range(40))
def test_a_committed_leader_gets_the_strong_stackelberg_value(seed):
    random = np.random.default_rng(seed)
    payoffs = random.normal(size=(2, *random.integers(2, 9, size=2)))
    leader = seed % 2
    result = efce.solve(
        tuple(payoffs),
        safety={"committed": [leader + 1]},
        solver={"weights": [1 - leader, leader], "tolerance": 1e-7},
    )
    own, other = (payoffs[1].T, payoffs[0].T) if leader else payoffs
    assert result.welfare == pytest.approx(leaders_value(own, other), abs=1e-5)


def test_a_result_says_what_its_verdict_is_for():
    safety = {"mediator": "informed", "committed": [2], "floors": [None, -0.2]}
    result = efce.solve({"name": "kuhn"}, safety=safety, solver={"weights": [1, 0]})
    assert result.payoffs == pytest.approx((0.2, -0.2), abs=1e-3)
    assert "an EFCE of an informed mediator, player 2 committed, with floors" in repr(result)
    with pytest.raises(efce.InputError, match="out of reach"):
        efce.solve({"name": "kuhn"}, safety={"floors": (0, None)})


def test_cfr_is_openspiels_cfr_plus():
    pyspiel = pytest.importorskip("pyspiel")
    game = pyspiel.load_game("kuhn_poker(players=3)")
    solver = pyspiel.CFRPlusSolver(game)
    for _ in range(20):
        solver.evaluate_and_update_policy()
    theirs = efce.check(game, solver.tabular_average_policy())
    ours = efce.check(game, {"kind": "cfr", "iterations": 20})
    for figure in ("payoffs", "exploitability"):
        assert ours[figure]["blueprint"] == pytest.approx(theirs[figure]["blueprint"], abs=1e-6)
