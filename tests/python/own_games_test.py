"""Games in plain Python: that they are the games they say, and that their mistakes are named."""

import copy
import enum
import itertools
import random
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import efce
from efce import Chance, Decision, Payoffs
from support import Trade, command


def game_of(turn, **members):
    return type("Mine", (efce.Game,), {"turn": lambda _, state: turn(state), **members})()


class Kuhn(efce.Game):
    """One outcome deals both cards, and a state is no tuple of moves."""

    def start(self):
        return {"cards": None, "bets": ""}

    def turn(self, state):
        cards, bets = state["cards"], state["bets"]
        if cards is None:
            return Chance({deal: Fraction(1, 6) for deal in itertools.permutations(range(3), 2)})
        if bets in ("", "p", "b", "pb"):
            return Decision(len(bets) % 2, f"{cards[len(bets) % 2]}{bets}", "pb")
        won = {"bp": 1, "pbp": -1}.get(bets, (1 + ("b" in bets)) * (-1) ** (cards[0] < cards[1]))
        return Payoffs(won, -won)

    def after(self, state, move):
        if state["cards"] is None:
            return state | {"cards": move}
        return state | {"bets": state["bets"] + move}


def test_trade_is_the_built_in_game_and_its_folder_needs_no_python():
    ours, built_in = efce.solve(Trade(), output="out"), efce.solve({"name": "trade", "values": 5})
    assert ours.welfare == pytest.approx(0.773333, abs=1e-3)
    assert ours.players == ("seller", "buyer")
    assert "seller gets" in repr(ours)
    assert ours.summary["game"] | {"players": 0} == built_in.summary["game"] | {"players": 0}
    assert sum(ours.advice(0, 4).values()) == pytest.approx(1)
    assert command("solve", "out")["subgames"]["refined_now"] == 0
    assert efce.solve(Trade(), output="out").summary["subgames"]["refined_now"] == 0
    assert "<h1>Trade</h1>" in efce.report(ours).read_text()


def test_a_game_with_states_of_its_own_has_kuhns_value():
    assert efce.solve(Kuhn()).payoffs == pytest.approx((-1 / 18, 1 / 18), abs=1e-4)


def test_a_function_is_a_blueprint_and_is_asked_only_where_its_own_moves_lead():
    asked = []

    def always_bet(decision):
        asked.append(decision.knows)
        return {"b": 1} if len(decision.knows) == 1 else {"p": 1}

    assert efce.check(Kuhn(), always_bet)["payoffs"]["blueprint"] == pytest.approx([1, -1])
    assert sorted(asked) == sorted(card + bets for card in "012" for bets in ("", "p", "b"))
    with pytest.raises(efce.InputError, match=r"moves \['\(0, 1\)'\], the blueprint gives \{'x'"):
        efce.check(Kuhn(), lambda _: {"x": 1})


@pytest.mark.parametrize("seed", range(12))
def test_uniform_play_of_a_random_game_pays_its_mean(seed):
    """Each player sees some of the moves, and lists their actions in any order."""
    players = 1 + seed % 3
    movers = random.Random(seed).choices(range(-1, players), k=5)

    def turn(moves):
        draw = random.Random(f"{seed} {moves}")
        if len(moves) == len(movers):
            return Payoffs(*(draw.random() for _ in range(players)))
        if (mover := movers[len(moves)]) < 0:
            return Chance({"x": 0.25, "y": 0.75})
        seen = [move for place, move in enumerate(moves) if movers[place] == mover or place % 2]
        return Decision(mover, (len(moves), *seen), draw.sample("abc", 3))

    def mean(moves):
        if isinstance(here := turn(moves), Payoffs):
            return here[0]
        odds = here.outcomes if isinstance(here, Chance) else {"a": 0.5, "b": 0.5}
        return sum(each * mean((*moves, move)) for move, each in odds.items())

    game = game_of(turn, players="ABC"[:players].replace("", " ").split())
    judged = efce.check(game, lambda _: {"a": 0.5, "b": 0.5})
    assert judged["payoffs"]["blueprint"][0] == pytest.approx(mean(()))


def test_any_label_comes_back_from_the_folder_as_the_same_game():
    labels = ['a "b"', "c\\", "é\r\nü", "\0", "“x”", "", "<b>"]
    game = game_of(
        lambda moves: Payoffs(len(moves[0]), 0) if moves else Decision(0, "\\\r", labels),
        players=('"one"', "<two>"),
    )
    result = efce.solve(game, output="out")
    assert result.advice()['a "b"'] == pytest.approx(1)
    assert command("solve", "out")["subgames"]["refined_now"] == 0
    assert "<two>" not in result._repr_html_() + efce.report(result).read_text()


def test_sets_give_the_same_game_in_every_process():
    Path("game.py").write_text("""
import dataclasses, efce
View = dataclasses.make_dataclass("View", ["cards"], frozen=True)
NOTHING = object()
class Sets(efce.Game):
    def turn(self, moves):
        if moves:
            return efce.Payoffs(len(moves[0]), 0)
        return efce.Decision(0, (frozenset("abcdef"), View(frozenset("ghijk")), NOTHING),
                             {"x", "yy", "zzz", "wwww"})
print(efce.solve(Sets(), output="out").summary["subgames"]["refined_now"])
""")
    printed = [
        subprocess.check_output(["env", f"PYTHONHASHSEED={seed}", sys.executable, "game.py"])
        for seed in (1, 2)
    ]
    assert printed == [b"1\n", b"0\n"]


def after_two_moves(last):
    """Player 2 does not see the first move."""

    def turn(moves):
        if len(moves) == 2:
            return last(moves)
        return Payoffs(0, 0) if len(moves) > 2 else Decision(len(moves), (), "lr")

    return turn


@pytest.mark.parametrize(
    ("last", "cause"),
    [
        (
            lambda _: Decision(0, "lost", "xy"),
            r"\['r', 'l'\], there is imperfect recall: Player 1 knows 'lost', just as after the "
            r"moves \['l', 'l'\]",
        ),
        (lambda _: Decision(1, (), "lr"), r"\['l', 'l'\], there is imperfect recall: Player 2"),
        (
            lambda moves: Decision(1, moves[1], "xy" + "z" * (moves[0] == "r")),
            r"\['r', 'l'\], Player 2 knows 'l' and has the actions \['x', 'y', 'z'\], but after "
            r"the moves \['l', 'l'\] knows the same and has \['x', 'y'\]",
        ),
        (lambda _: Chance({1: 0.5, 2: 0.4}), r"\['l', 'l'\], .* sum to 0.9, not 1"),
        (lambda _: Chance({1: 1.5, 2: -0.5}), "must be numbers from 0 to 1"),
        (lambda _: Chance({1: "half"}), "must be numbers from 0 to 1"),
        (lambda _: Chance([("h", 0.9), ("t", 0.1)]), "look like pairs of an outcome and its"),
        (lambda _: Decision(0, object(), "x"), r"\['l', 'l'\], turn gave .* compare by its value"),
        (lambda _: Chance({}), "there are no outcomes"),
        (lambda moves: Decision(0, moves, []), "there are no actions"),
        (lambda moves: Decision(0, moves, 3), "must be a list of moves"),
        (lambda moves: Decision(0, moves, "xx"), "an action stands twice"),
        (
            lambda moves: Decision(2, moves, "x"),
            "the player is 2, and must be an index from 0 to 1",
        ),
        (lambda moves: Decision("me", moves, "x"), "the player is 'me'"),
        (lambda moves: Decision(0, list(moves), "x"), "must be hashable"),
        (lambda _: Payoffs(1), r"\['l', 'l'\], the payoffs are \[1\]"),
        (lambda _: Payoffs((1, 2)), "each as an argument of its own"),
        (lambda _: Payoffs(1, float("nan")), "must be a finite number"),
        (lambda _: None, r"\['l', 'l'\], turn gives None"),
        (lambda _: (1, 2), "turn gives .* efce.Payoffs at the end"),
    ],
)
def test_a_mistake_is_named_with_the_moves_that_lead_there(last, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.solve(game_of(after_two_moves(last)))


@pytest.mark.parametrize(
    "game",
    [
        game_of(lambda moves: Decision(0, moves, "ab")),
        game_of(
            lambda count: Payoffs(0, 0) if count < 0 else Decision(count % 2, count, "ab"),
            start=lambda _: 0,
            after=lambda _, count, move: count + 1 if move == "b" else -1,
        ),
    ],
)
def test_a_game_without_an_end_is_refused_with_a_line_that_goes_on(game):
    with pytest.raises(efce.InputError, match=r"no end.*still goes on after the moves \['[ab]', "):
        efce.solve(game)


def test_what_is_no_game_is_refused():
    def in_place(_, state, move):
        state.append(move)
        return state

    turn = after_two_moves(lambda _: Payoffs(0, 0))
    with pytest.raises(efce.InputError, match="`after` has changed its argument"):
        efce.solve(game_of(turn, start=lambda _: [], after=in_place))

    def shallow(_, state, move):
        state["moves"].append(move)
        return dict(state)

    with pytest.raises(efce.InputError, match="`after` must change no part of its argument"):
        efce.solve(
            game_of(
                lambda state: turn(state["moves"]), start=lambda _: {"moves": []}, after=shallow
            )
        )
    for players in (2, "ab", ("a", "a"), ()):
        with pytest.raises(efce.InputError, match="players must be from 1 to 12 different names"):
            efce.solve(game_of(turn, players=players))
    with pytest.raises(efce.InputError, match=r"an instance, such as Trade\(\)"):
        efce.solve(Trade)


def test_players_may_be_an_enum_that_counts_from_one():
    side = enum.IntEnum("Side", "left right")
    game = game_of(
        lambda moves: Payoffs(*moves, 0) if moves else Decision(side.left, (), [0, 1]), players=side
    )
    result = efce.solve(game, solver={"weights": [-1, 0]})
    assert (result.players, result.payoffs) == (("left", "right"), pytest.approx((1, 0)))


def test_the_games_own_exception_gets_the_moves_as_a_note():
    with pytest.raises(ZeroDivisionError) as raised:
        efce.solve(game_of(after_two_moves(lambda moves: Payoffs(1 / (moves[0] == "l"), 0))))
    assert raised.value.__notes__ == ["This was in the game Mine, after the moves ['r', 'l']."]
    assert copy.deepcopy(Payoffs(1, 2)) == (1, 2)


def test_a_sweep_and_a_region_take_the_game():
    table = efce.sweep(Trade(), {"safety.mediator": ["sealed", "informed"]}, solve=True)
    assert list(table.refined_welfare) == pytest.approx([0.773333, 0.8], abs=1e-3)
    corners = efce.payoff_region(Kuhn(), players=("Player 2", "Player 1"))
    assert corners.tolist() == [pytest.approx([1 / 18, -1 / 18], abs=1e-3)]


@pytest.mark.skipif(not efce.HAS_MPI, reason="efce is built without MPI")
def test_ranks_take_the_game():
    assert efce.run(Trade(), ranks=2).plan().equals(efce.run(Trade()).plan())
