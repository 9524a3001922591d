"""Runs as a quantile's interval sees them: by rank, and as events above a threshold."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..inputs import Floats, as_series, require_finite, require_length
from ..recommended.steps import Steps
from ..series import Series


class Sample(ABC):
    """Checked runs, one in each row."""

    values: Floats
    shape: tuple[int, ...]
    """The leading axes of the input."""

    @property
    def n(self) -> int:
        return self.values.shape[1]

    @abstractmethod
    def quantiles(self, p: Floats) -> Floats:
        """For each run and each column of `p`, the least value with that share at or below it."""

    @abstractmethod
    def bin_shares(self, events: NDArray[np.bool_], bins: int) -> Floats:
        """The share of `events` in each of `bins` equal stretches of each run."""


class Counted(Sample):
    """Every value counts once."""

    def __init__(self, x: ArrayLike, *, minimum: int, method: str) -> None:
        given = as_series(x)
        require_length(given, minimum, method)
        require_finite(given)
        self.values = given.reshape(-1, given.shape[-1])
        self.shape = given.shape[:-1]
        self._ordered = np.sort(self.values)

    def quantiles(self, p: Floats) -> Floats:
        return np.take_along_axis(self._ordered, position(p, self.n), axis=1)

    def bin_shares(self, events: NDArray[np.bool_], bins: int) -> Floats:
        series = Series.of(events, minimum=1, method="")
        inverse, anchor, offset = series.frame.T[:, :, None]
        return (series.bin_means(bins) + offset + anchor) / inverse


class Timed(Sample):
    """Every value counts for as long as it holds."""

    def __init__(self, x: ArrayLike, times: ArrayLike, *, minimum: int, method: str) -> None:
        self._steps = Steps.of(x, times, minimum=minimum, method=method)
        self.values = self._steps.values
        self.shape = self._steps.shape
        order = np.argsort(self.values)
        self._ordered = np.take_along_axis(self.values, order, axis=1)
        elapsed = np.take_along_axis(self._steps.weights, order, axis=1).cumsum(axis=1)
        self._shares = elapsed / elapsed[:, -1:]

    def quantiles(self, p: Floats) -> Floats:
        positions = (self._shares[:, None, :] < p[:, :, None]).sum(axis=2)
        return np.take_along_axis(self._ordered, positions.clip(max=self.n - 1), axis=1)

    def bin_shares(self, events: NDArray[np.bool_], bins: int) -> Floats:
        return self._steps.bin_averages(events.astype(float), bins)


def position(p: ArrayLike, n: int) -> NDArray[np.int64]:
    """Where the p-quantile stands among `n` ordered values, counted from 0."""
    return (np.ceil(np.multiply(p, n)) - 1).clip(0, n - 1).astype(np.int64)
