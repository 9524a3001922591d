"""Means and standard errors that merge exactly, in any order and any grouping."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

K = TypeVar("K", bound=Hashable)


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
        # Shifting by one of the values keeps an offset from cancelling the variance.
        shifted = x - x[0]
        first, second = float(shifted.sum()), float((shifted * shifted).sum())
        if not math.isfinite(second):
            raise ValueError("a tally needs finite values")
        shift, total = Fraction(x[0]), Fraction(first)
        squares = Fraction(second) + shift * (2 * total + x.size * shift)
        return cls(x.size, total + x.size * shift, squares)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.n + other.n, self.total + other.total, self.squares + other.squares)

    @property
    def mean(self) -> float:
        return float(self.total / self.n)

    @property
    def sd(self) -> float:
        return math.sqrt(max(0, (self.squares - self.total**2 / self.n) / max(1, self.n - 1)))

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
