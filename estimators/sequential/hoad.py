"""Hoad, Robinson and Davies's rule for the number of replications."""

from functools import partial

import numpy as np

from ..._runtime.checks import check_float, check_int, check_level
from ..core.interval import Interval
from ..core.series import t_multiplier
from .replications import final_interval, stopping_multipliers
from .stopping import Rule, first_values, run_until
from .supply import Source, Supply

_MAX_LOOK_AHEAD = 10**6  # its product with any sample size fits in an integer


def hoad(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    initial: int = 3,
    look_ahead: int = 5,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Add independent values until the t interval is narrow enough, and stays so for a few more.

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
    look_ahead : int
        For how many further replications the goal must hold. Beyond 100 replications it is a
        percentage of their number.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        The t interval of the accepted replications. `n` is the cost, so it counts the look-ahead
        too. If the values ran out first, even during the look-ahead, `reached` is false, and the
        interval is from them all.

    Notes
    -----
    It accepts the first k at which s > 0 and ``t s / √k ≤ precision abs(mean)``, if that also holds
    for each of the next ``⌊look_ahead max(k, 100) / 100⌋`` sample sizes.

    References
    ----------
    Hoad, Robinson and Davies (2010), Journal of the Operational Research Society 61. Written from a
    second-hand statement of the steps.

    Examples
    --------
    >>> from simcover.estimators import hoad
    >>> result = hoad(lambda rng: rng.exponential(), precision=0.1, seed=1)
    >>> result.n, result.reached
    (436, True)
    """
    rule = Rule(
        check_int("initial", initial, 2),
        relative=check_float("precision", precision, above=0),
        look_ahead=check_int("look_ahead", look_ahead, 0, _MAX_LOOK_AHEAD),
    )
    level = check_level(level)
    supply = Supply(source, minimum=rule.initial, method="hoad", max_samples=max_samples, seed=seed)
    drawn = run_until(supply, rule, partial(stopping_multipliers, "t", level, 0))
    lengths = np.where(drawn.stopped, drawn.met_since, drawn.n)
    accepted = first_values(supply.take(int(lengths.max())), lengths)
    se = accepted.sd / np.sqrt(accepted.n)
    half = t_multiplier(level, accepted.n - 1) * se
    sample = accepted._replace(n=drawn.n, stopped=drawn.stopped)
    return final_interval(sample, sample.mean - half, sample.mean + half, level, se)
