"""Wolff's Γ method: autocovariances summed over a window that the data choose."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import check_float
from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats
from ...core.interval import Interval
from ...core.kernels import standardise_row
from ...core.series import Series
from .autocovariance import LAGS_AT_ONCE, PADDING, add_lagged_products, products_by_blocks

_DIRECT_LAGS = 1024
# A long run that is still so correlated after the first lags will need hundreds more, and Fourier
# transforms are then cheaper than a product for each lag.
_LONG_RUN = 20_000
_LASTING_CORRELATION = 0.25
_MIN_TAU = 0.5 + float(np.finfo(float).eps)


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
    window_factor = check_float("window_factor", window_factor, above=0)
    series = Series.of(x, minimum=5, method="gamma_method")
    variance, window = _by_products(series.values, series.frame, window_factor)
    for row in np.flatnonzero((window == 0) & ~series.constant).tolist():
        z = series.standardised(slice(row, row + 1))[0]
        variance[row], window[row] = _by_transforms(z, window_factor)
    return series.t_interval(variance, series.n / (2 * window + 1), level=level)


def _by_transforms(z: Floats, window_factor: float) -> tuple[float, int]:
    """V and W of one standardised row, from ever more lags until W is among them."""
    lags = 2 * _DIRECT_LAGS
    while True:
        variance, window = _from_products(products_by_blocks(z, lags), len(z), window_factor)
        if window > 0:
            return variance, window
        lags *= 4


@inline
def _widen(
    products: Floats, n: int, lags: range, summed: float, window_factor: float
) -> tuple[float, int]:
    """Add `lags` to the partial sum for τ until one is W. Return τ and W; W is 0 if none is."""
    for lag in lags:
        summed += products[lag] / (n - lag) / (products[0] / n)
        tau = max(summed, _MIN_TAU)
        decay = window_factor / math.log((2 * tau + 1) / (2 * tau - 1))
        if math.exp(-lag / decay) < decay / math.sqrt(lag * n) or lag == n // 2 - 1:
            return tau, lag
    return summed, 0


@inline
def _variance(products: Floats, n: int, tau: float, window: int) -> float:
    return 2 * tau * products[0] / n * (1 + (2 * window + 1) / n)


@kernel
def _by_products(values: Floats, frame: Floats, window_factor: float) -> tuple[Floats, NDArray]:
    """V and W of each row, from no more lags than it takes. W is 0 where it gave up."""
    n = values.shape[1]
    variance = np.zeros(len(values))
    window = np.zeros(len(values), np.int64)
    z = np.zeros(n + PADDING)
    products = np.empty(_DIRECT_LAGS)
    for row in range(len(values)):
        standardise_row(values, frame, row, z)
        tau = 0.5
        for first in range(0, _DIRECT_LAGS, LAGS_AT_ONCE):
            products[first : first + LAGS_AT_ONCE] = 0.0
            add_lagged_products(z, z, n, first, 1, products)
            if products[0] == 0:
                break
            lags = range(max(first, 1), first + LAGS_AT_ONCE)
            tau, window[row] = _widen(products, n, lags, tau, window_factor)
            if window[row] > 0:
                variance[row] = _variance(products, n, tau, window[row])
                break
            if n >= _LONG_RUN and products[LAGS_AT_ONCE - 1] > _LASTING_CORRELATION * products[0]:
                break
    return variance, window


@kernel
def _from_products(products: Floats, n: int, window_factor: float) -> tuple[float, int]:
    """V and W of one row, from its sums of products at the first lags. W is 0 if it lies beyond."""
    tau, window = _widen(products, n, range(1, len(products)), 0.5, window_factor)
    return _variance(products, n, tau, window), window
