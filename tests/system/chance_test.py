"""What the commands say and do where chance moves."""

import json

import harness
from harness import GOOFSPIEL, JITTERED, KUHN, efg

POKER = {"game": KUHN, "blueprint": JITTERED, "subgames": {"depth": 3}}


class Chance(harness.Case):
    def test_a_correlated_blueprint_is_refused_with_the_reason(self):
        for game in [KUHN, efg("kuhn.efg")]:
            self.refined("first", **{**POKER, "game": game})
            self.efce("export", "first", "--plan", "plan.csv", "--game", "kuhn.efg")
            for kind, path, cause in [
                ("plan", "plan.csv", "no real mediator"),
                ("run", "first", "joint distribution.*depth: 0"),
            ]:
                job = self.job(**{**POKER, "game": game, "blueprint": {"kind": kind, "path": path}})
                self.assert_refused(["run", job], f"chance .* kind '{kind}'.* {cause}")
                self.assertFalse((self.folder / "job").exists())

    def test_an_exported_game_and_blueprint_give_the_same_result(self):
        for job in [POKER, {**POKER, "game": GOOFSPIEL}]:
            built_in = self.refined(**job)
            self.efce("export", "job", "--game", "game.efg", "--behaviour", "blueprint.csv")
            blueprint = {"kind": "behaviour", "path": "blueprint.csv"}
            copy = self.refined(game=efg("game.efg"), blueprint=blueprint, subgames=job["subgames"])
            self.assertTrue(copy["game"]["has_chance"])
            self.assertEqual(copy["game"], built_in["game"])
            for key in ["blueprint", "refined"]:
                self.assertAlmostEqual(copy["welfare"][key], built_in["welfare"][key], 3)

    def test_a_history_names_outcomes_and_its_reach_has_their_probabilities(self):
        self.refined(**POKER)
        deal = self.json("query", "job", "--history", "card2")
        self.assertEqual((deal["player"], deal["chance"], deal["infoset"]), (0, True, None))
        outcomes = [(item["move"], item["refined"]) for item in deal["advice"]]
        self.assertEqual(outcomes, [("card1", 1 / 3), ("card3", 1 / 3), ("card4", 1 / 3)])
        turn = self.json("query", "job", "--history", "card2 card4")
        self.assertEqual((turn["player"], turn["infoset_name"]), (1, "card2"))
        self.assertAlmostEqual(turn["reach"]["refined"], 1 / 12, 15)
        self.assert_refused(["query", "job", "--history", "card2 card2"], "card1 card3 card4")

    def test_the_mediator_is_told_each_outcome_or_draws_it(self):
        lines = ['{"move": "card4"}'] + ['{"obey": true}'] * 4
        words = ["play", self.job(**POKER), "--interactive", "--games", 1]
        answer = self.efce(*words, input="\n".join(lines))
        first, second, turn, *_, end = map(json.loads, answer.stdout.splitlines())
        self.assertEqual((first["player"], first["probabilities"]), (0, [0.25] * 4))
        self.assertEqual(second["moves"], ["card1", "card2", "card3"])
        self.assertEqual(turn["infoset_name"], "card4")
        self.assertEqual(end["obeyed"], [True, True])

    def test_each_subgame_of_goofspiel_has_a_label_of_its_own(self):
        self.refined(game=GOOFSPIEL, subgames={"rounds": 1})
        self.efce("export", "job", "--subgames", "subgames.csv")
        labels = {row["label"] for row in harness.read_csv(self.folder / "subgames.csv")}
        self.assertEqual(len(labels), 30)
        self.assertLessEqual({"prize1 to player 2; prize3", "prize2 tied at 1; prize1"}, labels)

    def test_the_forecast_counts_flows(self):
        sizes = self.json("solve", self.job(game={"name": "kuhn"}), "--dry-run")["subgames"]
        self.assertEqual((sizes["flows"], sizes["most_flows"]), (138, 138))
        few, many = (
            self.json("solve", self.job(game={**KUHN, "cards": cards}), "--dry-run")["memory"]
            for cards in (3, 8)
        )
        self.assertGreater(many["least_bytes"], few["least_bytes"] + 200 * 90_000)

    def test_auto_starts_with_regret_matching_only_where_flows_outnumber_entries(self):
        for game, method in [({**KUHN, "cards": 7}, "regret"), ({**GOOFSPIEL, "ranks": 4}, "pdhg")]:
            self.refined(command="solve", game=game, blueprint=JITTERED, solver={"diagram": "full"})
            methods = self.json("query", "job", "--subgame", 0)["method"]
            self.assertEqual(methods.split("+")[0], method)


if __name__ == "__main__":
    harness.main()
