"""How much of a run's start to delete, and any interval on what is left."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import confidence_level, count
from ..._runtime.jit import inline, kernel
from ..._runtime.simd import fma
from ..inputs import Floats, as_series
from ..interval import Flag, Interval, IntervalWarning, PerSeries, checked_interval
from ..passes import dot, shifted_sum
from ..recommended.mean import MINIMUM_LENGTH, drifts
from ..series import Series


@dataclass(frozen=True)
class Truncation:
    cut: PerSeries
    """How many values to delete."""
    settled: PerSeries
    """False if the rule wanted more than half the run, which is then too short."""


def mser(x: ArrayLike, *, batch_size: int = 5) -> Truncation:
    """MSER-5: on batch means, the cut in the first half that minimises Σ (Z - mean)² / kept².

    The last n mod `batch_size` values play no part in the choice.
    """
    size = count("batch_size", batch_size)
    series = Series.of(x, minimum=4 * size, method="mser")
    # Measured against the second half, so that one wild early value costs the rest no digits.
    late = Series.of(series.values[:, series.n // 2 :], minimum=1, method="mser")
    frame = np.where(late.constant[:, None], series.frame, late.frame)
    batches = _least_error(series.values, frame, size)
    return Truncation(series.shaped(batches * size), series.shaped(batches < series.n // size // 2))


def confirmed_mser(x: ArrayLike) -> Truncation:
    """MSER-5's cut, if the run drifts or starts over two standard deviations from what is kept.

    Unconfirmed, MSER also deletes a steady run's early excursions, which costs coverage. If nothing
    varies after the cut, what came before is taken for a rare event, and stays.
    """
    series = Series.of(x, minimum=MINIMUM_LENGTH, method="confirmed_mser")
    found = mser(series.values)
    confirmed = drifts(series)
    for cut in np.unique(found.cut):
        same = found.cut == cut
        kept = Series.of(series.values[same, cut:], minimum=2, method="confirmed_mser")
        inverse, anchor, offset = kept.frame.T[:, :, None]
        with np.errstate(over="ignore", invalid="ignore"):
            start = (series.values[same, :5] * inverse - anchor - offset).mean(axis=1)
        usual = np.abs(start) <= 2 * np.sqrt(kept.moments()[0])
        confirmed[same] = (confirmed[same] | ~usual) & ~kept.constant
    return Truncation(
        series.shaped(found.cut * confirmed), series.shaped(found.settled | ~confirmed)
    )


def cut_by_test(
    x: ArrayLike, test: Callable[[Floats], PerSeries], *, alpha: float = 0.05
) -> Truncation:
    """Delete a tenth of the run at a time, up to half, until `test`'s p-value exceeds `alpha`."""
    alpha = confidence_level(alpha, "alpha")
    series = Series.of(x, minimum=10, method="cut_by_test")
    cut, failing = np.zeros(len(series.values), np.int64), np.ones(len(series.values), bool)
    for tenths in range(6):
        if failing.any():
            cut[failing] = start = series.n * tenths // 10
            failing[failing] = test(series.values[failing, start:]) <= alpha
    return Truncation(series.shaped(cut), series.shaped(~failing))


def after_warmup(
    x: ArrayLike,
    method: Callable[..., Interval],
    *,
    rule: Callable[[Floats], Truncation] = mser,
    level: float = 0.95,
) -> Interval:
    """`method(kept, level=level)` on what `rule` keeps; an unsettled run is flagged as drifting."""
    values = as_series(x)
    truncation = rule(values)
    rows, cuts = values.reshape(-1, values.shape[-1]), np.ravel(truncation.cut)
    ends, counts = np.empty((3, len(rows))), np.empty((2, len(rows)), np.int64)
    with warnings.catch_warnings(action="ignore", category=IntervalWarning):
        for cut in np.unique(cuts):
            same = cuts == cut
            part = method(rows[same, cut:], level=level)
            ends[:, same], counts[:, same] = (
                (part.estimate, part.low, part.high),
                (part.n, part.flags),
            )
    shaped: Any = (part.reshape(values.shape[:-1]) for part in (*ends, *counts))
    estimate, low, high, n, flags = shaped
    flags = flags | np.logical_not(truncation.settled) * Flag.DRIFTING.value
    return checked_interval(estimate, low, high, level, n, values.shape[-1] - n, flags)


@inline
def _batch_sums(x: Floats, inverse: float, anchor: float, size: int, sums: Floats) -> None:
    for batch in range(len(sums)):
        value = 0.0
        for i in range(size):
            value += fma(x[np.uint64(batch * size + i)], inverse, -anchor)
        sums[batch] = value


@kernel
def _least_error(values: Floats, frame: Floats, size: int) -> np.ndarray:
    batches = values.shape[1] // size
    best, sums = np.zeros(len(values), np.int64), np.empty(batches)
    late = batches // 2 + 1
    for row in range(len(values)):
        if size == 5:  # a constant size is unrolled, and twice as fast
            _batch_sums(values[row], frame[row, 0], frame[row, 1], 5, sums)
        else:
            _batch_sums(values[row], frame[row, 0], frame[row, 1], size, sums)
        total = shifted_sum(sums, late, batches - late, 1.0, 0.0)
        squares, least = dot(sums, late, sums, late, batches - late), math.inf
        for batch in range(late - 1, -1, -1):
            value, kept = sums[np.uint64(batch)], float(batches - batch)
            total, squares = total + value, squares + value * value
            error = max(squares * kept - total * total, 0.0) / (kept * kept * kept)
            if error <= least + 1e-24 and squares < math.inf:
                least, best[row] = error, batch
    return best
