"""Means with their standard errors: of one array, or merged exactly from many."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

K = TypeVar("K", bound=Hashable)


class Estimate(NamedTuple):
    """A Monte Carlo estimate and its standard error."""

    value: float
    se: float

    @classmethod
    def of(cls, values: NDArray, ddof: int = 1) -> "Estimate":
        """Estimate a mean. For 0s and 1s, ``ddof=0`` gives the binomial standard error."""
        n = len(values)
        origin, total, squares = _shifted_sums(values)
        return cls((origin * n + total) / n, math.sqrt(_variance(n, total, squares, ddof) / n))

    def __truediv__(self, constant: float) -> "Estimate":
        return Estimate(self.value / constant, self.se / constant)


@dataclass(frozen=True)
class Tally:
    """Count, sum and sum of squares, as exact fractions.

    Rounding happens only inside `of`. A study calls it on fixed chunks of replications, so its
    result does not depend on how the chunks are dealt to shards and workers.
    """

    n: int = 0
    total: Fraction = Fraction(0)
    squares: Fraction = Fraction(0)

    @classmethod
    def of(cls, values: ArrayLike) -> "Tally":
        x = np.ascontiguousarray(values, dtype=np.float64).ravel()
        if not x.size:
            return cls()
        origin, first, second = _shifted_sums(x)
        if not math.isfinite(second):
            raise ValueError("a tally needs finite values")
        shift, total = Fraction(origin), Fraction(first)
        squares = Fraction(second) + shift * (2 * total + x.size * shift)
        return cls(x.size, total + x.size * shift, squares)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.n + other.n, self.total + other.total, self.squares + other.squares)

    @property
    def mean(self) -> float:
        return float(self.total / self.n)

    @property
    def sd(self) -> float:
        return math.sqrt(_variance(self.n, self.total, self.squares, ddof=1))

    @property
    def se(self) -> float:
        return self.sd / math.sqrt(self.n)

    def to_json(self) -> list[int | str]:
        return [self.n, str(self.total), str(self.squares)]

    @classmethod
    def from_json(cls, stored: list) -> "Tally":
        return cls(stored[0], Fraction(stored[1]), Fraction(stored[2]))


def merge(parts: Iterable[tuple[K, Tally]]) -> dict[K, Tally]:
    merged: dict[K, Tally] = {}
    for key, tally in parts:
        merged[key] = merged[key] + tally if key in merged else tally
    return merged


def _shifted_sums(values: NDArray) -> tuple[float, float, float]:
    """Sum about the first value, so that a large offset cannot cancel the variance."""
    origin = float(values[0])
    shifted = values - origin
    return origin, float(shifted.sum()), float((shifted * shifted).sum())


def _variance(n: int, total: Any, squares: Any, ddof: int) -> float:
    return max(0, squares - total * total / n) / max(1, n - ddof)
