"""These tests solve the games that Gambit and OpenSpiel publish, which a plain clone does not have.

The answers lie beside the games. They come from the same independent implementation as those of
tests/data/reference, whose README.md describes it.
"""

import harness
from answers import Answers, Comparison, JointAnswers
from harness import PUBLIC, efg, read_csv

if not PUBLIC.is_dir():
    harness.skip(f"the games of Gambit and OpenSpiel are not in {PUBLIC}: set EFCE_PUBLIC_GAMES")
# The first table refuses the games that the other two have answers for.
ROWS = read_csv(PUBLIC / "expected-chance.csv") + (
    MANY := read_csv(PUBLIC / "expected-players.csv")
)
LISTED = {row["file"] for row in ROWS}
ROWS += [row for row in read_csv(PUBLIC / "expected.csv") if row["file"] not in LISTED]
ROWS = [row for row in ROWS if row["refusal"] != "not two players"]


def games_of(rows):
    for row in rows:
        if not row["refusal"]:
            cut = {"depth": int(row["depth"])}
            yield row["file"], {"game": efg(PUBLIC / row["file"]), "subgames": cut}, row


class Reading(harness.Case):
    def test_each_is_exported_and_read_again_or_refused_for_its_true_cause(self):
        for row in ROWS:
            with self.subTest(game=row["file"]):
                job = self.job(game=efg(PUBLIC / row["file"]))
                export = ["export", job, "--game", "/dev/stdout"]
                if row["refusal"]:
                    self.assert_refused(export, row["refusal"])
                    continue
                text = self.efce(*export).stdout
                self.job(game=efg(self.write("copy.efg", text)))
                self.assertEqual(self.efce(*export).stdout, text)


class KnownValues(harness.Case):
    """Leduc's value is from its sequence-form LP, and the other from its authors' equilibrium."""

    def check_optimum(self, file, weights, expected):
        summary = self.refined(
            command="solve", game=efg(PUBLIC / "open_spiel" / file), solver={"weights": weights}
        )
        self.assertTrue(summary["complete"] and summary["equilibrium"])
        margin = 1e-4 * summary["game"]["payoff_range"]
        self.assertAlmostEqual(summary["welfare"]["refined"], expected, delta=margin)

    def test_leduc_poker_has_its_value(self):
        self.check_optimum("leduc_poker.efg", [1, 0], -0.0856064)

    def test_the_signalling_game_of_von_stengel_and_forges(self):
        self.check_optimum("signaling_vonstengel_forges_2008.efg", [1, 1], 10)


class JointRuns(JointAnswers, Comparison):
    def games(self):
        return games_of(MANY)


class PublicGames(Answers, Comparison):
    def games(self):
        return games_of(ROWS)

    def test_regret(self):
        # The violation that is allowed buys welfare at the price of a multiplier, and those of a
        # centipede are in the hundreds. So the same margins take a tighter safety tolerance.
        self.check_refinements({"method": "regret"}, {"tolerance": 1e-6}, 1e-4, 1e-3)


if __name__ == "__main__":
    harness.main()
