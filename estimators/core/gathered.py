"""One result from intervals that were computed for different series at different times."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .interval import Interval, checked_interval


class Gathered:
    """The latest interval of each series. `shape` is that of the input's leading axes."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape = shape
        self._estimate, self._low, self._high, self._se = np.empty((4, math.prod(shape)))
        self._n, self._dropped, self._flags = np.empty((3, math.prod(shape)), np.int64)
        self._has_se = True

    def record(self, rows: NDArray[np.bool_], part: Interval, deleted: int = 0) -> None:
        """Take `part` for the chosen rows, from which `deleted` values were removed before."""
        self._estimate[rows] = part.estimate
        self._low[rows] = part.low
        self._high[rows] = part.high
        self._n[rows] = part.n
        self._dropped[rows] = part.dropped + deleted
        self._flags[rows] = part.flags
        if part.se is None:
            self._has_se = False
        else:
            self._se[rows] = part.se

    def interval(self, level: float, more_flags: ArrayLike) -> Interval:
        """All the series' intervals, with `more_flags` raised beside their own."""
        parts = self._estimate, self._low, self._high, self._n, self._dropped
        estimate, low, high, n, dropped = (part.reshape(self._shape) for part in parts)
        flags = (self._flags | np.ravel(more_flags)).reshape(self._shape)
        se = self._se.reshape(self._shape) if self._has_se else None
        return checked_interval(estimate, low, high, level, n, dropped, flags, se)
