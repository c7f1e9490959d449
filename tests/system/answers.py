"""Compares runs with a table of reference answers."""

import sys

import harness

# The references are right to about this much.
PRECISION = 2e-7
BOUNDS = ["paper", "pooled"]


def with_settings(job, **sections):
    return job | {name: job.get(name, {}) | keys for name, keys in sections.items()}


def whole_game(job):
    return {name: keys for name, keys in job.items() if name not in ("blueprint", "subgames")}


class Comparison(harness.Case):
    def setUp(self):
        super().setUp()
        self.misses = []

    def tearDown(self):
        if self.misses:
            (low, lowest), (high, highest) = min(self.misses), max(self.misses)
            print(f"{self.id()}: {low:+.1e} ({lowest}) to {high:+.1e} ({highest})", file=sys.stderr)

    def assert_within(self, name, miss, below, above):
        self.misses.append((miss, name))
        self.assertGreaterEqual(miss, -below)
        self.assertLessEqual(miss, above)


class JointAnswers:
    """Every row is tried at two cuts on one rank, and every ninth on two or three."""

    EVERY = 9

    def check_jointly(self, command, column):
        for index, (name, job, row) in enumerate(self.games()):
            depth = job["subgames"]["depth"]
            ways = [(depth, None), (depth + (-1) ** index, None)] if row[column] else []
            if ways and index % self.EVERY == 0:
                ways.append((depth, 2 + index // self.EVERY % 2))
            for cut, ranks in ways:
                with self.subTest(game=name, depth=cut, ranks=ranks):
                    file = self.job(**job | {"subgames": {"depth": max(cut, 0), "joint": True}})
                    summary = self.json(command, file, "--fresh", ranks=ranks)
                    welfare, expected = summary["welfare"], float(row[column])
                    self.assertTrue(summary["complete"] and summary["safe"])
                    self.assertTrue(summary["fully_safe" if command == "run" else "equilibrium"])
                    miss = (welfare["refined"] - expected) / summary["game"]["payoff_range"]
                    self.assert_within(name, miss, 1e-4, 1e-3)
                    self.assertGreaterEqual(welfare["upper_bound"], expected - PRECISION)

    def test_joint_run(self):
        self.check_jointly("run", "joint")

    def test_joint_solve(self):
        self.check_jointly("solve", "optimal")


class Answers:
    """The tests of each table of whole-game answers. Margins are in payoff ranges."""

    def check_refinements(self, solver, safety, below, above):
        for name, job, row in self.games():
            for bounds in filter(row.get, BOUNDS):
                with self.subTest(game=name, bounds=bounds):
                    summary = self.refined(
                        **with_settings(job, solver=solver, safety={**safety, "bounds": bounds})
                    )
                    welfare, expected = summary["welfare"], float(row[bounds])
                    self.assertEqual(summary["subgames"]["total"], int(row["subgames"]))
                    self.assertEqual(summary["game"]["plan_entries"], int(row["plan_entries"]))
                    self.assertAlmostEqual(welfare["blueprint"], float(row["blueprint"]), 7)
                    miss = (welfare["refined"] - expected) / summary["game"]["payoff_range"]
                    self.assert_within(f"{name}, {bounds}", miss, below, above)
                    self.assertGreaterEqual(welfare["upper_bound"], expected - PRECISION)
                    self.assert_converged_and_fully_safe(summary)

    def test_regret(self):
        self.check_refinements({"method": "regret"}, {}, 1e-4, 1e-3)

    def test_auto(self):
        self.check_refinements({}, {}, 1e-4, 1e-3)

    def test_lp(self):
        self.check_refinements({"method": "lp", "tolerance": 1e-7}, {"tolerance": 1e-7}, 1e-5, 1e-5)

    def test_solve(self):
        for name, job, row in self.games():
            if not (optimum := row.get("optimal_efce", row.get("optimal"))):
                continue
            with self.subTest(game=name):
                summary = self.refined(command="solve", **whole_game(job))
                welfare, expected = summary["welfare"], float(optimum)
                self.assertTrue(summary["complete"] and summary["safe"] and summary["equilibrium"])
                gains = sum(summary["exploitability"]["refined"])
                self.assertLessEqual(gains, summary["safety"]["allowed"])
                miss = (welfare["refined"] - expected) / summary["game"]["payoff_range"]
                self.assert_within(name, miss, 1e-4, 1e-3)
                self.assertGreaterEqual(welfare["upper_bound"], expected - PRECISION)
