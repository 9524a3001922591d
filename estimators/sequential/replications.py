"""Add independent observations until the interval is narrow enough."""

from functools import lru_cache, partial

import numpy as np
from scipy.special import stdtrit

from ..._runtime.checks import check_choice, check_float, check_int, check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, checked_interval, flag_where
from ..core.series import t_multiplier
from ..independent.beyond_t import anytime_multiplier
from .stopping import Moments, Rule, run_until, table_size
from .supply import Source, Supply

_MIN_INITIAL = {"t": 2, "edelman": 7, "modified-edelman": 6, "anytime": 10}
_ANYTIME_TIGHTEST_AT = 1000


def relative_width(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    initial: int = 10,
    multiplier: str = "t",
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Add independent values until the interval is narrow relative to their mean.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value.
    precision : float
        The goal for the half-width, relative to the estimate's size.
    level : float
        The confidence level.
    initial : int
        The size of the first sample.
    multiplier : {"t", "edelman", "modified-edelman", "anytime"}
        m is Student's t on n - 1 degrees of freedom; on n - 6; on n - 1 at the first look and n - 6
        afterwards; or that of `confidence_sequence`, tightest at n = 1,000.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `n` is the number of values used. If they ran out first, `reached` is false, and the
        interval is the one that they support.

    Notes
    -----
    It stops when s > 0 and ``m s / √n ≤ precision abs(mean)``. A loose goal stops it early, on
    samples whose s is small by chance, and it then covers too little.

    References
    ----------
    Law (1978), "Statistical Analysis of the Output Data from Terminating Simulations"; MacNair and
    Welch, "Toward a Higher Level, Output Analysis Interface".

    Examples
    --------
    >>> from simcover.estimators import relative_width
    >>> result = relative_width(lambda rng: rng.exponential(), precision=0.1, seed=1)
    >>> result.n, result.reached
    (416, True)
    """
    multiplier = check_choice("multiplier", multiplier, _MIN_INITIAL)
    initial = check_int("initial", initial, _MIN_INITIAL[multiplier])
    rule = Rule(initial, relative=check_float("precision", precision, above=0))
    table = partial(stopping_multipliers, multiplier, check_level(level), initial)
    supply = Supply(
        source, minimum=initial, method="relative_width", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, table)
    multipliers = table(table_size(int(sample.n.max())))
    half = multipliers[sample.n] * sample.sd / np.sqrt(sample.n)
    return final_interval(sample, sample.mean - half, sample.mean + half, level)


def nadas(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    initial: int = 10,
    unit: float = 1.0,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Nadas's procedure for a relative precision, on independent values.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value.
    precision : float
        The goal for the error, relative to the true mean; below 1.
    level : float
        The confidence level.
    initial : int
        The size of the first sample.
    unit : float
        The size of a typical deviation. The published rule has 1, whatever the data's scale.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `n` is the number of values used. If they ran out first, `reached` is false, and the
        interval is the one that they support.

    Notes
    -----
    The interval is ``mean / (1 ± precision)``, at the first n with::

        t v / √n ≤ precision abs(mean),   v² = (unit² + Σ (x - mean)²) / n

    References
    ----------
    Nadas (1969), as stated by Law (1978), "Statistical Analysis of the Output Data from Terminating
    Simulations".

    Examples
    --------
    >>> from simcover.estimators import nadas
    >>> result = nadas(lambda rng: rng.exponential(), precision=0.1, seed=1)
    >>> result.n, result.reached
    (416, True)
    """
    precision = check_float("precision", precision, above=0, below=1)
    rule = Rule(
        check_int("initial", initial, 2),
        relative=precision,
        unit=check_float("unit", unit, above=0),
    )
    supply = Supply(
        source, minimum=rule.initial, method="nadas", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, partial(stopping_multipliers, "t", check_level(level), 0))
    ends = sample.mean / (1 + precision), sample.mean / (1 - precision)
    return final_interval(sample, np.minimum(*ends), np.maximum(*ends), level)


def chow_robbins(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 10,
    unit: float = 1.0,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Chow and Robbins's procedure for a given half-width, on independent values.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value.
    half_width : float
        The goal for the half-width, in the data's units.
    level : float
        The confidence level.
    initial : int
        The size of the first sample.
    unit : float
        The size of a typical deviation. The published rule has 1, whatever the data's scale.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `n` is the number of values used. If they ran out first, `reached` is false, and the
        interval is the one that they support.

    Notes
    -----
    The interval is ``mean ± half_width``, at the first n with::

        t v / √n ≤ half_width,   v² = (unit² + Σ (x - mean)²) / n

    References
    ----------
    Chow and Robbins (1965), as stated by Law (1978), "Statistical Analysis of the Output Data from
    Terminating Simulations".

    Examples
    --------
    >>> from simcover.estimators import chow_robbins
    >>> result = chow_robbins(lambda rng: rng.exponential(), half_width=0.1, seed=1)
    >>> result.n, result.reached
    (394, True)
    """
    half = check_float("half_width", half_width, above=0)
    rule = Rule(
        check_int("initial", initial, 2), absolute=half, unit=check_float("unit", unit, above=0)
    )
    supply = Supply(
        source, minimum=rule.initial, method="chow_robbins", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, partial(stopping_multipliers, "t", check_level(level), 0))
    return final_interval(sample, sample.mean - half, sample.mean + half, level)


def final_interval(
    sample: Moments, low: Floats, high: Floats, level: float, se: Floats | None = None
) -> Interval:
    """The procedure's interval where it stopped; the t interval where the data ran out.

    The standard error is that of a plain mean, unless `se` is given.
    """
    if not sample.stopped.all():
        half = t_multiplier(level, sample.n - 1) * sample.sd / np.sqrt(sample.n)
        low = np.where(sample.stopped, low, sample.mean - half)
        high = np.where(sample.stopped, high, sample.mean + half)
    flags = flag_where(~sample.stopped, Flag.GOAL_NOT_REACHED)
    flags |= flag_where(sample.sd == 0, Flag.NO_VARIATION)
    se = np.asarray(sample.sd / np.sqrt(sample.n) if se is None else se)
    return checked_interval(sample.mean, low, high, level, sample.n, 0, flags, se)


@lru_cache(maxsize=128)
def stopping_multipliers(kind: str, level: float, initial: int, size: int) -> Floats:
    """The multiplier of s / √n, for each n below `size`."""
    n = np.arange(size)
    if kind == "anytime":
        return anytime_multiplier(np.maximum(n, 1), level, _ANYTIME_TIGHTEST_AT)
    plain = (kind == "t") | ((kind == "modified-edelman") & (n == initial))
    return -stdtrit(np.maximum(np.where(plain, n - 1, n - 6), 1), (1 - level) / 2)
