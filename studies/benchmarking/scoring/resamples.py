"""The bootstrap of one scenario's replications."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ...._runtime.jit import kernel
from ....estimators.core.inputs import Floats
from ...tally import Estimate

RESAMPLES = 200
MAX_GROUPS = 1000  # bounds the memory and time of resampling


class Resamples:
    """A bootstrap of one scenario's replications, which all methods share.

    Each statistic is an array: its value in the sample, and then in every resample. Large samples
    are resampled in groups, so that the cost stays close to that of reading them.
    """

    def __init__(self, replications: int, rng: np.random.Generator) -> None:
        groups = min(replications, MAX_GROUPS)
        drawn = rng.integers(groups, size=(RESAMPLES, groups))
        counts = [np.bincount(one, minlength=groups) for one in drawn]
        self._weights = np.column_stack([np.ones(groups), *counts])
        self._group = np.arange(replications) % groups
        self._sizes = self._totals(np.ones(replications))

    def mean(self, values: Floats) -> Floats:
        return self._totals(values) / self._sizes

    def column_means(self, blocks: Iterable[Floats]) -> Floats:
        """Average each column of a table that comes in blocks of replications, in their order."""
        totals, start = np.zeros(()), 0
        for block in blocks:
            by_group = np.zeros((len(self._weights), block.shape[1]))
            np.add.at(by_group, self._group[start : start + len(block)], block)
            totals = totals + by_group
            start += len(block)
        return totals.T @ self._weights / self._sizes

    def proportion(self, values: Floats, bounds: Floats, inclusive: bool) -> Floats:
        """Find the proportion of values below a bound, which is itself a statistic."""
        distinct, place = np.unique(bounds, return_inverse=True)
        counts = np.zeros((len(self._weights), len(distinct) + 1))
        bins = np.searchsorted(distinct, values, "left" if inclusive else "right")
        np.add.at(counts, (self._group, bins), 1)
        return (counts.cumsum(axis=1)[:, place] * self._weights).sum(axis=0) / self._sizes

    def quantile(self, values: Floats, p: float) -> Floats:
        """Find the smallest value with a proportion `p` at or below it. It may be infinite."""
        n = len(values)
        # No resample's quantile lies more than six standard deviations of its rank away.
        margin = 6 * math.sqrt(n * p * (1 - p)) + 5
        first = max(0, int(p * n - margin))
        order = np.argsort(values)
        near = order[first : int(p * n + margin)]
        below = np.zeros(n)
        below[order[:first]] = 1
        missing = p * self._sizes - 1e-6 - self._totals(below)
        ranks = _steps_short_of(missing, self._weights, self._group[near])
        return values[near[np.minimum(ranks, len(near) - 1)]]

    def _totals(self, values: Floats) -> Floats:
        return np.dot(np.bincount(self._group, values), self._weights)


@kernel
def _steps_short_of(goals: Floats, weights: Floats, rows: NDArray) -> NDArray:
    """For each column, how many partial sums over these `rows` of `weights` are below its goal."""
    sums = np.zeros(len(goals))
    steps = np.zeros(len(goals), np.int64)
    for row in rows:
        for column in range(len(goals)):
            sums[column] += weights[row, column]
            steps[column] += sums[column] < goals[column]
    return steps


def bootstrap_estimate(statistic: Floats) -> Estimate:
    """Summarise a statistic of `Resamples`. One infinite resample makes the error infinite."""
    se = float(statistic[1:].std(ddof=1)) if np.isfinite(statistic).all() else math.inf
    return Estimate(float(statistic[0]), se)
