"""Weighted area and Cramér-von Mises estimators, on adjacent or overlapping batches."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.checks import check_choice
from ...core.batching import Batches, Batching, Default
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, flag_where
from ...core.series import Series
from .sliding import mean_statistic

BATCHES = Default(8)
MIN_BATCH_SIZE = 4  # a shorter batch's standardised series is nothing like a Brownian bridge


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
    batches: int = BATCHES,
    batch_size: int | None = None,
    weight: str = "constant",
    overlapping: bool = False,
    level: float = 0.95,
) -> Interval:
    """The weighted area estimator, from standardised time series.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values to a batch, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    weight : {"constant", "quadratic"}
        f0 = √12, or f2 = √840 (3t² - 3t + 1/2), which correlation biases less.
    overlapping : bool
        Average over every window of a batch's size, instead of the adjacent batches.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Adjacent batches leave out the first n mod `batches` (or `batch_size`) values; overlapping
        ones, nothing.

    Notes
    -----
    In each batch of m values::

        T_j = j (mean of all m - mean of the first j) / √m
        V   = (mean of f(j/m) T_j)²

    V is averaged over the batches, and the degrees of freedom match its variance.

    References
    ----------
    Schruben (1983), as stated by Ockerman and Goldsman. The quadratic weight and the overlapping
    form are from second-hand statements.

    Examples
    --------
    >>> from simcover.estimators import area
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = area(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.057, 0.049)
    """
    chosen = _AREA[check_choice("weight", weight, _AREA)]
    batched = _BatchedSeries.of(x, batches, batch_size, overlapping, "area")
    variance = batched.estimate(chosen, area=True)
    return batched.interval(variance, batched.degrees_of_freedom(chosen), level)


def cramer_von_mises(
    x: ArrayLike,
    *,
    batches: int = BATCHES,
    batch_size: int | None = None,
    weight: str = "constant",
    overlapping: bool = False,
    level: float = 0.95,
) -> Interval:
    """The weighted Cramér-von Mises estimator, from standardised time series.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values to a batch, along the last axis.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    weight : {"constant", "quadratic"}
        g0 = 6, or g2 = -24 + 150t - 150t², which correlation biases less.
    overlapping : bool
        Average over every window of a batch's size, instead of the adjacent batches.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Adjacent batches leave out the first n mod `batches` (or `batch_size`) values; overlapping
        ones, nothing.

    Notes
    -----
    In each batch of m values::

        T_j = j (mean of all m - mean of the first j) / √m
        V   = mean of g(j/m) T_j²

    V is averaged over the batches, and the degrees of freedom match its variance. g2 can make it
    negative; g0 then takes its place, and the result is flagged.

    References
    ----------
    Goldsman, Kang and Seila. Written from a second-hand statement of the formula.

    Examples
    --------
    >>> from simcover.estimators import cramer_von_mises
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = cramer_von_mises(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.063, 0.055)
    """
    chosen = _CRAMER_VON_MISES[check_choice("weight", weight, _CRAMER_VON_MISES)]
    batched = _BatchedSeries.of(x, batches, batch_size, overlapping, "cramer_von_mises")
    variance = batched.estimate(chosen, area=False)
    df = batched.degrees_of_freedom(chosen)
    negative = variance < 0
    if negative.any():
        constant = _CRAMER_VON_MISES["constant"]
        variance = np.where(negative, batched.estimate(constant, area=False), variance)
        df = np.where(negative, batched.degrees_of_freedom(constant), df)
    return batched.interval(variance, df, level, flag_where(negative, Flag.FALLBACK))


class _BatchedSeries(NamedTuple):
    """A series, and how it is cut into batches."""

    series: Series
    cut: Batches
    overlapping: bool

    @classmethod
    def of(
        cls, x: ArrayLike, batches: int, batch_size: int | None, overlapping: bool, method: str
    ) -> "_BatchedSeries":
        min_batches = 2 if overlapping else 1
        batching = Batching.of(
            batches, batch_size, method, min_batches=min_batches, min_size=MIN_BATCH_SIZE
        )
        return cls(*batching.series(x), bool(overlapping))

    @property
    def dropped(self) -> int:
        return 0 if self.overlapping else self.cut.dropped

    def estimate(self, weight: _Weight, *, area: bool) -> Floats:
        """The `area` estimate of σ², or else the Cramér-von Mises estimate."""
        values, frame = self.series.values, self.series.frame
        polynomial = np.array(weight.polynomial, float)
        return mean_statistic(
            values, frame, self.cut.size, self.dropped, self.overlapping, polynomial, area
        )

    def degrees_of_freedom(self, weight: _Weight) -> float:
        if not self.overlapping:
            return 2 * self.cut.number / weight.single
        u, v, w = weight.overlapping
        b = self.series.n / self.cut.size
        return 2 * w * (b - 1) ** 2 / (u * b - v)

    def interval(
        self, variance: Floats, df: ArrayLike, level: float, flags: ArrayLike = 0
    ) -> Interval:
        number, size, _ = self.cut
        centre = self.series.batch_means(number, size).mean(axis=1) if self.dropped else 0.0
        return self.series.t_interval(
            variance, df, level=level, centre=centre, dropped=self.dropped, flags=flags
        )
