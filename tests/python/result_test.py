"""A result's tables, advice and mediator agree with the commands."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import efce
from support import CHICKEN, command

KUHN = {"name": "kuhn", "cards": 4, "rake": 0.1}


def exported(result, flag):
    command("export", result.folder, flag, "table.csv")
    return pd.read_csv("table.csv")


def test_the_tables_are_those_that_export_writes(ships):
    for result in (ships, efce.run(KUHN, subgames={"depth": 3})):
        pd.testing.assert_frame_equal(
            result.subgames, exported(result, "--subgames"), check_dtype=False
        )
        pd.testing.assert_frame_equal(result.strategy(), exported(result, "--strategy"))
        plan = exported(result, "--plan")
        pd.testing.assert_frame_equal(result.plan()[list(plan)], plan)


def test_entries_have_their_labels(ships):
    whole, part = ships.plan(), ships.plan(subgame=3)
    assert len(whole) == ships.summary["game"]["plan_entries"]
    assert len(part) == ships.subgames.entries[3] == (whole.subgame == 3).sum()
    for row in [*part.iloc[::400].itertuples(), ships.plan(efce.TRUNK).iloc[2]]:
        pair = f"{row.infoset1}:{row.action1},{row.infoset2}:{row.action2}"
        stored = command("query", ships.folder, "--pair", pair)
        assert row.probability == stored["probability"]
        assert [(each["infoset_name"], each["action_label"]) for each in stored["sequences"]] == [
            (row.infoset_name1, row.action_label1),
            (row.infoset_name2, row.action_label2),
        ]
    for subgame in (16, -2):
        with pytest.raises(efce.InputError, match="subgame"):
            ships.plan(subgame)


def test_advice(ships):
    listed = command("query", ships.folder, "--history", "p0 p1 s2 s3")["advice"]
    moves = ["p0", "p1", "s2", "s3"]
    assert ships.advice(*moves) == {each["move"]: each["refined"] for each in listed}
    assert ships.advice(*moves, blueprint=True) == pytest.approx(
        dict.fromkeys(["s0", "s1", "s3"], 1 / 3)
    )
    assert ships.advice("p0", "p0", "s0") == {}
    with pytest.raises(efce.InputError, match="move 2: 'p9' is not a move"):
        ships.advice("p0", "p9")
    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(lambda _: ships.advice(*moves), range(40)))
    assert all(answer == answers[0] for answer in answers)


@pytest.mark.parametrize("concept", ["efce", "efcce", "nfcce"])
def test_the_mediator_is_the_one_of_the_command(concept):
    result = efce.solve(KUHN, safety={"concept": concept})
    words = [
        sys.executable,
        "-m",
        "efce",
        "play",
        result.folder,
        "--interactive",
        "--seed=7",
        "--games=9",
    ]
    lines = subprocess.check_output(words, input=b'{"obey": true}\n' * 200).splitlines()
    mediator = result.mediator(seed=7)
    assert len(lines) > 40
    for event in map(json.loads, lines):
        if event["event"] == "end":
            assert mediator.over and list(mediator.payoffs) == event["payoffs"]
            mediator.restart()
            continue
        assert (mediator.player, mediator.offer) == (event["player"], event["event"] == "offer")
        assert (mediator.advice, mediator.infoset) == (event.get("advice"), event.get("infoset"))
        assert mediator.moves == event.get("moves", [])
        mediator.play(mediator.advice)


def test_a_player_who_leaves_gets_no_advice(ships):
    mediator = ships.mediator(seed=1)
    advised = mediator.advice
    for mistake in (lambda: mediator.play("p9"), mediator.opt_out):
        with pytest.raises(efce.InputError):
            mistake()
    assert mediator.advice == advised
    mediator.play(next(move for move in mediator.moves if move != advised))
    mediator.obey()
    assert (mediator.player, mediator.advice) == (1, None)

    coarse = efce.solve(CHICKEN, safety={"concept": "nfcce"}).mediator()
    coarse.opt_out()
    coarse.obey()
    coarse.play("dare")
    with pytest.raises(efce.InputError, match="binding"):
        coarse.play(next(move for move in coarse.moves if move != coarse.advice))
    coarse.obey()
    with pytest.raises(efce.InputError, match="over"):
        coarse.obey()


def test_it_shows_its_summary_with_its_folder_as_text():
    result = efce.solve(CHICKEN, output="<i>")
    assert "an EFCE, fully safe" in repr(result)
    assert "<th>Welfare</th><td>7.5</td><td>10.5</td>" in result._repr_html_()
    assert "&lt;i&gt;" in result._repr_html_()
