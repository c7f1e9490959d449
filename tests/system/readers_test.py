"""The commands that read a result: query and export, and what other tools make of the files."""

import re
import subprocess

import harness
from harness import JITTERED, SHERIFF, battleship, case, efg, read_csv

SHIPS = {"game": battleship(3, 2), "blueprint": JITTERED, "subgames": {"rounds": 1}}


class Query(harness.Case):
    def test_each_pair_is_the_exported_entry_or_is_not_relevant(self):
        self.refined(**case("signalling_jittered"))
        plan = self.plan("job")
        self.assertEqual(len(plan), 35)
        for pair, probability in plan.items():
            answer = self.json("query", "job", "--pair", "{}:{},{}:{}".format(*pair))
            self.assertEqual(answer["probability"], probability)
        answer = self.json("query", "job", "--pair", "3:2,2:1")
        self.assertEqual([each["action_label"] for each in answer["sequences"]], ["Y", "l"])
        self.assertEqual(answer["subgame"], 1)
        self.assertIsNone(self.json("query", "job", "--pair", "1:1,0:0")["subgame"])
        self.assert_refused(["query", "job", "--pair", "4:1,0:0"], "player 1 has no infoset 4")
        self.assert_refused(["query", "job", "--pair", "1:3,0:0"], "no action 3")

    def test_a_pair_from_two_subgames_is_not_relevant(self):
        self.refined(**SHIPS)
        first = self.json("query", "job", "--history", "p0 p0 s1 s1")
        second = self.json("query", "job", "--history", "p0 p0 s2 s2 s1")
        self.assertNotEqual(first["subgame"], second["subgame"])
        pair = f"{first['infoset']}:1,{second['infoset']}:1"
        self.assert_refused(["query", "job", "--pair", pair], "not relevant")

    def test_a_history_gives_the_advice_that_the_entries_imply(self):
        self.refined(**SHIPS)
        plans = {"refined": self.plan("job"), "blueprint": self.plan("job", "--blueprint")}
        pair, history = [0, 0, 0, 0], []
        for move in ["p0", "p0", "s1", "s2", "s2", "s0"]:
            answer = self.json("query", "job", "--history", " ".join(history))
            self.assertFalse(answer["over"])
            own = slice(2 * answer["player"] - 2, 2 * answer["player"])
            for name, plan in plans.items():
                reach = plan[tuple(pair)]
                self.assertAlmostEqual(answer["reach"][name], reach, 12)
                for advice in answer["advice"]:
                    after = list(pair)
                    after[own] = answer["infoset"], advice["action"]
                    self.assertAlmostEqual((advice[name] or 0) * reach, plan[tuple(after)], 12)
            action = next(each["action"] for each in answer["advice"] if each["move"] == move)
            pair[own] = answer["infoset"], action
            history.append(move)
        self.assertEqual(
            self.json("query", "job", "--history", " ".join(history))["payoffs"], [-2, 1]
        )
        by_number = self.json("query", "job", "--history", "#1 #1 #2")
        self.assertEqual(by_number, self.json("query", "job", "--history", "p0 p0 s1"))
        self.assert_refused(["query", "job", "--history", "p0 p0 s9"], "move 3.*s0 s1 s2")
        self.assert_refused(["query", "job", "--history", "p0 p0 s0 s0"], "end of the game")

    def test_a_subgame_is_its_row_of_the_table(self):
        self.refined(**SHIPS)
        self.efce("export", "job", "--subgames", "subgames.csv")
        row = read_csv(self.folder / "subgames.csv")[4]
        answer = self.json("query", "job", "--subgame", 4)
        for key in ("label", "termination"):
            self.assertEqual(row.pop(key), answer[key])
        self.assertEqual(row.pop("converged").lower() in ["true", "1"], answer["converged"])
        self.assertAlmostEqual(float(row.pop("seconds")), answer["seconds"], 2)
        self.assertEqual({key: answer[key] for key in row}, {key: float(row[key]) for key in row})
        self.assert_refused(["query", "job", "--subgame", 9], "0 to 8")

    def test_the_worst_triggers_come_in_order_however_many(self):
        summary = self.refined(game=SHERIFF, subgames={"depth": 3}, solver={"method": "regret"})
        every = self.json("query", "job", "--worst", 100_000)["triggers"]
        self.assertEqual(len(every), sum(summary["game"]["sequences"]) - 2)
        self.assertEqual(self.json("query", "job", "--worst", 7)["triggers"], every[:7])
        excess = [trigger["excess"] for trigger in every]
        self.assertEqual(excess, sorted(excess, reverse=True))
        self.assertEqual(max(0, excess[0]), summary["safety"]["max_excess"])
        self.assertEqual(excess, [t["refined_gain"] - max(0, t["blueprint_gain"]) for t in every])


class Export(harness.Case):
    def test_an_exported_game_and_strategies_are_the_same_job(self):
        for game, depth in [(battleship(3, 2), 4), (SHERIFF, 3)]:
            job = self.job(game=game, blueprint=JITTERED, subgames={"depth": depth})
            self.efce("export", job, "--game", "game.efg", "--behaviour", "behaviour.csv")
            expected = self.plan(job, "--blueprint")
            for blueprint in [JITTERED, {"kind": "behaviour", "path": "behaviour.csv"}]:
                copy = self.job(
                    "copy", game=efg("game.efg"), blueprint=blueprint, subgames={"depth": 2}
                )
                plan = self.plan(copy, "--blueprint")
                self.assertEqual(plan.keys(), expected.keys())
                self.assertLess(max(abs(plan[pair] - expected[pair]) for pair in plan), 1e-15)
            self.efce("export", copy, "--game", "again.efg")
            first, again = ((self.folder / name).read_text() for name in ["game.efg", "again.efg"])
            self.assertEqual(first.splitlines()[1:], again.splitlines()[1:])

    def test_a_job_can_export_the_behaviour_file_that_it_names(self):
        job = self.job(**{**SHIPS, "blueprint": {"kind": "behaviour", "path": "draft.csv"}})
        self.efce("export", job, "--behaviour", "draft.csv")
        self.assertAlmostEqual(self.json("run", job)["welfare"]["blueprint"], -8 / 9, 12)
        self.assert_refused(["export", job, "--behaviour", "draft.csv"], "is an input")

    def test_another_solver_finds_the_same_welfare_in_the_mps_file(self):
        solver = {"method": "lp", "tolerance": 1e-7}
        for name in ["leaf_port", "random_1", "battleship_3x1_jittered"]:
            for bounds in ["paper", "pooled"]:
                safety = {"bounds": bounds, "tolerance": 1e-7}
                summary = self.refined(**case(name), solver=solver, safety=safety)
                subgame = summary["subgames"]["total"] - 1
                self.efce("export", "job", "--mps", "lp.mps", "--subgame", subgame)
                glpsol = ["glpsol", "--freemps", "lp.mps", "-o", "solution"]
                subprocess.run(glpsol, cwd=self.folder, capture_output=True, check=True)
                solution = (self.folder / "solution").read_text()
                self.assertRegex(solution, r"Status: +OPTIMAL")
                self.assertAlmostEqual(
                    -float(re.search(r"Objective:.*= (\S+)", solution)[1]),
                    self.json("query", "job", "--subgame", subgame)["refined_welfare"],
                    delta=1e-5 * summary["game"]["payoff_range"],
                )

    def test_h5dump_reads_every_kind_of_file(self):
        self.refined(**SHIPS)
        for name in ["result.h5", "prepared.h5", "shards/000000.h5"]:
            dump = subprocess.run(
                ["h5dump", self.folder / "job" / name], capture_output=True, text=True, check=True
            )
            self.assertIn('DATASET "blueprint_welfare"', dump.stdout)
            self.assertEqual(dump.stderr, "")


class JsonOutput(harness.Case):
    def test_each_command_prints_one_object(self):
        job = self.job(**SHIPS)
        for key, *words in [
            ("memory", "run", job, "--dry-run"),
            ("output", "prepare", job),
            ("subgames", "refine", "job"),
            ("welfare", "aggregate", "job"),
            ("welfare", "run", job, "--quiet"),
            ("welfare", "solve", job, "--output", "best"),
            ("state", "status", "job"),
            ("triggers", "query", "job", "--worst", 1),
            ("written", "export", "job", "--game", "game.efg"),
            ("written", "report", "job"),
            ("mean_payoffs", "play", "job"),
            ("written", "init", "new.yaml"),
        ]:
            self.assertIn(key, self.json(*words), words)

    def test_an_error_is_one_object_too(self):
        self.efce("prepare", self.job(**SHIPS))
        for code, *words in [
            (2, "frobnicate"),
            (2, "run"),
            (2, "run", "absent.yaml"),
            (2, "run", "job.yaml", "--threads", "many"),
            (2, "query", "job"),
            (2, "status", "absent"),
            (2, "refine", "job", "--only", 9),
            (2, "play", "absent"),
            (3, "aggregate", "job"),
            (3, "query", "job", "--worst", 1),
            (3, "play", "job"),
            (4, "export", "job", "--game", "/dev/full"),
        ]:
            with self.subTest(words=words):
                answer = self.json(*words, code=code)
                self.assertEqual(answer["exit_code"], code)
                self.assertTrue(answer["error"])


if __name__ == "__main__":
    harness.main()
