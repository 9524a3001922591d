"""L_p-norm estimators of σ², from standardised time series."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import zeta

from ...._runtime.checks import check_float, check_int
from ...core.batching import Batches, Batching
from ...core.inputs import Floats
from ...core.interval import Interval, PerSeries
from ...core.series import Series
from .area import BATCHES, MIN_BATCH_SIZE
from .batch_norms import add_mean_norms

Norm = tuple[float, int]

# The mean of a Brownian bridge's norm, and its variance over the squared mean.
EXACT = {(1, 1): (1 / 12, 2.0), (2, 0): (1 / 6, 0.8), (math.inf, 0): (math.pi**2 / 12, 0.4)}
_ABSOLUTE_AREA = 7 / 60
_BRIDGES = 8192
_GRID = 2048
_MAX_SIMULATED_P = 80


def lp_variance(
    x: ArrayLike, *, p: float, k: int = 0, batches: int = BATCHES, batch_size: int | None = None
) -> PerSeries:
    """Estimate σ² from the L_p norms of standardised time series.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values to a batch, along the last axis.
    p : float
        The power: above 0, or infinite.
    k : {0, 1}
        1 keeps the sign of T.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.

    Returns
    -------
    float or ndarray
        The estimate of σ², the limit of n times the variance of the mean.

    Notes
    -----
    In each batch of m values::

        T_j  = j (mean of all m - mean of the first j) / √m
        norm = abs(mean of sgn(T)^k abs(T)^p)^(2/p)

    The estimate is the mean norm over ``lp_constant(p, k)``. (p, k) = (1, 1) is the area estimator,
    and (2, 0) Cramér-von Mises. The constant is that of long batches, so with a high p the estimate
    is too low even for independent values: with infinite p, by about a tenth at m = 160.

    References
    ----------
    Tokol, Goldsman, Ockerman and Swain, as stated by Ockerman and Goldsman in "The Impact of
    Transients on Simulation Variance Estimators".

    Examples
    --------
    >>> from simcover.estimators import lp_variance
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> round(lp_variance(x, p=2), 2)
    3.16
    """
    norm, series, cut = _prepared(x, p, k, batches, batch_size, "lp_variance")
    return series.variance(_mean_norm(series, cut, norm) / _moments(*norm)[0])


def lp_interval(
    x: ArrayLike,
    *,
    p: float,
    k: int = 0,
    batches: int = BATCHES,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """The t interval on `lp_variance`.

    Parameters
    ----------
    x : array_like
        One run of at least 4 values to a batch, along the last axis.
    p : float
        The power: above 0, or infinite.
    k : {0, 1}
        1 keeps the sign of T.
    batches : int
        How many batches.
    batch_size : int, optional
        The number of values in a batch, in place of `batches`.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The first n mod `batches` (or `batch_size`) values are left out, and counted in `dropped`.

    Notes
    -----
    The degrees of freedom are ``2 batches / v``, where v is the variance of a Brownian bridge's
    norm over its squared mean. With a high p and short batches it undercovers; see `lp_variance`.

    References
    ----------
    Tokol, Goldsman, Ockerman and Swain, as stated by Ockerman and Goldsman in "The Impact of
    Transients on Simulation Variance Estimators".

    Examples
    --------
    >>> from simcover.estimators import lp_interval
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = lp_interval(x, p=2)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.063, 0.055)
    """
    norm, series, cut = _prepared(x, p, k, batches, batch_size, "lp_interval")
    constant, relative_variance = _moments(*norm)
    return series.t_interval(
        _mean_norm(series, cut, norm) / constant,
        2 * cut.number / relative_variance,
        level=level,
        centre=series.batch_means(cut.number, cut.size).mean(axis=1),
        dropped=cut.dropped,
    )


def lp_constant(p: float, k: int = 0) -> float:
    """The mean norm of a Brownian bridge, by which `lp_variance` divides.

    Parameters
    ----------
    p : float
        The power: above 0, or infinite.
    k : {0, 1}
        1 keeps the sign of T.

    Returns
    -------
    float
        The constant.

    Notes
    -----
    It is exact for (p, k) = (1, 0), (1, 1), (2, 0) and infinite p. Otherwise it is simulated, to
    about 0.5%, and above p = 80 extrapolated.

    References
    ----------
    Tokol, Goldsman, Ockerman and Swain, as stated by Ockerman and Goldsman in "The Impact of
    Transients on Simulation Variance Estimators".

    Examples
    --------
    >>> from simcover.estimators import lp_constant
    >>> round(lp_constant(2), 4)
    0.1667
    """
    return _moments(*_checked(p, k))[0]


def mean_norms(
    series: Series, batch_counts: Sequence[int], norms: Sequence[Norm], size: int | None = None
) -> Floats:
    """Shape (series, batch counts, norms), all from one pass of partial sums.

    The batches have `size` values, or by default as many as will fit.
    """
    out = np.zeros((len(series.values), len(batch_counts), len(norms)))
    cuts = np.array([(count, size or series.n // count) for count in batch_counts], int)
    add_mean_norms(series.values, series.frame, cuts, np.array(norms, float), out)
    return out


def bridge_norms(noise: Floats, norms: Sequence[Norm]) -> Floats:
    """Shape (rows, norms). Rows of standard normal noise give the norms of Brownian bridges."""
    series = Series.of(noise, minimum=2, method="bridge_norms")
    return mean_norms(series, [1], norms)[:, 0] / series.frame[:, :1] ** 2


def _checked(p: float, k: int) -> Norm:
    k = check_int("k", k, 0, 1)
    return (p, 0) if p == math.inf else (check_float("p", p, above=0), k)


def _prepared(
    x: ArrayLike, p: float, k: int, batches: int, batch_size: int | None, method: str
) -> tuple[Norm, Series, Batches]:
    batching = Batching.of(batches, batch_size, method, min_batches=1, min_size=MIN_BATCH_SIZE)
    return _checked(p, k), *batching.series(x)


def _mean_norm(series: Series, cut: Batches, norm: Norm) -> Floats:
    return mean_norms(series, [cut.number], [norm], cut.size)[:, 0, 0]


@lru_cache(maxsize=64)
def _moments(p: float, k: int) -> tuple[float, float]:
    """The mean of a Brownian bridge's norm, and its variance over the squared mean."""
    if (p, k) in EXACT:
        return EXACT[p, k]
    if p > _MAX_SIMULATED_P:
        return _extrapolated_moments(p, k)
    return _simulated_moments(p, k)


def _extrapolated_moments(p: float, k: int) -> tuple[float, float]:
    """No grid resolves a peak 1/p² wide, but log(c_p / c_∞) tends to (a - 4 log p) / p."""
    finest, relative_variance = _moments(_MAX_SIMULATED_P, k)
    limit, _ = EXACT[math.inf, 0]
    a = _MAX_SIMULATED_P * math.log(finest / limit) + 4 * math.log(_MAX_SIMULATED_P)
    return limit * math.exp((a - 4 * math.log(p)) / p), relative_variance


def _simulated_moments(p: float, k: int) -> tuple[float, float]:
    rng = np.random.default_rng(0)
    blocks = (rng.standard_normal((128, _GRID)) for _ in range(_BRIDGES // 128))
    norms = [(p, k), (1, 0), *EXACT]
    target, *known = np.concatenate([bridge_norms(block, norms) for block in blocks]).T
    # The four norms with exact means are control variates. A grid misses the maximum by
    # -ζ(1/2) / √(2π m) on average.
    known[-1] = (np.sqrt(known[-1]) - zeta(0.5) / math.sqrt(2 * math.pi * _GRID)) ** 2
    errors = np.transpose(known) - [_ABSOLUTE_AREA, *(mean for mean, _ in EXACT.values())]
    fit = np.linalg.lstsq(np.column_stack([np.ones(_BRIDGES), errors]), target)[0]
    constant = _ABSOLUTE_AREA if (p, k) == (1, 0) else round(float(fit[0]), 9)
    return constant, round(float(target.var() / target.mean() ** 2), 9)
