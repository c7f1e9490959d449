"""The calls give what the commands give, and fail as they do."""

import ast
import gc
import inspect
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import efce
from support import CHICKEN, ENDLESS, ROOT, ROUND, SHIPS, SMALL, command


def test_a_run_is_the_commands(ships):
    assert ships.welfare == pytest.approx(-0.84375, abs=3e-4)
    assert sum(ships.payoffs) == pytest.approx(ships.welfare)
    assert ships.summary == json.loads((ships.folder / "summary.json").read_text())
    Path("job.yaml").write_text(json.dumps({"game": SHIPS, "subgames": ROUND}))
    assert command("run", "job.yaml") == ships.summary
    assert efce.open("runs/job").summary == ships.summary
    assert (
        command("check", "job.yaml") == efce.check("job.yaml") == efce.check(SHIPS, subgames=ROUND)
    )


def test_sections_amend_a_job_file_and_paths_start_from_the_working_directory():
    Path("jobs").mkdir()
    job = {"game": SMALL, "solver": {"max_iterations": 5000}, "output": "named"}
    Path("jobs/job.yaml").write_text(json.dumps(job))
    odd = Path("a 'b' #\"é\".csv")
    command("export", "jobs/job.yaml", "--behaviour", odd)
    solver = {"weights": np.array([1, 0.5]), "tolerance": np.float32(0.25), "max_seconds": None}
    result = efce.run("jobs/job.yaml", {"kind": "behaviour", "path": odd}, solver=solver)
    assert result.folder == Path("named").absolute()
    asked = result.summary["job"]["solver"]
    assert (asked["weights"], asked["tolerance"], asked["max_iterations"]) == ([1, 0.5], 0.25, 5000)


def test_a_temporary_folder_lives_as_long_as_its_result():
    result = efce.solve(CHICKEN)
    folder, mediator, kept = result.folder, result.mediator(), result.save("kept")
    with pytest.raises(TypeError, match="temporary"):
        pickle.dumps(result)
    del result
    assert (folder / "result.h5").exists()
    del mediator
    gc.collect()
    assert list(Path("tmp").iterdir()) == []
    assert (
        efce.report(efce.solve(CHICKEN)).read_text()
        == efce.report(efce.solve(CHICKEN), "a.html").read_text()
    )
    assert pickle.loads(pickle.dumps(kept)).welfare == pytest.approx(10.5)


def test_an_output_is_resumed_and_never_overwritten():
    for refined_now in (9, 0):
        result = efce.run(SMALL, subgames=ROUND, output="out")
        assert result.summary["subgames"]["refined_now"] == refined_now
    with pytest.raises(efce.InputError, match="belongs to another job"):
        efce.solve(CHICKEN, output="out")
    assert efce.solve(CHICKEN, output="out", fresh=True).equilibrium


def test_a_result_never_stands_for_a_later_run_in_its_folder():
    # Both games have the same plan.
    stale, _ = (efce.solve(([[pay]], [[0]]), output="out", fresh=True) for pay in (1, 2))
    assert stale.payoffs == (1, 0)
    for use in [
        efce.compare,
        efce.report,
        pickle.dumps,
        efce.Result.strategy,
        lambda result: result.save("kept"),
        lambda result: efce.check(([[1]], [[0]]), result),
        lambda result: efce.sweep(([[1]], [[0]]), {"blueprint": [result]}),
    ]:
        with pytest.raises(efce.ValidationError, match="has changed since it was opened"):
            use(stale)


def test_a_result_is_a_blueprint(ships):
    assert efce.check(SHIPS, ships)["welfare"]["blueprint"] == pytest.approx(ships.welfare)
    deeper = efce.run(SHIPS, blueprint=ships, subgames={"depth": 0})
    assert deeper.summary["welfare"]["blueprint"] == pytest.approx(ships.welfare)
    assert deeper.welfare > ships.welfare + 0.1
    poker = efce.solve({"name": "kuhn"})
    assert efce.check({"name": "kuhn"}, poker)["equilibrium"]
    assert efce.run({"name": "kuhn"}, poker).summary["equilibrium"]
    with pytest.raises(efce.InputError, match="^the job: under a cut, a game with chance"):
        efce.run({"name": "kuhn"}, poker, subgames={"depth": 3})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"game": 3}, "game must be a dict"),
        ({"game": "kuhn_poker"}, "pyspiel.load_game"),
        ({"game": ([[1, 2]], [[1], [2]])}, "two matrices"),
        ({"game": ([[1]], [[np.inf]])}, "finite"),
        ({"game": [[(3, 3), (0, 5)], [(5, 0), (1, 1)]]}, "a table of payoff pairs"),
        ({"game": (((3, 3), (0, 5)), ((5, 0), (1, 1)))}, "a table of payoff pairs"),
        ({"game": ([[1, 2]], [[3, 4]]), "blueprint": [1, 0]}, "a 1 by 2 matrix of joint"),
        ({"game": ([[1, 2]], [[3, 4]]), "blueprint": [[1, 1]]}, "sum to 1"),
        ({"game": {}}, "^the job: game.name is missing"),
        ({"game": "lost.efg"}, "lost.efg"),
        ({"game": SMALL | {"width": 2.5}}, "game.width must be a whole number"),
        ({"blueprint": "uniform"}, "blueprint must be a dict"),
        ({"solver": "lp"}, "solver must be a dict"),
        ({"solver": {"tolerance": float("nan")}}, "solver.tolerance must be"),
        ({"solver": {"seed": object()}}, "seed cannot be"),
        ({"safety": {"concpet": "efce"}}, "unknown key 'concpet'"),
        ({"threads": 0}, "threads must be"),
        ({"ranks": 1.5}, "ranks must be"),
        ({"max_memory": "lots"}, "lots"),
        ({"max_memory": 1000}, "memory"),
        ({"max_seconds": -1}, "max_seconds must be"),
        ({"output": ""}, "output must be"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(efce.InputError, match=cause):
        efce.run(**{"game": SMALL} | arguments)
    assert list(Path("tmp").iterdir()) == []


def test_errors_are_of_four_kinds_with_the_commands_messages():
    terms = {
        "--set 'solver.method=magic'": "solver['method']",
        "efce run out": 'efce.run("out")',
        "efce aggregate out": 'efce.run("out")',
    }

    def assert_as_the_command(kind, call, *words):
        with pytest.raises(kind) as raised:
            call()
        answer = command(*words)
        error, message = raised.value, answer["error"]
        for of_the_command, of_python in terms.items():
            message = message.replace(of_the_command, of_python)
        assert (error.exit_code, error.kind) == (answer["exit_code"], answer["error_kind"])
        assert str(error) == message

    wrong = {"method": "magic"}
    words = ["run", CHICKEN, "--set", "solver.method=magic"]
    assert_as_the_command(efce.InputError, lambda: efce.run(CHICKEN, solver=wrong), *words)
    command("prepare", CHICKEN, "--output", "out")
    assert_as_the_command(efce.IncompleteError, lambda: efce.open("out"), "report", "out")
    efce.run("out")
    Path("out/result.h5").write_text("rubbish")
    assert_as_the_command(efce.ValidationError, lambda: efce.open("out"), "report", "out")
    below_a_file = "out/run.json/more"
    words = ["run", CHICKEN, "--output", below_a_file]
    assert_as_the_command(efce.SystemError, lambda: efce.run(CHICKEN, output=below_a_file), *words)
    with pytest.raises(TypeError, match="'thread'"):
        efce.run(CHICKEN, thread=1)


def test_limits_give_a_warning_or_an_error_with_the_best_plan():
    few = {"method": "pdhg", "max_iterations": 2}
    with pytest.warns(efce.RunWarning, match="converg") as caught:
        assert "0 of 16 subgames converged" in repr(efce.run(SHIPS, subgames=ROUND, solver=few))
    assert caught[0].filename == __file__
    with pytest.raises(efce.UnfinishedSolveError) as raised:
        efce.solve(SHIPS, solver=few)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
    assert "NOT FINISHED" in repr(raised.value.result)
    assert len(raised.value.result.strategy()) > 1000
    with pytest.raises(efce.IncompleteError, match="stopped while"):
        efce.run(**ENDLESS, max_seconds=0.2)


def test_a_sweep_and_a_comparison_are_the_commands_table(ships):
    values = {"game.loss_multiplier": np.array([2, -1]), "solver.weights": [(1, 1), (1, 0)]}
    with pytest.warns(efce.RunWarning, match="game.loss_multiplier must be"):
        table = efce.sweep(SHIPS, values, subgames=ROUND, output="grid")
    assert list(table.state) == ["complete", "complete", "failed", "failed"]
    assert list(table["solver.weights"]) == [(1, 1), (1, 0)] * 2
    assert table.refined_welfare[0] == ships.welfare
    command("compare", "grid", "--csv", "grid.csv")
    written = pd.read_csv("grid.csv")
    assert list(written) == list(table)
    assert written.refined_payoff1.equals(table.refined_payoff1)
    assert "Against solver.weights" in efce.report("grid").read_text()

    solved = efce.sweep(CHICKEN, {"safety.concept": ("efce", "nfcce")}, solve=True)
    assert list(solved.refined_welfare) == pytest.approx([10.5, 10.5])
    assert list(efce.compare([ships, table.folder[1]]))[:2] == [
        "solver.weights",
        "blueprint_welfare",
    ]
    decks = efce.sweep({"name": "kuhn", "cards": 3}, {"game.cards": range(2, 5)})
    assert list(decks["game.cards"]) == [2, 3, 4]
    with pytest.raises(efce.InputError, match="efce.sweep"):
        efce.run("grid")
    with pytest.raises(efce.InputError, match="a sweep starts from a job or game file"):
        efce.sweep(ships.folder, {"solver.seed": [1, 2]})


def test_a_folder_of_the_first_release_opens():
    result = efce.open(shutil.copytree(ROOT / "tests/data/format-1", "old"))
    assert result.welfare == pytest.approx(8.121496123)
    assert len(result.plan()) == 35
    assert "8.1215" in repr(result)


def test_importing_needs_no_other_package():
    others = {"nashpy", "numpy", "pandas", "pygambit", "pyspiel", "quantecon", "tqdm"}
    check = f"import efce, sys; print({others} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True) == "set()\n"


def test_all_that_is_public_has_a_docstring_and_the_stub_names_what_the_module_has():
    for name in [*efce.__all__, "open", "SystemError"]:
        if inspect.isclass(value := getattr(efce, name)):
            members = [each for key, each in vars(value).items() if not key.startswith("_")]
            assert all(each.__doc__ for each in [value, *members]), name
        elif callable(value):
            assert value.__doc__, name

    def assert_described(value, body):
        described = {
            getattr(each, "name", None) or each.target.id: each
            for each in body
            if not isinstance(each, ast.Expr)
        }
        assert {name for name in dir(value) if name[0] != "_"} == described.keys() - {"__init__"}
        return described

    stub = ast.parse((Path(efce.__file__).parent / "_core.pyi").read_text()).body
    kinds = ast.ClassDef | ast.FunctionDef | ast.AnnAssign
    for name, node in assert_described(
        efce._core, [n for n in stub if isinstance(n, kinds)]
    ).items():
        if isinstance(node, ast.ClassDef):
            assert_described(getattr(efce._core, name), node.body)
