"""The coarse concepts, weights, and what the summary says of payoffs and equilibrium."""

import json

import harness
from harness import GOOFSPIEL, JITTERED, KUHN, ROOT, SHERIFF, battleship, efg, read_csv

CONCEPTS = ["efce", "efcce", "nfcce"]
TINY = {"game": efg(ROOT / "examples/tiny/game.efg"), "subgames": {"depth": 1}}


class Solving(harness.Case):
    def solved(self, game, concept="efce", weights=(1, 1)):
        summary = self.refined(
            command="solve", game=game, safety={"concept": concept}, solver={"weights": weights}
        )
        self.assertTrue(summary["complete"] and summary["equilibrium"])
        return summary

    def test_kuhn_poker_has_its_value_under_every_concept_for_best_and_for_worst(self):
        for concept in CONCEPTS:
            for sign in [1, -1]:
                summary = self.solved({"name": "kuhn"}, concept, [sign, 0])
                self.assertAlmostEqual(summary["welfare"]["refined"], -sign / 18, 7)
                for payoff, value in zip(
                    summary["payoffs"]["refined"], [-1 / 18, 1 / 18], strict=True
                ):
                    self.assertAlmostEqual(payoff, value, 7)

    def test_negative_weights_give_the_worst_equilibrium_of_chicken(self):
        game = efg(self.write("chicken.efg", harness.CHICKEN))
        self.assertAlmostEqual(self.solved(game)["welfare"]["refined"], 10.5, 7)
        worst = self.solved(game, weights=[-1, -1])
        self.assertAlmostEqual(sum(worst["payoffs"]["refined"]), 7.2, 7)
        self.assertAlmostEqual(worst["welfare"]["refined"], -7.2, 7)

    def test_a_trigger_before_a_public_draw_makes_the_game_one_problem(self):
        self.assertEqual(self.solved(GOOFSPIEL, "efcce")["subgames"]["total"], 3)
        self.assertEqual(self.solved(GOOFSPIEL, "nfcce")["subgames"]["total"], 1)
        again = self.json("run", "job")
        self.assertEqual((again["subgames"]["total"], again["subgames"]["refined_now"]), (1, 0))
        self.assertEqual(self.json("play", "job", "--games", 100)["subgames_entered"], 1)


class Summary(harness.Case):
    def test_a_safe_plan_that_is_no_equilibrium_says_so(self):
        summary = self.refined(**TINY)
        self.assertEqual((summary["fully_safe"], summary["equilibrium"]), (True, False))
        self.assertEqual(summary["payoffs"]["blueprint"], [2, 2.75])
        self.assertEqual([round(each, 9) for each in summary["payoffs"]["refined"]], [3.25, 3.25])
        text = self.efce("aggregate", "job").stdout
        self.assertIn("fully safe, but not an equilibrium", text)
        self.assertIn("player 1: 2 -> 3.25; player 2: 2.75 -> 3.25", text)
        self.efce("report", "job")
        self.assertIn(
            "Safe, but not an equilibrium", (self.folder / "job/report.html").read_text("utf-8")
        )

    def test_full_safety_speaks_of_the_weighted_welfare(self):
        summary = self.refined(game=SHERIFF, subgames={"depth": 0}, solver={"weights": [-1, -0.5]})
        self.assert_converged_and_fully_safe(summary)
        for plan in ["blueprint", "refined"]:
            first, second = summary["payoffs"][plan]
            self.assertAlmostEqual(summary["welfare"][plan], -first - second / 2, 10)
        payoffs = summary["payoffs"]
        self.assertLess(sum(payoffs["refined"]), sum(payoffs["blueprint"]) - 1)
        self.assertIn("with the weights -1 and -0.5", self.efce("aggregate", "job").stdout)

    def test_its_job_has_every_default_and_is_the_folders_job(self):
        summary = self.refined(**TINY, safety={"concept": "efcce"})
        self.assertEqual(summary, json.loads((self.folder / "job/summary.json").read_text()))
        job = summary["job"]
        rules = {"mediator": "sealed", "committed": [], "floors": "none"}
        self.assertEqual(
            job["safety"], {"concept": "efcce", **rules, "bounds": "pooled", "tolerance": 1e-5}
        )
        self.assertEqual(
            (job["solver"]["weights"], job["subgames"]), ([1, 1], {"depth": 1, "joint": False})
        )
        again = self.json("run", self.write("job/again.yaml", json.dumps(job)), "--output", "job")
        self.assertEqual((again["job"], again["subgames"]["refined_now"]), (job, 0))

    def test_the_concept_and_the_weights_are_part_of_a_jobs_identity(self):
        self.refined(**TINY, solver={"weights": [1, 0]})
        for setting, cause in [
            ("safety.concept=nfcce", "safety.concept is efce there and nfcce here"),
            ("solver.weights=[0,1]", r"solver.weights is \[1, 0\] there and \[0, 1\] here"),
        ]:
            self.assert_refused(["run", "job.yaml", "--set", setting], cause)
            self.assert_refused(["aggregate", "job", "--set", setting], cause)
        same = self.json("run", "job.yaml", "--set", "solver.weights=[1.0, -0.0]")
        self.assertEqual(same["subgames"]["refined_now"], 0)


class Readers(harness.Case):
    def test_the_worst_triggers_are_those_of_the_concept(self):
        named = {}
        for concept in CONCEPTS:
            self.refined(**TINY, safety={"concept": concept})
            triggers = self.json("query", "job", "--worst", 9)["triggers"]
            named[concept] = {
                (t["player"], t["infoset"], t["action"], t["subgame"]) for t in triggers
            }
            self.efce("report", "job")
            self.assertIn(
                f"{concept.upper()} · ", (self.folder / "job/report.html").read_text("utf-8")
            )
        self.assertEqual(len(named["efce"]), 4)
        self.assertEqual(named["efcce"], {(1, 1, None, None), (2, 1, None, 0)})
        self.assertEqual(named["nfcce"], {(1, None, None, None), (2, None, None, None)})
        self.assertRegex(self.efce("query", "job", "--worst", 1).stdout, r"\n +\d +- +- ")

    def test_more_triggers_than_are_stored_are_of_the_concept_too(self):
        game = battleship(4, 3)
        self.refined(game=game, subgames={"rounds": 1}, safety={"concept": "efcce"})
        triggers = self.json("query", "job", "--worst", 150)["triggers"]
        self.assertEqual([trigger["action"] for trigger in triggers], [None] * 150)

    def test_ranks_give_the_same_plan(self):
        for concept in CONCEPTS[1:]:
            job = self.job(
                game=KUHN, blueprint=JITTERED, subgames={"depth": 3}, safety={"concept": concept}
            )
            alone = self.json("run", job, "--fresh"), self.plan("job")
            self.assertEqual((self.json("run", job, "--fresh", ranks=3), self.plan("job")), alone)

    def test_the_strategy_has_the_games_labels_and_agrees_with_the_mediator(self):
        self.refined(game=KUHN, blueprint=JITTERED, subgames={"depth": 3})
        self.efce("export", "job", "--strategy", "strategy.csv")
        rows = read_csv(self.folder / "strategy.csv")
        self.assertEqual(len(rows), 32)
        # Player 2 holds the card 2, and has seen a bet.
        nodes = [self.json("query", "job", "--history", f"card{n} card2 bet") for n in (1, 3, 4)]
        found = [r for r in rows if (r["player"], int(r["infoset"])) == ("2", nodes[0]["infoset"])]
        self.assertEqual([row["action_label"] for row in found], ["fold", "call"])
        reach = sum(node["reach"]["refined"] for node in nodes)
        for action, row in enumerate(found):
            self.assertEqual(row["infoset_name"], nodes[0]["infoset_name"])
            self.assertAlmostEqual(float(row["reach"]), reach, 12)
            advised = sum(n["reach"]["refined"] * n["advice"][action]["refined"] for n in nodes)
            self.assertAlmostEqual(float(row["probability"]), advised / reach, 12)
        self.assert_refused(["export", "job.yaml", "--strategy", "s.csv"], "need a run folder")

    def test_a_label_in_the_strategy_stays_text(self):
        text = harness.CHICKEN.replace('"dare"', '"=1+1,x"')
        self.refined(game=efg(self.write("game.efg", text)), subgames={"depth": 1})
        self.efce("export", "job", "--strategy", "strategy.csv")
        labels = [row["action_label"] for row in read_csv(self.folder / "strategy.csv")]
        self.assertEqual(labels, ["'=1+1,x", "yield"] * 2)


if __name__ == "__main__":
    harness.main()
