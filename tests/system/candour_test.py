"""What efce says of a result is true of it, and what it exports means the same to other tools."""

import re
import subprocess

import harness
from harness import FAULTS, JITTERED, battleship, efg, read_csv

SMALL = {"game": battleship(3, 2), "blueprint": JITTERED, "subgames": {"rounds": 1}}


class Words(harness.Case):
    def test_without_an_objective_nothing_is_called_bounded_or_converged(self):
        job = self.job(**SMALL, solver={"objective": "none"})
        text = self.efce("run", job).stdout
        for words in [["status", "job"], ["query", "job", "--subgame", 0], ["report", "job"]]:
            text += self.efce(*words).stdout
        page = (self.folder / "job/report.html").read_text()
        self.assertIn("not optimised", text)
        self.assertNotRegex(text + page, r"(?i)\bbound\b|converged|within the tolerances")

    def test_damage_is_named_with_a_remedy_that_works(self):
        self.refined("my run", **SMALL)
        query = ["query", "my run", "--history", "p0 p0 s1 s2"]
        for name, readers in [
            ("result.h5", [["status", "my run"], ["query", "my run", "--worst", 1], query]),
            ("prepared.h5", [["status", "my run"], query]),
            ("summary.json", [["status", "my run"]]),
            ("shards/000000.h5", [["query", "my run", "--subgame", 0]]),
        ]:
            with self.subTest(name):
                file = self.folder / "my run" / name
                file.write_bytes(file.read_bytes()[:600])
                for words in readers:
                    error = self.assert_refused(words, f"{name} is damaged", code=1).stderr
                command = re.search(r"`efce (\w+) 'my run'`", error)[1]
                if not name.startswith("shards"):
                    self.assertEqual(self.json("status", "my run", code=1)["state"], "damaged")
                self.efce(command, "my run")
                self.assertEqual(self.json("status", "my run")["state"], "complete")

    def test_a_cut_without_subgames_names_one_that_works(self):
        job = self.job(**{**SMALL, "subgames": {"depth": 40}})
        result = self.efce("run", job)
        self.assertNotIn("0 of 0", result.stdout)
        depth = int(re.search(r"no subgames.*depth: (\d+)", result.stderr)[1])
        for cut, has_subgames in [(depth, True), (depth + 1, False)]:
            sizes = self.json("run", job, "--dry-run", "--set", f"subgames.depth={cut}")
            self.assertEqual(sizes["subgames"]["total"] > 0, has_subgames)

    def test_the_jobs_that_init_writes_gain_welfare(self):
        for game in ["battleship", "sheriff"]:
            self.efce("init", f"{game}.yaml", "--game", game)
            welfare = self.json("run", f"{game}.yaml")["welfare"]
            self.assertGreater(welfare["refined"], welfare["blueprint"] + 0.05)

    def test_a_label_names_only_the_moves_that_all_its_plays_have(self):
        self.efce("export", self.job(**SMALL), "--game", "game.efg")
        self.refined(game=efg("game.efg"), subgames={"depth": 4})
        self.efce("export", "job", "--subgames", "table.csv")
        labels = [row["label"] for row in read_csv(self.folder / "table.csv")]
        self.assertCountEqual(labels, [f"* * s{a} s{b}" for a in range(3) for b in range(3)])


class OtherTools(harness.Case):
    def test_a_scaled_program_has_the_right_optimum_where_reach_is_tiny(self):
        blueprint = {**JITTERED, "width": 0.9}
        job = self.job(game=battleship(5, 4), blueprint=blueprint, subgames={"rounds": 3})
        export = ["export", job, "--mps", "lp.mps", "--subgame", 2201]
        self.assertIn("--scaled", self.efce(*export).stderr)
        factor = self.json(*export, "--scaled")["factor"]
        self.assertIn(f"factor {factor:.0f}\nNAME", (self.folder / "lp.mps").read_text())
        glpsol = ["glpsol", "--freemps", "lp.mps", "--output", "lp.out"]
        subprocess.run(glpsol, cwd=self.folder, check=True, capture_output=True)
        optimum = re.search(r"cost = (\S+)", (self.folder / "lp.out").read_text())[1]
        self.assertAlmostEqual(-float(optimum) / factor, -2.528391e-7, delta=1e-13)

    def test_infosets_may_be_numbered_from_0(self):
        game = efg(FAULTS / "infoset_zero.efg")
        self.assertEqual(self.refined(command="solve", game=game)["welfare"]["refined"], 2)
        plan = self.plan("job")
        self.assertEqual(len(plan), 9)
        for pair, probability in plan.items():
            entry = self.json("query", "job", "--pair", "{}:{},{}:{}".format(*pair))
            self.assertEqual(entry["probability"], probability)
        self.efce("export", "job", "--behaviour", "b.csv", "--game", "copy.efg")
        sources = [("plan", "exported.csv", 2), ("run", "job", 2), ("behaviour", "b.csv", 1)]
        for kind, path, welfare in sources:
            blueprint = {"kind": kind, "path": path}
            summary = self.refined("next", game=game, blueprint=blueprint, subgames={"depth": 1})
            self.assertEqual(summary["welfare"]["blueprint"], welfare)
        self.assertEqual(self.decisions("copy.efg"), ['1 1 "" { "a" "b" }', '2 1 "" { "c" "d" }'])

    def test_exported_infosets_have_names_of_their_own(self):
        text = 'EFG 2 R "" {"A" "B"} p "" 1 1 "x" {"a"} 0 p "" 1 2 " x" {"a"} 0 t "" 0'
        self.efce("export", self.job(game=efg(self.write("game.efg", text))), "--game", "copy.efg")
        self.assertEqual(self.decisions("copy.efg"), ['1 1 "x" { "a" }', '1 2 "x #2" { "a" }'])

    def decisions(self, name):
        return re.findall(r'^p "" (.*) 0$', (self.folder / name).read_text(), re.MULTILINE)

    def test_exported_actions_have_labels_of_their_own_and_gaps_can_be_closed(self):
        text = (FAULTS / "blank_labels.efg").read_text().replace('p "" 1 1', 'p "" 1 7')
        job = self.job(game=efg(self.write("game.efg", text)))
        warnings = self.efce("export", job, "--game", "kept.efg").stderr
        self.assertRegex(warnings, "(?s)labels were changed.*--renumber")
        self.assertEqual(self.decisions("kept.efg")[0], '1 7 "" { "#1" "#2" }')
        self.efce("export", job, "--game", "closed.efg", "--renumber")
        self.assertEqual(self.decisions("closed.efg")[0], '1 1 "" { "#1" "#2" }')


if __name__ == "__main__":
    harness.main()
