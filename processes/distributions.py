"""Quantiles and tail probabilities of the distributions that several processes have in common."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# A probability that equals p in exact arithmetic may fall just short of it after a sum.
_ROUNDING = 1e-12


class Discrete(NamedTuple):
    """Values, in any order, and the probability of each."""

    values: NDArray
    probabilities: NDArray

    @classmethod
    def of(cls, values: ArrayLike, weights: ArrayLike) -> "Discrete":
        return cls(np.ravel(values), np.ravel(weights) / np.sum(weights))

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    def quantile(self, p: float) -> float:
        order = np.argsort(self.values)
        at_or_below = np.cumsum(self.probabilities[order])
        return self.values[order][np.searchsorted(at_or_below, p * (1 - _ROUNDING))]

    def share_above(self, threshold: float) -> float:
        return min(1.0, self.probabilities[self.values > threshold].sum())


def phase_type_tail(start: NDArray, rates: NDArray, x: float) -> float:
    """The probability that a Markov chain with these transient rates is not absorbed by time x."""
    from scipy.linalg import expm

    return 1.0 if x < 0 else float((start @ expm(rates * x)).sum())


def quantile_from_tail(tail: Callable[[float], float], p: float, guess: float) -> float:
    """Invert the tail of a non-negative distribution that has no atom except at 0."""
    from scipy.optimize import brentq

    if tail(0.0) <= 1 - p:
        return 0.0
    upper = guess
    while tail(upper) > 1 - p:
        upper *= 2
    root = brentq(lambda x: tail(x) - (1 - p), 0, upper, xtol=1e-300, maxiter=2000)
    return float(root)
