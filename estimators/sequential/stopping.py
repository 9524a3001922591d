"""The running mean and deviation of independent observations, and the first time to stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import kernel
from ..inputs import Floats
from .supply import Supply


class Rule(NamedTuple):
    """Stop at the first n ≥ `initial` with m(n) √(v / n) ≤ relative |mean| + absolute.

    v is the sample variance, which must be positive; or, if `unit` is not 0, Chow and Robbins's
    (unit² + sum of squared deviations) / n.
    """

    initial: int
    relative: float = 0.0
    absolute: float = 0.0
    unit: float = 0.0


class Moments(NamedTuple):
    """Of each series, as far as it was read."""

    n: NDArray[np.int64]
    mean: Floats
    sd: Floats
    stopped: NDArray[np.bool_]


# The columns in which `_advance` keeps a series' state.
_N, _INVERSE, _TOTAL, _SQUARES, _STOPPED = range(5)


def table_size(n: int) -> int:
    """The next power of 2 above n, so that few tables of multipliers are ever made."""
    return 1 << n.bit_length()


def run_until(supply: Supply, rule: Rule, multipliers: Callable[[int], Floats]) -> Moments:
    """`multipliers(size)` gives m(n) for every n below `size`."""
    values = supply.take(rule.initial if supply.is_live else supply.limit)
    sums = np.zeros((math.prod(values.shape[:-1]), 5))
    while True:
        n = values.shape[-1]
        limits = np.full(len(sums), n)
        _advance(values.reshape(-1, n), limits, rule, multipliers(table_size(n)), sums)
        # Recorded data were read whole; only a live source, which is one series, has more.
        if sums[0, _STOPPED]:
            break
        values = supply.take(n + 1)
        if values.shape[-1] == n:
            break
    return _moments(values, sums)


def first_values(values: Floats, lengths: NDArray[np.int64] | int) -> Moments:
    """The moments of the first `lengths` values of each series."""
    rows = values.reshape(-1, values.shape[-1])
    sums = np.zeros((len(rows), 5))
    limits = (np.zeros(values.shape[:-1], np.int64) + lengths).ravel()
    _advance(rows, limits, Rule(rows.shape[1] + 1), np.empty(0), sums)
    return _moments(values, sums)


def _moments(values: Floats, sums: Floats) -> Moments:
    n, inverse, total, squares, stopped = sums.T.reshape(5, *values.shape[:-1])
    inverse = np.where(inverse > 0, inverse, 1.0)
    with np.errstate(over="ignore", invalid="ignore"):
        sd = np.sqrt(np.maximum(squares - total * total / n, 0) / np.maximum(n - 1, 1)) / inverse
        return Moments(n.astype(np.int64), values[..., 0] + total / n / inverse, sd, stopped > 0)


@kernel
def _advance(values: Floats, limits: NDArray, rule: Rule, multiplier: Floats, sums: Floats) -> None:
    """Carry each row of `sums` on: n, 1/scale, sum, sum of squares, whether it has stopped.

    The sums are of differences from the first value, scaled by the first that is not 0.
    """
    for row in range(len(values)):
        n = int(sums[row, _N])
        inverse = sums[row, _INVERSE]
        total = sums[row, _TOTAL]
        squares = sums[row, _SQUARES]
        first = values[row, 0]
        stopped = False
        while n < limits[row] and not stopped:
            step = values[row, n] - first
            n += 1
            if inverse == 0 and step != 0:
                inverse = math.ldexp(1.0, -max(math.frexp(step)[1], -1000))
            total += step * inverse
            squares += (step * inverse) ** 2
            if n < rule.initial:
                continue
            if inverse == 0:
                goal = rule.relative * abs(first) + rule.absolute
                stopped = rule.unit > 0 and multiplier[n] * rule.unit <= goal * n
            else:
                # Both sides are multiplied out, since a division would double the cost.
                goal = (
                    rule.relative * abs(first * inverse * n + total) + rule.absolute * inverse * n
                )
                spread = squares * n - total * total + (rule.unit * inverse) ** 2 * n
                stopped = multiplier[n] ** 2 * spread <= goal * goal * (n if rule.unit else n - 1)
        sums[row, _N] = n
        sums[row, _INVERSE] = inverse
        sums[row, _TOTAL] = total
        sums[row, _SQUARES] = squares
        sums[row, _STOPPED] = stopped
