"""Degenerate games, odd numbers and odd labels go through every command."""

import re

import harness
from harness import CASES, efg, read_csv

HEADER = 'EFG 2 R "corner" { "1" "2" }\n""\n'
METHODS = ["regret", "lp", "auto"]
SIGNALLING = (CASES / "signalling.efg").read_text()


class Corners(harness.Case):
    def use_every_reader(self, summary):
        self.assertEqual(self.json("status", "job")["state"], "complete")
        self.assertEqual(len(self.plan("job")), summary["game"]["plan_entries"])
        self.assertEqual(self.json("query", "job", "--pair", "0:0,0:0")["probability"], 1)
        self.assertEqual(self.json("query", "job", "--history", "")["reach"]["refined"], 1)
        self.efce("query", "job", "--worst", 200)
        self.efce("export", "job", "--subgames", "s.csv", "--behaviour", "b.csv", "--game", "e.efg")
        self.assertEqual(len(read_csv(self.folder / "s.csv")), summary["subgames"]["total"])
        self.assertEqual(self.json("play", "job", "--games", 5, "--deviator", 2)["games"], 5)
        self.efce("report", "job")
        self.assertNotRegex((self.folder / "job/report.html").read_text(), r"\b(nan|inf)\b")

    def test_degenerate_games(self):
        leaves = 't "" 1 "" { 1, 2 }\nt "" 2 "" { 5, 0 }\n'
        for name, tree, best in [
            ("one leaf", 't "" 1 "" { 1, 2 }\n', 3),
            ("no choice", 'p "" 1 1 "" { "a" } 0\np "" 2 1 "" { "b" } 0\nt "" 1 "" { 1, 2 }\n', 3),
            ("one player", 'p "" 2 1 "" { "a" "b" } 0\n' + leaves, 3),
            ("no payoffs", 'p "" 1 1 "" { "" "" } 0\nt "" 0\nt "" 0\n', 0),
        ]:
            game = efg(self.write("game.efg", HEADER + tree))
            for command, depth in [("run", 0), ("run", 1), ("solve", 0)]:
                with self.subTest(game=name, command=command, depth=depth):
                    summary = self.refined(command=command, game=game, subgames={"depth": depth})
                    self.use_every_reader(summary)
                    if command == "solve":
                        self.assertAlmostEqual(summary["welfare"]["refined"], best, 3)
                    else:
                        self.assert_converged_and_fully_safe(summary)

    def test_the_answer_does_not_depend_on_the_unit_or_the_origin_of_payoffs(self):
        original = (CASES / "random_7.efg").read_text()
        job = harness.case("random_7")
        expected = next(
            row for row in read_csv(CASES / "expected.csv") if row["case"] == "random_7"
        )
        for unit, origin in [(1e-90, 0), (1e90, 0), (1, 1e3), (1, -1e6)]:

            def convert(match, unit=unit, origin=origin):
                first, second = (unit * float(payoff) + origin for payoff in match.groups())
                return f"{{ {first!r}, {second!r} }}"

            text = re.sub(r"\{ (-?[\d.]+), (-?[\d.]+) \}", convert, original)
            job["game"] = efg(self.write("game.efg", text))
            for method in METHODS:
                with self.subTest(unit=unit, origin=origin, method=method):
                    summary = self.refined(**job, solver={"method": method})
                    self.assert_converged_and_fully_safe(summary)
                    miss = summary["welfare"]["refined"] - 2 * origin
                    miss -= unit * float(expected["pooled"])
                    self.assertTrue(-1e-4 <= miss / summary["game"]["payoff_range"] <= 1e-3, miss)

    def test_infoset_numbers_may_be_large_and_in_any_order(self):
        top = 2**63 - 1
        text = re.sub(r'(p "" \d) (\d)', lambda m: f"{m[1]} {top + 1 - int(m[2])}", SIGNALLING)
        job = {"game": efg(self.write("game.efg", text)), "subgames": {"depth": 2}}
        summary = self.refined(**job)
        self.use_every_reader(summary)
        pair = f"{top - 1}:1,{top}:2"
        entry = self.json("query", "job", "--pair", pair)["probability"]
        self.assertEqual(entry, self.plan("job")[top - 1, 1, top, 2])
        for kind, path in [("run", "job"), ("plan", "exported.csv"), ("behaviour", "b.csv")]:
            again = self.refined("again", **job, blueprint={"kind": kind, "path": path})
            self.assert_converged_and_fully_safe(again)

    def test_each_move_has_a_name_that_a_history_takes(self):
        labels = ["", "same", "same", "two words", "#1", "7", '\\"', "\u00e9", "=1+1", "-x", "a,b"]
        moves = " ".join(f'"{label}"' for label in labels)
        tree = f'p "" 1 1 "" {{ {moves} }} 0\n'
        for i in range(len(labels)):
            tree += f'p "" 2 {i + 1} "" {{ "on" }} 0\nt "" {i + 1} "" {{ {i}, 0 }}\n'
        summary = self.refined(game=efg(self.write("g.efg", HEADER + tree)), subgames={"depth": 1})
        self.use_every_reader(summary)
        for i, advice in enumerate(self.json("query", "job", "--history", "")["advice"]):
            answer = self.json("query", "job", "--history", advice["move"] + " on")
            self.assertEqual(answer["payoffs"], [i, 0])
        self.assertEqual(
            self.json("query", "job", "--history", '"two words" on')["payoffs"], [3, 0]
        )
        self.assert_refused(["query", "job", "--history", "same"], "several moves")
        for row in read_csv(self.folder / "s.csv") + read_csv(self.folder / "b.csv"):
            self.assertFalse(any(cell.startswith(("=", "-x")) for cell in row.values()), row)

    def test_a_subgame_that_the_blueprint_never_reaches(self):
        rows = ["1,1,1,1", "1,1,2,0", "1,2,1,1", "1,2,2,0", "2,1,1,0.5", "2,1,2,0.5"]
        rows += ["2,2,1,0.5", "2,2,2,0.5"]
        self.write("blueprint.csv", "\n".join(["player,infoset,action,probability", *rows]))
        blueprint = {"kind": "behaviour", "path": "blueprint.csv"}
        summary = self.refined(**harness.case("signalling"), blueprint=blueprint)
        self.assert_converged_and_fully_safe(summary)
        self.use_every_reader(summary)
        self.assertEqual(self.json("query", "job", "--subgame", 1)["method"], "blueprint")
        answer = self.json("query", "job", "--history", "B Y")
        self.assertEqual([advice["refined"] for advice in answer["advice"]], [None, None])
        self.efce("export", "job", "--mps", "lp.mps", "--subgame", 1)
        best = self.refined("best", "solve", **harness.case("signalling"), blueprint=blueprint)
        self.assertAlmostEqual(best["welfare"]["refined"], 14, 2)


if __name__ == "__main__":
    harness.main()
