"""pygambit's games and profiles, against Gambit's own values."""

import io

import pytest

import efce
from support import CHICKEN, WIDER

gambit = pytest.importorskip("pygambit")

# Its infosets are numbered out of order, and an outcome lies at an inner node.
SIGNALS = """EFG 2 R "Signals" { "Sender" "Receiver" } ""
c "" 1 "" { "strong" 1/3 "weak" 2/3 } 0
p "" 1 7 "is strong" { "beer" "quiche" } 1 "fee" { -1/2, 0 }
p "" 2 5 "saw beer" { "duel" "leave it" } 0
t "" 2 "a" { 1, 0 }
t "" 3 "b" { 3, 1 }
t "" 4 "c" { 0, 2 }
p "" 1 2 "is weak" { "beer" "quiche" "flee" } 0
p "" 2 5 "saw beer" { "duel" "leave it" } 0
t "" 5 "d" { 0, 1 }
t "" 6 "e" { 2, 0 }
t "" 7 "f" { 1, 3 }
t "" 0
"""


def payoffs_of(profile):
    players = profile.game.players
    if hasattr(profile, "payoffs"):
        return pytest.approx([float(profile.payoffs[player]) for player in players])
    return pytest.approx([float(profile.payoff(player)) for player in players])


def test_a_profile_pays_what_gambit_says():
    signals = gambit.read_efg(io.StringIO(SIGNALS))
    mixtures = [[[0.9, 0.1], [0.2, 0.3, 0.5]], [[0.25, 0.75]]]
    chicken = gambit.read_nfg(str(CHICKEN))
    for profile in [
        signals.mixed_behavior_profile(mixtures),
        signals.random_behavior_profile(denom=7),
        signals.random_strategy_profile(),
        gambit.read_efg(str(WIDER / "private_10.efg")).random_behavior_profile(),
        chicken.mixed_strategy_profile([[0.9, 0.1], [0.25, 0.75]]),
    ]:
        assert efce.check(profile.game, profile)["payoffs"]["blueprint"] == payoffs_of(profile)


def test_names_are_kept_and_a_nash_equilibrium_is_an_equilibrium():
    game = gambit.read_efg(io.StringIO(SIGNALS))
    found = gambit.nash.lcp_solve(game)
    nash = found.equilibria[0] if hasattr(found, "equilibria") else found.equilibrium
    result = efce.run(game, nash)
    assert efce.check(game, nash)["equilibrium"] and result.equilibrium
    assert set(result.strategy().infoset_name) == {"is strong", "is weak", "saw beer"}
    assert list(result.advice("strong", "beer", blueprint=True)) == ["duel", "leave it"]


def test_a_matrix_game():
    tables = getattr(gambit, "StrategicGame", gambit.Game)
    game = tables.from_arrays([[0, 7, -1], [2, 6, -1]], [[0, 2, -1], [7, 6, -1]])
    assert efce.solve(game).payoffs == pytest.approx((5.25, 5.25))
    other = gambit.read_nfg(str(CHICKEN)).mixed_strategy_profile()
    with pytest.raises(efce.InputError, match="another Gambit game"):
        efce.run(game, other)
    with pytest.raises(efce.InputError, match="not two players"):
        efce.run(tables.from_arrays(*[[[[0]]]] * 3))
