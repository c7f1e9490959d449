"""These tests hold games of two to four players, with commitment, floors and either mediator, to
the answers of an independent implementation."""

import harness
from answers import PRECISION, Answers, Comparison, JointAnswers
from harness import FAULTS, MANY, case, efg, read_csv


def settings_of(row):
    safety = {
        "concept": row.get("concept", "efce"),
        "mediator": row["mediator"],
        "committed": [int(each) for each in row.get("committed", "").split()],
        "floors": row.get("floors") or "none",
    }
    weights = [float(each) for each in row["weights"].split()]
    return {"safety": safety, "solver": {"weights": weights}}


def many_games():
    for row in read_csv(MANY / "expected.csv"):
        settings = settings_of(row)
        yield f"{row['case']}, {settings}", case(row["case"], MANY) | settings, row
    for row in read_csv(MANY / "builtin.csv"):
        settings = settings_of(row)
        job = {"game": row["game"], "subgames": {"depth": int(row["depth"])}}
        yield f"{row['game']}, {settings}", job | settings, row


class ManyPlayers(Answers, JointAnswers, Comparison):
    games = staticmethod(many_games)


class Informed(Comparison):
    def test_the_optimum_of_games_with_many_types(self):
        for row in read_csv(MANY / "bounds.csv"):
            game, expected = row["game"], float(row["informed"])
            with self.subTest(game=game):
                game = efg(FAULTS / game.split("/")[-1]) if game.endswith(".efg") else game
                summary = self.refined(command="solve", game=game, safety={"mediator": "informed"})
                self.assertTrue(summary["equilibrium"] and summary["optimal"])
                welfare = summary["welfare"]
                miss = (welfare["refined"] - expected) / summary["game"]["payoff_range"]
                self.assert_within(row["game"], miss, 1e-4, 1e-6)
                self.assertGreaterEqual(welfare["upper_bound"], expected - PRECISION)


if __name__ == "__main__":
    harness.main()
