"""The spectrum at frequency 0 of a fitted autoregression, as in R's coda."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ...._runtime.jit import kernel
from ...core.inputs import Floats
from ...core.interval import Interval
from ...core.series import Series
from .autocovariance import first_autocovariances

# In a shorter run the highest order would leave the innovations no degree of freedom.
_MIN_LENGTH = 12


def ar_spectrum(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """The normal interval on the spectrum at 0 of an autoregression whose order AIC picks.

    Parameters
    ----------
    x : array_like
        One run of at least 12 values, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Its `se` is coda's "time-series SE".

    Notes
    -----
    For each order k up to 10 log10(n), the Yule-Walker equations give coefficients φ and an
    innovation variance v_k. With the k that minimises ``n log(v_k) + 2 k``::

        V = v_k n / ((n - k - 1) (1 - Σ φ)²)

    coda gives no degrees of freedom, so the quantile is the normal one. Where the values lie
    within about 1e-8 of a straight line, coda answers 0; we fit those like any others.

    References
    ----------
    ``spectrum0.ar`` of the R package coda 0.19-4.1.

    Examples
    --------
    >>> from simcover.estimators import ar_spectrum
    >>> from simcover.processes import AR1
    >>> ar_spectrum(AR1(0.9).sample(1, 10_000, seed=1)[0]).covers(0)
    True
    """
    series = Series.of(x, minimum=_MIN_LENGTH, method="ar_spectrum")
    highest_order = int(10 * math.log10(series.n))
    covariances = first_autocovariances(series.values, series.frame, highest_order + 1)
    return series.t_interval(_spectrum_at_zero(covariances, series.n), math.inf, level=level)


@kernel
def _spectrum_at_zero(covariances: Floats, n: int) -> Floats:
    """Levinson and Durbin's recursion, which fits each order from the one before."""
    spectrum = np.zeros(len(covariances))
    phi = np.zeros(covariances.shape[1])
    before = np.zeros(covariances.shape[1])
    for row in range(len(covariances)):
        innovation = covariances[row, 0]
        gain = 1.0  # 1 - Σ φ
        min_aic = math.inf
        for order in range(covariances.shape[1]):
            if order > 0:
                unexplained = covariances[row, order]
                for j in range(1, order):
                    before[j] = phi[j]
                    unexplained -= phi[j] * covariances[row, order - j]
                phi[order] = unexplained / innovation
                for j in range(1, order):
                    phi[j] = before[j] - phi[order] * before[order - j]
                innovation *= 1 - phi[order] ** 2
                gain *= 1 - phi[order]
            if not innovation > 0:
                break
            aic = n * math.log(innovation) + 2 * order
            if aic < min_aic:
                min_aic = aic
                spectrum[row] = innovation * n / ((n - order - 1) * gain**2)
    return spectrum
