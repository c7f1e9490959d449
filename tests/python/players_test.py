"""Games of more than two players, and of one, from arrays and by name."""

import numpy as np
import pytest

import efce

KUHN = {"name": "kuhn", "cards": 3, "players": 3, "rake": 0.1}
ARRAYS = tuple(np.random.default_rng(1).normal(size=(3, 2, 3, 4)))


def aumann():
    """No Nash equilibrium pays anyone more than 1, and a mediator pays everyone 2."""
    table = np.zeros((2, 2, 3, 3))
    table[0, 0, 0] = table[1, 1, 2] = 0, 0, 3
    table[0, 0, 1] = table[1, 1, 1] = 2, 2, 2
    table[1, 0, 0], table[1, 0, 2] = (1, 0, 0), (0, 1, 0)
    return tuple(np.moveaxis(table, -1, 0))


def payoffs(game, blueprint):
    return efce.check(game, blueprint)["payoffs"]["blueprint"]


def test_each_player_chooses_along_their_own_axis():
    mixtures = [0.9, 0.1], [0.2, 0.3, 0.5], [0, 0.25, 0.75, 0]
    expected = np.einsum("pijk,i,j,k", ARRAYS, *mixtures)
    assert payoffs(ARRAYS, mixtures) == pytest.approx(expected)
    joint = np.random.default_rng(2).dirichlet(np.ones(24)).reshape(2, 3, 4)
    assert payoffs(ARRAYS, joint) == pytest.approx(np.einsum("pijk,ijk", ARRAYS, joint))
    assert efce.solve((np.array([1, 5, 2]),)).payoffs == pytest.approx((5,))


@pytest.mark.parametrize(
    ("game", "blueprint", "cause"),
    [
        (np.zeros((3, 3, 3, 3)), None, "could be an array for each player, or one table"),
        ((*ARRAYS[:2], ARRAYS[2].T), None, "all of one shape"),
        (tuple(np.zeros((13, *[1] * 13))), None, "13 players"),
        (ARRAYS, ([1, 0], [1, 0, 0]), "2 by 3 by 4"),
    ],
)
def test_arrays_that_are_in_doubt_are_refused(game, blueprint, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.check(game, blueprint)


def test_a_result_has_a_figure_and_columns_for_each_player():
    result = efce.solve(KUHN)
    assert len(result.players) == len(result.payoffs) == len(result.exploitability) == 3
    assert sum(result.payoffs) == pytest.approx(result.welfare)
    plan = result.plan()
    assert len(plan) == 655
    assert set(plan["action_label3"]) == {"", "check", "bet", "fold", "call"}
    assert set(result.strategy()["player"]) == {1, 2, 3}
    assert sum(result.advice("card1", "card2", "card3").values()) == pytest.approx(1)


def test_the_region_is_that_of_the_two_players_who_are_asked_for():
    game = aumann()
    assert efce.solve(game).payoffs == pytest.approx((2, 2, 2))
    region = efce.payoff_region(ARRAYS, players=(3, 1))
    best = [efce.solve(ARRAYS, solver={"weights": w}).welfare for w in ([0, 0, 1], [1, 0, 0])]
    assert region.max(axis=0) == pytest.approx(best, abs=1e-2)
    assert efce.payoff_region(ARRAYS, players=("Player 3", "Player 1")) == pytest.approx(region)
    for players in [(1, 1), (1, 4), (1, 2, 3), "12"]:
        with pytest.raises(efce.InputError, match="two of the game's 3"):
            efce.payoff_region(game, players=players)
