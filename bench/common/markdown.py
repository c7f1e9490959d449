"""Prints Markdown tables a row at a time, so that a run that is cut short loses nothing."""

from collections.abc import Sequence
from statistics import median


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    row(*["---"] * len(names))


def figure(value: float) -> str:
    """Three significant digits, and no exponent for a large number."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def spread(values: Sequence[float]) -> str:
    """The median, with the least and the greatest."""
    middle = figure(median(values))
    return f"{middle} ({figure(min(values))}–{figure(max(values))})" if values[1:] else middle


def megabytes(count: float) -> str:
    return f"{count / 1e6:,.0f} MB"


def verdict(reached: bool) -> str:
    return "yes" if reached else "**no**"
