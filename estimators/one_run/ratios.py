"""Intervals for a ratio of totals along one correlated run."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..core.batching import Batching
from ..core.inputs import Floats, as_series
from ..core.interval import Flag, Interval, quietly
from ..independent.ratios.classical import delta_ratio
from ..independent.ratios.pairs import RatioPairs, correlation, guarded_interval
from .batches.batch_means import BATCHES
from .low_frequency.mean import MINIMUM_LENGTH, mean_interval


def run_ratio_interval(
    numerators: ArrayLike, denominators: ArrayLike, *, level: float = 0.95
) -> Interval:
    """An interval for the steady-state ratio of two totals along one correlated run.

    Parameters
    ----------
    numerators, denominators : array_like
        At least 20 pairs, in order along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the ratio of the totals, with nothing left out. It has the flags of `mean_interval`,
        and ``SMALL_DENOMINATOR``, with which an end may be infinite.

    Notes
    -----
    It is `mean_interval` on the residuals ``(y - θ x) / mean(x)``, where θ is the ratio of totals.

    References
    ----------
    The method is simcover's own: see docs/ratios.md.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import run_ratio_interval
    >>> rng = np.random.default_rng(1)
    >>> served = rng.poisson(10, 1000)
    >>> late = rng.binomial(served, 0.2)
    >>> round(run_ratio_interval(late, served).estimate, 1)
    0.2
    """
    pairs = RatioPairs.of(numerators, denominators, MINIMUM_LENGTH, "run_ratio_interval")
    with quietly():
        residual = mean_interval(pairs.residuals, level=level)
        weight = mean_interval(pairs.weights, level=level)
    rho = correlation(
        _batch_totals(pairs.residuals, MINIMUM_LENGTH), _batch_totals(pairs.weights, MINIMUM_LENGTH)
    )
    flags = residual.flags & ~Flag.NO_VARIATION.value
    return guarded_interval(pairs, residual, weight.estimate - weight.low, rho, flags)


def batched_delta_ratio(
    numerators: ArrayLike,
    denominators: ArrayLike,
    *,
    batches: int = BATCHES,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """The delta method on the totals of adjacent batches.

    With `batches`, their sizes differ by at most 1 and nothing is left out. With `batch_size`, the
    first n mod `batch_size` pairs are left out.
    """
    batching = Batching.of(batches, batch_size, "batched_delta_ratio", names_number=False)
    pairs = RatioPairs.of(numerators, denominators, batching.min_length, batching.method)
    cut = batching.cut(pairs.n)
    dropped = 0 if batch_size is None else cut.dropped
    result = delta_ratio(
        _batch_totals(as_series(numerators)[..., dropped:], cut.number),
        _batch_totals(as_series(denominators)[..., dropped:], cut.number),
        level=level,
    )
    zeros = result.dropped  # a count of 0 for each series
    return replace(result, n=zeros + pairs.n - dropped, dropped=zeros + dropped)


def _batch_totals(values: Floats, batches: int) -> Floats:
    starts = np.arange(batches) * values.shape[-1] // batches
    return np.add.reduceat(values, starts, axis=-1)
