"""Fitting lambda and K to the best scores of random pairs."""

import math
from collections.abc import Callable

import numpy as np

from pairalign.homology.statistics.gumbel import Floats, NotApplicable

_FITTED_TAIL_FRACTION = 0.5  # The Gumbel distribution holds only for high scores.
_MAX_BINS = 24
_GRID = np.linspace(-1, 1, 21)


def fit_tail(
    scores: Floats, area: Callable[[Floats], Floats], highest_lambda: float
) -> tuple[float, float]:
    """Fit lambda and K by maximum likelihood: P(score < y) = exp(-K * area(y) * exp(-lambda * y)).

    The bins start at observed scores, which suits both whole and decimal scores.
    """
    ordered = np.sort(scores)
    ranks = np.geomspace(_FITTED_TAIL_FRACTION * len(ordered), 1, _MAX_BINS).round().astype(int)
    edges = np.unique(ordered[-ranks])
    edges = edges[edges > ordered[0]]
    if len(edges) < 2:
        raise NotApplicable("chance scores take too few values to fit a distribution to")
    below = np.searchsorted(ordered, edges)
    counts = np.diff(below, prepend=0, append=len(ordered))
    areas = area(edges)
    relative_areas, excess = areas / areas[0], edges - edges[0]

    # Search ever finer grids. The level is the log of the expected count at the first edge: unlike
    # K, it hardly depends on lambda.
    lambda_, level = 0.55 * highest_lambda, math.log(-math.log(below[0] / len(ordered)))
    for zoom in 0.3 ** np.arange(7):
        lambdas = np.minimum(lambda_ + 0.45 * highest_lambda * zoom * _GRID, highest_lambda)
        levels = level + zoom * _GRID
        with np.errstate(under="ignore"):
            decay = relative_areas * np.exp(-np.outer(lambdas, excess))
            cumulative = np.exp(-np.exp(levels)[:, None, None] * decay)
        chances = np.maximum(np.diff(cumulative, prepend=0, append=1), 1e-300)
        row, column = divmod(int((np.log(chances) @ counts).argmax()), len(_GRID))
        level, lambda_ = float(levels[row]), float(lambdas[column])
    return lambda_, math.exp(level + lambda_ * edges[0]) / float(areas[0])
