"""Games of one player and of more than two, through every command."""

import itertools
import json

import harness
from harness import GOOFSPIEL_OF_THREE, JITTERED, KUHN, KUHN_OF_THREE, read_csv, situation_text

TABLE = {"game": KUHN_OF_THREE, "blueprint": JITTERED, "subgames": {"depth": 5}}
AUMANN = """NFG 1 R "Aumann" { "Row" "Column" "Matrix" } { 2 2 3 }
0 0 3  1 0 0  0 0 0  0 0 0   2 2 2  0 0 0  0 0 0  2 2 2   0 0 0  0 1 0  0 0 0  0 0 3
"""
GAMBLE = """EFG 2 R "Gamble" { "Alone" } ""
p "" 1 1 "" { "keep" "bet" } 0
t "" 1 "" { 1 }
c "" 1 "" { "win" 1/4 "lose" 3/4 } 0
t "" 2 "" { 9 }
p "" 1 2 "" { "stop" "chase" } 0
t "" 3 "" { -1 }
t "" 4 "" { -2 }
"""
THREE_COLUMNS = "infoset1,action1,infoset2,action2,infoset3,action3,probability\n"


def volunteers(players):
    """Everyone gets 3 if anyone helps, and helping costs 1. So the best is 3 each, less 1."""
    cells = [
        3 * any(helps) - own
        for helps in itertools.product([1, 0], repeat=players)
        for own in reversed(helps)
    ]
    names = " ".join(f'"{player}"' for player in range(players))
    return f'NFG 1 R "" {{ {names} }} {{ {"2 " * players}}}\n{" ".join(map(str, cells))}\n'


class Numbers(harness.Case):
    def test_one_player_gets_their_best_strategy(self):
        summary = self.json("solve", self.write("gamble.efg", GAMBLE), "--output", "job")
        self.assertEqual(summary["game"]["players"], ["Alone"])
        self.assertAlmostEqual(*summary["payoffs"]["refined"], 1.5, 9)
        self.assertAlmostEqual(self.plan("job")[2, 1], 1, 9)
        self.assertEqual(self.json("query", "job", "--history", "bet win")["payoffs"], [9])
        self.assertEqual(len(self.json("play", "job", "--deviator", 1)["mean_payoffs"]), 1)
        self.efce("report", "job")

    def test_one_of_up_to_twelve_volunteers_is_sent(self):
        for players in (3, 8, 12):
            game = self.write("help.nfg", volunteers(players))
            summary = self.json("solve", game, "--output", "job", "--fresh")
            self.assertTrue(summary["equilibrium"] and summary["optimal"])
            self.assertAlmostEqual(summary["welfare"]["refined"], 3 * players - 1, delta=3e-4)
            self.assertEqual(len(summary["exploitability"]["refined"]), players)
            self.efce("report", "job")

    def test_two_players_by_name_are_the_job_that_does_not_name_them(self):
        self.refined(game=KUHN)
        again = self.json("run", self.job(game={**KUHN, "players": 2}))
        self.assertEqual(again["subgames"]["refined_now"], 0)
        self.assertEqual(
            json.loads((self.folder / "job/run.json").read_text())["format_version"], 1
        )
        self.assert_refused(["run", self.job(game=KUHN_OF_THREE)], "another job.*game.players")

    def test_the_job_that_init_writes_takes_any_number(self):
        self.efce("init", "--game", "kuhn")
        summary = self.json("run", "job.yaml", "--set", "game.players=3")
        self.assertEqual(summary["job"]["solver"]["weights"], [1, 1, 1])

    def test_what_does_not_suit_the_number_is_refused(self):
        self.refined(**TABLE)
        for words, cause in [
            (["run", "job.yaml", "--set", "solver.weights=[1, 0]"], "has 3, and the list has 2"),
            (["run", "job.yaml", "--set", "game.players=5"], "cards"),
            (["run", "job.yaml", "--set", "game.players=13"], "game.players .* to 12"),
            (["play", "job", "--deviator", 4], "from 1 to 3"),
            (["query", "job", "--pair", "1:1,1:1"], "a sequence for each player"),
            (["query", "job", "--pair", "1:1,1:1,3:1"], "at most one player disobeys"),
        ]:
            self.assert_refused(words, cause)
        job = self.job("two", game=KUHN, solver={"weights": [1, 0, 0]})
        self.assert_refused(["run", job], "two.yaml, line 2: .* has 2, and the list has 3")


class Results(harness.Case):
    def test_queries_agree_with_the_exports(self):
        summary = self.refined(**TABLE)
        self.assert_converged_and_fully_safe(summary)
        plan = self.plan("job")
        self.assertEqual(len(plan), summary["game"]["plan_entries"])
        for situation in list(plan)[::200]:
            answer = self.json("query", "job", "--pair", situation_text(situation))
            self.assertEqual(answer["probability"], plan[situation])
            self.assertEqual(len(answer["sequences"]), 3)
        self.efce("export", "job", "--strategy", "advice.csv")
        rows = read_csv(self.folder / "advice.csv")
        self.assertEqual({row["player"] for row in rows}, {"1", "2", "3"})
        leaf = self.json("query", "job", "--history", "card4 card1 card3 check bet call fold")
        self.assertEqual(leaf["payoffs"], [-1, -2, 2.5])

    def test_an_exported_game_and_blueprint_give_the_same_run(self):
        summary = self.refined(**TABLE)
        self.efce("export", "job", "--game", "game.efg", "--behaviour", "play.csv")
        blueprint = {"kind": "behaviour", "path": "play.csv"}
        again = self.refined(
            "copy", game=harness.efg("game.efg"), blueprint=blueprint, subgames=TABLE["subgames"]
        )
        self.assertEqual(again["game"]["plan_entries"], summary["game"]["plan_entries"])
        self.assertAlmostEqual(again["welfare"]["blueprint"], summary["welfare"]["blueprint"], 12)
        self.assertAlmostEqual(again["welfare"]["refined"], summary["welfare"]["refined"], 3)

    def test_check_and_cuts_foretell_the_run(self):
        job = {"game": GOOFSPIEL_OF_THREE, "blueprint": JITTERED, "subgames": {"depth": 4}}
        summary = self.refined(**job)
        checked = self.json("check", "job.yaml")
        for player, gain in enumerate(summary["exploitability"]["blueprint"]):
            self.assertAlmostEqual(checked["exploitability"]["blueprint"][player], gain, 12)
        (cut,) = (cut for cut in self.json("cuts", "job.yaml")["cuts"] if cut["depth"] == 4)
        self.assertEqual(cut["subgames"]["total"], summary["subgames"]["total"])

    def test_a_sweep_over_the_number_of_players(self):
        job = self.job(game={**KUHN, "cards": 3}, sweep={"game.players": [2, 3]})
        runs = self.json("solve", job)["runs"]
        self.assertEqual([len(run["payoffs"]["refined"]) for run in runs], [2, 3])
        self.efce("compare", "job", "--csv", "runs.csv")
        rows = read_csv(self.folder / "runs.csv")
        self.assertEqual([row["refined_payoff3"] == "" for row in rows], [True, False])
        self.efce("report", "job")


class Play(harness.Case):
    def test_all_advice_ends_when_a_second_player_disobeys(self):
        self.refined(
            command="solve", game={"name": "nfg", "path": str(self.write("a.nfg", AUMANN))}
        )

        def events(*lines):
            text = "\n".join(map(json.dumps, lines))
            done = self.efce("play", "job", "--interactive", "--games", 1, input=text)
            return [json.loads(line) for line in done.stdout.splitlines()]

        obey = {"obey": True}
        obedient = events(obey, obey, obey)
        self.assertEqual((obedient[-1]["obeyed"], obedient[-1]["payoffs"]), ([True] * 3, [2] * 3))
        other = {"action": 2 if obedient[0]["advice"] == obedient[0]["moves"][0] else 1}
        self.assertIsNotNone(events(other, obey)[2]["advice"])
        self.assertIsNone(events(other, other)[2]["advice"])


class Blueprints(harness.Case):
    def test_a_correlated_plan_of_a_matrix_game(self):
        game = self.write("aumann.nfg", AUMANN)
        self.write("coin.csv", THREE_COLUMNS + "1,1,1,1,1,2,1/2\n1,2,1,2,1,2,1/2\n")
        words = ["check", game, "--set", "blueprint={kind: plan, path: coin.csv}"]
        checked = self.json(*words)
        self.assertEqual(
            (checked["equilibrium"], checked["payoffs"]["blueprint"]), (True, [2, 2, 2])
        )
        self.write("coin.csv", THREE_COLUMNS + "1,1,1,1,1,2,1\n")
        self.assertEqual(self.json(*words)["exploitability"]["blueprint"], [0, 0, 1])
        self.write("coin.csv", "infoset1,action1,infoset2,action2,probability\n1,1,1,1,1\n")
        self.assert_refused(words, "coin.csv, line 1: .*infoset3")

    def test_an_earlier_run_is_a_blueprint_where_no_trunk_is_kept(self):
        first = self.refined("first", **TABLE)
        blueprint = {"kind": "run", "path": "first"}
        whole = self.refined(game=KUHN_OF_THREE, blueprint=blueprint, subgames={"depth": 0})
        self.assertTrue(whole["fully_safe"])
        self.assertAlmostEqual(whole["welfare"]["blueprint"], first["welfare"]["refined"], 12)
        self.assertGreater(whole["welfare"]["refined"], first["welfare"]["refined"] + 0.01)
        self.assert_refused(["run", "job.yaml", "--fresh", "--set", "subgames.depth=5"], "depth")

    def test_a_table_of_a_tree_is_refused_as_nothing_shows_it_to_be_a_plan(self):
        self.refined("first", **TABLE)
        self.efce("export", "first", "--plan", "plan.csv")
        job = self.job(game=KUHN_OF_THREE, blueprint={"kind": "plan", "path": "plan.csv"})
        self.assert_refused(["check", job], "behaviour")


if __name__ == "__main__":
    harness.main()
