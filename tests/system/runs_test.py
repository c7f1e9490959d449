"""What a run keeps, redoes and refuses, and runs from each kind of blueprint and objective."""

import json
import shutil

import h5py

import harness
from harness import JITTERED, SHERIFF, battleship, case, read_csv

SHIPS = {"game": battleship(4, 3), "subgames": {"rounds": 1}}
SMUGGLING = {"game": SHERIFF, "subgames": {"depth": 3}}


class Slips(harness.Case):
    def setUp(self):
        super().setUp()
        self.summary = self.refined(**SMUGGLING)

    def test_too_little_memory_to_validate_does_not_hang(self):
        self.assertTrue(self.json("aggregate", "job", "--max-memory", "8")["fully_safe"])

    def test_refused_settings_change_nothing(self):
        before = (self.folder / "job/job.yaml").read_text()
        change = ["--set", "solver.tolerance=1e-7"]
        self.assert_refused(["refine", "job", *change, "--only", "99"], "no subgame 99")
        for words in [["refine", "job"], ["run", "job.yaml"], ["prepare", "job.yaml"]]:
            self.assert_refused([*words, *change, "--max-memory", "8"], "cut deeper")
        self.assertEqual((self.folder / "job/job.yaml").read_text(), before)
        self.assertEqual(json.loads((self.folder / "job/summary.json").read_text()), self.summary)

    def test_exports_that_would_lose_something_are_refused(self):
        for words, cause in [
            (["--plan", "nowhere/plan.csv"], "does not exist"),
            (["--plan", "job"], "is a folder"),
            (["--plan", "-"], "name a file"),
            (["--subgames", "job/summary.json"], "own files"),
            (["--subgames", "job/shards/new.h5"], "own files"),
            (["--plan", "both.csv", "--subgames", "./both.csv"], "two exports"),
            (["--game", "game.efg", "--set", "game.max_items=5"], "another job"),
        ]:
            self.assert_refused(["export", "job", *words], cause)
        self.assertEqual(len(self.plan("job")), self.summary["game"]["plan_entries"])
        self.efce("export", "job", "--subgames", "job/subgames.csv")

    def test_the_stored_job_file_stands_for_its_folder(self):
        self.assertEqual(self.json("status", "job/job.yaml")["state"], "complete")

    def test_an_unexpected_flag_is_named(self):
        self.assert_refused(["status", "job", "--output", "other"], "'--output' is not expected")


class Identity(harness.Case):
    def test_a_second_run_refines_nothing(self):
        first = self.refined(**SMUGGLING)
        self.assertEqual(first, json.loads((self.folder / "job/summary.json").read_text()))
        self.assertEqual(first["subgames"]["refined_now"], 6)
        self.assertEqual(self.json("run", "job.yaml", "--fresh"), first)
        first["subgames"]["refined_now"] = 0
        self.assertEqual(self.json("run", "job.yaml"), first)
        self.assertEqual(self.json("aggregate", "job"), first)

    def test_another_job_is_refused_unless_fresh(self):
        self.refined(**SMUGGLING)
        before = (self.folder / "job/result.h5").read_bytes()
        for change in [
            "game.item_value=4",
            "blueprint.kind=jittered",
            "subgames.depth=2",
            "safety.bounds=paper",
            "solver.objective=none",
        ]:
            for words in [["run", "job.yaml"], ["refine", "job"], ["aggregate", "job"]]:
                self.assert_refused([*words, "--set", change], "another job")
        self.assert_refused(["solve", "job.yaml"], "another job")
        self.assertEqual((self.folder / "job/result.h5").read_bytes(), before)
        summary = self.json("run", "job.yaml", "--set", "subgames.depth=1", "--fresh")
        self.assertEqual(summary["subgames"]["total"], 1)
        self.assertEqual(len(list(self.folder.glob("job/shards/*"))), 1)

    def test_new_tolerances_keep_the_subgames_that_meet_them(self):
        solver = {"method": "regret", "tolerance": 1e-2}
        payoff_range = self.refined(**SHIPS, blueprint=JITTERED, solver=solver)["game"][
            "payoff_range"
        ]
        for change in ["solver.tolerance=0.1", "solver.method=lp", "solver.max_iterations=5"]:
            summary = self.json("run", "job.yaml", "--set", change)
            self.assertEqual(summary["subgames"]["refined_now"], 0)
        self.efce("export", "job", "--subgames", "subgames.csv")
        gaps = sorted(
            (float(row["upper_bound"]) - float(row["refined_welfare"]))
            / (payoff_range * (float(row["reach"]) + 1 / 16) / 2)
            for row in read_csv(self.folder / "subgames.csv")
        )
        summary = self.json("run", "job.yaml", "--set", f"solver.tolerance={sum(gaps[10:12]) / 2}")
        self.assertEqual(summary["subgames"]["refined_now"], 5)
        self.assert_converged_and_fully_safe(summary)

    def test_a_folder_works_when_moved_and_without_its_inputs(self):
        job = case("random_1")
        for part in ["game", "blueprint"]:
            job[part]["path"] = shutil.copy(job[part]["path"], self.folder)
        summary = self.refined(**job)
        plan = self.plan("job")
        for file in [job["game"]["path"], job["blueprint"]["path"], "job.yaml"]:
            (self.folder / file).unlink()
        shutil.copytree(self.folder / "job", self.folder / "a copy")
        (self.folder / "job").rename(self.folder / "moved")
        for folder in ["a copy", "moved"]:
            self.assertEqual(self.plan(folder), plan)
            self.assertEqual(self.json("aggregate", folder)["welfare"], summary["welfare"])

    def test_a_missing_shard_is_an_error_to_every_reader(self):
        self.refined(**SMUGGLING)
        (self.folder / "job/shards/000000.h5").unlink()
        for words in [
            ["query", "job", "--subgame", 0],
            ["query", "job", "--history", "n0 b0 pass"],
            ["query", "job", "--worst", 1000],
            ["export", "job", "--plan", "plan.csv"],
            ["play", "job", "--games", 1000],
            ["report", "job"],
            ["aggregate", "job"],
        ]:
            self.assert_refused(words, "000000.h5 is missing", code=3)
        self.assertFalse((self.folder / "plan.csv").exists())
        self.assertEqual(self.json("run", "job.yaml")["subgames"]["refined_now"], 1)


class Batches(harness.Case):
    def test_parts_of_a_batch_add_up_to_the_whole(self):
        game = {"name": "sheriff", "max_items": 1, "max_bribe": 15, "rounds": 3}
        job = {"game": game, "subgames": {"rounds": 2}, "blueprint": JITTERED}
        solver = {"method": "regret", "max_iterations": 40}
        whole = self.refined("whole", **job, solver=solver)
        self.assertEqual(whole["subgames"]["total"], 1024)
        self.assertLess(len(list(self.folder.glob("whole/shards/*"))), 1024 / 2)
        self.efce("prepare", self.job(**job, solver=solver))
        for only, count in [("1,1000", 2), ("0-1", 1)]:
            answer = self.json("refine", "job", "--only", only)
            self.assertEqual(answer["subgames"]["refined_now"], count)
        self.assert_refused(["aggregate", "job"], r"1021 of 1024 .*\(2-999,1001-1023\)", code=3)
        parts = [self.json("refine", "job", "--part", f"{k}/2")["subgames"] for k in range(2)]
        self.assertEqual(sum(part["refined_now"] for part in parts), 1021)
        self.assertEqual(self.json("aggregate", "job")["welfare"], whole["welfare"])
        hashes = []
        for folder in ["job", "whole"]:
            with h5py.File(self.folder / folder / "result.h5") as result:
                hashes.append(result["subgames/table_hash"][:].tolist())
        self.assertEqual(*hashes)


class Limits(harness.Case):
    def test_one_iteration_is_fully_safe_and_says_that_it_did_not_converge(self):
        for method in ["regret", "lp", "auto"]:
            job = self.job(**SHIPS, solver={"method": method, "max_iterations": 1})
            result = self.efce("run", job, "--fresh", "--json")
            summary = json.loads(result.stdout)
            self.assertTrue(summary["fully_safe"])
            self.assertEqual(summary["subgames"]["converged"], 0)
            self.assertIn("16 of 16 subgames did not converge", result.stderr)

    def test_a_solve_that_stops_early_says_how_far_off_it_is(self):
        for method in ["regret", "lp"]:
            job = self.job(game=SHERIFF, solver={"method": method, "max_iterations": 2})
            summary = self.json("solve", job, "--fresh", code=3)
            self.assertFalse(summary["complete"])
            distance = sum(summary["exploitability"]["refined"])
            self.assertAlmostEqual(summary["safety"]["total_excess"], distance, 12)
            self.assertIn(f"exploitabilities sum to {distance:.3g}", summary["error"])
            summary = self.json("solve", job, "--set", "solver.max_iterations=200000")
            self.assertTrue(summary["complete"] and summary["safe"])


class Objectives(harness.Case):
    def test_objective_none_is_safe_and_has_a_trace(self):
        plans = []
        for seed in [1, 2]:
            summary = self.refined(**SHIPS, solver={"objective": "none", "seed": seed})
            self.assertTrue(summary["safe"])
            self.assertEqual(summary["subgames"]["converged"], 16)
            trace = self.json("query", "job", "--subgame", 0)["trace"]
            iterations = [point["iteration"] for point in trace]
            self.assertGreater(len(trace), 1)
            self.assertEqual(iterations, sorted(set(iterations)))
            self.assertLess(trace[-1]["worst_violation"], trace[0]["worst_violation"])
            plans.append(self.plan("job"))
        self.assertTrue(plans[0] != plans[1] != self.plan("job", "--blueprint"))


class CorrelatedBlueprints(harness.Case):
    def test_a_refinement_can_be_refined_at_any_cut(self):
        first = self.refined("first", **SMUGGLING, safety={"bounds": "paper"})
        self.efce("export", "first", "--plan", "first.csv")
        plan = self.plan("first")
        for depth in [0, 1, 3, 4, 9]:
            plans = []
            for kind, path in [("run", "first"), ("plan", "first.csv")]:
                with self.subTest(depth=depth, kind=kind):
                    blueprint = {"kind": kind, "path": path}
                    second = self.refined(
                        game=SHERIFF, subgames={"depth": depth}, blueprint=blueprint
                    )
                    self.assert_converged_and_fully_safe(second)
                    self.assertTrue(self.plan("job", "--blueprint") == plan)
                    self.assertAlmostEqual(
                        second["welfare"]["blueprint"], first["welfare"]["refined"]
                    )
                    gains = (
                        second["exploitability"]["blueprint"],
                        first["exploitability"]["refined"],
                    )
                    for before, after in zip(*gains, strict=True):
                        self.assertAlmostEqual(before, after)
                    plans.append(self.plan("job"))
            self.assertTrue(plans[0] == plans[1])

    def test_a_run_does_not_need_the_run_that_it_came_from(self):
        self.refined("first", **SMUGGLING)
        summary = self.refined(**SMUGGLING, blueprint={"kind": "run", "path": "first"})
        shutil.rmtree(self.folder / "first")
        self.assertEqual(self.json("aggregate", "job")["welfare"], summary["welfare"])

    def test_refining_an_optimal_equilibrium_leaves_its_welfare(self):
        for job in [SMUGGLING, case("random_5"), {**SHIPS, "game": battleship(3, 2)}]:
            best = self.refined("best", "solve", game=job["game"])
            summary = self.refined(**{**job, "blueprint": {"kind": "run", "path": "best"}})
            self.assert_converged_and_fully_safe(summary)
            gain = summary["welfare"]["refined"] - best["welfare"]["refined"]
            self.assertLessEqual(abs(gain), 1e-3 * summary["game"]["payoff_range"])

    def test_a_run_of_another_game_is_refused(self):
        self.refined("first", **SMUGGLING)
        job = self.job(**SHIPS, blueprint={"kind": "run", "path": "first"})
        self.assert_refused(["run", job], "another game")

    def test_a_plan_that_is_none_is_refused_with_the_place(self):
        job = case("signalling")
        plan = self.plan(self.job(**job), "--blueprint")
        file = self.job(**job, blueprint={"kind": "plan", "path": "plan.csv"})
        for change, cause in [
            ({(2, 1, 1, 1): 0.2}, "consistency.*[12]:1"),
            ({(9, 1, 1, 1): 0.2}, "line 37: 9:1,1:1 is not a relevant pair"),
        ]:
            rows = [",".join(map(str, [*pair, value])) for pair, value in (plan | change).items()]
            self.write(
                "plan.csv", "\n".join(["infoset1,action1,infoset2,action2,probability", *rows])
            )
            self.assert_refused(["run", file], cause)
            self.assertFalse((self.folder / "job").exists())


if __name__ == "__main__":
    harness.main()
