"""Rinott's two-stage selection, alone and after a screening."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, stdtrit

from ..._runtime.checks import MAX_REPLICATIONS, InputError
from ..comparisons.multivariate_t import bisect, standard_deviation_nodes
from ..core.inputs import Floats
from .sampling import Sampler, draw, first_stage


def rinott(sample: Sampler, systems: int, delta: float, level: float, *, initial: int = 10) -> int:
    """Select the largest mean by Rinott's two-stage procedure.

    Parameters
    ----------
    sample : callable
        ``sample(i, m)`` returns an array of m more values of system i, counted from 0.
    systems : int
        The number of systems; at least 2.
    delta : float
        The indifference zone: the least difference in means that matters.
    level : float
        The probability of a correct selection.
    initial : int
        The size of each system's first stage.

    Returns
    -------
    int
        The index of the selected system.

    Notes
    -----
    A system with first-stage variance S² gets ``max(initial, ceil(h² S² / δ²))`` values in all.
    With k systems, and X and Y independent chi-squares on ν = initial - 1, the constant h solves::

        E[E[Φ(h / √(ν / X + ν / Y)) | Y]^(k - 1)] = level

    For independent normal outputs, the selection is correct with probability at least `level` if
    the best leads by `delta`.

    References
    ----------
    Rinott (1978). Written without the paper, and checked by its probability of correct selection.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import rinott
    >>> rng = np.random.default_rng(1)
    >>> means = [0, 1, 0.5]
    >>> rinott(lambda i, m: rng.normal(means[i], size=m), 3, delta=0.5, level=0.95)
    1
    """
    first = first_stage(sample, systems, delta, level, initial)
    return _best_after_second_stage(sample, first, range(len(first)), delta, level)


def nsgs(sample: Sampler, systems: int, delta: float, level: float, *, initial: int = 10) -> int:
    """Select the largest mean by NSGS: screen the first stage, and apply `rinott` to the rest.

    Parameters
    ----------
    sample : callable
        ``sample(i, m)`` returns an array of m more values of system i, counted from 0.
    systems : int
        The number of systems; at least 2.
    delta : float
        The indifference zone: the least difference in means that matters.
    level : float
        The probability of a correct selection.
    initial : int
        The size of each system's first stage.

    Returns
    -------
    int
        The index of the selected system.

    Notes
    -----
    Each step has half of α = 1 - level. With k systems, and t the ``(1 - α/2)^(1 / (k - 1))``
    quantile on initial - 1 degrees of freedom, system i is dropped if it trails any j by over::

        max(0, t √((S_i² + S_j²) / initial) - δ)

    If several are left, they get Rinott's second stage, with the constant for all k systems. The
    guarantee is that of `rinott`.

    References
    ----------
    Nelson, Swann, Goldsman and Song (2001). Written without the paper, and checked by its
    probability of correct selection.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import nsgs
    >>> rng = np.random.default_rng(1)
    >>> means = [0, 1, 0.5]
    >>> nsgs(lambda i, m: rng.normal(means[i], size=m), 3, delta=0.5, level=0.95)
    1
    """
    first = first_stage(sample, systems, delta, level, initial)
    level_of_each = (1 + level) / 2
    survivors = _survivors(first, delta, level_of_each)
    if len(survivors) == 1:
        return survivors[0]
    return _best_after_second_stage(sample, first, survivors, delta, level_of_each)


@lru_cache(maxsize=256)
def rinott_constant(systems: int, initial: int, level: float) -> float:
    """Rinott's h."""
    s, weights = standard_deviation_nodes(initial - 1)
    inverse_spreads = 1 / np.hypot(1 / s, 1 / s[:, None])

    def probability(h: float) -> float:
        beats_one = (ndtr(h * inverse_spreads) * weights).sum(axis=1)
        return (beats_one ** (systems - 1) * weights).sum()

    # Each comparison is a difference of two t variables, so Bonferroni's inequality bounds h.
    bound = -2 * stdtrit(initial - 1, (1 - level) / (2 * (systems - 1)))
    return bisect(probability, level, 0.0, bound)


def _survivors(first: Floats, delta: float, level: float) -> list[int]:
    systems, initial = first.shape
    t = stdtrit(initial - 1, level ** (1 / (systems - 1)))
    variances = _variances(first, delta)
    allowances = np.maximum(0, t * np.sqrt((variances + variances[:, None]) / initial) - 1) * delta
    means = first.mean(axis=1)
    return np.flatnonzero((means[:, None] >= means - allowances).all(axis=1)).tolist()


def _best_after_second_stage(
    sample: Sampler, first: Floats, candidates: Iterable[int], delta: float, level: float
) -> int:
    systems, initial = first.shape
    sizes = np.ceil(rinott_constant(systems, initial, level) ** 2 * _variances(first, delta))
    totals = first.sum(axis=1)
    means = {}
    for i in candidates:
        if sizes[i] > MAX_REPLICATIONS:
            raise InputError(
                f"system {i} would need over {MAX_REPLICATIONS:,} values: "
                f"delta, {delta:g}, is too small for its variance"
            )
        size = max(initial, int(sizes[i]))
        if size > initial:
            totals[i] += draw(sample, [i], [size - initial]).sum()
        means[i] = totals[i] / size
    return max(means, key=means.__getitem__)


def _variances(first: Floats, delta: float) -> Floats:
    """In units of δ², so that no scale of the data overflows unless δ is hopelessly small."""
    with np.errstate(over="ignore", invalid="ignore"):
        variances = (first / delta).var(axis=1, ddof=1)
    return np.where(np.isnan(variances), np.inf, variances)
