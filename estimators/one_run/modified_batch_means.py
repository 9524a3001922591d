"""Lee and Azadivar's two corrections of batch means for correlation between the batches.

As in `batch_means`, the first n mod `batches` values are left out. With a `threshold`, a series is
corrected only if its jackknifed lag-1 correlation exceeds it in size (the paper's Figure 1).
"""

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, count, number
from ..._runtime.jit import kernel
from ..inputs import Floats
from ..interval import Flag, Interval, PerSeries, warn
from ..series import NEGLIGIBLE_VARIANCE, Series

_INITIAL_GAIN = 50.0


def ar2_batch_means(
    x: ArrayLike,
    *,
    batches: int = 20,
    centred: bool = True,
    threshold: float | None = None,
    level: float = 0.95,
) -> Interval:
    """Batch means, its variance times λ = 1 + 2 Σ (1 - j/k) ρ_j from an AR(2) fit to the k means.

    The fit is recursive least squares on the standardised means. `centred=False` fits the raw
    means, as printed; the width then depends on the data's origin and unit. Where the fit is not
    stationary, λ is 1 and the result is flagged.
    """
    series, means = _batched(x, batches, "ar2_batch_means")
    if centred:
        fitted = _deviations(means) / _nonzero(means.std(axis=1, ddof=1))[:, None]
    else:
        inverse, anchor, offset = series.frame.T[:, :, None]
        fitted = (anchor + offset + means) / inverse
    return _corrected(series, means, _ar2_factors(fitted), threshold, level)


def autocorrelation_batch_means(
    x: ArrayLike,
    *,
    batches: int = 20,
    lags: int | None = 4,
    as_printed: bool = False,
    threshold: float | None = None,
    level: float = 0.95,
) -> Interval:
    """Batch means, its variance divided by the bias that the first `lags` correlations imply.

    With a = 1 + 2 Σ (1 - j/k) ρ_j, the divisor is (k - a) / (k - 1), the paper's equation 10.
    `as_printed` takes equation 13's (k/a - 1) / (k - 1); with `lags=None`, all of them, that is
    k + 1 whatever the data.
    """
    series, means = _batched(x, batches, "autocorrelation_batch_means")
    k = means.shape[1]
    last = k - 1 if lags is None else min(count("lags", lags), k - 1)
    d = _deviations(means)
    products = sum((d[:, j:] * d[:, :-j]).sum(axis=1) for j in range(1, last + 1))
    a = 1 + 2 * products / k / _nonzero(means.var(axis=1, ddof=1))
    factor = (k - 1) / (k - a) * (a if as_printed else 1)
    return _corrected(series, means, factor, threshold, level)


def lag1_correlation(x: ArrayLike, *, batches: int = 20, jackknife: bool = True) -> PerSeries:
    """The lag-1 correlation r of the batch means; jackknifed, 2 r - (r1 + r2) / 2 over halves."""
    series, means = _batched(x, batches, "lag1_correlation")
    warn(series.constant * Flag.NO_VARIATION.value)
    return series.shaped(jackknifed_lag1(means) if jackknife else _lag1(means))


def jackknifed_lag1(means: Floats) -> Floats:
    half = means.shape[1] // 2
    return 2 * _lag1(means) - (_lag1(means[:, :half]) + _lag1(means[:, -half:])) / 2


def _batched(x: ArrayLike, batches: int, method: str) -> tuple[Series, Floats]:
    batches = count("batches", batches, 4)
    series = Series.of(x, minimum=batches, method=f"{method} with {batches} batches")
    return series, series.batch_means(batches)


def _deviations(means: Floats) -> Floats:
    return means - means.mean(axis=1, keepdims=True)


def _nonzero(spread: Floats) -> Floats:
    return np.where(spread > NEGLIGIBLE_VARIANCE, spread, 1.0)


def _lag1(means: Floats) -> Floats:
    d = _deviations(means)
    return (d[:, 1:] * d[:, :-1]).sum(axis=1) / _nonzero((d * d).sum(axis=1))


def _corrected(
    series: Series, means: Floats, factor: Floats, threshold: float | None, level: float
) -> Interval:
    k = means.shape[1]
    if threshold is not None:
        if number("threshold", threshold) < 0:
            raise InputError(f"threshold must not be negative, not {threshold:g}")
        factor = np.where(np.abs(jackknifed_lag1(means)) > threshold, factor, 1.0)
    unusable = ~(factor > 0)
    return series.t_interval(
        series.n // k * means.var(axis=1, ddof=1) * np.where(unusable, 1.0, factor),
        k - 1,
        level=level,
        centre=means.mean(axis=1),
        dropped=series.n % k,
        flags=unusable * Flag.FALLBACK.value,
    )


@kernel
def _ar2_factors(means: Floats) -> Floats:
    """λ for each row; 0 where the fit is not stationary."""
    factors, k = np.zeros(len(means)), means.shape[1]
    for row, y in enumerate(means):
        a1 = a2 = p12 = 0.0
        p11 = p22 = _INITIAL_GAIN
        for t in range(2, k):
            g1, g2 = p11 * y[t - 1] + p12 * y[t - 2], p12 * y[t - 1] + p22 * y[t - 2]
            damping = 1 + g1 * y[t - 1] + g2 * y[t - 2]
            step = (y[t] - a1 * y[t - 1] - a2 * y[t - 2]) / damping
            a1, a2 = a1 + g1 * step, a2 + g2 * step
            p11, p12, p22 = (
                p11 - g1 * g1 / damping,
                p12 - g1 * g2 / damping,
                p22 - g2 * g2 / damping,
            )
        if abs(a2) < 1 and abs(a1) < 1 - a2:
            before, rho, factors[row] = 1.0, a1 / (1 - a2), 1.0
            for lag in range(1, k):
                factors[row] += 2 * (1 - lag / k) * rho
                before, rho = rho, a1 * rho + a2 * before
    return factors
