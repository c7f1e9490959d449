"""Matrix games and their blueprints are read as they are meant, or refused with the doubt."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import efce

A = np.array([[0.0, 3, 1], [4, 2, 9]])
B = np.array([[1.0, 5, 0], [7, 6, 8]])
ROWS, COLUMNS = ["up", "down"], ["left", "mid", "right"]
FRAMES = pd.DataFrame(A, ROWS, COLUMNS), pd.DataFrame(B, ROWS, COLUMNS)
X, Y = np.array([0.9, 0.1]), np.array([0.7, 0.3, 0])
JOINT = np.array([[0.5, 0.1, 0], [0.05, 0.2, 0.15]])
OF_MIXTURES = pytest.approx([X @ A @ Y, X @ B @ Y])
OF_JOINT = pytest.approx([(A * JOINT).sum(), (B * JOINT).sum()])
PAIRS = np.array([[(3, 3), (0, 5)], [(5, 0), (1, 1)]])


def payoffs(game, blueprint):
    return efce.check(game, blueprint)["payoffs"]["blueprint"]


def through_csv(frame, **options):
    return pd.read_csv(io.StringIO(frame.to_csv(**options)))


class Labelled:
    """It stands for an xarray.DataArray."""

    def __init__(self, table):
        self.table, self.shape = table, table.shape

    def __array__(self, dtype=None, copy=None):
        return self.table.to_numpy(dtype)

    def to_pandas(self):
        return self.table


def test_two_matrices_are_a_game():
    result = efce.solve((np.array([[0, 3, 1], [0, 2, 9]]), [[1, 5, 0], [1, 4, 0]]))
    assert result.payoffs == pytest.approx((3, 5))
    assert result.exploitability == pytest.approx((0, 0))
    assert result.advice(1) == pytest.approx({"1": 0, "2": 1, "3": 0})


def test_data_frames_give_their_labels():
    labels = {"index": ['a "b"', "c\\"], "columns": ["é", 2, "z"]}
    first = pd.DataFrame([[0, 3, 1], [0, 2, 9]], **labels)
    second = pd.DataFrame([[1, 5, 0], [1, 4, 0]], **labels)
    result = efce.solve((first, second))
    assert result.advice() == pytest.approx({'a "b"': 1, "c\\": 0})
    assert result.advice('a "b"') == pytest.approx({"é": 0, "2": 1, "z": 0})


@pytest.mark.parametrize("seed", range(9))
def test_matrices_take_mixed_strategies_and_joint_probabilities(seed):
    draw = np.random.default_rng(seed)
    rows, columns = 1 + seed % 3, 1 + seed // 3
    game = tuple(draw.normal(size=(2, rows, columns)))
    joint = draw.dirichlet(np.ones(rows * columns)).reshape(rows, columns)
    mixtures = joint.sum(axis=1), joint.sum(axis=0)
    for blueprint, odds in [(joint, joint), (mixtures, np.outer(*mixtures))]:
        expected = [(payoffs * odds).sum() for payoffs in game]
        assert efce.check(game, blueprint)["payoffs"]["blueprint"] == pytest.approx(expected)


def test_the_second_matrix_is_matched_by_its_labels():
    second = FRAMES[1].iloc[::-1, [2, 0, 1]]
    assert payoffs((FRAMES[0], second), (X, Y)) == OF_MIXTURES
    assert payoffs((Labelled(FRAMES[0]), Labelled(second)), (X, Y)) == OF_MIXTURES


@pytest.mark.parametrize(
    ("game", "mixtures"),
    [
        (FRAMES, (pd.Series(X, ROWS)[::-1], pd.Series(Y, COLUMNS).sort_values())),
        (FRAMES, [pd.Series(X).sort_values(), pd.Series(Y)]),
        (FRAMES, (X, pd.Series(["mid"] * 3 + ["left"] * 7).value_counts(normalize=True))),
        (FRAMES, ({"down": 0.1, "up": 0.9}, {"mid": 0.3, "left": 0.7})),
        (FRAMES, (Labelled(pd.Series(X, ROWS)[::-1]), Y)),
        ((A, B), (pd.Series(X)[::-1], pd.Series(Y, [1, 2, 3])[::-1])),
        ((A, B), ({"2": 0.1, "1": 0.9}, {1: 0.3, 0: 0.7})),
    ],
)
def test_mixed_strategies_are_matched_by_their_labels(game, mixtures):
    assert payoffs(game, mixtures) == OF_MIXTURES


def test_in_a_square_game_two_series_are_matched_too():
    game = tuple(pd.DataFrame(each[:, :2], ROWS, ROWS) for each in (A, B))
    assert payoffs(game, [pd.Series([1, 0], ROWS[::-1]), pd.Series([0, 1], ROWS[::-1])]) == [4, 7]


def test_joint_probabilities_are_matched_by_their_labels():
    shuffled = pd.DataFrame(JOINT, ROWS, COLUMNS).iloc[::-1, [1, 2, 0]]
    cells = shuffled.stack()
    for joint in (shuffled, through_csv(shuffled), cells, dict(cells[cells > 0])):
        assert payoffs(FRAMES, joint) == OF_JOINT
    assert payoffs((A, B), pd.DataFrame(JOINT).iloc[::-1, ::-1]) == OF_JOINT


@pytest.mark.parametrize("rows", [None, [10, 20], ROWS])
def test_an_index_that_was_read_as_a_column_is_the_index(rows):
    game = tuple(through_csv(pd.DataFrame(each, rows, COLUMNS)) for each in (A, B))
    result = efce.solve(game)
    assert result.payoffs == pytest.approx((9, 8))
    assert list(result.advice(list(result.advice())[1])) == COLUMNS
    assert list(result.advice()) == list(map(str, rows or [0, 1]))


def numbered(matrix, columns=COLUMNS, **options):
    return through_csv(pd.DataFrame(matrix, [10, 20], columns), **options)


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        ([numbered(each, index_label="bid") for each in (A, B)], "column 'bid' .* rows' labels"),
        ([numbered(A, [1, 2, 3], index_label="bid")] * 2, "column 'bid'"),
        ([through_csv(numbered(each)) for each in (A, B)], "column 'Unnamed: 0"),
        ([pd.DataFrame(each).reset_index() for each in (A, B)], "column 'index'"),
        ((FRAMES[0], FRAMES[1].rename(index={"up": "top"})), r"rows are \['up', 'down'\] and"),
        ((np.ma.masked_equal(A, 9), B), "player 1's matrix .* row 2, column 3 is masked"),
        ((A, list(np.ma.masked_equal(B, 5))), "player 2's matrix .* row 1, column 2 is masked"),
        (np.ma.masked_equal([A, B], 7), "player 2's matrix .* row 2, column 1 is masked"),
        ((FRAMES[0].astype("Int64").mask(A == 3), B), "row 1, column 2 is masked, missing"),
        ((A + 1j, B), "only real numbers"),
        (([pd.Series(A[0], COLUMNS), pd.Series(A[1], COLUMNS)[::-1]], B), "give one DataFrame"),
        (([[1, 2, 3], [4]], B), "only real numbers|one length"),
        (list(PAIRS), "could be two matrices or a table of payoff pairs"),
        (PAIRS, "could be two matrices or a table of payoff pairs"),
        (list(np.stack([A, B], axis=2)), "could be two matrices or a table of payoff pairs"),
        (np.stack([A.T, B.T], axis=2), r"shape \(3, 2, 2\).*moveaxis"),
        (A, r"\(a, -a\)"),
        ((A, B.T), "seems transposed, as QuantEcon keeps it"),
        ((FRAMES[0].iloc[:, :2], FRAMES[1].iloc[:, :2].T), "seems transposed"),
    ],
)
def test_a_doubt_about_the_matrices_is_named(game, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.check(game)


def test_a_list_of_two_arrays_with_two_columns_says_how_it_is_read():
    first, second = PAIRS[:, :, 0].copy(), PAIRS[:, :, 1].copy()
    with pytest.warns(efce.RunWarning, match="is read as two matrices") as caught:
        assert efce.solve([first, second]).payoffs == pytest.approx((1, 1))
    assert caught[0].filename == __file__
    assert efce.solve(tuple(np.moveaxis(PAIRS, 2, 0))).payoffs == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("game", "blueprint", "cause"),
    [
        (FRAMES, (pd.Series(X, ["top", "down"]), Y), "must be among the game's labels"),
        (FRAMES, (pd.Series(X, ["up", "up"]), Y), "labels that repeat"),
        ((A, B), (pd.Series(X, ROWS), Y), "the game has no labels"),
        ((A, B), pd.DataFrame(JOINT, ROWS, COLUMNS), "the game has no labels"),
        ((A, B), (X, {1: 1.0}), "from 0 or from 1"),
        ((A, B), (np.ma.masked_less(X, 0.5), Y), "mixed strategy .* masked"),
        ((A, B), np.ma.masked_equal(JOINT, 0.5), "row 1, column 1 is masked"),
        ((A, B), JOINT.T, "seems transposed"),
        ((A, B), JOINT + [[0.01, 0, -0.01], [0, 0, 0]], "the lowest is -0.01"),
    ],
)
def test_a_doubt_about_the_blueprint_is_named(game, blueprint, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.check(game, blueprint)


@pytest.mark.parametrize("game", [np.array([A, B]), np.ma.array([A, B], mask=False)])
def test_one_array_holds_both_matrices(game):
    assert payoffs(game, (X, Y)) == OF_MIXTURES


@pytest.mark.parametrize("noise", [-3e-17, -6e-9, -1e-7])
def test_the_noise_of_a_solver_is_no_negative_probability(noise):
    assert payoffs((A, B), (X, np.where(Y == 0, noise, Y))) == OF_MIXTURES
    assert payoffs((A, B), np.where(JOINT == 0, noise, JOINT)) == OF_JOINT
    with pytest.raises(efce.InputError, match="not probabilities"):
        efce.check((A, B), ([1.001, -0.001], Y))


def test_the_games_and_equilibria_of_nashpy():
    nashpy = pytest.importorskip("nashpy")
    draw = np.random.default_rng(1)
    found = []
    for _ in range(8):
        matrices = draw.normal(size=(2, 4, 3))
        game = nashpy.Game(*matrices)
        for first, second in game.vertex_enumeration():
            judged = efce.check(game, (first, second))
            assert judged["equilibrium"]
            assert judged["payoffs"]["blueprint"] == pytest.approx(first @ matrices @ second)
            found += [*first, *second]
    assert min(found) < 0
    assert payoffs(nashpy.Game([[1, 2], [3, 4]]), ([0, 1], [1, 0])) == [3, -3]


def test_a_game_of_quantecon_has_the_second_matrix_transposed():
    theory = pytest.importorskip("quantecon.game_theory")
    assert payoffs(theory.NormalFormGame(np.stack([A, B], axis=2)), (X, Y)) == OF_MIXTURES
    assert payoffs(theory.NormalFormGame(PAIRS), ([1, 0], [0, 1])) == [0, 5]
    table = np.random.default_rng(1).normal(size=(2, 3, 4, 3))
    assert payoffs(theory.NormalFormGame(table), ([0, 1], [0, 0, 1], [0, 1, 0, 0])) == list(
        table[1, 2, 1]
    )


def test_matrices_of_several_batches_are_written_cell_for_cell():
    game = tuple(np.random.default_rng(1).normal(size=(2, 301, 230)))
    for row, column in [(0, 229), (300, 0), (219, 217), (300, 229)]:
        pure = np.eye(301)[row], np.eye(230)[column]
        assert payoffs(game, pure) == pytest.approx([each[row, column] for each in game])


def test_the_time_limit_covers_the_matrices():
    with pytest.raises(efce.IncompleteError, match="stopped while reading player 1's matrix"):
        efce.run((A, B), max_seconds=0)
    assert list(Path("tmp").iterdir()) == []
