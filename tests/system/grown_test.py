"""Games with many private types: the grown diagram, its bound, and what becomes of its result."""

import itertools
import json

import harness
from answers import PRECISION, Comparison, whole_game, with_settings
from harness import FAULTS, JITTERED, KUHN, REFERENCE, efg, read_csv
from reference_test import wider_games

GROWN = {"diagram": "grown"}


def trade(values):
    return {"name": "trade", "values": values}


class References(Comparison):
    def test_every_optimum_is_met(self):
        for name, job, row in wider_games():
            if not row["optimal"]:
                continue
            with self.subTest(game=name):
                job = with_settings(whole_game(job), solver=GROWN)
                summary = self.refined(command="solve", **job)
                welfare, expected = summary["welfare"], float(row["optimal"])
                self.assertTrue(summary["complete"] and summary["equilibrium"])
                miss = (welfare["refined"] - expected) / summary["game"]["payoff_range"]
                self.assert_within(name, miss, 1e-4, 1e-3)
                self.assertGreaterEqual(welfare["upper_bound"], expected - PRECISION)

    def test_under_a_cut_the_plan_is_fully_safe_and_the_bound_covers_the_full_diagram(self):
        for name, job, row in wider_games():
            with self.subTest(game=name):
                summary = self.refined(**with_settings(job, solver=GROWN))
                self.assertTrue(summary["complete"] and summary["fully_safe"])
                self.assertGreaterEqual(
                    summary["welfare"]["upper_bound"], float(row["pooled"]) - PRECISION
                )

    def test_the_bound_is_that_of_the_no_signalling_problem(self):
        for row in read_csv(REFERENCE / "many/bounds.csv"):
            game = row["game"]
            if int(row["plan_entries"]) > 25_000:
                continue
            with self.subTest(game=game):
                game = efg(FAULTS / game.split("/")[-1]) if game.endswith(".efg") else game
                summary = self.refined(command="solve", game=game, solver=GROWN)
                self.assertEqual(summary["game"]["plan_entries"], int(row["plan_entries"]))
                self.assertTrue(summary["equilibrium"])
                miss = summary["welfare"]["upper_bound"] - float(row["no_signalling"])
                self.assertGreaterEqual(miss, -PRECISION)
                self.assert_within(row["game"], miss / summary["game"]["payoff_range"], 1, 1e-4)


class Ends(harness.Case):
    def test_poker_with_thirteen_cards_is_proven_optimal(self):
        summary = self.refined(command="solve", game={**KUHN, "cards": 13})
        self.assertTrue(summary["optimal"] and summary["equilibrium"])
        self.assertEqual(self.json("query", "job", "--subgame", 0)["method"], "grown")

    def test_a_loose_bound_ends_with_a_warning_and_the_full_diagram_then_closes_it(self):
        job = self.job(game=trade(5), solver=GROWN)
        answer = self.efce("solve", job, "--json")
        self.assertRegex(answer.stderr, r"could not prove it the best.* than 0\.8.*diagram: full")
        summary = json.loads(answer.stdout)
        self.assertTrue(summary["complete"] and summary["equilibrium"] and not summary["optimal"])
        self.assertEqual(summary["subgames"]["terminations"], {"no_better_profile": 1})
        self.assertAlmostEqual(summary["welfare"]["refined"], 58 / 75, delta=8e-4)
        self.assertEqual(self.json("solve", job)["subgames"]["refined_now"], 0)
        self.efce("report", "job")
        self.assertIn("no better profile", (self.folder / "job/report.html").read_text("utf-8"))
        for diagram, refined in [("full", 1), ("grown", 0)]:
            again = self.json("solve", job, "--set", f"solver.diagram={diagram}")
            self.assertTrue(again["optimal"])
            self.assertEqual(again["subgames"]["refined_now"], refined)

    def test_auto_turns_to_a_full_diagram_that_is_affordable(self):
        summary = self.refined(command="solve", game=trade(5))
        self.assertTrue(summary["optimal"])
        self.assertAlmostEqual(summary["welfare"]["upper_bound"], 58 / 75, delta=8e-4)

    def test_a_limit_leaves_an_honest_gap_and_a_higher_one_goes_on(self):
        job = self.job(game=trade(8), solver={"max_iterations": 1200})
        short = self.json("solve", job, code=3)
        self.assertEqual(short["subgames"]["terminations"], {"iteration_limit": 1})
        done = self.json("solve", job, "--set", "solver.max_iterations=200000")
        self.assertTrue(done["equilibrium"])
        self.assertLessEqual(done["welfare"]["refined"], short["welfare"]["upper_bound"])

    def test_a_solve_that_is_stopped_goes_on_to_the_same_plan(self):
        job = self.job(game=trade(16), solver={"max_iterations": 9000})
        straight = self.efce("solve", job, "--output", "straight", "--json", code=3)
        limit = ["--max-time", "0:01"]
        for calls in itertools.count(1):
            answer = json.loads(self.efce("solve", job, *limit, "--json", code=3).stdout)
            if answer.get("subgames", {}).get("terminations") == {"iteration_limit": 1}:
                break
            limit[1] = f"0:{min(calls + 1, 59):02}"
        self.assertEqual(answer["welfare"], json.loads(straight.stdout)["welfare"])
        self.assertEqual(self.plan("job"), self.plan("straight"))

    def test_progress_shows_flows_welfare_and_bound(self):
        # No plan is within this tolerance, so the search lasts until it is stopped.
        solver = {"max_iterations": 10**9, "max_seconds": 5}
        job = self.job(game={**KUHN, "cards": 20}, safety={"tolerance": 1e-12}, solver=solver)
        lines = self.efce("solve", job, "--events", code=3).stderr.splitlines()
        solvers = [event.get("solver") or {} for event in map(json.loads, lines)]
        last = [solver for solver in solvers if "flows" in solver][-1]
        self.assertGreater(last["flows"], 100)
        self.assertAlmostEqual(last["welfare"], -0.3, delta=0.05)
        self.assertAlmostEqual(last["upper_bound"], -0.3, delta=0.11)


class Choices(harness.Case):
    def test_a_sender_with_twenty_types_has_a_small_full_diagram(self):
        job = self.job(game=efg(FAULTS / "signalling_20.efg"))
        sizes = self.json("solve", job, "--dry-run")["subgames"]
        self.assertEqual((sizes["flows"], sizes["grown"]), (166, 0))

    def test_the_default_cut_is_at_depth_0_where_the_entries_fit(self):
        job = self.job(game={**KUHN, "cards": 30})
        sizes = self.json("run", job, "--dry-run")["subgames"]
        self.assertEqual((sizes["trunk_entries"], sizes["grown"], sizes["flows"]), (1, 1, 0))

    def test_a_full_diagram_past_the_limit_is_refused_with_the_remedy(self):
        game = {**KUHN, "cards": 30}
        self.assert_refused(
            ["solve", self.job(game=game, solver={"diagram": "full"})], "solver.diagram: grown"
        )
        for cut in [{}, {"depth": 3}, {"depth": 4}]:
            job = self.job(game=game, subgames={"joint": True, **cut}, solver={"diagram": "full"})
            self.assert_refused(["solve", job], r"subgames: \{depth: 0\}")
        self.assert_refused(
            ["export", self.job(game=game), "--mps", "lp.mps", "--subgame", 0], "full diagram"
        )

    def test_a_named_solver_gets_a_full_diagram_that_is_affordable_or_a_warning(self):
        solver = {"method": "regret", "max_iterations": 100}
        self.refined(game={**KUHN, "cards": 7}, solver=solver)
        self.assertEqual(self.json("query", "job", "--subgame", 0)["method"], "regret")
        answer = self.efce("run", self.job(game={**KUHN, "cards": 14}, solver=solver), "--dry-run")
        self.assertIn("`solver.method: regret` does not apply", answer.stderr)

    def test_a_folder_keeps_the_deeper_cut_that_its_full_diagram_needed(self):
        game = {**KUHN, "cards": 14}
        limits = {"solver": {"max_iterations": 10}}
        self.json("run", self.job(game=game, subgames={"depth": 4}, **limits))
        answer = self.efce("run", self.job(game=game, **limits), "--json")
        self.assertIn("keeps its cut at depth 4", answer.stderr)
        self.assertEqual(json.loads(answer.stdout)["subgames"]["refined_now"], 0)

    def test_ranks_refine_continuations_to_the_same_bits(self):
        sections = {"game": {**KUHN, "cards": 14}, "blueprint": JITTERED, "subgames": {"depth": 3}}
        job = self.job(**sections, solver=GROWN | {"max_iterations": 3000})
        plans = []
        for ranks in [None, 2]:
            summary = self.json("run", job, "--fresh", ranks=ranks)
            self.assertTrue(summary["fully_safe"])
            self.assertGreater(
                summary["welfare"]["refined"], summary["welfare"]["blueprint"] + 0.01
            )
            plans.append(self.plan("job"))
        self.assertEqual(*plans)


class EarlierResults(harness.Case):
    def test_cuts_lists_the_one_depth_at_which_it_serves(self):
        self.refined("first", "solve", game=KUHN)
        job = self.job(game=KUHN, blueprint={"kind": "run", "path": "first"})
        whole, *deeper = self.json("cuts", job)["cuts"]
        self.assertEqual(whole["subgames"]["total"], 1)
        self.assertTrue(deeper and all("depth: 0" in row["obstacle"] for row in deeper))

    def test_a_result_with_chance_is_a_blueprint_at_depth_0_and_in_a_joint_run(self):
        earlier = {"kind": "run", "path": "first"}
        for game in [KUHN, trade(3)]:
            first = self.refined("first", "solve", game=game, solver={"weights": [1, 0]})
            best = self.refined(command="solve", game=game)["welfare"]["refined"]
            for cut, diagram in [
                ({"depth": 0}, "full"),
                ({"depth": 0}, "grown"),
                ({"depth": 3, "joint": True}, "auto"),
            ]:
                with self.subTest(game=game, cut=cut, diagram=diagram):
                    summary = self.refined(
                        game=game, blueprint=earlier, subgames=cut, solver={"diagram": diagram}
                    )
                    self.assertTrue(summary["fully_safe"] and summary["equilibrium"])
                    welfare = summary["welfare"]
                    self.assertAlmostEqual(welfare["blueprint"], sum(first["payoffs"]["refined"]))
                    self.assertAlmostEqual(welfare["refined"], best, delta=1e-3)


if __name__ == "__main__":
    harness.main()
