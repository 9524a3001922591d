"""The mean over the scenarios that ranks methods, such as penalised width, and how sure it is."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ....estimators.core.inputs import Floats
from .resamples import RESAMPLES, bootstrap_estimate

RANGE_LEVEL = 0.95
_TAILS = (1 - RANGE_LEVEL) / 2, (1 + RANGE_LEVEL) / 2
_DRAWS_PER_RESAMPLE = 10  # of the processes, which are cheap to draw and vary the ranks most
TIE = 1e-9  # methods that differ by less differ only by rounding


class SuiteMeans:
    """The methods' means over the scenarios, their ranks and their differences.

    `values` maps each method to its value in each scenario, as a statistic of `Resamples`. Costs
    have a geometric mean, and the lowest is best. Of other values, the highest plain mean is best.
    `processes` maps each scenario to its process. A standard error resamples the replications. A
    range resamples the processes too, each with all its scenarios, since those are alike.
    """

    def __init__(
        self,
        values: Mapping[str, Mapping[str, Floats]],
        processes: Mapping[str, str],
        rng: np.random.Generator,
        is_cost: bool = True,
    ) -> None:
        self._values = values
        self._sign = 1 if is_cost else -1
        self._transform, self._inverse = (np.log, np.exp) if is_cost else (np.array, np.array)
        labels, places = np.unique(list(processes.values()), return_inverse=True)
        chances = np.full(len(labels), 1 / len(labels))
        counts = rng.multinomial(len(labels), chances, (_DRAWS_PER_RESAMPLE, RESAMPLES))
        self._weights = dict(zip(processes, np.moveaxis(counts[..., places], -1, 0), strict=True))

    def rows(self, ranked: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        """Yield each method's mean and standard error, and its range among those `ranked`."""
        ranges = self._rank_ranges(ranked) if ranked else {}
        for name, values in self._values.items():
            mean = bootstrap_estimate(self._mean(name, values))
            yield name, *mean, *ranges.get(name, (np.nan, np.nan))

    def difference(self, own: str, other: str) -> tuple[float, ...] | None:
        """Return `own` minus `other`, its error and its range, where both methods apply."""
        of_other = self._values.get(other, {})
        common = [scenario for scenario in self._values.get(own, {}) if scenario in of_other]
        if not common:
            return None
        difference = bootstrap_estimate(self._mean(own, common) - self._mean(other, common))
        resampled = self._resampled(own, common) - self._resampled(other, common)
        return *difference, *np.quantile(resampled, _TAILS)

    def _mean(self, name: str, scenarios: Collection[str]) -> Floats:
        return self._inverse(self._terms(name, scenarios).mean(axis=0))

    def _resampled(self, name: str, scenarios: Collection[str]) -> Floats:
        """Return the mean in each draw of the processes that holds any of these scenarios."""
        weights = np.array([self._weights[scenario] for scenario in scenarios])
        totals = np.einsum("sdr,sr->dr", weights, self._terms(name, scenarios)[:, 1:])
        counts = weights.sum(axis=0)
        return self._inverse(totals[counts > 0] / counts[counts > 0])

    def _terms(self, name: str, scenarios: Collection[str]) -> Floats:
        return self._transform([self._values[name][scenario] for scenario in scenarios])

    def _rank_ranges(self, ranked: Sequence[str]) -> dict[str, tuple[int, int]]:
        """Tied methods span each other's ranks. A range always holds the sample's own rank."""
        sample = [self._mean(name, self._weights)[0] for name in ranked]
        resampled = [self._resampled(name, self._weights) for name in ranked]
        means = self._sign * np.column_stack([sample, resampled])
        ranges = {}
        for name, own in zip(ranked, means, strict=True):
            best = 1 + (means < own - TIE).sum(axis=0)
            worst = (means <= own + TIE).sum(axis=0)
            low = np.quantile(best[1:], _TAILS[0], method="lower")
            high = np.quantile(worst[1:], _TAILS[1], method="higher")
            ranges[name] = min(low, best[0]), max(high, worst[0])
        return ranges
