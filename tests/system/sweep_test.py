"""Sweeps: every combination is the run that its own job would give, whatever befalls the others."""

import json
import shutil

import harness
from harness import CHICKEN, DATA, ROOT, battleship, efg, read_csv

BASE = {"game": battleship(3, 2), "blueprint": {"kind": "jittered"}, "subgames": {"rounds": 1}}
GRID = {"game.loss_multiplier": [2, 5], "blueprint.seed": [1, 2]}
FIRST = "job/blueprint.seed=1,game.loss_multiplier=2"


def welfares(answer):
    return [run["welfare"]["refined"] for run in answer["runs"]]


def refined_now(answer):
    return [run["subgames"]["refined_now"] for run in answer["runs"]]


class Running(harness.Case):
    def test_it_gives_the_runs_of_its_jobs_and_does_only_what_is_missing(self):
        job = self.job(**BASE, sweep=GRID)
        self.assertEqual(len(self.json("run", job, "--dry-run")["runs"]), 4)
        self.assertFalse(any(run["equilibrium"] for run in self.json("check", job)["runs"]))
        self.assertFalse((self.folder / "job").exists())
        answer = self.json("run", job)
        self.assertTrue(answer["complete"] and answer["fully_safe"])
        self.assertEqual(answer["sweep"], {"folder": "job", "total": 4, "failed": 0})
        self.assertEqual(answer["runs"][0]["folder"], FIRST)
        last = {"game.loss_multiplier": 5, "blueprint.seed": 2}
        self.assertEqual(answer["runs"][3]["values"], last)
        settings = [f"--set={key}={value}" for key, value in last.items()]
        alone = self.json("run", self.job("alone", **BASE), *settings)
        self.assertEqual(alone["welfare"], answer["runs"][3]["welfare"])
        self.assertEqual(len(set(welfares(answer))), 4)

        (self.folder / FIRST / "shards/000003.h5").unlink()
        wider = self.job(**BASE, sweep={"blueprint.seed": [1, 2, 3], "game.loss_multiplier": [2]})
        self.assertIn("other combinations", self.efce("status", wider).stderr)
        self.assertEqual(refined_now(self.json("run", wider)), [1, 0, 9])
        (self.folder / "job").rename(self.folder / "moved")
        self.assertEqual(refined_now(self.json("run", "moved")), [0, 0, 0])

    def test_ranks_and_parts_give_the_same_runs(self):
        job = self.job(**BASE, sweep={"subgames.joint": [False, True]})
        expected = welfares(self.json("run", job, "--output", "whole"))
        self.assertEqual(welfares(self.json("run", job, "--output", "ranks", ranks=2)), expected)
        for part in (0, 1):
            answer = self.json("run", job, "--output", "parts", "--part", f"{part}/2")
            self.assertEqual(welfares(answer), [expected[part]])
        self.efce("prepare", job)
        shares = [self.json("refine", job, "--part", f"{part}/4")["runs"] for part in range(4)]
        self.assertEqual([len(share) for share in shares], [1, 1, 1, 0])
        self.assertLess(shares[0][0]["subgames"]["refined_now"], 9)
        self.assertEqual(self.json("status", job)["state"], "refined")
        self.assertEqual(welfares(self.json("aggregate", job)), expected)
        self.assert_refused(["run", self.job("one", **BASE), "--part", "0/2"], "efce refine")
        self.assert_refused(["refine", "job", "--only", 0], "this is a sweep")

    def check_failures(self, ranks):
        self.write("good.efg", CHICKEN)
        sweep = {"game.path": ["lost.efg", "good.efg"], "solver.tolerance": [7, 1e-4]}
        job = self.job(game=efg("good.efg"), sweep=sweep)
        answer = self.json("solve", job, code=2, ranks=ranks)
        self.assertEqual([run.get("exit_code") for run in answer["runs"]], [2, 2, 2, None])
        self.assertIn("job.yaml, line 2: solver.tolerance must be", answer["runs"][0]["error"])
        self.assertIn("lost.efg", answer["runs"][1]["error"])
        self.assertAlmostEqual(answer["runs"][3]["welfare"]["refined"], 10.5, 9)
        status = self.json("status", job)
        self.assertEqual(status["state"], "failed")
        self.assertEqual([run["state"] for run in status["runs"]], ["failed"] * 3 + ["complete"])
        compared = self.json("compare", "job")
        self.assertEqual((len(compared["runs"]), len(compared["unfinished"])), (1, 3))
        self.efce("report", "job")
        self.assertIn("3 of 4 runs failed", (self.folder / "job/report.html").read_text("utf-8"))

        self.write("lost.efg", CHICKEN)
        self.assertEqual(self.json("solve", job, code=2, ranks=ranks)["sweep"]["failed"], 2)
        self.assertEqual(self.json("status", job)["runs"][1]["state"], "complete")
        self.assertFalse((self.folder / "job/report.html").exists())

    def test_a_failure_does_not_stop_the_others(self):
        self.check_failures(ranks=None)

    def test_nor_does_it_on_several_ranks(self):
        self.check_failures(ranks=2)
        job = self.job("big", **BASE | {"game": battleship(4, 3)}, sweep={"game.width": [7, 3]})
        answer = self.json("run", job, "--max-memory", "60M", code=2, ranks=2)
        self.assertIn("memory", answer["runs"][0]["error"])
        self.assertTrue(answer["runs"][1]["complete"])

    def test_a_stop_ends_the_whole_sweep_and_says_how_to_go_on(self):
        job = self.job(**BASE, sweep=GRID)
        answer = self.json("run", job, "--max-time", 0, code=3)
        self.assertIn("To go on", answer["error"])
        self.assertEqual([run["state"] for run in answer["runs"]], ["waiting"] * 4)
        self.assert_refused(["aggregate", job], "has not started")
        self.assertEqual(self.json("status", job)["state"], "incomplete")

    def test_the_runs_of_an_earlier_job_are_never_passed_off_as_the_sweeps(self):
        self.efce("run", self.job(**BASE, sweep={"blueprint.seed": [1]}))
        job = self.job(**BASE | {"game": battleship(2, 2)}, sweep={"blueprint.seed": [1, 2]})
        for words in (["run", job], ["prepare", job, "--preflight"]):
            self.assert_refused(words, "belongs to another job")
        self.assertEqual(self.json("status", "job")["state"], "complete")

        old = "job/blueprint.seed=1"
        self.efce(
            "run",
            job,
            "--set=sweep=null",
            "--set=blueprint.seed=2",
            "--output=job/blueprint.seed=2",
        )
        for stage in ("prepare", "refine", "aggregate"):
            self.assert_refused([stage, job], "belongs to another job")
        for answer in (
            self.json("status", job)["runs"][0],
            self.json("compare", job)["unfinished"][0],
        ):
            self.assertEqual(answer["state"], "failed")
        self.assertEqual(self.json("status", old)["state"], "complete")
        for flag in (
            "--set=blueprint.seed=2",
            "--set=blueprint=null",
            "--set=sweep.game.shots=[1]",
            "--fresh",
        ):
            self.assert_refused(["run", "job", flag], "run or prepare its job file")
        self.assert_refused(["compare", "job", "--csv", job], "cannot export")
        self.assertEqual(len(self.json("compare", *self.folder.glob("job/*"))["runs"]), 2)

        stopped = self.json("run", job, "--fresh", "--max-time", 0, code=3)
        self.assertNotIn("--fresh", stopped["error"])
        self.assertEqual(refined_now(self.json("run", job)), [4, 4])

    def test_a_run_and_a_sweep_do_not_take_each_others_folders(self):
        self.refined(**BASE)
        sweep = self.job("sweep", **BASE, sweep={"blueprint.seed": [1]})
        self.assert_refused(["run", sweep, "--output", "job"], "holds one run")
        earlier = "--set=blueprint={kind: run, path: job}"
        words = ["run", "job.yaml", earlier, "--set=sweep.solver.seed=[1]", "--fresh"]
        self.assert_refused(words, "would discard the input")
        self.efce("run", sweep, "--output", "job", "--fresh")
        self.assertFalse((self.folder / "job/result.h5").exists())
        self.assert_refused(["run", "job.yaml"], "holds a sweep")
        self.assert_refused(["play", "job"], "name one of its runs")
        self.assert_refused(["export", sweep, "--game", "g.efg"], "line 4: this is a sweep")
        self.write("job/job.yaml", "my own")
        self.assert_refused(["run", "job.yaml", "--fresh"], "would overwrite its job.yaml")
        (self.folder / "job/job.yaml").unlink()
        self.efce("report", "job")
        self.efce("run", "job.yaml", "--fresh")
        self.assertEqual(self.json("status", "job/blueprint.seed=1")["state"], "complete")
        (self.folder / "sweep").mkdir()
        self.write("sweep/sweep.json", "my own")
        self.assert_refused(["run", sweep, "--fresh"], "would overwrite its sweep.json")


class Comparing(harness.Case):
    def test_it_lists_the_keys_that_differ_and_then_the_results(self):
        first = self.refined("=a", **BASE)
        second = self.refined("b", **BASE, safety={"concept": "nfcce"}, solver={"weights": [1, 0]})
        answer = self.json("compare", "=a", "b", "--csv", "table.csv")
        self.assertEqual(answer["keys"], ["safety.concept", "solver.weights"])
        for summary, listed in zip([first, second], answer["runs"], strict=True):
            self.assertLessEqual(summary.items(), listed.items())
        rows = read_csv(self.folder / "table.csv")
        self.assertEqual(list(rows[1].values())[:2], ["nfcce", "[1, 0]"])
        self.assertEqual(float(rows[1]["refined_welfare"]), second["welfare"]["refined"])
        self.assertEqual(float(rows[0]["refined_payoff2"]), first["payoffs"]["refined"][1])
        self.assertEqual([row["folder"] for row in rows], ["'=a", "b"])
        self.assertRegex(self.efce("compare", "=a", "b").stdout, r"\nnfcce +\[1, 0\] .* b\n")

        self.assert_refused(["compare", "b", "--csv", "b/summary.json"], "the run's own files")
        self.assert_refused(["compare", "b", "nowhere"], "nowhere is not a run folder")
        self.write("b/result.h5", "rubbish")
        self.assertEqual(
            self.json("compare", "=a", "b", code=1)["unfinished"][0]["state"], "damaged"
        )

    def test_games_in_files_differ_by_their_contents(self):
        self.write("a.efg", CHICKEN)
        self.write("b.efg", CHICKEN.replace("6, 6", "5, 5"))
        for game in ("a.efg", "b.efg"):
            self.efce("solve", game)
        self.efce("run", "a.efg", "--output", "again")
        self.assertEqual(self.json("compare", "runs/a", "runs/b")["keys"], ["game.path"])
        self.assertEqual(self.json("compare", "runs/a", "again")["keys"], ["command"])

    def test_it_reads_the_stored_folders_of_a_run_and_of_a_sweep(self):
        shutil.copytree(DATA / "format-1-sweep", self.folder / "sweep")
        answer = self.json("compare", "sweep", DATA / "format-1")
        self.assertEqual([round(each, 6) for each in welfares(answer)], [10.5, 8.121496])
        self.assertEqual(answer["runs"][1]["job"]["game"]["name"], "efg")
        self.assertIn("safety.concept must be", answer["unfinished"][0]["error"])
        self.assertEqual(self.json("run", "sweep", code=2)["runs"][0]["subgames"]["refined_now"], 0)


class MatrixGames(harness.Case):
    def test_chicken_has_its_textbook_equilibrium(self):
        shutil.copy(ROOT / "examples/chicken.nfg", self.folder)
        summary = self.json("solve", "chicken.nfg")
        self.assertEqual(summary["job"]["game"], {"name": "nfg", "path": "inputs/game.nfg"})
        (self.folder / "chicken.nfg").unlink()
        plan = self.plan("runs/chicken")
        cells = [plan[1, row, 1, column] for row in (1, 2) for column in (1, 2)]
        self.assertEqual([round(cell, 9) for cell in cells], [0, 0.25, 0.25, 0.5])
        self.efce("report", "runs/chicken")
        self.assertIn("<h1>Chicken<", (self.folder / "runs/chicken/report.html").read_text("utf-8"))

    def test_another_matrix_is_another_job(self):
        text = (ROOT / "examples/chicken.nfg").read_text()
        job = self.job(game={"name": "nfg", "path": self.write("g.nfg", text).name})
        self.efce("run", job)
        self.write("g.nfg", text.replace("6 6", "6.0, 12/2"))
        self.assertEqual(
            json.loads(self.efce("run", job, "--json").stdout)["subgames"]["refined_now"], 0
        )
        self.write("g.nfg", text.replace("6 6", "5 6"))
        self.assert_refused(["run", job], "belongs to another job")


if __name__ == "__main__":
    harness.main()
