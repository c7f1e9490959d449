"""The mediator, in simulated games and with another program as the players."""

import json

import harness
from harness import GOOFSPIEL, JITTERED, KUHN, SHERIFF, battleship, case

SHIPS = {"game": battleship(3, 2), "blueprint": JITTERED, "subgames": {"rounds": 1}}
SMUGGLING = {"game": SHERIFF, "subgames": {"depth": 3}}
BIDDING = {"game": GOOFSPIEL, "blueprint": JITTERED, "subgames": {"rounds": 1}}
POKER = {"game": KUHN, "blueprint": JITTERED, "subgames": {"depth": 3}}
TABLE = {"game": harness.KUHN_OF_THREE, "blueprint": JITTERED, "subgames": {"depth": 5}}
GAMES = 50_000
# A sample mean strays by more standard errors than this once in 150,000 seeds.
ERRORS = 4.5
OBEY = '{"obey": true}'
OPT_OUT = '{"obey": false}'


class Simulation(harness.Case):
    def test_payoffs_agree_with_the_plan_online_and_stored(self):
        for job in [SHIPS, SMUGGLING, BIDDING, POKER, TABLE, case("random_3")]:
            summary = self.refined(**job)
            stored = self.json("play", "job", "--games", GAMES, "--seed", 3)
            self.assertEqual((stored["games"], stored["subgames_resolved"]), (GAMES, 0))
            self.assertAlmostEqual(
                sum(stored["mean_payoffs"]),
                summary["welfare"]["refined"],
                delta=ERRORS * sum(stored["standard_errors"]),
            )
            online = self.json("play", "job.yaml", "--games", GAMES, "--seed", 3)
            self.assertEqual(online["mean_payoffs"], stored["mean_payoffs"])
            self.assertEqual(online["subgames_resolved"], stored["subgames_entered"])
            other = self.json("play", "job", "--games", GAMES, "--seed", 4)
            self.assertNotEqual(other["mean_payoffs"], stored["mean_payoffs"])

    def test_one_online_game_resolves_one_subgame_and_writes_nothing(self):
        job = self.job(**SMUGGLING)
        self.assertEqual(self.json("play", job, "--games", 1)["subgames_resolved"], 1)
        self.assertEqual(list(self.folder.iterdir()), [job])

    def test_under_any_budget_the_advice_is_fully_safe(self):
        for seed in range(8):
            job = self.job(**SHIPS | {"blueprint": {"kind": "jittered", "seed": seed}})
            before = self.json("check", job)["exploitability"]["blueprint"]
            for player, seconds in enumerate([10 ** -(seed / 2), 1e-9]):
                played = self.json("play", job, "--max-seconds", seconds, "--deviator", player + 1)
                self.assertLessEqual(played["deviator"]["exploitability"], before[player] + 3e-5)
        played = self.json("play", job, "--max-seconds", 1000, "--games", 100)
        self.assertEqual(played, self.json("play", job, "--games", 100))
        self.assertEqual(played["subgames_converged"], played["subgames_resolved"])

    def test_the_best_deviator_gains_the_exploitability(self):
        coarse = [SMUGGLING | {"safety": {"concept": name}} for name in ["efcce", "nfcce"]]
        for job in [SMUGGLING, POKER, TABLE, case("random_1"), case("random_5"), *coarse]:
            summary = self.refined(**job)
            obedient, noticeable = 0, False
            for player, expected in enumerate(summary["exploitability"]["refined"]):
                answer = self.json("play", "job", "--games", GAMES, "--deviator", player + 1)
                deviator, margin = answer["deviator"], ERRORS * answer["standard_errors"][player]
                self.assertAlmostEqual(deviator["exploitability"], expected, 12)
                gain = answer["mean_payoffs"][player] - deviator["obedient_payoff"]
                self.assertAlmostEqual(gain, expected, delta=margin)
                obedient += deviator["obedient_payoff"]
                noticeable |= expected > 3 * margin
            self.assertTrue(noticeable, "the game is too near an equilibrium to show anything")
            self.assertAlmostEqual(obedient, summary["welfare"]["refined"], 10)


class Interactive(harness.Case):
    def setUp(self):
        super().setUp()
        self.refined(**SMUGGLING)

    def events(self, lines, *flags, source="job"):
        result = self.efce("play", source, "--interactive", *flags, input="\n".join(lines))
        return [json.loads(line) for line in result.stdout.splitlines()]

    def test_a_subgame_that_is_resolved_in_play_says_whether_it_converged(self):
        def said(*flags, source="job.yaml"):
            events = self.events([OBEY] * 9, "--games", 1, *flags, source=source)
            return [event.get("converged") for event in events]

        self.assertEqual(said(), [None] * 3 + [True] * 3)
        self.assertEqual(said("--max-seconds", 1000), said())
        self.assertEqual(said(source="job"), said())
        endless = ["--set=solver={method: regret, tolerance: 1e-12, max_iterations: 1000000000000}"]
        endless += ["--set=safety.tolerance=1e-12", "--set=blueprint.kind=jittered"]
        for budget in "--max-seconds=0.02", "--set=solver.max_seconds=1e-9":
            self.assertEqual(said(*endless, budget), [None] * 3 + [False] * 3)

    def test_obedient_players_reach_the_payoffs_of_their_history(self):
        events = self.events([OBEY] * 20, "--games", 2)
        self.assertEqual([event["event"] for event in events], (["turn"] * 5 + ["end"]) * 2)
        self.assertEqual([event["player"] for event in events[:5]], [1, 1, 2, 1, 2])
        history = " ".join(event["advice"] for event in events[6:11])
        answer = self.json("query", "job", "--history", history)
        self.assertEqual(events[11]["payoffs"], answer["payoffs"])
        self.assertGreater(answer["reach"]["refined"], 0)
        self.assertEqual((events[11]["game"], events[11]["obeyed"]), (2, [True, True]))
        self.assertEqual(self.events([OBEY] * 20, "--games", 2, source="job.yaml"), events)

    def test_one_who_disobeys_gets_no_more_advice_and_the_other_does(self):
        (turn,) = self.events([])
        other = next(move for move in turn["moves"] if move != turn["advice"])
        first = '{"action": 1}'
        lines = [json.dumps({"move": other}), OBEY, first, OBEY, first, OBEY]
        events = self.events(lines, "--games", 1)
        self.assertIn("no advice", events.pop(2)["message"])
        advised = [event["advice"] is not None for event in events[:-1]]
        self.assertEqual(advised, [True, False, True, False, True])
        self.assertEqual(events[-1]["obeyed"], [False, True])

    def test_under_efcce_a_player_decides_at_each_infoset_before_hearing_its_advice(self):
        self.refined(**SMUGGLING, safety={"concept": "efcce"})
        events = self.events([OBEY] * 10, "--games", 1)
        self.assertEqual([event["event"] for event in events], ["offer", "turn"] * 5 + ["end"])
        for offer, turn in zip(events[:10:2], events[1::2], strict=True):
            self.assertEqual(turn, offer | {"event": "turn", "advice": turn["advice"]})
            self.assertNotIn("advice", offer)

        first = '{"action": 1}'
        lines = [OBEY, OBEY, OPT_OUT, first, OBEY, OBEY, first, OBEY, OBEY]
        *events, end = self.events(lines, "--games", 1)
        advised = [event["advice"] is not None for event in events if event["event"] == "turn"]
        self.assertEqual(
            (advised, end["obeyed"]), ([True, False, True, False, True], [False, True])
        )

    def test_under_nfcce_each_player_decides_once_before_the_game(self):
        self.refined(**SMUGGLING, safety={"concept": "nfcce"})
        first = '{"action": 1}'
        *events, end = self.events([OBEY, OPT_OUT, OBEY, OBEY, first, OBEY, first], "--games", 1)
        self.assertEqual(events[:2], [{"event": "offer", "game": 1, "player": p} for p in (1, 2)])
        advised = [event["advice"] is not None for event in events[2:]]
        self.assertEqual(
            (advised, end["obeyed"]), ([True, True, False, True, False], [True, False])
        )

    def test_advice_binds_a_player_who_did_not_opt_out(self):
        for concept, offers in [("efcce", 1), ("nfcce", 2)]:
            self.refined(**SMUGGLING, safety={"concept": concept})
            obedient = self.events([OBEY] * 10, "--games", 1)
            turn = obedient[offers]
            other = json.dumps({"move": next(m for m in turn["moves"] if m != turn["advice"])})
            events = self.events([other, *[OBEY] * offers, other, *[OBEY] * 10], "--games", 1)
            self.assertIn("to opt out", events.pop(1)["message"])
            self.assertIn("is binding", events.pop(offers + 1)["message"])
            self.assertEqual(events, obedient)

    def test_an_illegal_move_or_junk_leaves_the_turn_standing(self):
        junk = ['{"move": "b9"}', '{"action": 0}', '{"action": 1.5}', '{"move": 3}', "{", "[]", "7"]
        junk += ['{"obey": false}', "null", "\x01\u00e9", "[" * 100_000, '{"move": "\\ud800"}']
        junk += ['{"action": 18446744073709551615}', '{"move": "' + "\u00e9" * 999 + '"}']
        events = self.events([*junk, "", *[OBEY] * 5], "--games", 1)
        errors = events[1 : len(junk) + 1]
        self.assertEqual({event["event"] for event in errors}, {"error"})
        self.assertTrue(all(event["moves"] == events[0]["moves"] for event in errors))
        self.assertEqual(
            [events[0], *events[len(junk) + 1 :]], self.events([OBEY] * 5, "--games", 1)
        )


if __name__ == "__main__":
    harness.main()
