"""Our plans as OpenSpiel's own evaluators judge them."""

import numpy as np
import pytest

import efce
from efce._thinning import thinned

pyspiel = pytest.importorskip("pyspiel")

SHERIFF = "sheriff(item_value=5.0,num_rounds=1)"
GOOFSPIEL = "goofspiel(num_cards=3,imp_info=True,returns_type=total_points)"
GAMES = [SHERIFF, "kuhn_poker(players=3)", GOOFSPIEL, "matrix_bos", "tiny_hanabi"]


def assert_returns(game, bots, expected, games=2000):
    returns = np.array(
        [pyspiel.evaluate_bots(game.new_initial_state(), bots, seed) for seed in range(games)]
    )
    errors = returns.std(axis=0) / np.sqrt(games)
    assert (abs(returns.mean(axis=0) - expected) <= 4 * errors + 1e-3).all()


@pytest.mark.parametrize("name", GAMES)
def test_bots_earn_the_summarys_payoffs_and_a_solve_is_a_cce(name):
    game = pyspiel.load_game(name)
    result = efce.solve(game)
    assert_returns(game, result.bots(seed=1), result.payoffs)
    is_simultaneous = game.get_type().dynamics.name == "SIMULTANEOUS"
    in_turns = pyspiel.convert_to_turn_based(game) if is_simultaneous else game
    judged = pyspiel.cce_dist(in_turns, result.correlation_device())
    assert judged.dist_value <= result.summary["safety"]["allowed"]
    assert judged.on_policy_values == pytest.approx(result.payoffs, abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_thinning_keeps_the_mean_with_few_points(seed):
    draw = np.random.default_rng(seed)
    rank, count = draw.integers(1, 40), draw.integers(1, 2000)
    points = draw.integers(0, 2, (count, rank)) @ draw.normal(size=(rank, 50))
    weights = draw.random(count) ** 20
    fewer = thinned(points, weights := weights / weights.sum())
    assert fewer.min() >= 0 and np.count_nonzero(fewer) <= rank + 1
    assert [*(fewer @ points), fewer.sum()] == pytest.approx([*(weights @ points), 1], abs=1e-9)


@pytest.mark.parametrize("players", [2, 3])
def test_cce_dist_is_the_exploitability_under_nfcce(players):
    game = pyspiel.load_game(f"kuhn_poker(players={players})")
    result = efce.run(game, {"kind": "jittered"}, safety={"concept": "nfcce"})
    gains = pyspiel.cce_dist(game, result.correlation_device()).deviation_incentives
    assert min(gains) > 0.1
    assert gains == pytest.approx(result.exploitability, abs=1e-6)


def test_bots_play_under_a_cut_and_with_an_informed_mediator():
    game = pyspiel.load_game("leduc_poker(suit_isomorphism=True)")
    result = efce.run(game, subgames={"depth": 3}, solver={"weights": [1, 0]})
    assert_returns(game, result.bots(seed=2), result.payoffs)
    game = pyspiel.load_game("first_sealed_auction(max_value=3)")
    result = efce.solve(game, safety={"mediator": "informed"})
    assert_returns(game, result.bots(seed=2), result.payoffs)


@pytest.mark.parametrize("concept", ["efce", "efcce", "nfcce"])
@pytest.mark.parametrize("seat", [0, 1])
def test_against_a_stranger_a_bot_plays_its_part_of_the_mixture(concept, seat):
    game = pyspiel.load_game(SHERIFF)
    result = efce.solve(game, safety={"concept": concept})
    bots = result.bots(seed=1)
    bots[seat] = pyspiel.make_uniform_random_bot(seat, 1)
    expected = np.zeros(2)
    for probability, policy in result.correlation_device(whole=True):
        each = [policy, policy]
        each[seat] = pyspiel.UniformRandomPolicy(game)
        expected += probability * np.array(
            pyspiel.expected_returns(game.new_initial_state(), each, -1, True)
        )
    assert_returns(game, bots, expected, games=1000)


def test_a_seed_repeats_and_an_opened_result_knows_its_game():
    game = pyspiel.load_game("kuhn_poker")
    efce.solve(game, output="out")

    def returns(seed):
        bots = efce.open("out").bots(seed)
        return [pyspiel.evaluate_bots(game.new_initial_state(), bots, each) for each in range(50)]

    assert returns(1) == returns(1) != returns(2)
    assert pyspiel.cce_dist(game, efce.open("out").correlation_device()).dist_value < 1e-4


def test_another_game_is_refused():
    result, other = efce.solve(pyspiel.load_game("matrix_pd")), pyspiel.load_game("matrix_rps")
    with pytest.raises(efce.InputError, match="is it a result of this game"):
        result.bots()[0].step(other.new_initial_state())
    with pytest.raises(efce.InputError, match="no result of matrix_mp"):
        result.correlation_device(pyspiel.load_game("matrix_mp"))
    with pytest.raises(efce.InputError, match="give the game"):
        efce.solve({"name": "kuhn"}).correlation_device()
    with pytest.raises(efce.InputError, match="has no information state strings"):
        efce.solve(pyspiel.load_game("catch(rows=3,columns=3)")).correlation_device()
