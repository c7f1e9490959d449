"""Each form of an OpenSpiel policy is asked in the way that it knows."""

import json
import random

import pytest

import efce

pyspiel = pytest.importorskip("pyspiel")
policies = pytest.importorskip("open_spiel.python.policy")
scores = pytest.importorskip("open_spiel.python.algorithms.expected_game_score")
mccfr = pytest.importorskip("open_spiel.python.algorithms.outcome_sampling_mccfr")

GOOFSPIEL = "goofspiel(num_cards=3,imp_info=True,returns_type=total_points)"
REPEATED = "repeated_game(stage_game=matrix_pd(),num_repetitions=3)"


def payoffs(game, blueprint):
    return efce.check(game, blueprint)["payoffs"]["blueprint"]


def values_of(game, policy):
    asked = policy if game.get_type().dynamics.name == "SIMULTANEOUS" else [policy, policy]
    return pytest.approx(list(scores.policy_value(game.new_initial_state(), asked)))


def random_table(game):
    """A TabularPolicy in Python, and what it pays."""
    draw = random.Random(1)
    policy = policies.TabularPolicy(game)
    for row in policy.action_probability_array:
        row *= [draw.random() for _ in row]
        row /= row.sum()
    return policy, values_of(game, policy)


def forms_of(name):
    game = pyspiel.load_game(name)
    is_simultaneous = game.get_type().dynamics.name == "SIMULTANEOUS"
    return [game] + [pyspiel.convert_to_turn_based(game) for _ in range(is_simultaneous)]


@pytest.mark.parametrize("name", ["kuhn_poker", GOOFSPIEL, REPEATED])
def test_a_dict_is_a_policy_also_after_json(name):
    forms = forms_of(name)
    for form in forms:
        policy, expected = random_table(form)
        pairs = policy.to_dict()
        dicts = {key: dict(row) for key, row in pairs.items()}
        for table in (pairs, dicts):
            assert payoffs(forms[0], table) == expected
            assert payoffs(forms[0], json.loads(json.dumps(table))) == expected
        assert payoffs(forms[0], pyspiel.TabularPolicy(pairs)) == expected


def test_a_dict_for_a_repeated_game_may_have_its_information_state_strings():
    game = pyspiel.load_game("repeated_game(stage_game=matrix_pd(),num_repetitions=2)")
    state = game.new_initial_state()
    table = {state.information_state_string(0): {0: 1}}
    for actions in ([0, 0], [0, 1], [1, 0], [1, 1]):
        table[policies.child(state, actions).information_state_string(0)] = {1: 1}
    assert payoffs(game, table) == [6, 6]


@pytest.mark.parametrize("row", [{"Pass": 1.0}, [(0, 0.5), (0, 0.5), (1, 0.5)], [(0.5, 1)]])
def test_an_action_of_a_dict_is_a_number_and_comes_once(row):
    game = pyspiel.load_game("kuhn_poker")
    table = policies.TabularPolicy(game).to_dict() | {"0": row}
    with pytest.raises(efce.InputError, match="each action's number once"):
        efce.check(game, table)


def test_a_partial_table_plays_its_rows_and_elsewhere_its_default():
    forms = forms_of(GOOFSPIEL)
    for form in forms:
        policy, expected = random_table(form)
        table = policies.python_policy_to_pyspiel_policy(policy).policy_table()
        assert payoffs(forms[0], pyspiel.PartialTabularPolicy(table)) == expected
        some = dict(sorted(table.items())[::2])
        behind = pyspiel.TabularPolicy(table)
        assert payoffs(forms[0], pyspiel.PartialTabularPolicy(some, behind)) == expected
        nested = pyspiel.PartialTabularPolicy(table)
        assert payoffs(forms[0], pyspiel.PartialTabularPolicy({}, nested)) == expected
        for key in table.keys() - some.keys():
            legal = policy.legal_actions_mask[policy.state_lookup[key]]
            policy.policy_for_key(key)[:] = legal / legal.sum()
        assert payoffs(forms[0], pyspiel.PartialTabularPolicy(some)) == values_of(form, policy)


def test_a_partial_table_whose_keys_miss_does_not_turn_uniform_in_silence():
    game, in_turns = forms_of(GOOFSPIEL)
    table = policies.python_policy_to_pyspiel_policy(random_table(game)[0]).policy_table()
    with pytest.raises(efce.InputError, match="would play only its default"):
        efce.check(in_turns, pyspiel.PartialTabularPolicy(table))
    poker = pyspiel.load_game("kuhn_poker")
    first, second = (pyspiel.PartialTabularPolicy({key: [(1, 1.0)]}) for key in ("0", "0b"))
    efce.check(poker, (first, second))
    with pytest.raises(efce.InputError, match="would play only its default"):
        efce.check(poker, (second, first))
    with pytest.warns(efce.RunWarning, match="such as '0B'"):
        efce.check(poker, pyspiel.PartialTabularPolicy({"0": [(1, 1.0)], "0B": [(1, 1.0)]}))


def test_a_solver_of_another_game_does_not_turn_uniform_in_silence():
    game, other = pyspiel.load_game("tiny_hanabi"), pyspiel.load_game("kuhn_poker")
    native, in_python = (
        pyspiel.OutcomeSamplingMCCFRSolver(other),
        mccfr.OutcomeSamplingSolver(other),
    )
    native.run_iteration()
    in_python.iteration()
    for solver in (native, in_python):
        efce.check(other, solver.average_policy())
        with pytest.warns(efce.RunWarning, match="plays uniformly everywhere"):
            efce.check(game, solver.average_policy())


def test_policies_without_a_table_serve_a_simultaneous_game():
    game = pyspiel.load_game("matrix_pd")
    pair = pyspiel.PreferredActionPolicy([1, 0]), pyspiel.UniformPolicy()
    assert payoffs(game, pair) == [5.5, 0.5]


@pytest.mark.parametrize("name", ["kuhn_poker", GOOFSPIEL])
def test_action_probabilities_need_not_take_the_player(name):
    forms = forms_of(name)
    table, expected = random_table(forms[-1])

    class StateAlone:
        def action_probabilities(self, state):
            return table.action_probabilities(state)

    class Tempered:
        def action_probabilities(self, state, temperature=1.0):
            assert temperature == 1
            return list(table.action_probabilities(state).items())

    class ByKeyword:
        game = forms[-1]

        def action_probabilities(self, state, *, player_id):
            return table.action_probabilities(state, player_id)

    for policy in (StateAlone(), Tempered(), ByKeyword()):
        assert payoffs(forms[0], policy) == expected


def test_the_noise_of_a_solver_is_no_negative_probability():
    game = pyspiel.load_game("kuhn_poker")
    policy = policies.TabularPolicy(game)
    policy.action_probability_array[:] = [-6e-9, 1]
    table = {key: {0: -3e-17, 1: 1, 2: -1e-12} for key in policy.state_lookup}
    for blueprint in (policy, table):
        assert payoffs(game, blueprint) == pytest.approx([0, 0])
