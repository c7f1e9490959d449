"""Carathéodory's theorem: a mean of many points in d dimensions is a mean of d + 1 of them."""

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.float64]


def thinned(points: Numbers, weights: Numbers) -> Numbers:
    """Weights with the same sum and the same mean of the rows, of which few are above 0.

    Each round thins the means of a few groups of rows, and so drops about half of the rows.
    """
    points = np.column_stack([points / max(abs(points).max(), 1e-300), np.ones(len(points))])
    weights = weights.copy()
    while True:
        kept = np.flatnonzero(weights)
        groups = np.array_split(kept, min(len(kept), 2 * points.shape[1]))
        masses = np.array([weights[group].sum() for group in groups])
        means = np.array([weights[group] @ points[group] for group in groups]) / masses[:, None]
        for group, factor in zip(groups, _thin_once(means, masses) / masses, strict=True):
            weights[group] *= factor
        if len(groups) == len(kept):
            return weights


def _thin_once(points: Numbers, weights: Numbers) -> Numbers:
    """Moves the weights in each direction that keeps their mean, until one of them is 0."""
    basis, strengths, _ = np.linalg.svd(points)
    directions = basis[:, np.count_nonzero(strengths > 1e-11 * strengths[0]) :].T
    while len(directions):
        direction, directions = directions[0], directions[1:]
        falling = np.flatnonzero(direction > 1e-9 * abs(direction).max())
        spent = falling[np.argmin(weights[falling] / direction[falling])]
        weights = (weights - weights[spent] / direction[spent] * direction).clip(0)
        weights[spent] = 0
        directions = directions - np.outer(directions[:, spent] / direction[spent], direction)
        directions[:, spent] = 0
    return weights
