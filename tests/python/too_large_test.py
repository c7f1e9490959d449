"""A game that is too large is refused with its size, and limits hold while one is being read."""

import resource
import subprocess
import sys
import time

import pytest

import efce

pyspiel = pytest.importorskip("pyspiel")


def refusal_of(game):
    """From a process with little memory, so that taking the game on fails and does no harm."""
    script = f"""
import efce, numpy as np, pyspiel
try:
    efce.run({game}, max_seconds=60)
except efce.InputError as error:
    print(error)
"""
    return subprocess.check_output(
        ["env", "OPENBLAS_NUM_THREADS=1", sys.executable, "-c", script],
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30)),
    )


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("connect_four", "about"),
        ("nim", "about"),
        ("dark_hex", "about 2e+10 nodes, which would take 310 GiB"),
        ("chess", "over 1e+30 nodes"),
        ("goofspiel(num_cards=8,imp_info=True)", "about"),
        ("repeated_game(stage_game=matrix_pd(),num_repetitions=20)", "about 1e+12 nodes"),
    ],
)
def test_a_game_far_too_large_to_walk_is_refused(name, size):
    refusal = refusal_of(f"pyspiel.load_game({name!r})")
    assert f"too large to walk: by sampling, its tree has {size}" in refusal
    assert "The limit is 4 GiB" in refusal


@pytest.mark.parametrize("matrix", ["np.broadcast_to(1.0, (8000, 8000))", "[[1.0] * 8000] * 8000"])
def test_matrices_that_are_too_large_are_refused(matrix):
    refusal = refusal_of(f"({matrix},) * 2")
    assert "8,000 by 8,000 is 64,000,000 cells, and the limit is 50,000,000" in refusal


class Asked(Exception):
    pass


class Unready:
    def action_probabilities(self, state, player_id=None):
        raise Asked


@pytest.mark.parametrize(
    "name", ["tic_tac_toe", "liars_dice", "goofspiel(num_cards=5)", "nim(pile_sizes=1;3;5;5)"]
)
def test_a_large_game_that_can_be_walked_is_walked(name):
    with pytest.raises(Asked):
        efce.check(pyspiel.load_game(name), Unready())


@pytest.mark.parametrize(
    ("place", "value", "cause"),
    [
        ("efce._games.gauge.MOST_GAME_BYTES", 1000, "nodes take over"),
        ("efce._core.available_memory", lambda: 1000, "nodes fill the memory"),
    ],
)
def test_the_walk_itself_keeps_the_limits(monkeypatch, place, value, cause):
    monkeypatch.setattr("efce._process.watcher.TICK_SECONDS", 0)
    monkeypatch.setattr(place, value)
    with pytest.raises(efce.InputError, match=f"too large to walk: its first .* {cause}"):
        efce.check(pyspiel.load_game("leduc_poker"))


def test_a_game_too_large_for_the_memory_is_refused_before_the_walk(monkeypatch):
    monkeypatch.setattr("efce._core.available_memory", lambda: 10**7)
    with pytest.raises(efce.InputError, match="GB of memory or more. 0.01 GB are free"):
        efce.check(pyspiel.load_game("tic_tac_toe"), Unready())


def test_a_long_walk_is_announced_and_one_that_cannot_end_in_time_ends_at_once(monkeypatch):
    monkeypatch.setattr("efce._games.gauge._SECONDS_FOR_A_PACE", 0.2)
    monkeypatch.setattr("efce._games.gauge._LONG_SECONDS", 1)
    monkeypatch.setattr("efce._core.available_memory", lambda: 10**12)
    game = pyspiel.load_game("trade_comm")
    forecast = r"about 1e\+08 nodes, and walking them takes about \d+ minutes"
    with pytest.raises(efce.RunWarning, match=forecast):
        efce.check(game)
    with pytest.raises(efce.IncompleteError, match=f"as time is short: .* {forecast}"):
        efce.check(game, max_seconds=5)
    monkeypatch.setattr("efce._games.gauge._resident_bytes", iter([0, 0, 10**12]).__next__)
    with pytest.raises(efce.InputError, match="which at the rate of the first .* would take"):
        efce.check(game)


def test_a_slow_policy_is_not_asked_again_once_the_time_is_up(monkeypatch):
    clock = [0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])

    class Slow:
        def action_probabilities(self, state, player_id=None):
            clock[0] += 100
            return {0: 0.5, 1: 0.5}

    with pytest.raises(efce.IncompleteError, match="stopped while walking the game"):
        efce.check(pyspiel.load_game("kuhn_poker"), Slow(), max_seconds=250)
    assert clock == [300]
