"""A bootstrap of one scenario's replications, the same for every method."""

import math

import numpy as np

from ...estimators.core.inputs import Floats

RESAMPLES = 200
_MOST_GROUPS = 1000


class Resamples:
    """Each statistic comes as an array: its value in the sample, then in every resample.

    Many replications are resampled in groups, so that the cost stays that of reading them.
    """

    def __init__(self, replications: int, rng: np.random.Generator) -> None:
        groups = min(replications, _MOST_GROUPS)
        drawn = rng.integers(groups, size=(RESAMPLES, groups))
        counts = [np.bincount(one, minlength=groups) for one in drawn]
        self._weights = np.column_stack([np.ones(groups), *counts])
        self._group = np.arange(replications) % groups
        self._sizes = self._totals(np.ones(replications))

    def mean(self, values: Floats) -> Floats:
        return self._totals(values) / self._sizes

    def quantile(self, values: Floats, p: float) -> Floats:
        """The least value with a share `p` at or below it. Values may be infinite."""
        n = len(values)
        reach = 6 * math.sqrt(n * p * (1 - p)) + 5  # no resample's quantile lies more ranks away
        first = max(0, int(p * n - reach))
        order = np.argsort(values)
        near = order[first : int(p * n + reach)]
        below = np.zeros(n)
        below[order[:first]] = 1
        counts = self._totals(below) + self._weights[self._group[near]].cumsum(axis=0)
        ranks = (counts < p * self._sizes - 1e-6).sum(axis=0)
        return values[near[np.minimum(ranks, len(near) - 1)]]

    def _totals(self, values: Floats) -> Floats:
        return np.dot(np.bincount(self._group, values), self._weights)


def with_error(statistic: Floats) -> tuple[float, float]:
    """The sample's value and its standard error, which is infinite if any resample's value is."""
    finite = np.isfinite(statistic).all()
    return float(statistic[0]), float(statistic[1:].std(ddof=1)) if finite else math.inf
