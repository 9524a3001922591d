"""A quantile of all the values of whole runs, which need not be in a steady state."""

import numpy as np

from ..auto.cutting import totals
from ..core.inputs import Floats
from ..core.interval import Flag, Interval
from ..entry import MethodEntry
from ..estimands import Mean, Quantile
from ..runs import Runs

_MOST_CELLS = 2_000_000


def pooled_quantile(runs: Runs, estimand: Quantile, method: MethodEntry, level: float) -> Interval:
    """The thresholds that `method`, for the mean of replications, cannot rule out.

    At the true quantile, a run's weight above it, less 1 - p of all its weight, has mean 0. Runs
    are independent, whatever happens within them.
    """
    weights = runs.weights
    estimate = float(estimand.estimate(runs))
    thresholds = _thresholds(runs, estimate)
    run = np.repeat(np.arange(runs.count), runs.lengths)
    cell = np.searchsorted(thresholds, runs.values) * runs.count + run
    between = np.bincount(cell, weights, (len(thresholds) + 1) * runs.count)
    at_most = np.cumsum(between.reshape(-1, runs.count), axis=0)[:-1]
    excess = estimand.p * totals(runs, weights) - at_most
    bounds = method.apply(Runs.replications(excess), Mean(), level)
    low = min(estimate, thresholds[np.argmax(bounds.low <= 0)])
    possible = np.flatnonzero(bounds.high >= 0)
    beyond = possible[-1] + 1 if len(possible) else 0
    high = max(estimate, thresholds[min(beyond, len(thresholds) - 1)])
    extremes = [end for end in (low, high) if end in (thresholds[0], thresholds[-1])]
    unseen = any(np.count_nonzero(runs.values == end) == 1 for end in extremes)
    flags = Flag.UNSEEN_TAIL if unseen else Flag(0)
    return Interval(estimate, float(low), float(high), level, runs.count, flags=flags.value)


def _thresholds(runs: Runs, estimate: float) -> Floats:
    """Values from the least to the greatest, densest near the estimate and in the far tails."""
    ordered = np.sort(runs.values)
    points = int(np.clip(_MOST_CELLS // runs.count // 4, 10, 150))
    near = np.geomspace(1e-4, 1, points)
    offsets = np.concatenate([near, 1 - near, np.linspace(0, 1, points)])
    centre = np.searchsorted(ordered, estimate)
    last = len(ordered) - 1
    ranks = np.concatenate([centre * (1 - offsets), centre + (last - centre) * offsets])
    return np.unique(ordered[np.round(ranks).astype(int)])
