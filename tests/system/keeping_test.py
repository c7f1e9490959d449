"""No command loses work: a good table, a moved folder, an edited file."""

import shutil

import harness
from harness import JITTERED, SHERIFF, battleship, case, efg, take_or_pass

CELLS = {"game": battleship(4, 3), "blueprint": JITTERED, "subgames": {"rounds": 1}}
TIGHT_AND_SHORT = ["--set", "solver.tolerance=1e-9", "--set", "solver.max_iterations=5"]


class Keeping(harness.Case):
    def test_a_tighter_and_shorter_rerun_keeps_the_better_plan_and_bound(self):
        for method in ["auto", "regret"]:
            first = self.refined(**CELLS, solver={"method": method})["welfare"]
            self.assertAlmostEqual(first["refined"], -0.828, 3)
            again = self.json("run", "job.yaml", *TIGHT_AND_SHORT)
            self.assertTrue(again["fully_safe"] and again["subgames"]["refined_now"] > 0)
            self.assertGreaterEqual(again["welfare"]["refined"], first["refined"] - 1e-14)
            self.assertLessEqual(again["welfare"]["upper_bound"], first["upper_bound"] + 1e-14)

    def test_welfare_that_a_tighter_safety_tolerance_costs_is_owned_up_to(self):
        # On a long line of moves polishing fails, and the tolerance sustains much of the welfare.
        line = efg(self.write("line.efg", take_or_pass(40)))
        solver = {"method": "regret", "max_iterations": 20_000}
        self.refined(game=line, blueprint=JITTERED, subgames={"depth": 0}, solver=solver)
        safer = [*TIGHT_AND_SHORT, "--set", "safety.tolerance=1e-9"]
        self.assert_refused(["aggregate", "job", *safer], "`efce run job` refines them", code=1)
        self.assertRegex(self.efce("run", "job.yaml", *safer).stderr, r"cost \d[\d.]* of welfare")

    def test_a_solve_keeps_its_better_plan_too(self):
        first = self.refined(command="solve", game=SHERIFF, solver={"method": "regret"})
        stored = self.plan("job")
        limits = [*TIGHT_AND_SHORT, "--set", "safety.tolerance=1e-4"]
        again = self.json("solve", "job.yaml", *limits, code=3)
        self.assertEqual(again["welfare"]["refined"], first["welfare"]["refined"])
        self.assertEqual(self.plan("job"), stored)

    def test_a_moved_folder_goes_on_where_it_is(self):
        self.efce("prepare", self.job("first", **case("random_7")))
        self.efce("solve", self.job("second", **case("random_7")))
        for name in ["first", "second"]:
            shutil.move(self.folder / name, self.folder / f"moved {name}")
            for source in [f"moved {name}/job.yaml", f"moved {name}"]:
                self.assertTrue(self.json("run", source)["complete"])
            self.assertEqual(self.json("status", f"moved {name}")["state"], "complete")
        self.assertFalse((self.folder / "runs").exists())
        self.efce("run", "moved first", "--set", "output=copy")
        self.assertEqual(self.plan("copy"), self.plan("moved first"))
        self.assert_refused(["run", "."], "is not a run folder")

    def test_another_job_is_told_by_the_keys_that_differ(self):
        job = self.job(**CELLS)
        self.efce("prepare", job)
        other = ["--set", "game.width=3", "--set", "blueprint.seed=2", "--set", "solver.seed=5"]
        keys = "job: blueprint.seed is 1 there and 2 here; game.width is 4 there and 3 here\\."
        for words in [["run", job], ["run", job, "--preflight"], ["refine", "job"]]:
            self.assert_refused([*words, *other], keys)
        self.assert_refused(["solve", job], "the folder of an `efce run`")
        self.assertIn("solver.seed is 1 there and 5", self.efce("status", job, *other).stderr)
        self.assertEqual(self.efce("status", job).stderr, "")

        stored = self.folder / "job/job.yaml"
        stored.write_text(stored.read_text().replace("shots: 3", "shots: 2"))
        self.assert_refused(["run", stored], "game.shots is 3 there and 2 here")

    def test_an_export_keeps_the_edited_file_beside_it(self):
        export = ["export", self.job(**CELLS), "--behaviour", "b.csv"]
        self.efce(*export)
        self.assertNotIn("kept", self.json(*export))
        fresh = (self.folder / "b.csv").read_text()
        for copy in ["b.csv.bak", "b.csv.bak2"]:
            self.write("b.csv", fresh + f"# for {copy}\n")
            self.assertIn(f"kept in {copy}\n", self.efce(*export, "--quiet").stderr)
            self.assertEqual((self.folder / "b.csv").read_text(), fresh)
        for copy in ["b.csv.bak", "b.csv.bak2"]:
            self.assertEqual((self.folder / copy).read_text(), fresh + f"# for {copy}\n")


if __name__ == "__main__":
    harness.main()
