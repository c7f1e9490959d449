"""Joint runs: their folders, their readers, their limits and what they refuse."""

import json

import h5py

import harness
from harness import GOOFSPIEL, JITTERED, KUHN, battleship, efg, take_or_pass

CUT = {"rounds": 1, "joint": True}
SHIPS = {"game": battleship(3, 2), "blueprint": JITTERED, "subgames": CUT}


class Folder(harness.Case):
    def setUp(self):
        super().setUp()
        self.summary = self.refined(**SHIPS)

    def test_it_claims_what_one_process_does_and_more_than_subgames_apart(self):
        self.assert_converged_and_fully_safe(self.summary)
        whole = self.refined("whole", **SHIPS | {"subgames": {"depth": 0}})["welfare"]["refined"]
        self.assertAlmostEqual(self.summary["welfare"]["refined"], whole, delta=3e-4)
        self.assertGreaterEqual(self.summary["welfare"]["upper_bound"], whole - 3e-5)
        self.assertNotIn("may gain more", self.efce("run", "job").stdout)
        self.assertNotIn("may gain more", self.efce("run", "whole").stdout)
        apart = self.job("apart", **SHIPS | {"subgames": {"rounds": 1}})
        self.assertIn("may gain more", self.efce("run", apart).stdout)
        self.assertLess(self.json("run", apart)["welfare"]["refined"], whole - 0.05)

    def test_every_reader_sees_the_refined_trunk(self):
        welfare = self.summary["welfare"]["refined"]
        plan, blueprint = self.plan("job"), self.plan("job", "--blueprint")
        placements = [(1, a, 1, b) for a in (1, 2, 3) for b in (1, 2, 3)]
        pair = max(placements, key=lambda pair: plan[pair] - blueprint[pair])
        self.assertGreater(plan[pair], blueprint[pair] + 0.01)
        entry = self.json("query", "job", "--pair", "{}:{},{}:{}".format(*pair))
        self.assertEqual(entry["probability"], plan[pair])
        reached = self.json("query", "job", "--history", f"p{pair[1] - 1} p{pair[3] - 1}")
        self.assertAlmostEqual(reached["reach"]["refined"], plan[pair], 12)
        with h5py.File(self.folder / "job/result.h5") as result:
            self.assertIn(plan[pair], result["trunk/probability"][:])

        played = self.json("play", "job", "--games", 100_000)
        margin = 4.5 * sum(played["standard_errors"])
        self.assertAlmostEqual(sum(played["mean_payoffs"]), welfare, delta=margin)
        self.assertAlmostEqual(self.json("status", "job")["welfare"]["so_far"], welfare, 10)
        self.assertTrue(self.json("query", "job", "--subgame", 3)["converged"])
        self.assertEqual(len(self.json("query", "job", "--worst", 101)["triggers"]), 101)
        self.efce("export", "job", "--strategy", "strategy.csv")
        first = harness.read_csv(self.folder / "strategy.csv")[0]
        self.assertAlmostEqual(float(first["probability"]), plan[1, 1, 0, 0], 12)
        self.efce("report", "job")
        page = (self.folder / "job/report.html").read_text("utf-8")
        self.assertIn("The whole game", page)
        self.assertNotIn("while refining", page)

        later = self.job("later", **SHIPS | {"blueprint": {"kind": "run", "path": "job"}})
        checked = self.json("check", later)
        self.assertAlmostEqual(checked["welfare"]["blueprint"], welfare, 12)
        self.assert_converged_and_fully_safe(self.json("run", later))

    def test_it_is_done_again_only_if_it_must_be_and_then_to_the_same_bits(self):
        plan = self.plan("job")
        self.assertEqual(list(self.folder.glob("job/work/*")), [])
        looser = self.json("run", "job.yaml", "--set", "solver.tolerance=1e-2")
        self.assertEqual(looser["subgames"]["refined_now"], 0)
        for name, code, cause in [
            ("trunk.h5", 3, "is missing"),
            ("shards/000004.h5", 1, "damaged"),
        ]:
            file = self.folder / "job" / name
            file.unlink() if code == 3 else file.write_bytes(file.read_bytes()[:-1])
            self.assertNotEqual(self.json("status", "job")["state"], "complete")
            self.assert_refused(["aggregate", "job"], f"{name}.* {cause}", code=code)
            self.assertEqual(self.json("run", "job.yaml")["subgames"]["refined_now"], 9)
            self.assertEqual(self.plan("job"), plan)
        tighter = self.json("run", "job.yaml", "--set", "solver.tolerance=1e-7")["welfare"]
        self.assertLess(tighter["upper_bound"] - tighter["refined"], 3e-7)

    def test_the_validator_refuses_the_trunk_of_another_plan(self):
        self.efce("run", "job.yaml", "--output", "early", "--set", "solver.max_iterations=1")
        (self.folder / "early/trunk.h5").replace(self.folder / "job/trunk.h5")
        status = self.json("status", "job")
        self.assertEqual((status["state"], status["complete"]), ("incomplete", False))
        self.assertEqual(status["damaged_shards"], ["job/trunk.h5"])
        self.assert_refused(["aggregate", "job"], "not safe", code=1)

    def test_status_gives_no_verdict_on_tables_that_were_not_validated(self):
        self.efce("run", "job.yaml", "--output", "fine", "--set", "solver.tolerance=1e-7")
        for file in [self.folder / "fine/trunk.h5", *self.folder.glob("fine/shards/*")]:
            file.replace(self.folder / "job" / file.relative_to(self.folder / "fine"))
        self.assertEqual(self.json("status", "job")["state"], "refined")
        self.efce("aggregate", "job")
        self.assertEqual(self.json("status", "job")["state"], "complete")

    def test_what_takes_one_subgame_at_a_time_is_refused(self):
        for words, cause in [
            (["refine", "job", "--part", "0/2"], "joint run.*job array"),
            (["refine", "job", "--only", "1"], "joint run"),
            (["play", "job.yaml"], "joint job cannot be resolved"),
            (["export", "job", "--mps", "a.mps", "--subgame", 0], "joint job"),
            (["run", "job.yaml", "--set", "solver.method=regret"], "cannot share one problem"),
            (["run", "job.yaml", "--set", "solver.objective=none"], "objective: welfare"),
            (["run", "job.yaml", "--set", "subgames.joint=false"], "true there and false here"),
            (["refine", "job", "--set", "subgames.max_entries=99"], "cut.* cannot change"),
            (["aggregate", "job", "--set", "subgames=null"], "cut.* cannot change"),
            (["run", "job.yaml", "--set", "subgames.joint=2"], "must be true or false"),
        ]:
            self.assert_refused(words, cause)
        self.assertEqual(self.json("status", "job")["state"], "complete")
        self.assertEqual(self.efce("status", "job.yaml", "--set", "safety.bounds=paper").stderr, "")
        paper = self.efce("run", "job.yaml", "--set", "safety.bounds=paper", "--json")
        self.assertIn("does not apply", paper.stderr)
        self.assertEqual(json.loads(paper.stdout)["subgames"]["refined_now"], 0)


class Limits(harness.Case):
    def test_at_its_limit_it_is_fully_safe_and_goes_on_as_if_it_had_had_none(self):
        self.refined("free", **SHIPS)
        stopped = self.efce("run", self.job(**SHIPS), "--set", "solver.max_iterations=45", "--json")
        self.assertRegex(stopped.stderr, "joint run did not converge.*max_iterations")
        summary = json.loads(stopped.stdout)
        self.assertEqual((summary["fully_safe"], summary["subgames"]["converged"]), (True, 0))
        self.assertTrue((self.folder / "job/work/joint/all.checkpoint").exists())
        self.assertRegex(self.efce("run", "job.yaml").stderr, r"jointly; 60 iterations, violation")
        self.assertEqual(self.plan("job"), self.plan("free"))

    def test_it_goes_on_from_within_a_polishing_that_does_not_end_it(self):
        line = {"game": efg(self.write("line.efg", take_or_pass(40))), "blueprint": JITTERED}
        line["subgames"] = {"depth": 2, "joint": True}
        self.refined("free", **line, solver={"max_iterations": 5000})
        self.refined(**line, solver={"max_iterations": 2720})
        self.efce("run", "job.yaml", "--set", "solver.max_iterations=5000")
        self.assertEqual(self.plan("job"), self.plan("free"))

    def test_a_solve_at_its_limit_is_incomplete(self):
        job = self.job(**SHIPS, solver={"max_iterations": 5})
        self.assert_refused(["solve", job], "stopped short of an optimal equilibrium", code=3)
        self.assertTrue(
            self.json("solve", job, "--set", "solver.max_iterations=9999")["equilibrium"]
        )

    def test_the_stages_can_be_run_apart(self):
        self.refined("together", **SHIPS)
        self.assertEqual(self.json("prepare", self.job(**SHIPS))["memory"]["ranks_needed"], 1)
        self.assertEqual(self.json("refine", "job")["subgames"]["refined_now"], 9)
        self.assert_converged_and_fully_safe(self.json("aggregate", "job"))
        self.assertEqual(self.plan("job"), self.plan("together"))

    def test_the_forecast_says_how_many_ranks_are_needed_and_fewer_are_refused(self):
        job = self.job(**SHIPS | {"game": battleship(5, 3)})
        limit = ["--max-memory", "75M"]
        memory = self.json("run", job, "--dry-run", *limit)["memory"]
        self.assertEqual([row["ranks"] for row in memory["by_ranks"]], [1, 2, 4, 8, 16, 32])
        peaks = [row["bytes"] for row in memory["by_ranks"]]
        self.assertEqual(peaks, sorted(peaks, reverse=True))
        needed = memory["ranks_needed"]
        self.assertGreater(needed, 1)
        for ranks, fits in [(needed - 1, False), (needed, True)]:
            forecast = self.json("run", job, "--dry-run", "--ranks", ranks, *limit)["memory"]
            self.assertEqual(forecast["least_bytes"] <= 75 * 2**20, fits)
        self.assert_refused(["run", job, *limit], f"run it on {needed} such ranks")
        self.assertFalse((self.folder / "job").exists())

        self.efce("run", job, "--set", "solver.max_iterations=1")
        self.assert_refused(["run", job, *limit], f"run it on {needed} such ranks")
        self.assertEqual(self.json("status", "job")["state"], "complete")


class Sharing(harness.Case):
    def test_any_ranks_and_threads_give_the_same_bits(self):
        for command, job, distinct in [
            ("run", SHIPS | {"game": battleship(4, 3)}, 16),
            ("run", {"game": KUHN, "subgames": {"depth": 3, "joint": True}}, None),
            ("solve", {"game": battleship(2, 2, height=2, ship_length=2), "subgames": CUT}, 4),
            ("solve", {"game": GOOFSPIEL, "subgames": CUT, "safety": {"concept": "nfcce"}}, None),
        ]:
            with self.subTest(job=job):
                alone = self.refined(command=command, **job), self.plan("job")
                if distinct:
                    forecast = self.json(command, "job.yaml", "--dry-run")
                    self.assertEqual(forecast["subgames"]["distinct"], distinct)
                for ranks, threads in [(None, 2), (3, 2)]:
                    words = [command, "job.yaml", "--fresh", "--threads", threads]
                    self.assertEqual((self.json(*words, ranks=ranks), self.plan("job")), alone)

    def test_more_ranks_than_subgames_and_a_cut_that_leaves_none(self):
        optima = [
            self.json("solve", self.job(game=KUHN, subgames=cut), "--fresh", ranks=3)["welfare"]
            for cut in [{"joint": True}, {"depth": 9, "joint": True}]
        ]
        self.assertAlmostEqual(optima[0]["refined"], optima[1]["refined"], delta=5e-4)


if __name__ == "__main__":
    harness.main()
