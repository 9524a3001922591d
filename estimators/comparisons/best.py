"""Matejcik's multiple comparisons with the best, under common random numbers.

Data have shape (..., systems, observations). A two-stage procedure's `source` may also be an
iterator or a `model(rng)` that gives one number for each system; see `sequential`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from ..._runtime.checks import InputError, choice, confidence_level, count, number
from ..inputs import Floats, as_floats, as_series, require_finite, require_length, unwrapped
from ..interval import Flag, Flagged, Interval, PerSeries, checked_interval, flag_where
from ..sequential.stopping import first_values
from ..sequential.supply import Source, Supply
from ..sequential.two_stage import second_stage, stein_size
from .multivariate_t import multivariate_t_quantile


@dataclass(frozen=True)
class Comparison(Flagged):
    """Simultaneous intervals for each system's mean minus the best of the other means.

    Attributes
    ----------
    means : ndarray
        Each system's mean. Here and in the next three, the systems lie on the last axis.
    estimate, low, high : ndarray
        Each mean minus the best of the others, and the ends of its interval.
    half_width : float or ndarray
        ``h``: an interval is the estimate ± ``h``, stretched to hold 0.
    level : float
        The confidence level of all the intervals together.
    best : str
        "min" or "max".
    n : int or ndarray
        The number of replications of each system; if they differ, the least.
    flags : int or ndarray
        A sum of `Flag` values.
    """

    means: Floats
    estimate: Floats
    low: Floats
    high: Floats
    half_width: PerSeries
    level: float
    best: str
    n: PerSeries
    flags: PerSeries

    @property
    def candidates(self) -> NDArray[np.bool_]:
        """The systems that may be the best. If only one is left, it is."""
        margin = self.high if self.best == "max" else -self.low
        return (margin > 0) | (self.estimate == 0)

    def covers(self, truth: ArrayLike) -> PerSeries:
        """Whether all the intervals hold at once.

        Parameters
        ----------
        truth : array_like
            Each system's true mean minus the best of the others.

        Returns
        -------
        bool or ndarray
            One verdict for each comparison.
        """
        truth = np.asarray(truth)
        return unwrapped(np.asarray(((self.low <= truth) & (self.high >= truth)).all(axis=-1)))


def compare_with_best(x: ArrayLike, *, best: str, level: float = 0.95) -> Comparison:
    """Simultaneous intervals against the best, from paired replications.

    Parameters
    ----------
    x : array_like
        Shape (..., systems, replications); each column shares its random numbers.
    best : {"min", "max"}
        Whether the smallest or the largest mean wins.
    level : float
        The confidence level, of all the intervals together.

    Returns
    -------
    Comparison
        For each system, its mean minus the best of the others.

    Notes
    -----
    With ``s`` the largest standard deviation of a paired difference among ``k`` systems, ::

        h = t(1 - α / (k - 1), n - 1) s / √n

    Each interval is the estimate ± ``h``, stretched to hold 0.

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.

    Examples
    --------
    >>> from simcover.estimators import compare_with_best
    >>> compare_with_best([[1, 2, 3], [5, 7, 8], [9, 9, 12]], best="min").candidates.tolist()
    [True, False, False]
    """
    supply = Supply(
        x, minimum=2, method="compare_with_best", max_samples=None, seed=None, systems=True
    )
    values = supply.take(supply.limit)
    n = values.shape[-1]
    return _comparison(first_values(values, n).mean, _bonferroni(values, level), level, best, n)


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
    supply = _systems(source, initial, "two_stage_best", max_samples, seed)
    return _two_stages(supply, _bonferroni, half_width, best, level, initial, keep_narrower=True)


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
    supply = _systems(source, initial, "two_stage_spherical", max_samples, seed)
    return _two_stages(
        supply, pooled_half_width, half_width, best, level, initial, keep_narrower=False
    )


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
        For the first mean minus the second. It always holds 0.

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
    first = as_series(x)
    second = as_series(y, "y")
    if first.shape != second.shape:
        raise InputError(
            f"x and y must be paired, but have shapes {first.shape} and {second.shape}"
        )
    require_length(first, 2, "paired_interval")
    require_finite(first)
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
        For the first mean minus the second. It always holds 0.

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
    supply = _systems(source, initial, "two_stage_paired", max_samples, seed)
    if (systems := supply.take(1).shape[-2]) != 2:
        raise InputError(f"two_stage_paired compares two systems, not {systems}")
    result = _two_stages(supply, _bonferroni, half_width, "max", level, initial, keep_narrower=True)
    return _first_system(result)


def compare_independent(
    samples: Sequence[ArrayLike], *, best: str, level: float = 0.95
) -> Comparison:
    """`compare_with_best` for independent samples of any sizes.

    Parameters
    ----------
    samples : sequence of array_like
        Each system's replications, along the last axis.
    best : {"min", "max"}
        Whether the smallest or the largest mean wins.
    level : float
        The confidence level, of all the intervals together.

    Returns
    -------
    Comparison
        For each system, its mean minus the best of the others.

    Notes
    -----
    With ``v = s² / n`` for each system, ``h`` is the largest over all pairs of ::

        t(1 - α / (k - 1), ν) √(v[i] + v[j])

    where ``ν`` is Welch's degrees of freedom.

    References
    ----------
    Matejcik, on multiple comparisons with the best under common random numbers.
    ``simcover reproduce matejcik`` regenerates that paper's tables.
    Welch (1947), Biometrika 34, cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import compare_independent
    >>> compare_independent([[1, 2, 3], [8, 9, 10, 9]], best="max").candidates.tolist()
    [False, True]
    """
    arrays = [as_floats(sample, f"samples[{i}]") for i, sample in enumerate(samples)]
    if len(arrays) < 2 or len({array.shape[:-1] for array in arrays}) > 1:
        raise InputError("compare_independent needs one sample for each of two or more systems")
    for i, array in enumerate(arrays):
        require_length(array, 2, "compare_independent")
        require_finite(array, f"samples[{i}]")
    moments = [first_values(array, array.shape[-1]) for array in arrays]
    n, means, sd, _ = (np.stack(part, axis=-1) for part in zip(*moments, strict=True))
    error = sd / np.sqrt(n)
    i, j = np.triu_indices(len(arrays), 1)
    joint = np.hypot(error[..., i], error[..., j])
    share = (error[..., i] / np.where(joint > 0, joint, 1)) ** 2
    df = 1 / (share**2 / (n[..., i] - 1) + (1 - share) ** 2 / (n[..., j] - 1))
    half = (one_sided_t(level, len(arrays), df) * joint).max(axis=-1)
    return _comparison(means, half, level, best, n.min(axis=-1))


def one_sided_t(level: float, systems: int, df: ArrayLike) -> PerSeries:
    """t(1 - α / (k - 1), df), the entries of Matejcik's Table 4."""
    return np.maximum(-stdtrit(df, (1 - confidence_level(level)) / (systems - 1)), 0)


def _systems(
    source: Source, initial: int, method: str, cap: int | None, seed: int | None
) -> Supply:
    minimum = count("initial", initial, 2)
    return Supply(source, minimum=minimum, method=method, max_samples=cap, seed=seed, systems=True)


def _difference_sds(values: Floats) -> Floats:
    others = (values[..., i + 1 :, :] - values[..., [i], :] for i in range(values.shape[-2] - 1))
    return np.concatenate([first_values(d, d.shape[-1]).sd for d in others], axis=-1)


def _bonferroni(values: Floats, level: float) -> Floats:
    k, n = values.shape[-2:]
    return one_sided_t(level, k, n - 1) * _difference_sds(values).max(axis=-1) / np.sqrt(n)


def pooled_half_width(values: Floats, level: float) -> Floats:
    """The paper's S², twice the interaction mean square, is the mean variance of a difference."""
    k, n = values.shape[-2:]
    sds = _difference_sds(values)
    g = max(0, multivariate_t_quantile(level, dimension=k - 1, df=(k - 1) * (n - 1)))
    return g * np.hypot.reduce(sds, axis=-1) / np.sqrt(n * sds.shape[-1])


def _two_stages(
    supply: Supply,
    first_half_width: Callable[[Floats, float], Floats],
    half_width: float,
    best: str,
    level: float,
    initial: int,
    keep_narrower: bool,
) -> Comparison:
    goal = number("half_width", half_width, above=0)
    choice("best", best, ("max", "min"))
    first = first_half_width(supply.take(int(initial)), level)
    values, n, reached = second_stage(supply, stein_size(first, goal, initial))
    if_reached = np.minimum(first, goal) if keep_narrower else goal
    half = np.where(reached, if_reached, first * np.sqrt(initial / n))
    flags = flag_where(~reached, Flag.GOAL_NOT_REACHED) | flag_where(first == 0, Flag.NO_VARIATION)
    return _comparison(first_values(values, n[..., None]).mean, half, level, best, n, flags)


def _comparison(
    means: Floats, half: Floats, level: float, best: str, n: ArrayLike, flags: ArrayLike = 0
) -> Comparison:
    ranked = np.sort(means, axis=-1)
    if choice("best", best, ("max", "min")) == "max":
        ranked = ranked[..., ::-1]
    estimate = means - np.where(means == ranked[..., :1], ranked[..., 1:2], ranked[..., :1])
    half = np.asarray(half)
    flags = np.bitwise_or(flags, flag_where(half == 0, Flag.NO_VARIATION))
    h = checked_interval(half, -half, half, level, n, 0, flags)
    low = np.minimum(0, estimate - half[..., None])
    high = np.maximum(0, estimate + half[..., None])
    return Comparison(means, estimate, low, high, h.high, h.level, best, h.n, h.flags)


def _first_system(result: Comparison) -> Interval:
    estimate, low, high = (unwrapped(x[..., 0]) for x in (result.estimate, result.low, result.high))
    return Interval(estimate, low, high, result.level, result.n, 0 * result.n, result.flags)
