"""Commitment, floors, the informed mediator and the blueprint from CFR, through every command."""

import json

import h5py

import harness
from harness import CHICKEN, JITTERED, KUHN, KUHN_OF_THREE, battleship, efg, read_csv

INFORMED = {"mediator": "informed"}
LEADER = 'NFG 1 R "" { "Leader" "Follower" } { 2 2 }\n1 1  0 0  3 0  2 1\n'
# Both players get 1 if the second guesses the first one's secret.
SECRET = """EFG 2 R "" { "Knows" "Guesses" } ""
c "" 1 "" { "red" 1/2 "blue" 1/2 } 0
p "" 1 1 "" { "wait" } 0
p "" 2 1 "" { "red" "blue" } 0
t "" 1 "" { 1, 1 }
t "" 2 "" { 0, 0 }
p "" 1 2 "" { "wait" } 0
p "" 2 1 "" { "red" "blue" } 0
t "" 2
t "" 1
"""


def in_either_order(players):
    """A coin decides whether player 1 or player 2 moves first, and nobody sees anything."""
    names, leaf = ' "p"' * players, f't "" 1 "" {{{" 0" * players} }}\n'
    lines = [f'EFG 2 R "" {{{names} }} ""\nc "" 1 "" {{ "h" 1/2 "t" 1/2 }} 0\n']
    for first, second in ("12", "21"):
        reply = f'p "" {second} 1 "" {{ "a" "b" }} 0\n' + 2 * leaf
        lines.append(f'p "" {first} 1 "" {{ "a" "b" }} 0\n' + 2 * reply)
    return "".join(lines)


class Case(harness.Case):
    def events(self, *lines):
        text = "\n".join(map(json.dumps, lines))
        done = self.efce("play", "job", "--interactive", "--games", 1, input=text)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def format_versions(self):
        with h5py.File(self.folder / "job/result.h5") as result:
            identity = json.loads((self.folder / "job/run.json").read_text())
            return identity["format_version"], result.attrs["format_version"]


class Commitment(Case):
    def solve(self, **safety):
        game = {"name": "nfg", "path": str(self.write("leader.nfg", LEADER))}
        return self.refined(command="solve", game=game, safety=safety, solver={"weights": [1, 0]})

    def test_a_leader_gains_by_committing_to_a_mixed_strategy(self):
        self.assertAlmostEqual(self.solve()["welfare"]["refined"], 1, 9)
        summary = self.solve(committed=[1])
        self.assertAlmostEqual(summary["welfare"]["refined"], 2.5, 9)
        self.assertEqual((summary["equilibrium"], summary["committed"]), (True, [1]))
        self.assertEqual(self.json("play", "job", "--deviator", 1)["deviator"]["exploitability"], 0)
        self.assertAlmostEqual(self.solve(committed=[2, 1])["welfare"]["refined"], 3, 9)

    def test_the_leaders_advice_is_binding(self):
        self.solve(committed=[1])
        (turn,) = self.events()
        other = next(move for move in turn["moves"] if move != turn["advice"])
        self.assertIn("player 1 is committed", self.events({"move": other})[1]["message"])


class Floors(Case):
    def test_a_run_leaves_nobody_worse_off(self):
        job = {"game": battleship(4, 3), "blueprint": JITTERED, "solver": {"weights": [1, 0]}}
        for joint in (False, True):
            job["subgames"] = {"rounds": 1, "joint": joint}
            free = self.refined(**job)["payoffs"]
            before = free["blueprint"]
            self.assertEqual(free["refined"][1] < before[1] - 0.01, joint)
            summary = self.refined(**job, safety={"floors": "blueprint"})
            self.assert_converged_and_fully_safe(summary)
            self.assertEqual(summary["floors"], before)
            for payoff, floor in zip(summary["payoffs"]["refined"], before, strict=True):
                self.assertGreater(payoff, floor - 1e-8)
            self.assertGreater(summary["welfare"]["refined"], before[0] + 0.01)

    def test_a_solve_takes_numbers_and_a_check_judges_by_them(self):
        job = self.job(game=efg(self.write("chicken.efg", CHICKEN)), safety={"floors": [6, None]})
        summary = self.json("solve", job)
        self.assertEqual(summary["floors"], [6, None])
        self.assertAlmostEqual(summary["payoffs"]["refined"][0], 6, 9)
        self.assertAlmostEqual(summary["welfare"]["refined"], 69 / 7, 9)
        self.assertIn("player 1: 6, met", self.efce("aggregate", "job").stdout)
        self.efce("report", "job")
        self.assertIn("floor 6", (self.folder / "job/report.html").read_text())
        self.assertIn("player 1: 6, NOT met", self.efce("check", job).stdout)
        self.assertEqual(
            (summary["floors_met"], self.json("check", job)["floors_met"]), (True, False)
        )
        self.assertTrue(self.json("cuts", job)["cuts"])
        self.assert_refused(["run", job, "--fresh"], r"job.yaml, line 2: .* need `efce solve`")

    def test_floors_out_of_reach_are_refused(self):
        cause = r"^efce: \S+job.yaml, line 2: .*out of reach.* player 1 at least 0.05"
        safety = {"floors": [0.05, None]}
        for game, sections, ranks in [
            ({"name": "kuhn", "cards": 9}, {}, None),
            ({"name": "kuhn"}, {"solver": {"method": "regret", "max_iterations": 5000}}, None),
            (battleship(3, 2), {"subgames": {"depth": 2, "joint": True}}, 2),
            (efg(self.write("leaf.efg", 'EFG 2 R "" { "1" "2" } "" t "" 1 "" { 0 0 }')), {}, None),
        ]:
            with self.subTest(game=game):
                job = self.job(game=game, safety=safety, **sections)
                self.assert_refused(["solve", job, "--fresh", "--quiet"], cause, ranks=ranks)

    def test_a_floor_above_every_payoff_is_refused_whatever_the_scale(self):
        game = efg(self.write("leaf.efg", 'EFG 2 R "" { "1" "2" } "" t "" 1 "" { 1e9 -1 }'))
        self.assert_refused(["solve", self.job(game=game, safety={"floors": [None, 0]})], "reach")
        self.efce("solve", self.job(game=game, safety={"floors": [1e9, -1]}))
        job = self.job(
            "joint",
            game=battleship(3, 2),
            safety={"floors": [1e15, None]},
            subgames={"depth": 2, "joint": True},
        )
        self.assert_refused(["solve", job], "out of reach")

    def test_a_solve_that_cannot_tell_ends_short(self):
        job = self.job(game=KUHN, safety={"floors": [0.05, None]}, solver={"objective": "none"})
        words = ["solve", job, "--set", "solver.max_iterations=100"]
        self.assert_refused(words, "below the floors, which may be out of reach", code=3)


class InformedMediator(Case):
    def solve(self, name="job", **safety):
        game = efg(self.write("secret.efg", SECRET))
        return self.refined(name, "solve", game=game, safety=safety)

    def test_it_passes_a_secret_on_and_every_answer_names_it(self):
        self.assertAlmostEqual(self.solve("sealed")["welfare"]["refined"], 1, 9)
        self.assertAlmostEqual(self.solve(**INFORMED)["welfare"]["refined"], 2, 9)
        for words in [
            ["aggregate"],
            ["check"],
            ["status"],
            ["query", "--history", "red wait"],
            ["query", "--pair", "1:1,1:1"],
            ["export", "--plan", "plan.csv"],
            ["play"],
        ]:
            with self.subTest(words):
                self.assertEqual(self.json(*words, "sealed")["mediator"], "sealed")
                self.assertEqual(self.json(*words, "job")["mediator"], "informed")
                self.assertRegex(self.efce(*words, "job").stdout, "Mediator +informed")
        self.efce("compare", "sealed", "job", "--csv", "runs.csv")
        mediators = [row["mediator"] for row in read_csv(self.folder / "runs.csv")]
        self.assertEqual(mediators, ["sealed", "informed"])
        self.efce("report", "job")
        self.assertIn("informed mediator", (self.folder / "job/report.html").read_text())

    def test_a_player_may_keep_silent_even_where_there_is_no_choice(self):
        self.solve(**INFORMED)
        obey = {"obey": True}
        events = self.events(*[obey] * 5)
        kinds = [event["event"] for event in events]
        self.assertEqual(kinds, ["turn", "offer", "turn", "offer", "turn", "end"])
        self.assertEqual((events[-1]["payoffs"], events[-1]["mediator"]), ([1, 1], "informed"))
        self.assertIsNone(self.events(obey, {"obey": False})[2]["advice"])

    def test_its_plan_serves_only_an_informed_job(self):
        self.solve("first", **INFORMED)
        self.efce("export", "first", "--plan", "plan.csv")
        self.assert_refused(["export", "first", "--mixture", "all.csv"], "mediator is informed")
        for blueprint, cause in [
            ({"kind": "run", "path": "first"}, "has an informed mediator"),
            ({"kind": "plan", "path": "plan.csv"}, "may match no real mediator"),
        ]:
            job = {"game": efg("secret.efg"), "blueprint": blueprint, "subgames": {"depth": 2}}
            self.assert_refused(["run", self.job(**job), "--fresh"], cause)
            summary = self.refined(**job, safety=INFORMED)
            self.assertAlmostEqual(summary["welfare"]["blueprint"], 2, 9)
            self.assertTrue(summary["equilibrium"])

    def test_any_result_is_its_blueprint_under_any_cut(self):
        first = self.refined("first", game=KUHN_OF_THREE, subgames={"depth": 5})
        self.efce("export", "first", "--plan", "plan.csv")
        for blueprint in [{"kind": "run", "path": "first"}, {"kind": "plan", "path": "plan.csv"}]:
            job = {"game": KUHN_OF_THREE, "blueprint": blueprint, "subgames": {"depth": 4}}
            summary = self.refined(**job, safety=INFORMED)
            self.assert_converged_and_fully_safe(summary)
            self.assertAlmostEqual(summary["welfare"]["blueprint"], first["welfare"]["refined"], 9)

    def test_a_game_without_a_fixed_order_is_refused(self):
        for players, depth in [(2, 0), (2, 9), (3, 0), (3, 9)]:
            game = efg(self.write("coin.efg", in_either_order(players)))
            self.refined(game=game, subgames={"depth": depth})
            job = self.job(game=game, safety=INFORMED, subgames={"depth": depth})
            cause = "line 2: .* player 1's infoset 1 comes before player 2's infoset 1"
            self.assert_refused(["run", job, "--fresh"], cause)


class Cfr(Case):
    JOB = {"game": {"name": "kuhn"}, "blueprint": {"kind": "cfr"}, "subgames": {"depth": 3}}

    def test_it_nears_the_value_of_poker_and_can_be_exported(self):
        checked = self.json("check", self.job(**self.JOB))
        self.assertAlmostEqual(checked["payoffs"]["blueprint"][0], -1 / 18, 5)
        self.assertLess(sum(checked["exploitability"]["blueprint"]), 1e-3)
        self.assertEqual(checked["job"]["blueprint"], {"kind": "cfr", "iterations": 1000})
        self.efce("export", "job.yaml", "--behaviour", "play.csv")
        words = ["check", "job.yaml", "--set", "blueprint={kind: behaviour, path: play.csv}"]
        self.assertEqual(self.json(*words)["payoffs"], checked["payoffs"])

    def test_it_is_run_once_and_again_only_if_its_file_is_harmed(self):
        def runs_cfr(*words):
            return "running CFR" in self.efce(*words, "--events").stderr

        job, kept = self.job(**self.JOB), self.folder / "job/inputs/blueprint.csv"
        self.assertFalse(runs_cfr("run", job, "--dry-run") or runs_cfr("cuts", job))
        self.assertTrue(runs_cfr("prepare", job))
        text = kept.read_text()
        self.assertFalse(any(runs_cfr(*words) for words in [("refine", "job"), ("run", job)]))
        self.assertFalse(runs_cfr("play", "job"))
        kept.write_text(text[:-40])
        again = self.efce("run", "job", "--json")
        self.assertIn("has been changed, so CFR is run again", again.stderr)
        self.assertEqual(json.loads(again.stdout)["subgames"]["refined_now"], 0)
        self.assertEqual(kept.read_text(), text)
        self.json("run", job, "--fresh", "--threads", 2, ranks=2)
        self.assertEqual(kept.read_text(), text)

    def test_it_heeds_the_limits(self):
        job = self.job(game=KUHN, blueprint={"kind": "cfr", "iterations": 10**12})
        self.assert_refused(
            ["run", job, "--max-time", "0:01"], "running CFR, which starts over", code=3
        )
        job = self.job(game={**KUHN_OF_THREE, "cards": 40}, blueprint={"kind": "cfr"})
        self.assert_refused(
            ["check", job, "--set", "subgames.depth=0", "--max-memory", "60M"],
            "CFR holds the whole game",
        )


class Jobs(Case):
    def test_each_key_is_part_of_the_identity_and_raises_the_format_if_need_be(self):
        for setting, version in [
            ("safety.committed=[2]", 2),
            ("safety.floors=blueprint", 2),
            ("safety.mediator=informed", 2),
            ("blueprint.kind=cfr", 1),
        ]:
            with self.subTest(setting):
                self.refined(game=KUHN)
                key = setting.partition("=")[0]
                self.assert_refused(["run", "job.yaml", "--set", setting], f"another job: {key} is")
                self.efce("run", "job.yaml", "--set", setting, "--fresh")
                self.assertEqual(self.format_versions(), (version, version))
                self.assertEqual(self.json("run", "job")["subgames"]["refined_now"], 0)

    def test_the_defaults_are_the_job_that_does_not_name_them(self):
        self.refined(game=KUHN)
        for floors in ("none", None, [None, None]):
            safety = {"committed": [], "floors": floors, "mediator": "sealed"}
            summary = self.json("run", self.job(game=KUHN, safety=safety))
            self.assertEqual((summary["subgames"]["refined_now"], summary["floors"]), (0, None))
        self.assertEqual(self.format_versions(), (1, 1))

    def test_they_combine_in_a_sweep(self):
        sweep = {
            "safety.mediator": ["sealed", "informed"],
            "safety.committed": [[], [1]],
            "safety.floors": ["none", "blueprint"],
        }
        job = self.job(game=KUHN_OF_THREE, blueprint={"kind": "cfr", "iterations": 5}, sweep=sweep)
        answer = self.json("run", job, "--set", "subgames.depth=5")
        self.assertTrue(answer["fully_safe"])
        self.assertIn("safety.committed=none,", answer["runs"][0]["folder"])
        self.assertEqual(len({run["welfare"]["refined"] for run in answer["runs"]}), 8)
        self.efce("report", "job")

    def test_bad_values_are_refused_with_their_place(self):
        for safety, cause in [
            ({"committed": [3]}, "names player 3, but in this game a player is 1 or 2"),
            ({"committed": [1, 1]}, "different players"),
            ({"committed": [0]}, "from 1"),
            ({"committed": 1}, "a list"),
            ({"floors": [1]}, "The game has 2, and the list has 1"),
            ({"floors": 1}, "none, blueprint, or a list"),
            ({"floors": [1, "high"]}, "a number or null"),
            ({"mediator": "open"}, "one of sealed, informed"),
        ]:
            self.assert_refused(["solve", self.job(game=KUHN, safety=safety)], f"line 2: .*{cause}")


if __name__ == "__main__":
    harness.main()
