"""The jobs that are measured: a file of jobs/, and changes to it."""

import csv
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@dataclass(frozen=True)
class Job:
    name: str
    file: Path
    overrides: tuple[str, ...] = ()

    def but(self, *overrides: str) -> "Job":
        return replace(self, overrides=self.overrides + overrides)

    def jittered(self, seed: int = 1) -> "Job":
        return self.but(f"blueprint={{kind: jittered, width: 0.5, seed: {seed}}}")

    def with_players(self, players: int) -> "Job":
        return replace(self, name=f"{self.name}, {players} players").but(f"game.players={players}")

    def jointly(self) -> "Job":
        return self.but("subgames.joint=true")

    def with_each_blueprint(self) -> "dict[str, Job]":
        """A uniform blueprint leaves symmetry to exploit, and a jittered one leaves none."""
        return {"uniform": self, "jittered": self.jittered()}

    def words(self) -> list[str]:
        """The job as the command line takes it."""
        return [str(self.file), *(word for text in self.overrides for word in ("--set", text))]


def job_file(name: str, stem: str) -> Job:
    return Job(name, ROOT / "jobs" / f"{stem}.yaml")


def battleship(width: int, height: int, ship_length: int, shots: int) -> Job:
    name = f"{width}×{height}, length {ship_length}, {shots} shots"
    sizes = {"width": width, "height": height, "ship_length": ship_length, "shots": shots}
    return job_file(name, "battleship-5").but(*(f"game.{key}={n}" for key, n in sizes.items()))


def sheriff(items: int, bribe: int, rounds: int) -> Job:
    game = f"{{name: sheriff, max_items: {items}, max_bribe: {bribe}, rounds: {rounds}}}"
    name = f"Sheriff, {items} items, bribes to {bribe}, {rounds} rounds"
    return job_file(name, "battleship-5").but(f"game={game}")


def goofspiel(ranks: int) -> Job:
    return job_file(f"Goofspiel, {ranks} ranks", "goofspiel").but(f"game.ranks={ranks}")


def kuhn(cards: int) -> Job:
    return job_file(f"Kuhn poker, {cards} cards", "kuhn").but(f"game.cards={cards}")


def trade(values: int) -> Job:
    game = f"{{name: trade, values: {values}}}"
    return job_file(f"Trade, {values} values", "kuhn").but(f"game={game}")


def table1_job(cells: str, loss: str) -> Job:
    return job_file(f"{cells} cells, loss {loss}", f"table1/cells-{cells}-loss-{loss}")


def reference(name: str) -> list[dict[str, str]]:
    """The rows of a table of independently computed answers."""
    with open(ROOT / "tests/data/reference" / name, newline="") as file:
        return list(csv.DictReader(file))


MED = job_file("Med", "med")
LARGE = job_file("Large", "large")
HUGE = job_file("Huge", "huge")
GOOFSPIEL = job_file("Goofspiel", "goofspiel")
KUHN = job_file("Kuhn poker", "kuhn")
