"""A blueprint that efce has computed."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Blueprint:
    """What `cfr` gives: a strategy for each player. Any call takes it as its blueprint.

    Attributes:
        payoffs: What each player expects.
        exploitability: All that each player gains by the best way of disobeying.
    """

    payoffs: tuple[float, ...]
    exploitability: tuple[float, ...]
    _table: str = field(repr=False)
    """The text of a behaviour file."""
