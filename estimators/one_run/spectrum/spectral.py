"""Estimates of σ² as the spectrum at frequency 0."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import check_int
from ...._runtime.jit import kernel
from ...core.inputs import Floats, as_series, require_length
from ...core.interval import Interval
from ...core.kernels import dot, standardise_row
from ...core.series import NEGLIGIBLE_VARIANCE, Series
from .autocovariance import LAGS_AT_ONCE, PADDING, add_lagged_products, autocovariances
from .cosine_transform import first_cosine_transforms

# Beyond about this many lags, one Fourier transform is cheaper than a product for each lag.
_DIRECT_LAGS = 4096
# The mean of two periodogram values is a Gamma(2): minus its log's mean, and that log's variance.
_LOG_BIAS = np.euler_gamma - 1 + math.log(2)
_LOG_VARIANCE = math.pi**2 / 6 - 1


def cosine(x: ArrayLike, *, terms: int | None = None, level: float = 0.95) -> Interval:
    """The equal-weighted cosine estimator.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values, or `terms` + 1, along the last axis.
    terms : int, optional
        How many cosines. The default, ⌊0.4 n^(2/3)⌋, ignores the data.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run.

    Notes
    -----
    σ² is estimated by the mean of L_j², on `terms` degrees of freedom::

        L_j = √(2/n) Σ x_i cos(π j (i - 1/2) / n),   j = 1 .. terms

    References
    ----------
    Written from a second-hand statement of the formula.

    Examples
    --------
    >>> from simcover.estimators import cosine
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = cosine(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.061, 0.053)
    """
    minimum = 4 if terms is None else check_int("terms", terms) + 1
    series = Series.of(x, minimum=minimum, method="cosine")
    df = int(terms or 0.4 * series.n ** (2 / 3) + 1e-9)
    variance = (first_cosine_transforms(series, df) ** 2).mean(axis=1)
    return series.t_interval(variance, df, level=level)


def geyer(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Geyer's initial monotone sequence, with the normal quantile.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Around the mean of the whole run.

    Notes
    -----
    Pairs of autocovariances R are summed while they are positive, each capped by the one before::

        P_j = R_(2j) + R_(2j+1)
        V   = 2 Σ P_j - R_0

    It makes no allowance for the noise in V, so it covers too little in short runs.

    References
    ----------
    Geyer. Written from a second-hand statement of the formula. Checked against arviz-stats.

    Examples
    --------
    >>> from simcover.estimators import geyer
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = geyer(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.055, 0.047)
    """
    series = Series.of(x, minimum=4, method="geyer")
    variance, finished = _direct_geyer(series.values, series.frame)
    for row in np.flatnonzero(~finished).tolist():
        variance[row] = _geyer_by_transform(series.standardised(slice(row, row + 1)))
    return series.t_interval(variance, math.inf, level=level)


def heidelberger_welch(
    x: ArrayLike, *, points: int = 25, degree: int = 2, level: float = 0.95
) -> Interval:
    """Extrapolate the log periodogram to frequency 0 by a polynomial.

    Parameters
    ----------
    x : array_like
        One run of at least L values, along the last axis.
    points : int
        How many pairs of periodogram values to fit.
    degree : int
        The polynomial's degree, from 0 to 3.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Values that fill no batch are left out from the start, and counted in `dropped`.

    Notes
    -----
    The run is batched down to between L and 2L means, ``L = max(100, 4 points)``. Their periodogram
    is averaged in pairs, and a polynomial fitted to the logs. If its intercept a has variance u,
    the spectrum at 0 is ``exp(a - u/2)``, on ``2 / (exp(u) - 1)`` degrees of freedom.

    References
    ----------
    Heidelberger and Welch. Written from a second-hand statement of the formula. Checked against
    kim-convergence.

    Examples
    --------
    >>> from simcover.estimators import heidelberger_welch
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = heidelberger_welch(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.097, 0.089)
    """
    degree = check_int("degree", degree, 0, 3)
    points = check_int("points", points, 4 * degree + 2)
    minimum = max(100, 4 * points)
    values = as_series(x)
    require_length(values, minimum, "heidelberger_welch")
    size = values.shape[-1] // minimum
    series, means = Series.batched(
        values, values.shape[-1] // size, size, minimum=minimum, method="heidelberger_welch"
    )
    periodogram = np.abs(np.fft.rfft(means)[:, 1 : 2 * points + 1]) ** 2 / means.shape[1]
    paired = (periodogram[:, ::2] + periodogram[:, 1::2]) / 2
    intercept, correction, df = log_spectrum_fit(points, degree)
    logs = np.log(np.maximum(paired, NEGLIGIBLE_VARIANCE)) + _LOG_BIAS
    variance = size * correction * np.exp((logs * intercept).sum(axis=1))
    return series.t_interval(
        np.where(paired.min(axis=1) > NEGLIGIBLE_VARIANCE, variance, 0.0),
        df,
        level=level,
        centre=means.mean(axis=1),
        dropped=series.n % size,
    )


@lru_cache(maxsize=32)
def log_spectrum_fit(points: int, degree: int) -> tuple[Floats, float, int]:
    """The weights that give the intercept, the factor C1, and the degrees of freedom."""
    frequencies = (4 * np.arange(1, points + 1) - 1) / (4 * points)
    intercept = np.linalg.pinv(np.vander(frequencies, degree + 1, increasing=True))[0]
    spread = _LOG_VARIANCE * float((intercept**2).sum())
    return intercept, math.exp(-spread / 2), round(2 / math.expm1(spread))


def _geyer_by_transform(z: Floats) -> float:
    """Geyer's estimate for one standardised row."""
    covariances = autocovariances(z)[0]
    pairs = covariances[: z.size // 2 * 2].reshape(-1, 2).sum(axis=1)
    return 2 * np.minimum.accumulate(pairs).clip(0).sum() - covariances[0]


@kernel
def _direct_geyer(values: Floats, frame: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Geyer's estimate for each row, and whether its sequence ended within `_DIRECT_LAGS`."""
    n = values.shape[1]
    variance = np.empty(len(values))
    finished = np.empty(len(values), np.bool_)
    z = np.zeros(n + PADDING)
    neighbours = np.zeros(n + PADDING)
    pairs = np.empty(_DIRECT_LAGS)
    for row in range(len(values)):
        standardise_row(values, frame, row, z)
        for i in range(n):
            neighbours[i] = z[i] + z[i + 1]  # so that one product gives a pair of lags
        summed = -dot(z, 0, z, 0, n)
        cap = math.inf
        first = 0
        while cap > 0 and first < min(n, _DIRECT_LAGS):
            pairs[first : first + LAGS_AT_ONCE] = 0.0
            add_lagged_products(z, neighbours, n, first, 2, pairs)
            for lag in range(first, first + LAGS_AT_ONCE, 2):
                cap = min(cap, pairs[lag]) if lag + 1 < n else 0.0
                summed += 2 * max(cap, 0.0)
            first += LAGS_AT_ONCE
        variance[row] = summed / n
        finished[row] = cap <= 0 or first >= n
    return variance, finished
