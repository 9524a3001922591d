"""Whether the values of a series depend on each other."""

import math

import numpy as np
from scipy.special import fdtrc, ndtr

from .inputs import Floats
from .recommended.mean import MINIMUM_LENGTH
from .series import Series

_SIGNIFICANCE = 0.01
_BATCHES = 20


def correlation(values: Floats) -> str:
    """What shows that the values are not independent, at lag 1 or between batches; else empty."""
    n = len(values)
    if n < MINIMUM_LENGTH:
        return ""
    series = Series.of(values, minimum=2, method="analyze")
    if series.constant[0]:
        return ""
    z = series.standardised()[0]
    variance = series.moments()[0][0]
    lag1 = float(np.einsum("i,i", z[1:], z[:-1]) / (n - 1) / variance)
    if 2 * ndtr(-abs(lag1 + 1 / n) * math.sqrt(n)) < _SIGNIFICANCE:
        return f"neighbouring values are correlated ({lag1:.2f})"
    ratio = n // _BATCHES * series.batch_means(_BATCHES).var(ddof=1) / variance
    if n >= 5 * _BATCHES and fdtrc(_BATCHES - 1, n - 1, ratio) < _SIGNIFICANCE:
        return f"batch means vary {ratio:.1f} times as much as independent values allow"
    return ""
