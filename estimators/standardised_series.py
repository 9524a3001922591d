"""Weighted area and Cramér-von Mises estimators, on adjacent or overlapping batches.

In a batch of m values T_j = j (mean of all m - mean of the first j) / √m. Area is
(mean of f(j/m) T_j)², Cramér-von Mises the mean of g(j/m) T_j². Adjacent batches leave out the
first n mod `batches` values; overlapping ones leave out nothing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._checks import choice, count
from .inputs import Floats
from .interval import Flag, Interval
from .series import Series


class _Weight(NamedTuple):
    polynomial: tuple[float, ...]
    single: float
    """The variance of one batch's estimate, over σ⁴."""
    overlapping: tuple[int, int, int]
    """(u, v, w): over all windows that variance is (u b - v) / (w (b - 1)²)."""


_AREA = {
    "constant": _Weight((math.sqrt(12),), 2, (24, 31, 35)),
    "quadratic": _Weight(tuple(math.sqrt(840) * c for c in (3, -3, 0.5)), 2, (3514, 4359, 4290)),
}
_CRAMER_VON_MISES = {
    "constant": _Weight((6,), 0.8, (88, 115, 210)),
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
    statistic = _overlapping_areas if overlapping else batch_areas
    chosen = _AREA[choice("weight", weight, _AREA)]
    return _interval(x, "area", statistic, chosen, batches, overlapping, level)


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
    statistic = _overlapping_squares if overlapping else _batch_squares
    chosen = _CRAMER_VON_MISES[choice("weight", weight, _CRAMER_VON_MISES)]
    return _interval(x, "cramer_von_mises", statistic, chosen, batches, overlapping, level)


def _interval(
    x: ArrayLike,
    method: str,
    statistic: Callable[[Floats, Floats], Floats],
    weight: _Weight,
    batches: int,
    overlapping: bool,
    level: float,
) -> Interval:
    batches = count("batches", batches, 2 if overlapping else 1)
    series = Series.of(x, minimum=4 * batches, method=f"{method} with {batches} batches")
    size, dropped = series.n // batches, 0 if overlapping else series.n % batches

    def estimate(weight: _Weight) -> Floats:
        weights = np.polyval(weight.polynomial, np.arange(1, size + 1) / size)
        return series.reduce(lambda z: statistic(z[:, dropped:], weights).mean(axis=1))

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


def _area_filter(weights: Floats) -> Floats:
    """An area is a weighted sum of the batch's values, and these are the weights."""
    m = len(weights)
    return ((weights * np.arange(1, m + 1)).sum() / m - weights[::-1].cumsum()[::-1]) / m**1.5


def batch_areas(z: Floats, weights: Floats) -> Floats:
    return np.einsum("rbj,j->rb", z.reshape(len(z), -1, len(weights)), _area_filter(weights)) ** 2


def _overlapping_areas(z: Floats, weights: Floats) -> Floats:
    return _sliding(z, _area_filter(weights))[0] ** 2


def _batch_squares(z: Floats, weights: Floats) -> Floats:
    m = len(weights)
    batches = z.reshape(len(z), -1, m)
    bridges = (batches - batches.mean(axis=2, keepdims=True)).cumsum(axis=2)
    return np.einsum("rbj,rbj,j->rb", bridges, bridges, weights) / m**2


def _overlapping_squares(z: Floats, weights: Floats) -> Floats:
    """Σ g_j (S_{i+j} - S_i - t_j (S_{i+m} - S_i))² multiplied out into convolutions."""
    m = len(weights)
    t, sums = np.arange(1, m + 1) / m, z.cumsum(axis=1)
    base = np.pad(sums[:, :-m], ((0, 0), (1, 0)))
    rise = sums[:, m - 1 :] - base
    plain, tilted = _sliding(sums, weights, weights * t)
    g0, g1, g2 = ((weights * t**power).sum() for power in range(3))
    linear = base * (base * g0 + 2 * rise * g1 - 2 * plain) + rise * (rise * g2 - 2 * tilted)
    return (_sliding(sums * sums, weights)[0] + linear) / m**2


def _sliding(z: Floats, *filters: Floats) -> list[Floats]:
    """Σ_j filter[j] z[i + j], for every window i."""
    n, size = z.shape[1], fft.next_fast_len(z.shape[1], real=True)
    spectrum = np.fft.rfft(z, size)
    return [
        np.fft.irfft(spectrum * np.fft.rfft(taps, size).conj(), size)[:, : n - len(taps) + 1]
        for taps in filters
    ]
