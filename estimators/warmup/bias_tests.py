"""Tests for initialization bias. Each compares a run's two halves and returns a p-value.

A run whose first half shows no variation has p-value 1.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc

from ..._runtime.checks import choice, count
from ..inputs import Floats
from ..interval import PerSeries
from ..series import NEGLIGIBLE_VARIANCE, Series


def schruben_test(x: ArrayLike, *, start: str = "either") -> PerSeries:
    """Schruben's maximum test, against a run that starts "low", "high" or "either".

    In a half of h values, S_j = j (its mean - the mean of its first j) peaks at J, and gives
    S_J² / (J (h - J)). Early over late is F(3, 3). "either" doubles the smaller p-value.
    """
    signs = {"low": (-1,), "high": (1,), "either": (-1, 1)}
    chosen = signs[choice("start", start, signs)]
    series = Series.of(x, minimum=8, method="schruben_test")
    half = series.n // 2

    def p_values(z: Floats) -> Floats:
        halves = z[:, : 2 * half].reshape(len(z), 2, half)
        excess = (halves - halves.mean(axis=2, keepdims=True)).cumsum(axis=2)[..., :-1]
        smallest = np.ones(len(z))
        for sign in chosen:
            j = (excess.argmax(axis=2) if sign > 0 else excess.argmin(axis=2)) + 1
            peak = sign * np.take_along_axis(excess, j[..., None] - 1, axis=2)[..., 0]
            smallest = np.minimum(smallest, _f_test(peak.clip(0) ** 2 / (j * (half - j)), 3))
        return np.minimum(len(chosen) * smallest, 1)

    return series.shaped(series.reduce(p_values))


def variance_ratio_test(
    x: ArrayLike, *, batches: int = 16, statistic: str = "batch-means"
) -> PerSeries:
    """Goldsman, Schruben and Swain's F test: σ² estimated early, over σ² estimated late.

    `statistic` is "batch-means", "area" or "both" (the two pooled). Each half has `batches` // 2
    batches, and the values that fill no batch are left out from the end.
    """
    choice("statistic", statistic, ("batch-means", "area", "both"))
    each = count("batches", batches, 4) // 2
    series = Series.of(x, minimum=8 * each, method=f"variance_ratio_test with {batches} batches")
    size = series.n // (2 * each)
    between, within = statistic != "area", statistic != "batch-means"

    def p_values(z: Floats) -> Floats:
        z, squares = z[:, : 2 * each * size], np.zeros((len(z), 2))
        if between:
            squares += size * each * z.reshape(-1, 2, each, size).mean(axis=3).var(axis=2)
        if within:
            # An area is a linear contrast of its batch.
            contrast = (np.arange(size) - (size - 1) / 2) * np.sqrt(12 / size**3)
            areas = np.einsum("rhbj,j->rhb", z.reshape(-1, 2, each, size), contrast) ** 2
            squares += areas.sum(axis=2)
        return _f_test(squares, between * (each - 1) + within * each)

    return series.shaped(series.reduce(p_values))


def _f_test(halves: Floats, df: int) -> Floats:
    early, late = halves.T
    ratio = early / np.maximum(late, NEGLIGIBLE_VARIANCE**2)
    return np.where(early > NEGLIGIBLE_VARIANCE, fdtrc(df, df, ratio), 1.0)
