"""The difference of two systems under common random numbers (Matejcik)."""

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError
from ..core.inputs import as_series, checked_series, require_finite, unwrapped
from ..core.interval import Interval
from ..sequential.supply import Source
from .best import Comparison, bonferroni_half_width, compare_with_best, supply_of_systems
from .two_stage import in_two_stages


def paired_interval(x: ArrayLike, y: ArrayLike, *, level: float = 0.95) -> Interval:
    """The comparison with the best for two paired systems.

    Parameters
    ----------
    x, y : array_like
        The same replications of two systems, along the last axis.
    level : float
        The confidence level, of all the intervals together.

    Returns
    -------
    Interval
        For the first mean minus the second. It always includes 0.

    Notes
    -----
    With ``d`` the mean difference and ``s`` its standard deviation, it is ::

        [min(0, d - h), max(0, d + h)],   h = t(1 - α, n - 1) s / √n

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.

    Examples
    --------
    >>> from simcover.estimators import paired_interval
    >>> interval = paired_interval([5, 7, 9], [1, 2, 3])
    >>> print(f"{interval.low:.2f} to {interval.high:.2f}")
    0.00 to 6.69
    """
    first = checked_series(x, 2, "paired_interval")
    second = as_series(y, "y")
    if first.shape != second.shape:
        raise InputError(
            f"x and y must be paired, but have shapes {first.shape} and {second.shape}"
        )
    require_finite(second, "y")
    return _first_system(compare_with_best(np.stack([first, second], -2), best="max", level=level))


def two_stage_paired(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 10,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """`paired_interval` for a source of two systems, with h at most `half_width`.

    Parameters
    ----------
    source : array_like, iterator or callable
        Values of shape (..., systems, replications); or an iterator, or a ``model(rng)``, that
        gives one value of each system at a time.
    half_width : float
        The goal for ``h``.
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
    Interval
        For the first mean minus the second. It always includes 0.

    Notes
    -----
    The sample size is that of `two_stage_best`, with ``k = 2``.

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.

    Examples
    --------
    >>> from simcover.estimators import two_stage_paired
    >>> two_stage_paired(lambda rng: rng.normal([3, 0]), half_width=0.5, seed=1).low
    0.0
    """
    supply = supply_of_systems(source, initial, "two_stage_paired", max_samples, seed)
    if (systems := supply.take(1).shape[-2]) != 2:
        raise InputError(f"two_stage_paired compares two systems, not {systems}")
    result = in_two_stages(
        supply, bonferroni_half_width, half_width, "max", level, initial, keep_narrower=True
    )
    return _first_system(result)


def _first_system(result: Comparison) -> Interval:
    estimate, low, high = (unwrapped(x[..., 0]) for x in (result.estimate, result.low, result.high))
    return Interval(estimate, low, high, result.level, result.n, 0 * result.n, result.flags)
