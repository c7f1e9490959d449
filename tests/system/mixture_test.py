"""`export --mixture` writes pure profiles that add up to the plan."""

import collections
import itertools

import harness
from harness import GOOFSPIEL, JITTERED, KUHN, KUHN_OF_THREE, battleship, read_csv

GROWN = {"diagram": "grown"}
WHOLE = {"depth": 0}


class Mixture(harness.Case):
    def assert_adds_up(self, folder="job"):
        """Returns the number of profiles."""
        self.efce("export", folder, "--mixture", "mixture.csv")
        rows = read_csv(self.folder / "mixture.csv")
        self.assertEqual(list(rows[0]), ["profile", "probability", "player", "infoset", "action"])
        plan = self.plan(folder)
        players = len(next(iter(plan))) // 2
        entries, seen = collections.Counter(), set()
        profiles = itertools.groupby(rows, lambda row: (row["profile"], row["probability"]))
        for count, ((number, probability), own) in enumerate(profiles):
            self.assertEqual(int(number), count)
            self.assertGreater(float(probability), 0)
            played = {str(player + 1): {0: 0} for player in range(players)}
            for row in own:
                self.assertNotIn(int(row["infoset"]), played[row["player"]])
                played[row["player"]][int(row["infoset"])] = int(row["action"])
            self.assertNotIn(str(played), seen)
            seen.add(str(played))
            for situation in itertools.product(*(each.items() for each in played.values())):
                entries[sum(situation, ())] += float(probability)
        for situation, probability in plan.items():
            self.assertAlmostEqual(entries[situation], probability, delta=1e-9, msg=situation)
        return count + 1

    def test_a_solve(self):
        for game, sections in [
            (battleship(3, 2), {}),
            (battleship(3, 2), {"subgames": {"depth": 2, "joint": True}}),
            (GOOFSPIEL, {}),
            (GOOFSPIEL, {"solver": GROWN}),
            (GOOFSPIEL, {"safety": {"concept": "nfcce"}}),
            (KUHN, {"solver": {"diagram": "full"}}),
            ({**KUHN, "cards": 9}, {}),
            ({"name": "trade", "values": 5}, {}),
            (KUHN_OF_THREE, {}),
            ({**KUHN_OF_THREE, "cards": 3}, {"solver": {"diagram": "full"}}),
        ]:
            with self.subTest(game=game, **sections):
                self.refined(command="solve", game=game, **sections)
                self.assertGreater(self.assert_adds_up(), 1)

    def test_a_run_whose_trunk_has_no_decision(self):
        for depth, solver in itertools.product([0, 2], [{}, GROWN, GROWN | {"max_iterations": 40}]):
            with self.subTest(depth=depth, solver=solver):
                self.refined(
                    game=KUHN, blueprint=JITTERED, subgames={"depth": depth}, solver=solver
                )
                self.assert_adds_up()

    def test_a_run_that_is_mixed_with_an_earlier_one(self):
        blueprint = {"kind": "run", "path": "first"}
        for command, limit in itertools.product(["solve", "run"], [1, 40]):
            short = {"max_iterations": 300} if command == "run" else {}
            self.refined("first", command, game=KUHN, blueprint=JITTERED, solver=GROWN | short)
            solver = GROWN | {"max_iterations": limit}
            self.refined(game=KUHN, blueprint=blueprint, subgames=WHOLE, solver=solver)
            self.assert_adds_up()

    def test_a_run_that_keeps_an_earlier_one(self):
        self.refined("first", "solve", game=KUHN)
        self.refined(game=KUHN, blueprint={"kind": "run", "path": "first"}, solver={"tolerance": 1})
        self.assertEqual(self.json("query", "job", "--subgame", 0)["method"], "blueprint")
        self.assertEqual(self.assert_adds_up(), self.assert_adds_up("first"))

    def test_what_has_no_profiles_is_refused_with_the_remedy(self):
        words = ["export", "job", "--mixture", "mixture.csv"]
        self.refined(game=KUHN, subgames={"depth": 3})
        self.assert_refused(words, r"trunk has a decision.*depth: 0")
        game = {"name": "trade", "values": 4}
        self.refined(command="solve", game=game, subgames={"depth": 3, "joint": True})
        self.assert_refused(words, "may not tell its profiles.*diagram: grown")
        self.assert_refused(["export", "job.yaml", *words[2:]], "need a run folder")
        self.assertFalse((self.folder / "mixture.csv").exists())


if __name__ == "__main__":
    harness.main()
