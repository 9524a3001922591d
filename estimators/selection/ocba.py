"""Optimal computing budget allocation, OCBA, with a stopping rule."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._runtime.jit import inline, kernel
from ..core.inputs import Floats
from .sampling import Sampler, draw, first_stage

# Each step adds this proportion of the sample so far. The last step then wastes little, and a near
# tie takes a number of steps that is only logarithmic in its sample size.
_GROWTH = 0.05
# An exact tie would get an infinite weight. In units of the first stage's range, this still gives
# the tied systems the whole step.
_MIN_DIFFERENCE = 1e-30


def ocba(sample: Sampler, systems: int, delta: float, level: float, *, initial: int = 10) -> int:
    """Select the largest mean by OCBA, which samples most where the choice is most in doubt.

    Parameters
    ----------
    sample : callable
        ``sample(i, m)`` returns an array of m more values of system i, counted from 0.
    systems : int
        The number of systems; at least 2.
    delta : float
        Not used. It is there so that every selection procedure is called alike.
    level : float
        The estimated probability of a correct selection at which to stop.
    initial : int
        The size of each system's first stage.

    Returns
    -------
    int
        The index of the selected system.

    Notes
    -----
    Let b have the largest sample mean, and let system i trail it by Δ_i. Each step adds 5% to the
    sample, and gives it to the systems that fall short of the proportions::

        N_i = (S_i / Δ_i)²,  N_b = S_b √Σ (N_i / S_i)²

    It stops when Bonferroni's estimate, ``1 - Σ Φ(-Δ_i / √(S_i² / n_i + S_b² / n_b))``, reaches
    `level`. That guarantees nothing. If the best systems are tied it may not stop, so let `sample`
    raise an exception when your budget is spent.

    References
    ----------
    Chen, Lin, Yücesan and Chick (2000). Written without the paper. The step and the stopping rule
    are simcover's choices.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.estimators import ocba
    >>> rng = np.random.default_rng(1)
    >>> means = [0, 1, 0.5]
    >>> ocba(lambda i, m: rng.normal(means[i], size=m), 3, delta=0.5, level=0.95)
    1
    """
    first = first_stage(sample, systems, delta, level, initial)
    systems, initial = first.shape
    origin = first.max()
    unit = np.ptp(first) or 1.0
    sizes = np.zeros(systems, np.int64)
    means, squares = np.zeros((2, systems))
    counts = np.full(systems, initial)
    values = first.ravel()
    while True:
        _include((values - origin) / unit, counts, sizes, means, squares)
        best = int(means.argmax())
        variances = squares / (sizes - 1)
        if _bonferroni_estimate(sizes, means, variances, best) >= level:
            return best
        counts = _next_step(sizes, means, variances, best)
        sampled = counts.nonzero()[0]
        values = draw(sample, sampled.tolist(), counts[sampled].tolist())


@kernel
def _include(
    values: Floats, counts: NDArray, sizes: NDArray, means: Floats, squares: Floats
) -> None:
    """Welford's update of each system's mean and squared deviations, by its `counts` new values."""
    start = 0
    for i, count in enumerate(counts):
        for t in range(start, start + count):
            deviation = values[t] - means[i]
            sizes[i] += 1
            means[i] += deviation / sizes[i]
            squares[i] += deviation * (values[t] - means[i])
        start += count


@kernel
def _bonferroni_estimate(sizes: NDArray, means: Floats, variances: Floats, best: int) -> float:
    estimate = 1.0
    for i in range(len(sizes)):
        variance = variances[i] / sizes[i] + variances[best] / sizes[best]
        if i != best and variance > 0:
            estimate -= math.erfc((means[best] - means[i]) / math.sqrt(2 * variance)) / 2
    return estimate


@kernel
def _next_step(sizes: NDArray, means: Floats, variances: Floats, best: int) -> NDArray[np.int64]:
    """How many more values each system gets."""
    weights = _weights(means, variances, best)
    step = math.ceil(_GROWTH * sizes.sum())
    per_weight = _values_per_weight(sizes, weights, step)
    counts = np.zeros(len(sizes), np.int64)
    # Rounding the running total keeps the sum of the counts at `step`.
    owed = 0.0
    for i in range(len(sizes)):
        owed += max(0.0, per_weight * weights[i] - sizes[i])
        counts[i] = math.floor(owed + 0.5)
        owed -= counts[i]
    return counts


@inline
def _weights(means: Floats, variances: Floats, best: int) -> Floats:
    weights = np.zeros(len(means))
    summed = 0.0
    for i in range(len(means)):
        if i != best:
            squared_difference = max(means[best] - means[i], _MIN_DIFFERENCE) ** 2
            weights[i] = variances[i] / squared_difference
            summed += weights[i] / squared_difference
    # If no other system varies, all the doubt is about the best.
    weights[best] = math.sqrt(variances[best] * summed) if summed > 0 else 1.0
    return weights


@inline
def _values_per_weight(sizes: NDArray, weights: Floats, step: int) -> float:
    """The c with Σ max(0, c weights - sizes) = step. A system above its part keeps what it has."""
    per_weight = math.inf
    while True:
        budget = float(step)
        weight = 0.0
        for i in range(len(sizes)):
            if per_weight * weights[i] > sizes[i]:
                budget += sizes[i]
                weight += weights[i]
        if not budget / weight < per_weight:
            return per_weight
        per_weight = budget / weight
