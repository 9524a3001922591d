"""Runs that give their quantiles, and their proportions above a threshold, by count or by time."""

import bisect
from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.jit import kernel
from ...core.inputs import Floats, checked_series
from ...core.steps import Steps

# With more ranks or shorter runs than these, sorting is quicker than a selection for each rank.
_MAX_SELECTIONS = 4
_MIN_LENGTH_TO_SELECT = 10_000


class QuantileSample(ABC):
    """Checked runs, one in each row."""

    values: Floats
    shape: tuple[int, ...]
    """The leading axes of the input."""

    @property
    def n(self) -> int:
        return self.values.shape[1]

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Floats:
        """Each run's least value with a proportion `p` at or below it; `p` may differ by run."""

    @abstractmethod
    def bin_proportions(self, events: NDArray[np.bool_], bins: int) -> Floats:
        """The proportion of `events` in each of `bins` equal bins of each run."""


class UnweightedSample(QuantileSample):
    """Every value counts once. A long run is ordered only as far as its quantiles need."""

    def __init__(self, x: ArrayLike, *, minimum: int, method: str) -> None:
        array = checked_series(x, minimum, method)
        self.values = array.reshape(-1, array.shape[-1])
        self.shape = array.shape[:-1]
        self._arranged = self.values.copy()
        self._in_place = [-1, self.n]
        self._sorted = False

    def quantile(self, p: ArrayLike) -> Floats:
        places = position(p, self.n)
        if not self._sorted:
            self._put_in_place(np.unique(places).tolist())
        return self._arranged[np.arange(len(self.values)), places]

    def bin_proportions(self, events: NDArray[np.bool_], bins: int) -> Floats:
        return _bin_proportions(events.view(np.uint8), bins)

    def _put_in_place(self, places: list[int]) -> None:
        if self.n < _MIN_LENGTH_TO_SELECT:
            self._arranged.sort()
            self._sorted = True
        elif len(places) > _MAX_SELECTIONS:
            self._select(places[0])
            self._select(places[-1])
            self._arranged[:, places[0] : places[-1]].sort()
            self._in_place = sorted({*self._in_place, *places})
        else:
            for place in places:
                self._select(place)

    def _select(self, place: int) -> None:
        after = bisect.bisect_left(self._in_place, place)
        start = self._in_place[after - 1] + 1
        stop = self._in_place[after]
        if place < stop:
            self._arranged[:, start:stop].partition(place - start)
            self._in_place.insert(after, place)


class TimeWeightedSample(QuantileSample):
    """Every value counts for as long as it holds."""

    def __init__(self, x: ArrayLike, times: ArrayLike, *, minimum: int, method: str) -> None:
        self.steps = Steps.of(x, times, minimum=minimum, method=method)
        self.values = self.steps.values
        self.shape = self.steps.shape
        self.order = np.argsort(self.values)
        self._ordered = np.take_along_axis(self.values, self.order, axis=1)
        elapsed = np.take_along_axis(self.steps.weights, self.order, axis=1).cumsum(axis=1)
        self._cumulative = elapsed / elapsed[:, -1:]

    def quantile(self, p: ArrayLike) -> Floats:
        places = np.count_nonzero(self._cumulative < np.reshape(p, (-1, 1)), axis=1)
        return self._ordered[np.arange(len(self.values)), places]

    def bin_proportions(self, events: NDArray[np.bool_], bins: int) -> Floats:
        return self.steps.bin_averages(events.astype(float), bins)


def position(p: ArrayLike, n: ArrayLike) -> NDArray[np.int64]:
    """Where the p-quantile stands among `n` ordered values, counted from 0."""
    return np.maximum(np.ceil(np.multiply(p, n)) - 1, 0).astype(np.int64)


def sample_quantile(values: Floats, p: float) -> Floats:
    """The p-quantile along the last axis."""
    place = int(position(p, values.shape[-1]))
    return np.partition(values, place)[..., place]


@kernel
def _bin_proportions(events: NDArray[np.uint8], bins: int) -> Floats:
    """As in `Series.bin_means`, a value at the edge of two bins is shared between them."""
    n = events.shape[1]
    proportions = np.empty((len(events), bins))
    for row in range(len(events)):
        start = 0
        lent = 0
        for b in range(bins):
            stop, part = divmod((b + 1) * n, bins)
            borrowed = part if part and events[row, stop] else 0
            whole = np.int64(events[row, start:stop].sum())
            proportions[row, b] = (whole * bins + borrowed - lent) / n
            start = stop
            lent = borrowed
    return proportions
