"""Let a first sample decide how many observations a given half-width needs."""

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import check_float, check_int
from ..core.inputs import Floats
from ..core.interval import Interval
from ..core.series import t_multiplier
from .replications import final_interval
from .stopping import first_values
from .supply import Source, Supply


def two_stage_mean(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 10,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Stein's two-stage interval, for independent values.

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
    If the first sample's half-width h1 meets the goal, its interval is kept. Otherwise the sample
    grows to ``⌊initial (h1 / half_width)²⌋ + 1``, and the interval is ``mean ± half_width``.

    References
    ----------
    As stated by Matejcik, "Improvements and Extensions to Simulation Interval Procedures".

    Examples
    --------
    >>> from simcover.estimators import two_stage_mean
    >>> result = two_stage_mean(lambda rng: rng.exponential(), half_width=0.1, seed=1)
    >>> result.n, result.reached
    (1298, True)
    """
    goal = check_float("half_width", half_width, above=0)
    initial = check_int("initial", initial, 2)
    supply = Supply(
        source, minimum=initial, method="two_stage_mean", max_samples=max_samples, seed=seed
    )
    first = first_values(supply.take(initial), initial)
    first_half = t_multiplier(level, initial - 1) * first.sd / np.sqrt(initial)
    values, n, reached = second_stage(supply, stein_size(first_half, goal, initial))
    sample = first_values(values, n)._replace(stopped=reached)
    half = np.minimum(first_half, goal)
    return final_interval(sample, sample.mean - half, sample.mean + half, level)


def dudewicz(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 15,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Dudewicz's two-stage interval, exact for independent normal values.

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
    With ``z = (t s / half_width)²`` from the first stage, the sample grows to ``N = max(initial +
    1, ⌈z⌉)``. The estimate weights the two stages so that its variance is σ² / z. When z is far
    below N, one weight is negative.

    References
    ----------
    Dudewicz, as stated by Law (1978), "Statistical Analysis of the Output Data from Terminating
    Simulations".

    Examples
    --------
    >>> from simcover.estimators import dudewicz
    >>> result = dudewicz(lambda rng: rng.exponential(), half_width=0.1, seed=1)
    >>> result.n, result.reached
    (810, True)
    """
    goal = check_float("half_width", half_width, above=0)
    initial = check_int("initial", initial, 2)
    supply = Supply(source, minimum=initial, method="dudewicz", max_samples=max_samples, seed=seed)
    first = first_values(supply.take(initial), initial)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        z = (t_multiplier(level, initial - 1) * first.sd / goal) ** 2
        values, n, reached = second_stage(supply, np.maximum(initial + 1, np.ceil(z)))
        sample = first_values(values, n)
        # Law's a1 X + a2 Y, written around the plain mean.
        tilt = np.sqrt(initial / (n - initial) * (n / z - 1))
        weighted = reached & (z > 0)
        mean = sample.mean + np.where(weighted, tilt * (first.mean - sample.mean), 0.0)
        se = np.where(weighted, first.sd / np.sqrt(z), sample.sd / np.sqrt(n))
    sample = sample._replace(mean=mean, stopped=reached)
    return final_interval(sample, mean - goal, mean + goal, level, se)


def stein_size(first_half_width: Floats, goal: float, initial: int) -> Floats:
    """How many observations both stages of Stein's procedure take together."""
    with np.errstate(over="ignore"):
        grown = np.floor(initial * np.square(first_half_width / goal)) + 1
    return np.where(first_half_width <= goal, initial, grown)


def second_stage(supply: Supply, needed: Floats) -> tuple[Floats, NDArray[np.int64], NDArray]:
    """The observations, how many of them each series uses, and whether those are enough."""
    values = supply.take(int(np.fmin(needed.max(), supply.limit)))
    available = values.shape[-1]
    return values, np.fmin(needed, available).astype(np.int64), np.asarray(needed <= available)
