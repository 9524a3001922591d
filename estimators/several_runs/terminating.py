"""A quantile of all the values of terminating runs, which need not be in a steady state."""

import numpy as np

from ..core.inputs import Floats
from ..core.interval import Flag, Interval, quietly
from ..core.stacking import IntervalCollector
from ..estimands import Quantile
from ..independent.skewed import replication_interval
from ..runs import Runs
from .inputs import SeveralRuns, checked_runs

# Every run is counted at every threshold, so the more runs there are, the fewer thresholds.
_MAX_CELLS = 2_000_000


def terminating_quantile(x: SeveralRuns, p: float, *, level: float = 0.95) -> Interval:
    """The thresholds that `replication_interval` cannot rule out as the `p`-quantile.

    At the true quantile, a run's weight above it, less 1 - p of all its weight, has mean 0. Runs
    are independent, whatever happens within them.
    """
    return _intervals(checked_runs(x, "terminating_quantile"), Quantile(p), level)


def terminating_time_quantile(
    x: SeveralRuns, times: SeveralRuns, p: float, *, level: float = 0.95
) -> Interval:
    """`terminating_quantile`, with each value weighted by the time for which it holds."""
    runs = checked_runs(x, "terminating_time_quantile", minimum=2, times=times)
    return _intervals(runs, Quantile(p), level)


def _intervals(runs: Runs, estimand: Quantile, level: float) -> Interval:
    shape = runs.values.shape[:-1]
    collector = IntervalCollector(shape)
    with quietly():
        for row, place in enumerate(np.ndindex(shape)):
            collector.record(row, _interval(runs.experiment(place), estimand, level))
    return collector.interval(level)


def _interval(runs: Runs, estimand: Quantile, level: float) -> Interval:
    weights = runs.weights
    estimate = float(estimand.estimate(runs))
    thresholds = _thresholds(runs, estimate)
    run = np.repeat(np.arange(runs.count), runs.lengths)
    cell = np.searchsorted(thresholds, runs.values) * runs.count + run
    between = np.bincount(cell, weights, (len(thresholds) + 1) * runs.count)
    at_most = np.cumsum(between.reshape(-1, runs.count), axis=0)[:-1]
    excess = estimand.p * runs.totals(weights) - at_most
    bounds = replication_interval(excess, level=level)
    low = min(estimate, thresholds[np.argmax(bounds.low <= 0)])
    possible = np.flatnonzero(bounds.high >= 0)
    beyond = possible[-1] + 1 if len(possible) else 0
    high = max(estimate, thresholds[min(beyond, len(thresholds) - 1)])
    extremes = [end for end in (low, high) if end in (thresholds[0], thresholds[-1])]
    unseen = any(np.count_nonzero(runs.values == end) == 1 for end in extremes)
    flags = Flag.UNSEEN_TAIL if unseen else Flag(0)
    if len(thresholds) == 1:
        flags |= Flag.NO_VARIATION
    return Interval(estimate, low, high, level, len(runs.values), flags=flags.value)


def _thresholds(runs: Runs, estimate: float) -> Floats:
    """Values from the least to the greatest, densest near the estimate and in the far tails."""
    ordered = np.sort(runs.values)
    points = int(np.clip(_MAX_CELLS // runs.count // 4, 10, 150))
    near = np.geomspace(1e-4, 1, points)
    offsets = np.concatenate([near, 1 - near, np.linspace(0, 1, points)])
    centre = np.searchsorted(ordered, estimate)
    last = len(ordered) - 1
    ranks = np.concatenate([centre * (1 - offsets), centre + (last - centre) * offsets])
    return np.unique(ordered[np.round(ranks).astype(int)])
