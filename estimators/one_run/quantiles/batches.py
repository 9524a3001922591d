"""Intervals for a quantile from the quantiles of adjacent batches."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import check_level
from ...._runtime.jit import kernel
from ...core.batching import Batches, Batching, Default
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, checked_interval, flag_where
from ...core.series import Series, t_multiplier
from .running import batch_statistics
from .samples import TimeWeightedSample, sample_quantile

BATCHES = 10
_DEFAULT_BATCHES = Default(BATCHES)  # a kernel can read only the plain int


def quantile_sectioning(
    x: ArrayLike,
    p: float,
    *,
    batches: int = _DEFAULT_BATCHES,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """Q ± t(b - 1) √(Σ (q - Q)² / (b (b - 1))), for the run's quantile Q and b batches' q."""
    p = check_level(p, "the quantile")
    series, cut, split = _split(x, batches, batch_size, "quantile_sectioning")
    whole = sample_quantile(split.reshape(len(split), -1), p)
    deviations = sample_quantile(split, p) - whole[:, None]
    return _interval(series, whole, deviations, cut.number - 1, level, cut.dropped)


def quantile_batching(
    x: ArrayLike,
    p: float,
    *,
    batches: int = _DEFAULT_BATCHES,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """The t interval on the batches' quantiles. Its centre keeps the bias of one batch."""
    p = check_level(p, "the quantile")
    series, cut, split = _split(x, batches, batch_size, "quantile_batching")
    parts = sample_quantile(split, p)
    # Average the deviations from the first, so that equal quantiles have exactly their own mean.
    centre = parts[:, 0] + (parts - parts[:, :1]).mean(axis=1)
    return _interval(series, centre, parts - centre[:, None], cut.number - 1, level, cut.dropped)


def quantile_area(
    x: ArrayLike,
    p: float,
    *,
    batches: int = _DEFAULT_BATCHES,
    batch_size: int | None = None,
    level: float = 0.95,
) -> Interval:
    """Q ± t(b) √(Σ A² / (b n)), from the standardised series of each batch's running quantile.

    With q(k) the quantile of a batch's first k values of m, A = √12 Σ k (q(m) - q(k)) / m^1.5.
    """
    p = check_level(p, "the quantile")
    series, cut, split = _split(x, batches, batch_size, "quantile_area")
    areas = batch_statistics(split, p).areas
    whole = sample_quantile(split.reshape(len(split), -1), p)
    return _interval(series, whole, areas, cut.number, level, cut.dropped)


def time_quantile_sectioning(
    x: ArrayLike, times: ArrayLike, p: float, *, level: float = 0.95
) -> Interval:
    """Sectioning for a step function, with ten equal bins of time for its batches."""
    p = check_level(p, "the quantile")
    sample = TimeWeightedSample(x, times, minimum=2 * BATCHES, method="time_quantile_sectioning")
    whole = sample.quantile(p)
    parts = _time_batch_quantiles(sample.values, sample.order, sample.steps.clock, p)
    series = Series.of(sample.values.reshape(*sample.shape, -1), minimum=2, method="sectioning")
    return _interval(series, whole, parts - whole[:, None], BATCHES - 1, level, dropped=0)


def _split(
    x: ArrayLike, batches: int, batch_size: int | None, method: str
) -> tuple[Series, Batches, Floats]:
    """The run, its batches, and their values in the shape (series, batches, size)."""
    series, cut = Batching.of(batches, batch_size, method, min_size=2, names_number=False).series(x)
    return series, cut, series.values[:, cut.dropped :].reshape(-1, cut.number, cut.size)


def standard_error(deviations: Floats, batches: int, df: int) -> Floats:
    """√(Σ deviations² / (batches df)) for each row, without overflow."""
    return np.hypot.reduce(deviations, axis=1) / math.sqrt(batches * df)


def _interval(
    series: Series, centre: Floats, deviations: Floats, df: int, level: float, dropped: int
) -> Interval:
    """centre ± t(df) times the standard error from a deviation for each batch."""
    se = standard_error(deviations, deviations.shape[1], df)
    half = t_multiplier(level, df) * se
    flags = flag_where(series.constant, Flag.NO_VARIATION)
    parts: list[NDArray] = [centre, centre - half, centre + half, flags, se]
    estimate, low, high, raised, error = (part.reshape(series.shape) for part in parts)
    return checked_interval(estimate, low, high, level, series.n - dropped, dropped, raised, error)


@kernel
def _time_batch_quantiles(values: Floats, order: NDArray, clock: Floats, p: float) -> Floats:
    """The quantile of each equal bin of time, in one pass from the least value up."""
    found = np.empty((len(values), BATCHES))
    for row in range(len(values)):
        filled = np.zeros(BATCHES)
        for step in order[row]:
            start = clock[row, step] * BATCHES
            stop = clock[row, min(step + 1, values.shape[1] - 1)] * BATCHES
            for batch in range(int(start), math.ceil(stop)):
                if filled[batch] < p:
                    found[row, batch] = values[row, step]
                    filled[batch] += min(stop, batch + 1) - max(start, batch)
    return found
