"""Weighted area and Cramér-von Mises estimators, on adjacent or overlapping batches.

In a batch of m values T_j = j (mean of all m - mean of the first j) / √m. Area is
(mean of f(j/m) T_j)², Cramér-von Mises the mean of g(j/m) T_j². Adjacent batches leave out the
first n mod `batches` values; overlapping ones leave out nothing.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import choice, count
from ..._runtime.jit import inline, kernel
from ..inputs import Floats
from ..interval import Flag, Interval
from ..passes import partial_sums
from ..series import Series


class _Weight(NamedTuple):
    polynomial: tuple[float, ...]
    """The coefficients of t², t and 1."""
    single: float
    """The variance of one batch's estimate, over σ⁴."""
    overlapping: tuple[int, int, int]
    """(u, v, w): over all windows that variance is (u b - v) / (w (b - 1)²)."""


_AREA = {
    "constant": _Weight((0, 0, math.sqrt(12)), 2, (24, 31, 35)),
    "quadratic": _Weight(tuple(math.sqrt(840) * c for c in (3, -3, 0.5)), 2, (3514, 4359, 4290)),
}
_CRAMER_VON_MISES = {
    "constant": _Weight((0, 0, 6), 0.8, (88, 115, 210)),
    "quadratic": _Weight((-150, 150, -24), 121 / 70, (10768, 13605, 13860)),
}


def area(
    x: ArrayLike,
    *,
    batches: int = 8,
    weight: str = "constant",
    overlapping: bool = False,
    level: float = 0.95,
) -> Interval:
    """`weight` is "constant", f0 = √12, or "quadratic", f2 = √840 (3t² - 3t + ½)."""
    chosen = _AREA[choice("weight", weight, _AREA)]
    return _interval(x, "area", chosen, batches, overlapping, level)


def cramer_von_mises(
    x: ArrayLike,
    *,
    batches: int = 8,
    weight: str = "constant",
    overlapping: bool = False,
    level: float = 0.95,
) -> Interval:
    """`weight` is "constant", g0 = 6, or "quadratic", g2 = -24 + 150t - 150t².

    g2 can make the estimate negative; g0 then takes its place, and the result is flagged.
    """
    chosen = _CRAMER_VON_MISES[choice("weight", weight, _CRAMER_VON_MISES)]
    return _interval(x, "cramer_von_mises", chosen, batches, overlapping, level)


def _interval(
    x: ArrayLike,
    method: str,
    weight: _Weight,
    batches: int,
    overlapping: bool,
    level: float,
) -> Interval:
    batches = count("batches", batches, 2 if overlapping else 1)
    series = Series.of(x, minimum=4 * batches, method=f"{method} with {batches} batches")
    size, dropped = series.n // batches, 0 if overlapping else series.n % batches

    def estimate(weight: _Weight) -> Floats:
        polynomial = np.array(weight.polynomial, float)
        both = _statistics(
            series.values, series.frame, size, dropped, bool(overlapping), polynomial
        )
        return both[0 if method == "area" else 1]

    def df(weight: _Weight) -> float:
        (u, v, w), b = weight.overlapping, series.n / size
        return 2 * w * (b - 1) ** 2 / (u * b - v) if overlapping else 2 * batches / weight.single

    variance, plain = estimate(weight), _CRAMER_VON_MISES["constant"]
    negative = variance < 0
    return series.t_interval(
        np.where(negative, estimate(plain), variance) if negative.any() else variance,
        np.where(negative, df(plain), df(weight)),
        level=level,
        centre=series.batch_means(batches).mean(axis=1) if dropped else 0.0,
        dropped=dropped,
        flags=negative * Flag.FALLBACK.value,
    )


@kernel
def _statistics(
    values: Floats, frame: Floats, m: int, first: int, overlapping: bool, polynomial: Floats
) -> Floats:
    """The mean area and the mean Cramér-von Mises statistic of each row, in O(n).

    With partial sums S, √m T_j = base + t rise - S_j. Multiplied out, both statistics need only
    the window's sums of t^p S and t^p S². Those slide, and restart every m steps to shed rounding.
    """
    n, (c2, c1, c0) = values.shape[1], polynomial
    out, sums, step = np.zeros((2, len(values))), np.empty(n + 2), 1 / m
    g0 = g1 = g2 = 0.0
    for j in range(1, m + 1):
        t = j * step
        g = (c2 * t + c1) * t + c0
        g0, g1, g2 = g0 + g, g1 + g * t, g2 + g * t * t
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        sums[n + 1], areas, squares, windows = 0.0, 0.0, 0.0, 0
        for start in range(first, n - m + 1, m):
            here, origin = sums[start:], sums[start]
            w = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0
            for j in range(1, m + 1):
                w = _add(w, j * step, here[j] - origin, 1.0)
            for i in range(min(m, n - m + 1 - start) if overlapping else 1):
                a, base, rise = i * step, here[i] - origin, here[i + m] - here[i]
                # The weight at t = u - a, as a polynomial in the time u since the restart.
                d1, d0 = c1 - 2 * a * c2, (c2 * a - c1) * a + c0
                plain = c2 * w[2] + d1 * w[1] + d0 * w[0]
                tilted = c2 * w[3] + d1 * w[2] + d0 * w[1] - a * plain
                areas += (base * g0 + rise * g1 - plain) ** 2
                squares += c2 * w[6] + d1 * w[5] + d0 * w[4] + rise * (rise * g2 - 2 * tilted)
                squares += base * (base * g0 + 2 * (rise * g1 - plain))
                windows += 1
                w = _add(w, a + step, here[i + 1] - origin, -1.0)
                w = _add(w, a + step + 1, here[i + m + 1] - origin, 1.0)
        out[0, row], out[1, row] = areas * step**3 / windows, squares * step**2 / windows
    return out


@inline
def _add(w: tuple[float, ...], u: float, s: float, sign: float) -> tuple[float, ...]:
    """To the sums of S, uS, u²S, u³S, S², uS² and u²S²."""
    v0 = sign * s
    v1 = u * v0
    v2 = u * v1
    return (
        w[0] + v0,
        w[1] + v1,
        w[2] + v2,
        w[3] + u * v2,
        w[4] + s * v0,
        w[5] + s * v1,
        w[6] + s * v2,
    )
