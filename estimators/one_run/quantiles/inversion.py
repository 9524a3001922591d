"""The recommended interval for a quantile of one correlated run; see docs/quantiles.md."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit

from ...._runtime.checks import check_level
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, checked_interval, flag_where
from ...core.series import NEGLIGIBLE_VARIANCE, t_multiplier
from ..low_frequency.half_widths import BINS, RunSummary, summarise
from ..low_frequency.mean import MINIMUM_LENGTH
from .samples import QuantileSample, TimeWeightedSample, UnweightedSample
from .tails import Side, TailCalibration, Uncertainty


def quantile_interval(x: ArrayLike, p: float, *, level: float = 0.95) -> Interval:
    """An interval for a steady-state quantile of one run that may be short and correlated.

    Parameters
    ----------
    x : array_like
        At least 20 values of one run, in order, along the last axis. Ties are allowed.
    p : float
        The proportion of values at or below the quantile: 0.95 for the 95th percentile.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Its estimate is the value of rank ``ceil(n p)``. It warns if the run is too short or still
        drifting, and with ``Flag.UNSEEN_TAIL`` if an end lies beyond all the values.

    Notes
    -----
    The values beyond the estimate form a series of 0s and 1s, with a proportion ``s``. Its standard
    error ``se`` and t quantile are those of `mean_interval`. The ends are the run's quantiles at::

        logit(p) ± u,    u = t se / (s (1 - s))

    with ``u`` lengthened on the side of the nearer tail. Where few effective values lie beyond an
    end, an exponential tail carries it further.

    References
    ----------
    The method is simcover's own, with fitted constants: see docs/quantiles.md.

    Examples
    --------
    >>> from simcover.estimators import quantile_interval
    >>> from simcover.processes import MM1
    >>> queue = MM1(0.5)
    >>> waits = queue.sample(1, 20_000, seed=1)[0]
    >>> quantile_interval(waits, 0.95, level=0.90).covers(queue.quantile(0.95))
    True
    """
    sample = UnweightedSample(x, minimum=MINIMUM_LENGTH, method="quantile_interval")
    return _interval(sample, p, level)


def time_quantile_interval(
    x: ArrayLike, times: ArrayLike, p: float, *, level: float = 0.95
) -> Interval:
    """An interval for the level that a state stays at or below for a proportion `p` of the time.

    Parameters
    ----------
    x : array_like
        At least 20 values along the last axis. Each holds from its own time until the next.
    times : array_like
        When each value begins: in the shape of `x`, or one row for all its series. Times may
        repeat, but not decrease.
    p : float
        The proportion of time at or below the quantile.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        As from `quantile_interval`. Its `n` is the number of rows.

    Notes
    -----
    It is `quantile_interval` with proportions weighted by time, from the first row to the last.

    References
    ----------
    The method is simcover's own: see docs/time-averages.md.

    Examples
    --------
    Half of the rows are 1, but they hold for only a tenth of the time:

    >>> import numpy as np
    >>> from simcover.estimators import time_quantile_interval
    >>> broken = np.arange(2000) % 2
    >>> hours = np.random.default_rng(1).exponential(9 - 8 * broken)
    >>> time_quantile_interval(broken, hours.cumsum() - hours, 0.8, level=0.90).high
    0.0
    """
    sample = TimeWeightedSample(x, times, minimum=MINIMUM_LENGTH, method="time_quantile_interval")
    return _interval(sample, p, level)


def _interval(sample: QuantileSample, p: float, level: float) -> Interval:
    p = check_level(p, "the quantile")
    estimate = sample.quantile(p)
    summary = summarise_exceedances(sample, estimate, p)
    found = uncertainty(summary, level)
    with np.errstate(over="ignore", invalid="ignore"):
        low = Side(sample, -1).end(p, found, TailCalibration())
        high = Side(sample, 1).end(p, found, TailCalibration())

    lowest = sample.values.min(axis=1)
    highest = sample.values.max(axis=1)
    flags = summary.flags | flag_where((low < lowest) | (high > highest), Flag.UNSEEN_TAIL)
    flags = np.where(lowest == highest, Flag.NO_VARIATION.value, flags)
    estimate, low, high, flags = (one.reshape(sample.shape) for one in (estimate, low, high, flags))
    return checked_interval(estimate, low, high, level, sample.n, 0, flags)


def summarise_exceedances(sample: QuantileSample, estimate: Floats, p: float) -> RunSummary:
    """Summarise the indicators of the values above `estimate`.

    Values equal to it count as above where that brings the proportion nearer to 1 - p.
    """
    count = min(sample.n, BINS)
    above = sample.bin_proportions(sample.values > estimate[:, None], count)
    at_or_above = sample.bin_proportions(sample.values >= estimate[:, None], count)
    nearer = _distance(at_or_above, 1 - p) < _distance(above, 1 - p)
    bins = np.where(nearer[:, None], at_or_above, above)
    proportion = bins.mean(axis=1).clip(0, 1)
    return summarise(bins - proportion[:, None], np.sqrt(proportion * (1 - proportion)), sample.n)


def uncertainty(summary: RunSummary, level: float) -> Uncertainty:
    error_of_log_odds = summary.error / np.maximum(summary.sd**2, NEGLIGIBLE_VARIANCE)
    return Uncertainty(t_multiplier(level, summary.df) * error_of_log_odds, summary.effective_size)


def _distance(bins: Floats, proportion: float) -> Floats:
    """The distance in log odds, which is infinite for a series of all 0s or all 1s."""
    return np.abs(logit(bins.mean(axis=1).round(12).clip(0, 1)) - logit(proportion))
