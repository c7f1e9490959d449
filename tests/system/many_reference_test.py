"""These tests hold games of two to four players to the answers of an independent implementation."""

import harness
from answers import Answers, Comparison, JointAnswers
from harness import MANY, case, read_csv


def sealed_rows(file):
    """The tables also have rows for a mediator, commitment and floors that efce does not offer."""
    for row in read_csv(MANY / file):
        if row["mediator"] == "sealed" and not row.get("committed") and not row.get("floors"):
            yield row, {"solver": {"weights": [float(each) for each in row["weights"].split()]}}


def many_games():
    for row, job in sealed_rows("expected.csv"):
        job |= case(row["case"], MANY) | {"safety": {"concept": row["concept"]}}
        yield f"{row['case']}, {row['concept']}, {row['weights']}", job, row
    for row, job in sealed_rows("builtin.csv"):
        job |= {"game": row["game"], "subgames": {"depth": int(row["depth"])}}
        yield f"{row['game']}, {row['weights']}", job, row


class ManyPlayers(Answers, JointAnswers, Comparison):
    games = staticmethod(many_games)


if __name__ == "__main__":
    harness.main()
