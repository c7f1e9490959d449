"""Games on which the tolerance could buy welfare, or hide bad advice, get the right verdict."""

import shutil

import harness
from harness import DATA, FAULTS, SHERIFF, efg, take_or_pass


def travellers_dilemma(claims):
    """As .nfg text. Its only equilibrium has both claim 2, for a welfare of 4."""

    def payoff(own, other):
        return min(own, other) + 2 * ((own < other) - (own > other))

    cells = (f"{payoff(a, b)} {payoff(b, a)}" for b in claims for a in claims)
    return f'NFG 1 R "" {{ "1" "2" }} {{ {len(claims)} {len(claims)} }}\n' + " ".join(cells)


def nfg(path):
    return {"name": "nfg", "path": str(path)}


class ForcedZeros(harness.Case):
    def first_actions(self, infosets):
        """The blueprint that always takes, or claims the least."""
        rows = "".join(f"{player},{infoset},1,1\n" for player, infoset in infosets)
        file = self.write("first.csv", "player,infoset,action,probability\n" + rows)
        return {"kind": "behaviour", "path": str(file)}

    def assert_welfare(self, expected, command, **job):
        summary = self.refined(command=command, **job)
        self.assertTrue(summary["complete"] and summary["equilibrium"])
        self.assertEqual(summary["subgames"]["converged"], summary["subgames"]["total"])
        self.assertAlmostEqual(summary["welfare"]["refined"], expected, 9)
        self.assertAlmostEqual(summary["welfare"]["upper_bound"], expected, 9)

    def assert_every_way(self, expected, game, blueprint, depths):
        self.assert_welfare(expected, "solve", game=game)
        self.assert_welfare(expected, "run", game=game, blueprint=blueprint, subgames={"depth": 0})
        for depth in depths:
            job = {
                "game": game,
                "blueprint": blueprint,
                "subgames": {"depth": depth, "joint": True},
            }
            for command in ["solve", "run"]:
                self.assert_welfare(expected, command, **job)

    def test_the_stored_faults(self):
        blueprint = {"kind": "behaviour", "path": str(FAULTS / "centipede_60.blueprint.csv")}
        self.assert_every_way(2, efg(FAULTS / "centipede_60.efg"), blueprint, [])
        self.assert_welfare(2, "solve", game=efg(FAULTS / "centipede_40.efg"))
        self.assert_welfare(4, "solve", game=nfg(FAULTS / "travellers_40.nfg"))

    def test_centipedes(self):
        for moves, depths in [(10, [3]), (37, [1, 99]), (100, [0, 50]), (300, [])]:
            with self.subTest(moves=moves):
                game = efg(self.write("game.efg", take_or_pass(moves)))
                blueprint = self.first_actions((1 + k % 2, 1 + k // 2) for k in range(moves))
                self.assert_every_way(2, game, blueprint, depths)

    def test_travellers_dilemmas(self):
        blueprint = self.first_actions([(1, 1), (2, 1)])
        for count, depths in [(30, [0, 1, 2]), (100, [1])]:
            with self.subTest(claims=count):
                game = nfg(self.write("game.nfg", travellers_dilemma(range(2, 2 + count))))
                self.assert_every_way(4, game, blueprint, depths)

    def test_ranks_find_the_same_zeros(self):
        game = nfg(self.write("game.nfg", travellers_dilemma(range(21, 1, -1))))
        job = self.job(game=game, subgames={"depth": 1, "joint": True})
        alone = self.json("solve", job)
        self.assertAlmostEqual(alone["welfare"]["refined"], 4, 9)
        self.assertEqual(self.json("solve", job, "--fresh", ranks=3), alone)


class Tolerance(harness.Case):
    def test_twelve_refinements_of_an_equilibrium_end_with_one(self):
        for cut in [{"depth": 0}, {"rounds": 1, "joint": True}]:
            best = self.refined("0", "solve", game=SHERIFF)["welfare"]["upper_bound"]
            for step in range(1, 13):
                earlier = {"kind": "run", "path": str(step - 1)}
                summary = self.refined(str(step), game=SHERIFF, blueprint=earlier, subgames=cut)
                self.assert_converged_and_fully_safe(summary)
                self.assertTrue(summary["equilibrium"], (cut, step))
            self.assertLess(summary["welfare"]["refined"], best + 0.01)

    def test_welfare_above_the_bound_is_named_and_is_not_converged(self):
        # So loose a tolerance lets regret matching keep a plan that no equilibrium comes near.
        loose = {"safety": {"tolerance": 0.05}, "subgames": {"depth": 0}}
        solver = {"method": "regret", "max_iterations": 64}
        job = self.job(game=SHERIFF, solver=solver, **loose)
        result = self.efce("solve", job, code=3)
        welfare = self.json("aggregate", "job", code=3)["welfare"]
        self.assertGreater(welfare["refined"], welfare["upper_bound"] + 0.01)
        self.assertRegex(
            result.stdout, "(?s)Equilibrium +NOT confirmed.*rests on the safety tolerance"
        )
        self.assertIn("rests on the safety tolerance", result.stderr)

        result = self.efce("run", job, "--fresh")
        self.assertRegex(result.stdout, "0 of 1 converged")
        self.assertIn("rests on the safety tolerance", result.stderr)


class Shifts(harness.Case):
    def test_chicken_keeps_its_answer_and_gets_no_warning(self):
        for cut in [{}, {"depth": 1, "joint": True}]:
            job = self.job(game=nfg(FAULTS / "chicken_shifted.nfg"), subgames=cut)
            self.assertEqual(self.efce("solve", job, "--fresh", "--quiet").stderr, "")
            summary = self.json("aggregate", "job")
            self.assertAlmostEqual(summary["welfare"]["refined"], 10.5, delta=7e-4)
            self.assertAlmostEqual(summary["payoffs"]["refined"][0], 1e9 + 5.25, delta=1e-2)
            self.assertEqual(summary["game"]["payoff_scale"], 7)

    def test_a_folder_that_was_judged_by_the_distance_opens_and_is_solved_again(self):
        shutil.copytree(DATA / "format-1-shifted", self.folder / "job")
        self.assertAlmostEqual(self.json("status", "job")["welfare"]["so_far"], 12)
        self.assertEqual(len(self.plan("job")), 9)
        summary = self.json("solve", "job")
        self.assertAlmostEqual(summary["welfare"]["refined"], 10.5, delta=7e-4)
        self.assertEqual(self.json("status", "job")["game"]["payoff_scale"], 7)


class RareEvents(harness.Case):
    GAME = efg(FAULTS / "rare_type.efg")

    def test_the_rare_type_keeps(self):
        summary = self.refined(command="solve", game=self.GAME, solver={"method": "regret"})
        self.assertLess(summary["conditional_regret"]["refined"][0], 1e-9)
        self.assertEqual(self.plan("job")[2, 2, 0, 0], 1)

    def test_bad_advice_to_it_shows_although_the_plan_is_an_equilibrium(self):
        rows = "player,infoset,action,probability\n1,1,1,1\n1,2,1,1\n2,1,1,1\n"
        blueprint = {"kind": "behaviour", "path": str(self.write("give.csv", rows))}
        job = self.job(game=self.GAME, blueprint=blueprint, subgames={"depth": 1})
        for command, plan in [("check", "blueprint"), ("run", "refined")]:
            warning = "player 1, advised action 1 at infoset 2, gains 1 .* probability 1e-05"
            self.assertRegex(self.efce(command, job).stderr, warning)
            summary = self.json(command, job)
            self.assertTrue(summary["equilibrium"])
            self.assertAlmostEqual(summary["conditional_regret"][plan][0], 1, 9)
        self.efce("report", "job")
        self.assertIn("rare advice is bad", (self.folder / "job/report.html").read_text("utf-8"))


if __name__ == "__main__":
    harness.main()
