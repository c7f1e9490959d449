"""These tests hold sizes and welfare to the answers of an independent implementation."""

import math
import unittest

import h5py

import harness
from answers import BOUNDS, Answers, Comparison, JointAnswers
from harness import CASES, REFERENCE, WIDER, battleship, case, read_csv


def own_games():
    for row in read_csv(CASES / "expected.csv"):
        yield row["case"], case(row["case"]), row
    for row in read_csv(REFERENCE / "builtin.csv"):
        yield row["game"], {"game": row["game"], "subgames": row["subgame_cut"]}, row


def wider_games():
    for row in read_csv(WIDER / "expected.csv"):
        weights = [float(row["weight1"]), float(row["weight2"])]
        job = {"safety": {"concept": row["concept"]}, "solver": {"weights": weights}}
        yield f"{row['case']}, {row['concept']}, {weights}", case(row["case"], WIDER) | job, row
    for row in read_csv(WIDER / "builtin.csv"):
        job = {"game": row["game"], "subgames": {"depth": int(row["depth"])}}
        yield f"{row['game']}, {row['concept']}", job | {"safety": {"concept": row["concept"]}}, row


def table1():
    for row in read_csv(REFERENCE / "table1.csv"):
        loss = int(row["loss_multiplier"])
        game = battleship(int(row["n"]), int(row["shots"]), loss_multiplier=loss)
        yield f"{row['n']} cells, loss {loss}", {"game": game, "subgames": {"rounds": 1}}, row


class OwnGames(Answers, Comparison):
    games = staticmethod(own_games)


class WiderGames(Answers, Comparison):
    games = staticmethod(wider_games)


class JointRuns(JointAnswers, Comparison):
    games = staticmethod(wider_games)


class Table1(Comparison):
    def check_whole_games(self, method):
        for name, job, row in table1():
            for bounds in BOUNDS if int(row["n"]) < 6 else []:
                with self.subTest(game=name, bounds=bounds):
                    summary = self.refined(
                        **job, solver={"method": method}, safety={"bounds": bounds}
                    )
                    self.assert_converged_and_fully_safe(summary)
                    self.efce("export", "job", "--subgames", "subgames.csv")
                    subgames = read_csv(self.folder / "subgames.csv")
                    self.assertEqual(len(subgames), int(row["subgames"]))
                    miss = 0
                    for subgame in subgames:
                        before = float(subgame["blueprint_welfare"])
                        self.assertAlmostEqual(before, float(row["blueprint"]), 7)
                        miss += float(subgame["refined_welfare"]) - float(row[bounds])
                    miss /= summary["game"]["payoff_range"]
                    self.assert_within(f"{name}, {bounds}", miss, 1e-4, 1e-3)

    def test_regret(self):
        self.check_whole_games("regret")

    def test_auto(self):
        self.check_whole_games("auto")

    def test_lp_gives_four_digits(self):
        solver = {"method": "lp", "tolerance": 1e-6}
        for name, job, row in table1():
            for bounds in BOUNDS:
                with self.subTest(game=name, bounds=bounds):
                    safety = {"bounds": bounds, "tolerance": 1e-6}
                    file = self.job(**job, solver=solver, safety=safety)
                    sizes = self.json("prepare", file, "--fresh")["subgames"]
                    entries = sizes["trunk_entries"] + sizes["largest"]
                    self.assertEqual(entries, int(row["trunk_plus_subgame_entries"]))
                    self.efce("refine", "job", "--only", 0)
                    with h5py.File(self.folder / "job/shards/000000.h5") as shard:
                        self.assertTrue(shard["subgames/converged"][0])
                        welfare = shard["subgames/refined_welfare"][0]
                    expected = float(row[bounds])
                    fourth_digit = 10 ** (math.floor(math.log10(abs(expected))) - 3)
                    miss = (welfare - expected) / fourth_digit
                    self.assert_within(f"{name}, {bounds}", miss, 0.5, 0.5)


class Provenance(unittest.TestCase):
    def test_the_readme_says_where_each_table_of_answers_comes_from(self):
        page = (REFERENCE / "README.md").read_text(encoding="utf-8")
        for table in REFERENCE.rglob("*.csv"):
            if not table.name.endswith(".blueprint.csv"):
                self.assertIn(f"| `{table.relative_to(REFERENCE)}` |", page)


class Sizes(harness.Case):
    def test_dry_run_gives_each_size_and_writes_nothing(self):
        for row in read_csv(REFERENCE / "battleship_sizes.csv"):
            size = {key: int(value) for key, value in row.items() if key != "name_in_paper"}
            if size["plan_entries"] > 20_000_000:
                continue
            with self.subTest(row=row):
                rules = {key: size[key] for key in ["width", "height", "ship_length", "shots"]}
                job = self.job(game=battleship(**rules), subgames={"rounds": 1})
                answer = self.json("run", job, "--dry-run")
                game = answer["game"]
                self.assertEqual(game["sequences"], [size["sequences1"], size["sequences2"]])
                self.assertEqual(game["leaves"], size["leaves"])
                self.assertEqual(game["plan_entries"], size["plan_entries"])
                self.assertEqual(answer["subgames"]["total"], size["subgames"])
                self.assertEqual(answer["subgames"]["largest"], size["largest_subgame"])
                self.assertEqual(list(self.folder.iterdir()), [job])


if __name__ == "__main__":
    harness.main()
