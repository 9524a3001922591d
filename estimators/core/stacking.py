"""Vectorised methods on series of unequal lengths: stack equal ones, then gather the results."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .inputs import Floats, is_binary
from .interval import Interval, checked_interval

_MAX_STACKED_VALUES = 2**19


def group_positions(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of `keys`, grouped by key."""
    groups = defaultdict(list)
    for position, key in enumerate(keys):
        groups[key].append(position)
    return list(groups.values())


def each_interval(
    method: Callable[..., Interval], calls: list[tuple[Any, ...]], level: float = 0.95
) -> list[Interval]:
    """`method(*call, level=level)` for each call. Arguments that are not arrays must agree.

    Series of 0s and 1s are never stacked with others, so `method` may treat them separately.
    """
    results = {}
    for group in _stacks([call[0] for call in calls]):
        columns = zip(*(calls[position] for position in group), strict=True)
        arguments = [np.stack(column) if np.ndim(column[0]) else column[0] for column in columns]
        together = method(*arguments, level=level)
        for row, position in enumerate(group):
            results[position] = _row(together, row)
    return [results[position] for position in range(len(calls))]


def _stacks(series: list[Floats]) -> Iterator[list[int]]:
    """Yield the positions of series that can be stacked, in groups small enough to copy."""
    for group in group_positions((len(one), bool(is_binary(one))) for one in series):
        max_rows = max(1, _MAX_STACKED_VALUES // len(series[group[0]]))
        for start in range(0, len(group), max_rows):
            yield group[start : start + max_rows]


def _row(result: Interval, row: int) -> Interval:
    return Interval(
        estimate=result.estimate[row],
        low=result.low[row],
        high=result.high[row],
        level=result.level,
        n=int(result.n[row]),
        flags=int(result.flags[row]),
        se=None if result.se is None else result.se[row],
    )


class IntervalCollector:
    """The latest interval of each series. `shape` is that of the input's leading axes."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self._shape = shape
        self._estimate, self._low, self._high, self._se = np.empty((4, math.prod(shape)))
        self._n, self._dropped, self._flags = np.empty((3, math.prod(shape)), np.int64)
        self._has_se = True

    def record(self, rows: int | NDArray, part: Interval, deleted: int = 0) -> None:
        """Store `part` for these rows. `deleted` values were removed before it was computed."""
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

    def interval(self, level: float, more_flags: ArrayLike = 0) -> Interval:
        """All the series' intervals, with `more_flags` raised beside their own."""
        parts = self._estimate, self._low, self._high, self._n, self._dropped
        estimate, low, high, n, dropped = (part.reshape(self._shape) for part in parts)
        flags = (self._flags | np.ravel(more_flags)).reshape(self._shape)
        se = self._se.reshape(self._shape) if self._has_se else None
        return checked_interval(estimate, low, high, level, n, dropped, flags, se)
