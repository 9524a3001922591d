"""Many calls of a vectorised method in few: cuts leave experiments with different lengths."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from ..core.inputs import Floats
from ..core.interval import Interval
from ..independent.binomial import is_binary

_VALUES_A_STACK = 2**19


def alike(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of `keys`, grouped by key."""
    groups = defaultdict(list)
    for position, key in enumerate(keys):
        groups[key].append(position)
    return list(groups.values())


def each_interval(
    method: Callable[..., Interval], calls: list[tuple[Any, ...]], level: float = 0.95
) -> list[Interval]:
    """`method(*call, level=level)` for each call. Arguments that are not arrays must agree.

    Series of 0s and 1s are never stacked with others, so `method` may treat them apart.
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
    """Positions of series that can be stacked, and so few that the copy stays small."""
    for group in alike((len(one), bool(is_binary(one))) for one in series):
        most = max(1, _VALUES_A_STACK // len(series[group[0]]))
        for start in range(0, len(group), most):
            yield group[start : start + most]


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
