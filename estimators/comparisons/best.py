"""Matejcik's multiple comparisons with the best, under common random numbers.

Data have shape (..., systems, observations).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from ..._runtime.checks import InputError, check_choice, check_int, check_level
from ..core.inputs import Floats, as_floats, require_finite, require_length, unwrapped
from ..core.interval import Flag, Flagged, PerSeries, checked_interval, flag_where
from ..sequential.stopping import first_values
from ..sequential.supply import Source, Supply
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
        ``h``: an interval is the estimate ± ``h``, extended to include 0.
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
        """The systems that may be the best. If only one is left, it is the best."""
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

    Each interval is the estimate ± ``h``, extended to include 0.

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
    return comparison(
        first_values(values, n).mean, bonferroni_half_width(values, level), level, best, n
    )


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
    n, means, sd, *_ = (np.stack(part, axis=-1) for part in zip(*moments, strict=True))
    error = sd / np.sqrt(n)
    i, j = np.triu_indices(len(arrays), 1)
    joint = np.hypot(error[..., i], error[..., j])
    df = welch_df((error[..., i] / np.where(joint > 0, joint, 1)) ** 2, n[..., i], n[..., j])
    half = (one_sided_t(level, len(arrays), df) * joint).max(axis=-1)
    return comparison(means, half, level, best, n.min(axis=-1))


def welch_df(proportion: Floats, n_first: NDArray, n_second: NDArray) -> Floats:
    """Welch's degrees of freedom, if the first mean has this `proportion` of the joint variance."""
    return 1 / (proportion**2 / (n_first - 1) + (1 - proportion) ** 2 / (n_second - 1))


def one_sided_t(level: float, systems: int, df: ArrayLike) -> PerSeries:
    """t(1 - α / (k - 1), df), the entries of Matejcik's Table 4."""
    return np.maximum(-stdtrit(df, (1 - check_level(level)) / (systems - 1)), 0)


def supply_of_systems(
    source: Source, initial: int, method: str, cap: int | None, seed: int | None
) -> Supply:
    minimum = check_int("initial", initial, 2)
    return Supply(source, minimum=minimum, method=method, max_samples=cap, seed=seed, systems=True)


def _difference_sds(values: Floats) -> Floats:
    others = (values[..., i + 1 :, :] - values[..., [i], :] for i in range(values.shape[-2] - 1))
    return np.concatenate([first_values(d, d.shape[-1]).sd for d in others], axis=-1)


def bonferroni_half_width(values: Floats, level: float) -> Floats:
    k, n = values.shape[-2:]
    return one_sided_t(level, k, n - 1) * _difference_sds(values).max(axis=-1) / np.sqrt(n)


def pooled_half_width(values: Floats, level: float) -> Floats:
    """The paper's S², twice the interaction mean square, is the mean variance of a difference."""
    k, n = values.shape[-2:]
    sds = _difference_sds(values)
    g = max(0, multivariate_t_quantile(level, dimension=k - 1, df=(k - 1) * (n - 1)))
    return g * np.hypot.reduce(sds, axis=-1) / np.sqrt(n * sds.shape[-1])


def comparison(
    means: Floats, half: Floats, level: float, best: str, n: ArrayLike, flags: ArrayLike = 0
) -> Comparison:
    ranked = np.sort(means, axis=-1)
    if check_choice("best", best, ("max", "min")) == "max":
        ranked = ranked[..., ::-1]
    estimate = means - np.where(means == ranked[..., :1], ranked[..., 1:2], ranked[..., :1])
    half = np.asarray(half)
    flags = np.bitwise_or(flags, flag_where(half == 0, Flag.NO_VARIATION))
    h = checked_interval(half, -half, half, level, n, 0, flags)
    low = np.minimum(0, estimate - half[..., None])
    high = np.maximum(0, estimate + half[..., None])
    return Comparison(means, estimate, low, high, h.high, h.level, best, h.n, h.flags)
