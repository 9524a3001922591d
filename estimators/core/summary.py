"""The moments and the serial correlation of a few batch statistics, such as batch means."""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.jit import inline, kernel
from .inputs import Floats
from .interval import PerSeries
from .kernels import dot, shifted_sum
from .series import NEGLIGIBLE_VARIANCE


class Summary(NamedTuple):
    """Of values that are all equal, or fewer than three, every field but the mean is 0."""

    mean: PerSeries
    variance: PerSeries
    skewness: PerSeries
    """The unbiased third central moment, over the cube of the standard deviation."""
    lag1: PerSeries
    von_neumann: PerSeries
    """Von Neumann's statistic, which is about standard normal for independent values."""


@inline
def summarise(y: Floats, k: int) -> Summary:
    """Summarise y[:k], on a scale near 1. They are centred in place, and y[k : 2k] is scratch."""
    mean = shifted_sum(y, 0, k, 1.0, 0.0) / k
    for i in range(k):
        y[i] -= mean
        y[k + i] = y[i] * y[i]
    squares = dot(y, 0, y, 0, k)
    cubes = dot(y, 0, y, k, k)
    products = dot(y, 0, y, 1, k - 1)
    if squares < NEGLIGIBLE_VARIANCE or k < 3:
        return Summary(mean, 0.0, 0.0, 0.0, 0.0)
    variance = squares / (k - 1)
    skewness = k * cubes / ((k - 1) * (k - 2) * variance * math.sqrt(variance))
    ends = (y[0] ** 2 + y[k - 1] ** 2) / 2
    von_neumann = (products + ends) / squares / math.sqrt((k - 2) / (k * k - 1))
    return Summary(mean, variance, skewness, products / squares, von_neumann)


def summarise_rows(values: Floats) -> Summary:
    """Summarise each row of `values`, which are on a scale near 1."""
    return Summary(*_summaries(np.ascontiguousarray(values)).T)


@kernel
def _summaries(values: Floats) -> Floats:
    rows, k = values.shape
    summaries = np.empty((rows, 5))
    y = np.empty(2 * k)
    for row in range(rows):
        for i in range(k):
            y[i] = values[row, i]
        for field, value in enumerate(summarise(y, k)):
            summaries[row, field] = value
    return summaries
