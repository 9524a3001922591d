"""Wolff's Γ method: autocovariances summed over a window that the data choose."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._runtime.checks import number
from ..._runtime.jit import kernel
from ..inputs import Floats
from ..interval import Interval
from ..series import Series
from .autocovariance import LAGS_AT_ONCE, first_autocovariances

_LEAST_TIME = 0.5 + float(np.finfo(float).eps)


def gamma_method(x: ArrayLike, *, window_factor: float = 2.0, level: float = 0.95) -> Interval:
    """Wolff's Γ method, with the t quantile that the error of its standard error implies.

    Parameters
    ----------
    x : array_like
        One run of at least 5 values, along the last axis.
    window_factor : float
        Wolff's S. A larger one gives a wider window: less bias, and more noise.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Its `se` is the error that pyerrors reports.

    Notes
    -----
    With Γ_j the autocovariance at lag j (divisor n - j)::

        τ_W = 1/2 + (Γ_1 + ... + Γ_W) / Γ_0, and at least just over 1/2
        u_W = S / log((2 τ_W + 1) / (2 τ_W - 1))
        W   = the first with exp(-W / u_W) < u_W / √(W n), at most n // 2 - 1
        V   = 2 τ_W Γ_0 (1 + (2 W + 1) / n)

    The method gives the standard error √(V / n), whose relative error is √((W + 1/2) / n). That
    of a chi-squared estimate on n / (2 W + 1) degrees of freedom is the same, so we take Student's
    t on so many; this step is ours. V is never below Γ_0, so under negative correlation the
    interval is too wide.

    References
    ----------
    Wolff's method, as pyerrors 2.17.0 computes it.

    Examples
    --------
    >>> from simcover.estimators import gamma_method
    >>> from simcover.processes import AR1
    >>> gamma_method(AR1(0.9).sample(1, 10_000, seed=1)[0]).covers(0)
    True
    """
    window_factor = number("window_factor", window_factor, above=0)
    series = Series.of(x, minimum=5, method="gamma_method")
    variance = np.zeros(len(series.values))
    window = np.zeros(len(series.values), np.int64)
    searching = np.flatnonzero(~series.constant)
    lags = LAGS_AT_ONCE
    while len(searching):
        covariances = first_autocovariances(series, searching, min(lags, series.n // 2))
        variance[searching], window[searching] = _windowed(covariances, series.n, window_factor)
        searching = searching[window[searching] == 0]
        lags *= 4
    return series.t_interval(variance, series.n / (2 * window + 1), level=level)


@kernel
def _windowed(covariances: Floats, n: int, window_factor: float) -> tuple[Floats, NDArray]:
    """V and W of each row. W is 0 where it lies beyond the lags given."""
    variance = np.zeros(len(covariances))
    window = np.zeros(len(covariances), np.int64)
    for row in range(len(covariances)):
        summed = 0.5
        for lag in range(1, covariances.shape[1]):
            summed += covariances[row, lag] * n / (n - lag) / covariances[row, 0]
            time = max(summed, _LEAST_TIME)
            decay = window_factor / math.log((2 * time + 1) / (2 * time - 1))
            if math.exp(-lag / decay) < decay / math.sqrt(lag * n) or lag == n // 2 - 1:
                variance[row] = 2 * time * covariances[row, 0] * (1 + (2 * lag + 1) / n)
                window[row] = lag
                break
    return variance, window
