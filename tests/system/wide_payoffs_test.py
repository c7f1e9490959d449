"""Games in which a few payoffs dwarf the rest."""

import re

import harness
from harness import FAULTS, efg

BLUEPRINT = {"kind": "behaviour", "path": str(FAULTS / "sheriff_penalty.blueprint.csv")}


def game(name):
    return efg(FAULTS / f"{name}.efg")


def square_matrix(size, payoffs):
    cells = (" ".join(map(str, payoffs(a, b))) for b in range(size) for a in range(size))
    return f'NFG 1 R "" {{ "1" "2" }} {{ {size} {size} }}\n' + " ".join(cells)


class WidePayoffs(harness.Case):
    def assert_welfare(self, summary, expected):
        scale = summary["game"]["payoff_scale"]
        self.assertLess(scale, 1000)
        self.assertAlmostEqual(summary["safety"]["allowed"], 1e-5 * scale)
        self.assertAlmostEqual(summary["welfare"]["refined"], expected, delta=1e-4 * scale)

    def test_a_forbidden_move_changes_no_equilibrium_whatever_its_penalty(self):
        text = (FAULTS / "forbidden_move.efg").read_text()
        for penalty in ["-1e6", "-1e9", "-1e20"]:
            for method in ["auto", "regret"]:
                with self.subTest(penalty=penalty, method=method):
                    file = self.write("game.efg", text.replace("-1000000000", penalty))
                    job = {"game": efg(file), "solver": {"method": method}}
                    self.assert_welfare(self.refined(command="solve", **job), 2)
        self.assert_welfare(self.refined(command="solve", game=game("sheriff_penalty")), 15)

    def test_a_refinement_claims_its_welfare_and_the_scale_is_said_once(self):
        job = self.job(game=game("sheriff_penalty"), blueprint=BLUEPRINT, subgames={"depth": 0})
        result = self.efce("run", job)
        self.assertEqual((result.stdout + result.stderr).count("payoff scale 530"), 1)
        summary = self.json("aggregate", "job")
        self.assert_welfare(summary, 21.8889)
        self.assert_converged_and_fully_safe(summary)
        self.assertEqual(self.json("status", "job")["game"], summary["game"])
        self.assertEqual(self.json("run", job, "--dry-run")["game"], summary["game"])

    def test_the_job_can_set_the_scale_and_stays_the_same_job(self):
        job = self.job(game=game("sheriff_penalty"), blueprint=BLUEPRINT, subgames={"depth": 0})
        loose = self.json("run", job, "--set", "safety.scale=1e6")
        self.assertEqual((loose["game"]["payoff_scale"], loose["safety"]["allowed"]), (1e6, 10))
        tight = self.json("run", job, "--set", "safety.scale=10")
        self.assertEqual(tight["subgames"]["refined_now"], 1)
        self.assert_welfare(tight, 21.8889)
        self.assert_refused(["run", job, "--set", "safety.scale=0"], "safety.scale must be")

    def test_a_pot_that_doubles_is_taken_at_once(self):
        for method in ["auto", "regret"]:
            job = {"game": game("doubling_pot"), "solver": {"method": method}}
            self.assertAlmostEqual(self.refined(command="solve", **job)["welfare"]["refined"], 5)

    def test_a_span_that_cannot_be_resolved_is_named_with_what_is_proven(self):
        def chase(a, b):
            return (a == b) * 30**a + a % 3, (a == (b + 1) % 12) * 30**b + b % 2

        file = self.write("game.nfg", square_matrix(12, chase))
        for method in ["auto", "regret"]:
            job = self.job(game={"name": "nfg", "path": str(file)}, solver={"method": method})
            result = self.assert_refused(["solve", job, "--fresh"], "payoffs span more", code=3)
            self.assertNotIn("again", result.stderr)
            self.assertRegex(result.stdout, "Plan +NOT.*\nEquilibrium +NO")
            bound = re.search(r"no equilibrium has more than (\S+)\. ", result.stderr)[1]
            # Each player can be sure of 2 and of 1, and so gets no less in any equilibrium.
            self.assertGreaterEqual(float(bound), 3)

    def test_a_shift_of_all_payoffs_but_the_penalties_needs_no_scale_of_its_own(self):
        text = (FAULTS / "forbidden_move.efg").read_text().replace("-1000000000, 0", "-1e6, -1e6")
        shifted = text.replace('"forbidden" } 0', '"forbidden" } 9 "" { 1e6, 1e6 }')
        summary = self.refined(command="solve", game=efg(self.write("game.efg", shifted)))
        self.assert_welfare(summary, 2e6 + 2)

    def test_differences_that_the_scale_hides_get_a_scale_that_works(self):
        def dilemma(a, b):
            if max(a, b) > 1:
                return [-1e9 * max(a, b)] * 2
            return [[(3, 3), (0, 5)], [(5, 0), (1, 1)]][a][b]

        file = self.write("game.nfg", square_matrix(16, dilemma))
        job = self.job(game={"name": "nfg", "path": str(file)})
        setting = re.search(r"--set (safety.scale=\S+)", self.efce("solve", job).stderr)[1]
        self.assert_welfare(self.json("solve", job, "--set", setting), 2)

    def test_a_solve_at_its_limit_asks_for_a_higher_one(self):
        job = self.job(game=game("sheriff_penalty"), solver={"max_iterations": 2})
        self.assert_refused(["solve", job], "max_iterations: run it again with a higher", code=3)


if __name__ == "__main__":
    harness.main()
