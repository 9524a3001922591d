"""The recommended interval for the mean of one correlated run; see docs/mean-interval.md."""

import numpy as np
from numpy.typing import ArrayLike

from ...core.inputs import as_series
from ...core.interval import Interval
from ...core.series import Series
from .events import allow_for_no_events, interval_about, require_events
from .half_widths import BINS, summarise

MINIMUM_LENGTH = 20


def mean_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the steady-state mean of a run that may be short, skewed and correlated.

    It has nothing to tune and deletes nothing. It warns if the run is too short or still drifting.

    Parameters
    ----------
    x : array_like
        At least 20 values of one run, in order, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the sample mean, with its standard error. It need not be symmetric. For a run of two
        values, such as 0 and 1, it stays between them. Booleans that are all false, or all true,
        get the bound of `share_interval`; other constant runs have no width.

    Notes
    -----
    The first cosine transforms of the run weigh a family of spectra, with and without a peak, by
    Bayes's rule. That gives a standard error ``se`` and its degrees of freedom. With ``s`` the
    standard deviation, and ``d`` between 0 and 1 the degree to which the run is both skewed and
    short, the half-widths are::

        t se + 0.335 d z² s      on the skewed side
        t se exp(-0.535 d)       on the other

    A run of two values gets Wilson's interval at its effective size ``(s / se)²``, which is
    discounted where events come in few clusters.

    References
    ----------
    The method is simcover's own, with fitted constants: see docs/mean-interval.md.

    Examples
    --------
    >>> from simcover.estimators import mean_interval
    >>> from simcover.processes import MM1
    >>> queue = MM1(0.5)
    >>> waits = queue.sample(1, 20_000, seed=1)[0]
    >>> mean_interval(waits, level=0.90).covers(queue.mean)
    True
    """
    series = Series.of(x, minimum=MINIMUM_LENGTH, method="mean_interval")
    result = _interval(series, level)
    if series.constant.any() and np.asarray(x).dtype == bool:
        return allow_for_no_events(result, series.n)
    return result


def share_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """An interval for the proportion of events in one correlated run.

    Parameters
    ----------
    x : array_like
        At least 20 values, 1 for an event and 0 for none, in order along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        That of `mean_interval`, inside [0, 1]. A run without an event still gets an upper bound.

    Notes
    -----
    A run without an event cannot show how events cluster. It is flagged, and counts as √n
    independent trials, so that the bound is ``1 - ((1 - level) / 2) ** (1 / √n)``.

    References
    ----------
    The method is simcover's own: see docs/mean-interval.md.

    Examples
    --------
    >>> from simcover.estimators import share_interval
    >>> round(share_interval([0] * 10_000, level=0.90).high, 3)
    0.03
    """
    values = as_series(x)
    series = Series.of(values, minimum=MINIMUM_LENGTH, method="share_interval")
    require_events(values, "share_interval")
    return allow_for_no_events(_interval(series, level), series.n)


def _interval(series: Series, level: float) -> Interval:
    bins = series.bin_means(min(series.n, BINS))
    sd = np.sqrt(series.moments()[0])
    return interval_about(series, np.zeros_like(sd), summarise(bins, sd, series.n), level)
