"""pygambit's games and profiles, against Gambit's own values."""

import contextlib
from pathlib import Path

import pytest

import efce
from support import CHICKEN, WIDER

gambit = pytest.importorskip("pygambit")

# pygambit carries these games from books and papers.
CATALOGUE = Path(gambit.__file__).with_name("catalog_data")
PUBLISHED = sorted(str(file.relative_to(CATALOGUE)) for file in CATALOGUE.rglob("*.[en]fg"))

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


def read_signals():
    Path("signals.efg").write_text(SIGNALS)
    return gambit.read_efg("signals.efg")


def payoffs_of(profile):
    players = profile.game.players
    if hasattr(profile, "payoffs"):
        return pytest.approx([float(profile.payoffs[player]) for player in players])
    return pytest.approx([float(profile.payoff(player)) for player in players])


def welfare_of(profile):
    return sum(float(profile.payoffs[player]) for player in profile.game.players)


def test_a_profile_pays_what_gambit_says():
    signals = read_signals()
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
    game = read_signals()
    # On the tree itself, release 16.3 finds a profile that is no equilibrium by its own measure.
    found = gambit.nash.lcp_solve(game, use_strategic=True)
    nash = (
        found.equilibria[0] if hasattr(found, "equilibria") else found.equilibrium
    ).as_behavior()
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
    three = tables.from_arrays([[[1, 2]]], [[[3, 4]]], [[[6, 5]]])
    assert efce.solve(three).payoffs == pytest.approx((1, 3, 6))


def test_a_release_that_is_too_old_is_refused_by_its_version(monkeypatch):
    monkeypatch.setattr(gambit, "__version__", "16.2.1")
    with pytest.raises(efce.InputError, match="16.3 or later, and this is 16.2.1"):
        efce.check(read_signals())


def unchecked_profile(monkeypatch, game, kind, mixtures):
    """Since release 17 Gambit refuses negative weights, so a stand-in holds them there."""
    is_behaviour = kind == "MixedBehaviorProfile"
    with contextlib.suppress(ValueError):
        make = game.mixed_behavior_profile if is_behaviour else game.mixed_strategy_profile
        return make(mixtures)

    class StandIn(dict):
        pass

    profile = StandIn()
    profile.game = game
    for player, own in zip(game.players, mixtures, strict=True):
        profile[player] = list(
            enumerate([list(enumerate(m)) for m in own] if is_behaviour else own)
        )
    monkeypatch.setattr(gambit, kind, StandIn)
    return profile


def test_the_noise_of_a_solver_is_no_negative_probability(monkeypatch):
    game = read_signals()
    exact = game.mixed_behavior_profile([[[1, 0], [0.2, 0.3, 0.5]], [[0.25, 0.75]]])
    mixtures = [[[1, -6e-9], [0.2, 0.3, 0.5]], [[0.25, 0.75]]]
    noisy = unchecked_profile(monkeypatch, game, "MixedBehaviorProfile", mixtures)
    assert efce.check(game, noisy)["payoffs"]["blueprint"] == payoffs_of(exact)
    mixtures = [[0, 0, -0.5, 0, 0, 1.5], [1, 0]]
    negative = unchecked_profile(monkeypatch, game, "MixedStrategyProfile", mixtures)
    with pytest.raises(efce.InputError, match="a probability of -0.5"):
        efce.check(game, negative)


def test_the_catalogue_is_there():
    assert len(PUBLISHED) >= 40


@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_game_is_refused_for_its_true_cause_or_does_as_well_as_nash(name):
    file = CATALOGUE / name
    game = (gambit.read_efg if file.suffix == ".efg" else gambit.read_nfg)(str(file))
    if not game.is_perfect_recall:
        with pytest.raises(efce.InputError, match="imperfect recall"):
            efce.solve(file)
        return
    if len(game.players) != 2:
        uniform = game.mixed_strategy_profile()
        assert efce.check(game, uniform)["payoffs"]["blueprint"] == payoffs_of(uniform)
        assert efce.solve(file).equilibrium
        return
    nash = max(gambit.nash.enummixed_solve(game).equilibria, key=welfare_of)
    judged = efce.check(game, nash)
    assert judged["equilibrium"] and judged["payoffs"]["blueprint"] == payoffs_of(nash)
    best = efce.solve(file)
    margin = 1e-4 * best.summary["game"]["payoff_range"]
    assert best.equilibrium and best.welfare >= welfare_of(nash) - margin
    if game.is_const_sum:
        # Every equilibrium of such a game pays its value.
        value = float(nash.payoffs[next(iter(game.players))])
        assert best.payoffs[0] == pytest.approx(value, abs=margin)
