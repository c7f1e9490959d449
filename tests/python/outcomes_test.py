"""Results and errors say how a call went in values, and messages name Python's own arguments."""

import pickle

import pytest

import efce

SHIPS = {"name": "battleship", "width": 4, "shots": 3}
JITTERED = {"kind": "jittered"}
SHORT = {"method": "pdhg", "max_iterations": 2}

needs_mpi = pytest.mark.skipif(not efce.HAS_MPI, reason="efce is built without MPI")
on_any_ranks = pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=needs_mpi)])


def test_a_result_has_its_terminations():
    assert efce.run(SHIPS, JITTERED, subgames={"rounds": 1}).optimal
    with pytest.warns(efce.RunWarning, match="did not converge"):
        result = efce.run(SHIPS, JITTERED, subgames={"rounds": 1}, solver=SHORT)
    assert not result.optimal
    assert set(result.subgames["termination"]) == {"iteration_limit"}
    assert result.summary["subgames"]["terminations"] == {"iteration_limit": 16}


@on_any_ranks
def test_an_error_has_its_kind_also_in_another_process(ranks, tmp_path):
    with pytest.raises(efce.UnfinishedSolveError) as unfinished:
        efce.solve(SHIPS, solver=SHORT, ranks=ranks, threads=1)
    assert not unfinished.value.result.optimal
    with pytest.raises(efce.IncompleteError, match=r"^stopped while [a-z ]+$") as stopped:
        efce.run(SHIPS, JITTERED, subgames={"rounds": 1}, max_seconds=0, ranks=ranks, threads=1)
    (tmp_path / "run.json").write_text('{"format_version": 1, "fingerprint": ""}')
    with pytest.raises(efce.IncompleteError) as incomplete:
        efce.open(tmp_path)
    errors = [pickle.loads(pickle.dumps(each.value)) for each in (unfinished, stopped, incomplete)]
    assert [error.kind for error in errors] == ["unfinished_solve", "stopped", "incomplete"]
    assert f'`efce.run("{tmp_path}")` finishes it' in str(incomplete.value)


@on_any_ranks
def test_a_folder_that_is_taken_is_refused_in_pythons_terms(ranks, tmp_path):
    efce.run({"name": "kuhn"}, output=tmp_path)
    with pytest.raises(efce.InputError, match="another `output=`, or give `fresh=True`") as error:
        efce.run({"name": "kuhn", "cards": 4}, output=tmp_path, ranks=ranks, threads=1)
    assert error.value.kind == "input"
    assert "--" not in str(error.value).replace(str(tmp_path), "")


def test_a_sweep_names_no_scratch_file():
    blueprints = [{"kind": "uniform"}, {"kind": "plan", "path": __file__}]
    with pytest.warns(efce.RunWarning, match="failed: the job: a game with chance"):
        table = efce.sweep({"name": "kuhn"}, {"blueprint": blueprints})
    assert table["error"][1].startswith("the job: ")


def test_a_bad_value_is_named_by_its_argument():
    with pytest.raises(efce.InputError, match=r"^solver\['method'\]: .* not 'a: #b'"):
        efce.run(SHIPS, solver={"method": "a: #b"})
    with pytest.raises(efce.InputError, match="^`max_memory=`: 'lots'"):
        efce.run(SHIPS, max_memory="lots")
    with pytest.raises(efce.InputError, match=r"^values\['game.width'\]: "):
        efce.sweep(SHIPS, {"game.width": []})
