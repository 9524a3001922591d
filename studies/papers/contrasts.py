"""Weighted sums of cells, with standard errors that allow for common random numbers.

The cells of one experiment share their paths, so their errors do not add in squares. Each
experiment therefore also measures its own part of every contrast, replication by replication.
Experiments are independent, so the variances of those parts do add.
"""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..tally import Tally
from .keys import Key

PARTS = "contrast"
"""The table of the keys that hold the parts. They are no results, so no cell is made of them."""


class Estimate(NamedTuple):
    value: float
    se: float


@dataclass(frozen=True)
class Contrast:
    weights: Mapping[Key, float]
    constant: float = 0.0

    def __add__(self, other: "Contrast | float") -> "Contrast":
        if not isinstance(other, Contrast):
            return Contrast(self.weights, self.constant + other)
        weights = dict(self.weights)
        for cell, weight in other.weights.items():
            weights[cell] = weights.get(cell, 0.0) + weight
        return Contrast(weights, self.constant + other.constant)

    def __mul__(self, factor: float) -> "Contrast":
        weights = {cell: factor * weight for cell, weight in self.weights.items()}
        return Contrast(weights, factor * self.constant)

    def __sub__(self, other: "Contrast | float") -> "Contrast":
        return self + other * -1

    def __rsub__(self, other: float) -> "Contrast":
        return self * -1 + other

    @cached_property
    def name(self) -> str:
        return hashlib.sha256(repr(sorted(self.weights.items())).encode()).hexdigest()[:12]

    def part(self, experiment: str, values: Mapping[Key, NDArray]) -> Iterator[tuple[Key, NDArray]]:
        """The sum of the terms that this experiment measures, if it measures any."""
        terms = [weight * values[cell] for cell, weight in self.weights.items() if cell in values]
        if terms:
            yield Key(PARTS, self.name, experiment), np.sum(terms, axis=0)

    def value(self, tallies: Mapping[Key, Tally]) -> float:
        terms = (weight * tallies[cell].mean for cell, weight in self.weights.items())
        return self.constant + math.fsum(terms)

    def estimate(self, tallies: Mapping[Key, Tally]) -> Estimate:
        parts = [tally for key, tally in tallies.items() if key[:2] == (PARTS, self.name)]
        assert parts, "the paper's experiments must be wrapped in `testing(claims, ...)`"
        return Estimate(self.value(tallies), math.hypot(*(part.se for part in parts)))


def mean_of(cells: Iterable[Key]) -> Contrast:
    listed = list(cells)
    return Contrast(dict.fromkeys(listed, 1 / len(listed)))
