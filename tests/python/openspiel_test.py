"""OpenSpiel's games and policies, against OpenSpiel's own values."""

import copy
import random
from pathlib import Path

import pytest

import efce
from support import CHICKEN

pyspiel = pytest.importorskip("pyspiel")
policies = pytest.importorskip("open_spiel.python.policy")
scores = pytest.importorskip("open_spiel.python.algorithms.expected_game_score")

SHERIFF = "sheriff(item_value=5.0,item_penalty=1.0,sheriff_penalty=1.0,max_bribe=2,num_rounds=2)"
GOOFSPIEL = "goofspiel(num_cards=3,imp_info=True,returns_type=total_points)"


def random_policy(game, seed):
    """It leaves out some actions, so that some infosets are never reached."""
    draw = random.Random(seed)
    policy = policies.TabularPolicy(game)
    for row, legal in zip(policy.action_probability_array, policy.legal_actions_mask, strict=True):
        row[:] = [draw.choice([1e-9, draw.random(), 1]) * is_legal for is_legal in legal]
        row[row < 1e-6 * row.max()] = 0
        row /= row.sum()
    return policy


def values_of(game, each):
    policy = copy.copy(each[0])
    for player, own in enumerate(each):
        for name in policy.states_per_player[player]:
            policy.policy_for_key(name)[:] = own.policy_for_key(name)
    asked = policy if game.get_type().dynamics.name == "SIMULTANEOUS" else each
    return pytest.approx(list(scores.policy_value(game.new_initial_state(), asked)), abs=1e-9)


@pytest.mark.parametrize(
    "name",
    [
        SHERIFF,
        "kuhn_poker",
        "tiny_hanabi",
        "matrix_rpsw",
        GOOFSPIEL,
        "first_sealed_auction(max_value=3)",
        "kuhn_poker(players=3)",
        "first_sealed_auction(max_value=2,players=3)",
        "goofspiel(num_cards=2,imp_info=True,players=4)",
    ],
)
def test_a_policy_pays_what_openspiel_says(name):
    game = pyspiel.load_game(name)
    each = [random_policy(game, 1 + player) for player in range(game.num_players())]
    shared = [each[0]] * len(each)
    assert efce.check(game, each[0])["payoffs"]["blueprint"] == values_of(game, shared)
    assert efce.check(game, each)["payoffs"]["blueprint"] == values_of(game, each)


def test_a_dict_is_a_policy():
    game = pyspiel.load_game(SHERIFF)
    first, second = random_policy(game, 1), random_policy(game, 2)
    tables = first.to_dict(), {name: dict(odds) for name, odds in second.to_dict().items()}
    assert efce.check(game, tables[0])["payoffs"]["blueprint"] == values_of(game, [first, first])
    assert efce.check(game, tables)["payoffs"]["blueprint"] == values_of(game, [first, second])
    with pytest.raises(efce.InputError, match="must map each information state"):
        efce.check(game, {"a state": [0.5, 0.5]})
    with pytest.raises(efce.InputError, match="gives player 2 nothing"):
        efce.check(game, {name: tables[0][name] for name in first.states_per_player[0]})


def test_infosets_and_actions_keep_their_names():
    game = pyspiel.load_game(GOOFSPIEL)
    table = policies.TabularPolicy(game)
    strategy = efce.run(game).strategy()
    for player in (0, 1):
        assert set(strategy[strategy.player == player + 1].infoset_name) == set(
            table.states_per_player[player]
        )
    assert "\n" in strategy.infoset_name[0]
    result = efce.solve(pyspiel.load_game("kuhn_poker"))
    assert list(result.advice()) == ["Deal:0", "Deal:1", "Deal:2"]
    assert result.advice("Deal:2", "Deal:0", "Bet")["Pass"] == pytest.approx(1)
    assert "[P0]Bid: 1" in efce.run(game).advice("Deal 1")


def test_a_game_is_the_built_in_one_with_the_same_rules():
    built_in = {"name": "sheriff", "max_items": 3, "max_bribe": 2, "rounds": 2}
    theirs, ours = efce.solve(pyspiel.load_game(SHERIFF)), efce.solve(built_in)
    assert theirs.summary["game"] == ours.summary["game"]
    assert theirs.welfare == pytest.approx(ours.welfare, abs=1e-2)
    other = efce.solve(pyspiel.load_game("kuhn_poker"))
    assert efce.compare([theirs, other])["game.path"][1].startswith("kuhn_poker() #")
    assert "<h1>sheriff(" in efce.report(theirs).read_text()


def test_the_policy_of_a_solver_serves_also_for_the_simultaneous_form():
    game = pyspiel.load_game(GOOFSPIEL)
    in_turns = pyspiel.convert_to_turn_based(game)
    solver = pyspiel.CFRSolver(in_turns)
    for _ in range(5):
        solver.evaluate_and_update_policy()
    expected = pyspiel.expected_returns(
        in_turns.new_initial_state(), solver.average_policy(), -1, True
    )
    in_python = policies.pyspiel_policy_to_python_policy(in_turns, solver.tabular_average_policy())
    for form in (game, in_turns):
        for policy in (solver.average_policy(), solver.tabular_average_policy(), in_python):
            assert efce.check(form, policy)["payoffs"]["blueprint"] == pytest.approx(expected)


def test_the_policy_is_asked_once_at_each_infoset_and_a_run_resumes():
    game = pyspiel.load_game("kuhn_poker")
    asked = []

    class Counted(policies.UniformRandomPolicy):
        def action_probabilities(self, state, player_id=None):
            asked.append(state.information_state_string(player_id))
            return super().action_probabilities(state, player_id)

    assert efce.run(game, Counted(game), output="out").summary["subgames"]["refined_now"] == 1
    assert len(asked) == len(set(asked)) == 12
    assert efce.run(game, Counted(game), output="out").summary["subgames"]["refined_now"] == 0


def test_with_perfect_information_histories_stand_in_for_strings_that_forget():
    game = pyspiel.load_game("goofspiel(num_cards=4,points_order=descending)")
    with pytest.warns(efce.RunWarning, match="each history is taken for an infoset"):
        judged = efce.check(game, policies.UniformRandomPolicy(game))
    assert judged["payoffs"]["blueprint"] == pytest.approx([0, 0])
    assert judged["game"]["sequences"] == [1 + 4 + 16 * 3 + 16 * 9 * 2] * 2


def test_strings_that_forget_give_the_game_that_remembers():
    with pytest.warns(efce.RunWarning, match="forget: after the moves .* built from each player's"):
        rebuilt = efce.check(pyspiel.load_game("liars_dice_ir(dice_sides=3)"))
    original = efce.check(pyspiel.load_game("liars_dice(dice_sides=3)"))
    assert (rebuilt["game"], rebuilt["exploitability"]) == (
        original["game"],
        original["exploitability"],
    )


class Observed(pyspiel.Game):
    """A game that gives its observations, and no information state strings."""

    def __init__(self, name):
        self.game = pyspiel.load_game(name)
        info = pyspiel.GameInfo(2, 2, self.game.num_players(), -1, 1, 0, 9)
        kind = self.game.get_type()
        flags = {"provides_information_state_string": False, "parameter_specification": {}}
        fields = (
            "short_name long_name dynamics chance_mode information utility reward_model "
            "max_num_players min_num_players provides_information_state_tensor "
            "provides_observation_string provides_observation_tensor"
        )
        own = pyspiel.GameType(**{field: getattr(kind, field) for field in fields.split()}, **flags)
        super().__init__(own, info, {})

    def new_initial_state(self):
        return self.game.new_initial_state()


@pytest.mark.parametrize("name", ["kuhn_poker", "kuhn_poker(players=3)", "tiny_hanabi", GOOFSPIEL])
def test_observations_give_the_infosets_that_the_strings_give(name):
    rebuilt, original = efce.check(Observed(name)), efce.check(pyspiel.load_game(name))
    assert rebuilt["game"] == original["game"]
    assert rebuilt["exploitability"] == original["exploitability"]


def test_a_game_without_strings_takes_a_policy_and_runs():
    game = pyspiel.load_game("coop_box_pushing(horizon=2)")
    result = efce.run(game, policies.UniformRandomPolicy(game))
    uniform = scores.policy_value(game.new_initial_state(), policies.UniformRandomPolicy(game))
    assert result.summary["payoffs"]["blueprint"] == pytest.approx(list(uniform))
    assert result.summary["fully_safe"]


def test_quotes_and_backslashes_in_names_stay_as_they_are():
    labels = ['a "b"', "c\\", "é, ü"]
    game = pyspiel.create_matrix_game("m", "m", labels, ["x"], [[1], [2], [3]], [[0], [0], [0]])
    assert efce.solve(game).advice() == pytest.approx(dict(zip(labels, [0, 0, 1], strict=True)))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("mfg_crowd_modelling", "mean-field game"),
        ("crossword", "OpenSpiel itself fails on it"),
        ("negotiation", "samples chance"),
    ],
)
def test_a_game_that_efce_cannot_take_is_refused(name, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.run(pyspiel.load_game(name))
    assert list(Path("tmp").iterdir()) == []


def test_the_time_limit_covers_the_walk():
    with pytest.raises(efce.IncompleteError, match="walking the game"):
        efce.run(pyspiel.load_game("connect_four"), max_seconds=0)


def test_a_policy_that_does_not_fit_is_refused():
    game = pyspiel.load_game("kuhn_poker")
    other = policies.TabularPolicy(pyspiel.load_game("tiny_hanabi"))
    with pytest.raises(efce.InputError, match="is it a policy of this game"):
        efce.run(game, other)
    smaller = policies.TabularPolicy(pyspiel.load_game("matrix_pd"))
    with pytest.raises(efce.InputError, match="is it a policy of this game"):
        efce.run(pyspiel.load_game("matrix_rps"), smaller)
    halved = policies.TabularPolicy(game)
    halved.policy_for_key("1b")[:] = [0.25, 0.25]
    with pytest.raises(efce.InputError, match=r"state '1b', the blueprint gives \[0.25, 0.25\]"):
        efce.run(game, halved)
    with pytest.raises(efce.InputError, match="an OpenSpiel policy"):
        efce.run(CHICKEN, halved)
