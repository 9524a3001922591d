"""Comparisons with the best to a given half-width, in two stages (Matejcik)."""

from collections.abc import Callable

import numpy as np

from ..._runtime.checks import check_choice, check_float
from ..core.inputs import Floats
from ..core.interval import Flag, flag_where
from ..sequential.stopping import first_values
from ..sequential.supply import Source, Supply
from ..sequential.two_stage import second_stage, stein_size
from .best import (
    Comparison,
    bonferroni_half_width,
    comparison,
    pooled_half_width,
    supply_of_systems,
)


def two_stage_best(
    source: Source,
    *,
    half_width: float,
    best: str,
    level: float = 0.95,
    initial: int = 10,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Comparison:
    """`compare_with_best`, with the sample grown until h is at most `half_width`.

    Parameters
    ----------
    source : array_like, iterator or callable
        Values of shape (..., systems, replications); or an iterator, or a ``model(rng)``, that
        gives one value of each system at a time.
    half_width : float
        The goal for ``h``.
    best : {"min", "max"}
        Whether the smallest or the largest mean wins.
    level : float
        The confidence level, of all the intervals together.
    initial : int
        The size of the first stage.
    max_samples : int, optional
        A cap on the sample. A goal beyond it is flagged as not reached.
    seed : int, optional
        For a model's random numbers.

    Returns
    -------
    Comparison
        For each system, its mean minus the best of the others.

    Notes
    -----
    With ``h`` from the first stage, the whole sample is Stein's ::

        n = max(initial, floor(initial (h / half_width)²) + 1)

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.

    Examples
    --------
    >>> from simcover.estimators import two_stage_best
    >>> def model(rng):
    ...     return rng.normal() + rng.normal([0, 1, 2])
    >>> two_stage_best(model, half_width=0.2, best="max", seed=3).candidates.tolist()
    [False, False, True]
    """
    supply = supply_of_systems(source, initial, "two_stage_best", max_samples, seed)
    return in_two_stages(
        supply, bonferroni_half_width, half_width, best, level, initial, keep_narrower=True
    )


def two_stage_spherical(
    source: Source,
    *,
    half_width: float,
    best: str,
    level: float = 0.95,
    initial: int = 10,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Comparison:
    """The procedure for many systems: one pooled variance and the multivariate t quantile.

    Parameters
    ----------
    source : array_like, iterator or callable
        Values of shape (..., systems, replications); or an iterator, or a ``model(rng)``, that
        gives one value of each system at a time.
    half_width : float
        The goal for ``h``.
    best : {"min", "max"}
        Whether the smallest or the largest mean wins.
    level : float
        The confidence level, of all the intervals together.
    initial : int
        The size of the first stage.
    max_samples : int, optional
        A cap on the sample. A goal beyond it is flagged as not reached.
    seed : int, optional
        For a model's random numbers.

    Returns
    -------
    Comparison
        For each system, its mean minus the best of the others.

    Notes
    -----
    With ``S²`` the mean variance of a paired difference in the first stage, and ``g`` the
    `multivariate_t_quantile` on ``(k - 1)(initial - 1)`` degrees of freedom, ::

        n = max(initial, floor((g S / half_width)²) + 1)

    It is exact if all paired differences have the same variance, and can fall short otherwise.

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.

    Examples
    --------
    >>> from simcover.estimators import two_stage_spherical
    >>> def model(rng):
    ...     return rng.normal() + rng.normal([0, 1, 2])
    >>> two_stage_spherical(model, half_width=0.2, best="max", seed=3).half_width
    0.2
    """
    supply = supply_of_systems(source, initial, "two_stage_spherical", max_samples, seed)
    return in_two_stages(
        supply, pooled_half_width, half_width, best, level, initial, keep_narrower=False
    )


def in_two_stages(
    supply: Supply,
    first_half_width: Callable[[Floats, float], Floats],
    half_width: float,
    best: str,
    level: float,
    initial: int,
    keep_narrower: bool,
) -> Comparison:
    goal = check_float("half_width", half_width, above=0)
    check_choice("best", best, ("max", "min"))
    first = first_half_width(supply.take(int(initial)), level)
    values, n, reached = second_stage(supply, stein_size(first, goal, initial))
    if_reached = np.minimum(first, goal) if keep_narrower else goal
    half = np.where(reached, if_reached, first * np.sqrt(initial / n))
    flags = flag_where(~reached, Flag.GOAL_NOT_REACHED) | flag_where(first == 0, Flag.NO_VARIATION)
    return comparison(first_values(values, n[..., None]).mean, half, level, best, n, flags)
