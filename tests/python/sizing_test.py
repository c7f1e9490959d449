"""The calls that size a job up or read a plan, against the command's own answers."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

import efce
from support import ROUND, SHIPS, Trade, command

KUHN = {"name": "kuhn", "cards": 4}


def test_a_forecast_is_the_dry_run_and_writes_nothing():
    Path("job.yaml").write_text("game: {name: battleship, width: 4, shots: 3}")
    dry_run = command("run", "job.yaml", "--dry-run", "--threads=1", "--set=subgames.rounds=1")
    assert efce.forecast(SHIPS, subgames=ROUND, threads=1) == dry_run
    joint = efce.forecast(SHIPS, subgames=ROUND | {"joint": True}, solve=True, ranks=3)
    assert joint["memory"]["ranks"] == 3
    assert efce.forecast(Trade())["game"] == efce.run(Trade()).summary["game"]
    assert sorted(each.name for each in Path().iterdir()) == ["job.yaml", "tmp"]


def test_cuts_are_those_of_the_command():
    Path("job.yaml").write_text("game: {name: battleship, width: 4, shots: 3}")
    rows, table = command("cuts", "job.yaml", "--threads=1")["cuts"], efce.cuts(SHIPS, threads=1)
    assert list(table.depth) == [row["depth"] for row in rows]
    assert list(table.subgames) == [row["subgames"]["total"] for row in rows]
    assert list(table.peak_bytes) == [row["memory"]["peak_bytes"] for row in rows]
    assert table.obstacle.isna().all()


def test_a_cut_that_is_past_a_limit_has_only_its_obstacle():
    table = efce.cuts(KUHN, efce.run(KUHN))
    assert pd.isna(table.obstacle[0]) and table.subgames[0] == 1
    assert "cannot take a blueprint" in table.obstacle[1] and pd.isna(table.subgames[1])


def test_cfr_gives_the_blueprint_that_a_job_computes():
    blueprint = pickle.loads(pickle.dumps(efce.cfr({"name": "kuhn", "cards": 3}, iterations=500)))
    assert blueprint.payoffs == pytest.approx((-1 / 18, 1 / 18), abs=1e-3)
    assert 0 < sum(blueprint.exploitability) < 1e-3
    given = efce.run(Trade(), efce.cfr(Trade(), 30))
    assert given.plan().equals(efce.run(Trade(), {"kind": "cfr", "iterations": 30}).plan())
    with pytest.raises(efce.InputError, match="iterations"):
        efce.cfr(KUHN, iterations=0)


@pytest.mark.parametrize("players", [2, 3])
def test_an_entry_is_its_row_of_the_plan(players):
    result = efce.run(KUHN | {"players": players}, {"kind": "jittered"})
    for row in result.plan().sample(20, random_state=1).to_dict("records"):
        own = [(row[f"infoset{each + 1}"], row[f"action{each + 1}"]) for each in range(players)]
        assert result.entry(*own) == row["probability"]
    for wrong in [
        (),
        (1, 2),
        ((1, 1),),
        ((1, 9),) * players,
        ((1, 0),) * players,
        ((999, 1),) * players,
    ]:
        with pytest.raises(efce.InputError):
            result.entry(*wrong)


def test_the_mixture_is_the_commands(ships):
    result = efce.solve(Trade(), output="out")
    command("export", "out", "--mixture", "mixture.csv")
    pd.testing.assert_frame_equal(result.mixture(), pd.read_csv("mixture.csv"), rtol=1e-9, atol=0)
    with pytest.raises(efce.InputError, match="its trunk has a decision"):
        ships.mixture()
