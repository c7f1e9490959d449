"""`efce check`, and plan files that leave out what follows by summing."""

import harness
from harness import CHICKEN, JITTERED, KUHN, SHERIFF, battleship, efg

HEADER = "infoset1,action1,infoset2,action2,probability\n"
# Aumann's equilibrium: each outcome but the crash, a third of the time.
THIRDS = "1,1,1,2,1/3\n1,2,1,1,1/3\n1,2,1,2,1/3\n"


class Chicken(harness.Case):
    def with_plan(self, rows, **sections):
        plan = {"kind": "plan", "path": str(self.write("plan.csv", HEADER + rows))}
        return self.job(game=efg(self.write("game.efg", CHICKEN)), blueprint=plan, **sections)

    def test_a_table_of_joint_probabilities_is_judged_and_nothing_is_written(self):
        job = self.with_plan(THIRDS, solver={"weights": [1, 0.5]})
        before = set(self.folder.iterdir())
        answer = self.json("check", job)
        self.assertTrue(answer["equilibrium"])
        self.assertEqual(answer["exploitability"], {"blueprint": [0, 0]})
        self.assertEqual([round(each, 12) for each in answer["payoffs"]["blueprint"]], [5, 5])
        self.assertAlmostEqual(answer["welfare"]["blueprint"], 7.5, 12)
        self.assertEqual(answer["game"]["plan_entries"], 9)
        self.assertEqual(set(self.folder.iterdir()), before)

    def test_one_that_is_no_equilibrium_exits_with_0_and_names_its_worst_trigger(self):
        job = self.with_plan("1,2,1,2,1\n")
        answer = self.json("check", job)
        self.assertFalse(answer["equilibrium"])
        self.assertEqual(answer["exploitability"]["blueprint"], [1, 1])
        text = self.efce("check", job).stdout
        self.assertIn("NO under efce", text)
        self.assertIn("player 1, advised action 2 at infoset 1, gains 1", text)

    def test_such_a_table_can_be_refined_and_is_the_same_job_as_the_whole_plan(self):
        quarters = "1,1,1,2,0.25\n1,2,1,1,0.25\n1,2,1,2,0.5\n"
        job = self.with_plan(quarters, subgames={"depth": 1})
        self.assert_converged_and_fully_safe(self.json("run", job))
        self.assertEqual(self.plan("job", "--blueprint")[1, 2, 0, 0], 0.75)
        (self.folder / "exported.csv").replace(self.folder / "plan.csv")
        self.assertEqual(self.json("run", job)["subgames"]["refined_now"], 0)

    def test_a_table_that_is_no_plan_is_refused_with_the_cause(self):
        for rows, cause in [
            ("1,1,1,2,0.5\n1,2,1,1,0.4\n", "plan.csv: not a plan: .*is 0.9 and not 1.*left out"),
            (THIRDS.replace("1/3", "0.333333"), "12 decimals"),
            (THIRDS + "1,2,0,0,0.5\n", "plan.csv: not a plan: .*consistency equation"),
            (THIRDS + "1,3,1,1,0.1\n", "plan.csv, line 5: 1:3,1:1 is not a relevant pair"),
            (THIRDS + "2,1,1,1,0.1\n", "plan.csv, line 5: 2:1,1:1 is not a relevant pair"),
        ]:
            self.assert_refused(["check", self.with_plan(rows)], cause)


class LargerGames(harness.Case):
    def test_it_agrees_with_a_run_at_any_cut_and_on_any_ranks(self):
        for game, concept in [(SHERIFF, "efce"), (KUHN, "efcce"), (battleship(3, 2), "nfcce")]:
            job = {"game": game, "blueprint": JITTERED, "safety": {"concept": concept}}
            summary = self.refined(**job, subgames={"depth": 3})
            answers = [self.json("check", "job"), self.json("check", "job.yaml", ranks=2)]
            self.assertEqual(answers[0]["payoffs"], answers[1]["payoffs"])
            for answer in [*answers, self.json("check", self.job("uncut", **job))]:
                self.assertEqual((answer["game"], answer["equilibrium"]), (summary["game"], False))
                for key in ["payoffs", "exploitability"]:
                    pairs = zip(answer[key]["blueprint"], summary[key]["blueprint"], strict=True)
                    for found, expected in pairs:
                        self.assertAlmostEqual(found, expected, 11)

    def test_a_coarse_equilibrium_is_one_of_its_own_concept_and_of_coarser_ones_alone(self):
        self.refined("best", "solve", game=SHERIFF, safety={"concept": "efcce"})
        job = self.job(game=SHERIFF, blueprint={"kind": "run", "path": "best"})
        for concept, holds in [("efce", False), ("efcce", True), ("nfcce", True)]:
            answer = self.json("check", job, "--set", f"safety.concept={concept}")
            self.assertEqual(answer["equilibrium"], holds)

    def test_with_chance_a_run_can_be_judged_and_a_bare_table_cannot(self):
        self.refined("best", "solve", game=KUHN)
        job = self.job(game=KUHN, blueprint={"kind": "run", "path": "best"})
        self.assertTrue(self.json("check", job)["equilibrium"])
        self.efce("export", "best", "--plan", "plan.csv")
        job = self.job(game=KUHN, blueprint={"kind": "plan", "path": "plan.csv"})
        self.assert_refused(["check", job], "job.yaml: a game with chance .* kind 'plan'")

    def test_it_says_what_it_judges_what_does_not_fit_and_that_a_stop_keeps_nothing(self):
        self.refined(command="solve", game=SHERIFF)
        result = self.efce("check", "job")
        self.assertRegex(result.stdout, "^Blueprint +uniform")
        self.assertIn("the blueprint that the run started from", result.stderr)
        self.assert_refused(["check", "job.yaml", "--max-time", 0], "keeps nothing", code=3)
        tight = ["check", self.job(game=battleship(5, 3)), "--max-memory", "35M"]
        whole = [*tight, "--set", "subgames.depth=0"]
        self.assert_refused(whole, "subgame 0 has 485285 entries .* cut deeper")
        self.assertGreater(self.json(*tight)["job"]["subgames"]["depth"], 0)

    def test_it_needs_no_diagram(self):
        answer = self.json("check", self.job(game={"name": "kuhn", "cards": 30}))
        self.assertAlmostEqual(answer["payoffs"]["blueprint"][0], 1 / 8, 12)


if __name__ == "__main__":
    harness.main()
