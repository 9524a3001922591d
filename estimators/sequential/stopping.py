"""The running mean and deviation of independent observations, and the first time to stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import inline, kernel
from ..core.inputs import Floats
from .supply import Supply


class Rule(NamedTuple):
    """Stop at the first n ≥ `initial` with m(n) √(v / n) ≤ relative |mean| + absolute.

    v is the sample variance, which must be positive; or, if `unit` is not 0, Chow and Robbins's
    (unit² + sum of squared deviations) / n. With a `look_ahead`, the goal must also hold for that
    many further values, or for that percentage of n if it is more.
    """

    initial: int
    relative: float = 0.0
    absolute: float = 0.0
    unit: float = 0.0
    look_ahead: int = 0


class Moments(NamedTuple):
    """The sample size, mean and standard deviation of each series, as far as it was read."""

    n: NDArray[np.int64]
    mean: Floats
    sd: Floats
    stopped: NDArray[np.bool_]
    met_since: NDArray[np.int64]
    """The sample size from which the goal has held without a break; 0 if it does not hold."""


# The columns in which `_advance` keeps a series' state.
_N, _INVERSE, _TOTAL, _SQUARES, _STOPPED, _MET_SINCE = range(6)


def table_size(n: int) -> int:
    """The next power of 2 above n, so that few tables of multipliers are ever made."""
    return 1 << n.bit_length()


def run_until(supply: Supply, rule: Rule, multipliers: Callable[[int], Floats]) -> Moments:
    """`multipliers(size)` gives m(n) for every n below `size`."""
    values = supply.take(rule.initial if supply.is_live else supply.limit)
    sums = np.zeros((math.prod(values.shape[:-1]), 6))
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
    shape = values.shape[:-1]
    mean, sd = _moments_of_sums(values.reshape(-1, n), sums).reshape(2, *shape)
    lengths, met_since = (sums[:, i].astype(np.int64).reshape(shape) for i in (_N, _MET_SINCE))
    return Moments(lengths, mean, sd, sums[:, _STOPPED].reshape(shape) > 0, met_since)


def first_values(values: Floats, lengths: NDArray[np.int64] | int) -> Moments:
    """The moments of the first `lengths` values of each series."""
    shape = values.shape[:-1]
    limits = (np.zeros(shape, np.int64) + lengths).ravel()
    mean, sd = _first_moments(values.reshape(-1, values.shape[-1]), limits).reshape(2, *shape)
    stopped, met_since = np.zeros(shape, np.bool_), np.zeros(shape, np.int64)
    return Moments(limits.reshape(shape), mean, sd, stopped, met_since)


@kernel
def _first_moments(values: Floats, limits: NDArray) -> Floats:
    moments = np.empty((2, len(values)))
    for row in range(len(values)):
        moments[0, row], moments[1, row] = _mean_and_sd(values[row], limits[row])
    return moments


@kernel
def mean_and_sd(values: Floats) -> tuple[float, float]:
    """`first_values` for the whole of one series, without the cost of arrays."""
    return _mean_and_sd(values, len(values))


@inline
def _mean_and_sd(values: Floats, n: int) -> tuple[float, float]:
    """The mean and the standard deviation, from the same sums that `_advance` keeps."""
    inverse = total = squares = 0.0
    for i in range(n):
        inverse, total, squares = _added(values[i] - values[0], inverse, total, squares)
    return _from_sums(values[0], n, inverse, total, squares)


@inline
def _added(step: float, inverse: float, total: float, squares: float) -> tuple[float, float, float]:
    if inverse == 0 and step != 0:
        inverse = math.ldexp(1.0, -max(math.frexp(step)[1], -1000))
    return inverse, total + step * inverse, squares + (step * inverse) ** 2


@inline
def _from_sums(
    first: float, n: float, inverse: float, total: float, squares: float
) -> tuple[float, float]:
    """The mean and the standard deviation."""
    inverse = inverse if inverse > 0 else 1.0
    sd = math.sqrt(max(squares - total * total / n, 0) / max(n - 1, 1)) / inverse
    return first + total / n / inverse, sd


@kernel
def _moments_of_sums(values: Floats, sums: Floats) -> Floats:
    moments = np.empty((2, len(values)))
    for row in range(len(values)):
        n, inverse, total, squares, _, _ = sums[row]
        moments[0, row], moments[1, row] = _from_sums(values[row, 0], n, inverse, total, squares)
    return moments


@kernel
def _advance(values: Floats, limits: NDArray, rule: Rule, multiplier: Floats, sums: Floats) -> None:
    """Update each row of `sums`: n, 1/scale, sum, sum of squares, `stopped` and `met_since`.

    The sums are of differences from the first value, scaled by the first that is not 0.
    """
    for row in range(len(values)):
        n = int(sums[row, _N])
        inverse = sums[row, _INVERSE]
        total = sums[row, _TOTAL]
        squares = sums[row, _SQUARES]
        met_since = int(sums[row, _MET_SINCE])
        first = values[row, 0]
        stopped = False
        while n < limits[row] and not stopped:
            inverse, total, squares = _added(values[row, n] - first, inverse, total, squares)
            n += 1
            if n < rule.initial:
                continue
            if inverse == 0:
                goal = rule.relative * abs(first) + rule.absolute
                met = rule.unit > 0 and multiplier[n] * rule.unit <= goal * n
            else:
                # Both sides are multiplied out, since a division would double the cost.
                goal = (
                    rule.relative * abs(first * inverse * n + total) + rule.absolute * inverse * n
                )
                spread = squares * n - total * total + (rule.unit * inverse) ** 2 * n
                met = multiplier[n] ** 2 * spread <= goal * goal * (n if rule.unit else n - 1)
            met_since = (met_since or n) if met else 0
            stopped = met and n - met_since >= rule.look_ahead * max(met_since, 100) // 100
        sums[row, _N] = n
        sums[row, _INVERSE] = inverse
        sums[row, _TOTAL] = total
        sums[row, _SQUARES] = squares
        sums[row, _STOPPED] = stopped
        sums[row, _MET_SINCE] = met_since
