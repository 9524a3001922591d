"""Whether values that should be independent depend on each other, or repeat."""

import math

import numpy as np
from scipy.special import fdtrc, ndtr

from ..core.inputs import Floats
from ..core.series import Series
from ..one_run.low_frequency.mean import MINIMUM_LENGTH

SIGNIFICANCE = 0.01
_BATCHES = 20
_CHANCE_OF_A_TIE = 1e-4
_MOST_COMPARED = 100_000


def correlation(values: Floats, significance: float = SIGNIFICANCE / 2) -> str:
    """What shows that the values are not independent, at lag 1 or between batches; else empty.

    `significance` is that of the test for positive correlation, which makes intervals too narrow.
    """
    n = len(values)
    if n < MINIMUM_LENGTH:
        return ""
    series = Series.of(values, minimum=2, method="analyze")
    if series.constant[0]:
        return ""
    z = series.standardised()[0]
    variance = series.moments()[0][0]
    lag1 = float(np.einsum("i,i", z[1:], z[:-1]) / (n - 1) / variance)
    score = (lag1 + 1 / n) * math.sqrt(n)
    if ndtr(-score) < significance or ndtr(score) < SIGNIFICANCE / 2:
        return f"neighbouring values are correlated ({lag1:.2f})"
    ratio = n // _BATCHES * series.batch_means(_BATCHES).var(ddof=1) / variance
    if n >= 5 * _BATCHES and fdtrc(_BATCHES - 1, n - 1, ratio) < SIGNIFICANCE:
        return f"batch means vary {ratio:.1f} times as much as independent values allow"
    return ""


def exact_repeats(values: Floats) -> int:
    """How many values repeat an earlier one, where chance and rounding cannot explain it."""
    values = values[:_MOST_COMPARED]
    distinct = np.unique(values)
    if len(distinct) in (1, len(values)):
        return 0
    if period := _period(values):
        return len(values) - period
    # Round numbers, such as a wait of 0, are atoms of the law and recur by themselves.
    fine = values[values != np.round(values, 3)]
    distinct = np.unique(fine)
    if len(distinct) < 3:
        return 0
    gaps = np.diff(distinct)
    chance = len(fine) * _resolution(distinct) / np.median(gaps)
    on_a_lattice = np.allclose(gaps / gaps.min(), np.round(gaps / gaps.min()), rtol=0, atol=1e-3)
    repeats = len(fine) - len(distinct)
    # Shares of a fixed count lie on a lattice, however many digits they have.
    if on_a_lattice or repeats < max(1, len(fine) / 10):
        return 0
    return repeats if chance**repeats < _CHANCE_OF_A_TIE and chance < 1 else 0


def _period(values: Floats) -> int:
    """The length of a stretch of three or more different values that the rest repeats; or 0."""
    for period in np.flatnonzero(values == values[0])[1:20]:
        again = values[period:]
        if len(np.unique(again)) >= 3 and np.array_equal(again, values[: len(again)]):
            return int(period) if len(again) >= min(period, 6) else 0
    return 0


def _resolution(values: Floats) -> float:
    """The last decimal place that the values use."""
    for digits in range(4, 15):
        if np.array_equal(np.round(values, digits), values):
            return 10.0**-digits
    return float(np.spacing(np.abs(values).max()))
