"""The steps that Skart and N-Skart share: batches are spaced until their means look independent."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from ...._runtime.jit import inline
from ...core.inputs import Floats
from ...core.summary import summarise

# The constants of Tafazzoli, Wilson and others.
FIRST_BATCHES = 1280
MAX_BATCHES = 1024
_VERY_SKEWED = 4.0  # values more skewed than this begin in batches of 16
_SKEWED = 0.5  # batch means more skewed than this get spacers of at most 3 batches, and not 10
_CRITICAL = float(ndtri(0.9))  # von Neumann's test, two-sided at 0.20
# Ours: the widest spacer must leave four means to test.
MIN_BATCHES = 44


class Spacing(NamedTuple):
    """The outcome of the test for randomness."""

    spacer: int
    """How many batches are skipped between two that are tested."""
    passed: bool


class AdjustedMeans(NamedTuple):
    """What an interval needs of the final batch means, in standardised units."""

    mean: float
    variance: float
    """The estimate of σ², adjusted for the lag-1 correlation of the batch means."""
    skew: float
    """Willink's a."""
    df: int


@inline
def _means(sums: Floats, start: int, size: int, batches: int, step: int, out: Floats) -> int:
    """Write every step-th batch mean, beginning with the step-th, and return how many."""
    end = np.uint64(start)
    inverse_size = 1 / size
    for i in range(batches // step):
        end += np.uint64(step * size)
        out[i] = (sums[end] - sums[end - np.uint64(size)]) * inverse_size
    return batches // step


@inline
def _late_skewness(sums: Floats, size: int, batches: int, y: Floats) -> float:
    """The absolute skewness of the last four fifths of the batch means."""
    early = batches // 5
    return abs(summarise(y, _means(sums, early * size, size, batches - early, 1, y)).skewness)


@inline
def first_size(sums: Floats, n: int, y: Floats) -> int:
    """The first batch size, from the partial `sums` of n values. `y` is scratch space."""
    return 16 if _late_skewness(sums, 1, n, y) > _VERY_SKEWED else 1


@inline
def least_spacer(sums: Floats, size: int, batches: int, y: Floats) -> Spacing:
    """Widen the spacer until the batch means pass von Neumann's test, or it is at its widest."""
    widest = 3 if _late_skewness(sums, size, batches, y) > _SKEWED else 10
    for spacer in range(widest + 1):
        k = _means(sums, 0, size, batches, spacer + 1, y)
        if abs(summarise(y, k).von_neumann) <= _CRITICAL:
            return Spacing(spacer, True)
    return Spacing(widest, False)


@inline
def lengthened(size: int, batches: int) -> tuple[int, int]:
    """The size and number of batches to try after a failed test: longer, and a tenth fewer."""
    return math.ceil(math.sqrt(2) * size), (9 * batches + 9) // 10


@inline
def uncut_batches(batches: int, spacer: int, cuts: int) -> int:
    """The number of spaced batches, with each of the `cuts` by a tenth undone."""
    return math.ceil(batches // (spacer + 1) / 0.9**cuts)


@inline
def adjusted_means(sums: Floats, warmup: int, size: int, batches: int, y: Floats) -> AdjustedMeans:
    """Adjacent batch means give the variance; those a warm-up apart give the skewness and df."""
    adjacent = summarise(y, _means(sums, warmup, size, batches, 1, y))
    variance = size * adjacent.variance * (1 + adjacent.lag1) / (1 - adjacent.lag1)
    step = min(math.ceil(warmup / size) + 1, batches // 3)
    spaced = _means(sums, warmup, size, batches, step, y)
    skew = summarise(y, spaced).skewness / (6 * math.sqrt(spaced))
    return AdjustedMeans(adjacent.mean, variance, skew, spaced - 1)
