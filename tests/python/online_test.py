"""A mediator that resolves subgames as play enters them."""

import os
import subprocess
import sys
import time

import pytest

import efce
from support import ENDLESS, ROUND, SHIPS, Trade

JITTERED = {"kind": "jittered"}


def advice_of(mediator, games):
    lines = []
    for _ in range(games):
        mediator.restart()
        while not mediator.over:
            lines.append((mediator.advice, mediator.converged))
            mediator.obey()
    return lines


@pytest.mark.parametrize("budget", [None, 1e6])
@pytest.mark.parametrize(("game", "cut"), [(SHIPS, ROUND), (Trade(), None)])
def test_with_time_enough_the_advice_is_that_of_a_run(game, cut, budget):
    online = efce.mediator(game, JITTERED, subgames=cut, seed=3, max_seconds=budget)
    stored = efce.run(game, JITTERED, subgames=cut).mediator(seed=3)
    assert advice_of(online, 40) == advice_of(stored, 40)


def enter_a_subgame(mediator):
    mediator.restart()
    while mediator.converged is None:
        mediator.restart() if mediator.over else mediator.obey()


def endless_mediator(**limits):
    return efce.mediator(**ENDLESS, seed=1, **limits)


def test_a_budget_ends_a_search_that_would_take_hours():
    mediator = endless_mediator(max_seconds=0.05)
    enter_a_subgame(mediator)
    while not mediator.over:
        assert mediator.converged is False and mediator.advice in mediator.moves
        mediator.obey()


def test_later_games_get_the_plan_that_was_finished_meanwhile_and_the_present_one_does_not():
    game = {"name": "battleship", "width": 4, "shots": 3}
    mediator = efce.mediator(game, JITTERED, subgames={"depth": 0}, max_seconds=0)
    assert mediator.converged is False
    while not mediator.converged:
        while not mediator.over:
            time.sleep(0.01)
            mediator.obey()
            assert mediator.converged is False
        mediator.restart()


def test_a_process_may_fork_and_exit_while_the_background_works():
    script = f"""
import efce, os
mediator = efce.mediator(**{ENDLESS}, seed=1, max_seconds=0.01, threads=1)
def play():
    for _ in range(5):
        mediator.restart()
        while not mediator.over:
            mediator.obey()
play()
if os.fork() == 0:
    play()
else:
    assert os.wait()[1] == 0
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_what_cannot_be_played_is_refused():
    with pytest.raises(efce.InputError, match="joint job cannot be resolved"):
        efce.mediator(SHIPS, subgames=ROUND | {"joint": True})
    with pytest.raises(efce.InputError, match="max_seconds must be a number"):
        efce.mediator(SHIPS, max_seconds=-1)
    assert os.listdir() == ["tmp"] and not os.listdir("tmp")


def test_the_class_keeps_its_old_names():
    from efce.mediator import Mediator

    assert Mediator is efce.Mediator is efce.mediator.Mediator
