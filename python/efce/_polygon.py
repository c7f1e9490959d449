"""Traces a convex set in the plane, of which one can ask only for a farthest point in a direction.

Each answer is a point of the set, and a line that the set does not cross. Between two neighbouring
answers, the unknown part lies in the triangle of their chord and their two lines. If that is flat,
nothing more is asked there. Otherwise the chord's normal is: it finds a new point, or shows that
the chord is an edge. This is the sandwich algorithm, which takes at most two questions for each
corner and three more.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple


class _Answer(NamedTuple):
    direction: complex
    point: complex


def _along(direction: complex, step: complex) -> float:
    return (step * direction.conjugate()).real


def _outward(start: complex, end: complex) -> complex:
    """The unit normal of an edge that runs counter-clockwise."""
    return -1j * (end - start) / abs(end - start)


def _room(first: _Answer, second: _Answer) -> float:
    """How far the set may reach beyond the chord."""
    normal = _outward(first.point, second.point)
    before, after = cmath.phase(normal / first.direction), cmath.phase(second.direction / normal)
    if before <= 0 or after <= 0 or before + after >= math.pi:
        return 0
    length = abs(second.point - first.point)
    return length * math.sin(before) * math.sin(after) / math.sin(before + after)


def _distance(point: complex, start: complex, end: complex) -> float:
    """To the segment."""
    share = ((point - start) / (end - start)).real if end != start else 0
    return abs(point - start - min(max(share, 0), 1) * (end - start))


def _corners(points: list[complex], tolerance: float) -> list[complex]:
    """Drops the points on an edge or on a neighbour, as long as none is left far outside."""
    kept = list(range(len(points)))

    def loss(place: int) -> float:
        start, end = kept[place - 1], kept[(place + 1) % len(kept)]
        between = range(start + 1, end if end > start else end + len(points))
        return max(_distance(points[i % len(points)], points[start], points[end]) for i in between)

    while len(kept) > 1 and loss(place := min(range(len(kept)), key=loss)) <= tolerance:
        del kept[place]
    return [points[i] for i in kept]


def trace(farthest: Callable[[complex], complex], tolerance: Callable[[], float]) -> list[complex]:
    """The corners, counter-clockwise. `tolerance` is asked once the first points are known."""
    directions = [(1 + 1j) / math.sqrt(2), -1 + 0j, -1j]
    done = [_Answer(direction, farthest(direction)) for direction in directions]
    slack = tolerance()
    waiting = [done[0], done.pop(), done.pop()]
    while waiting:
        first, second = done[-1], waiting[-1]
        if abs(second.point - first.point) > slack and _room(first, second) > slack:
            normal = _outward(first.point, second.point)
            found = _Answer(normal, farthest(normal))
            if _along(normal, found.point - first.point) > slack:
                waiting.append(found)
                continue
        done.append(waiting.pop())
    return _corners([answer.point for answer in done[:-1]], slack)
