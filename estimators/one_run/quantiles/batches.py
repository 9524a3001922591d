"""Intervals for a quantile from the quantiles of adjacent batches."""

import heapq
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...._runtime.checks import check_level
from ...._runtime.jit import kernel
from ...core.batching import Batches, Batching, Default
from ...core.inputs import Floats
from ...core.interval import Flag, Interval, checked_interval, flag_where
from ...core.series import Series, t_multiplier
from .samples import TimeWeightedSample, position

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
    whole = _quantile(split.reshape(len(split), -1), p)
    return _interval(
        series, whole, _quantile(split, p) - whole[:, None], cut.number - 1, level, cut.dropped
    )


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
    parts = _quantile(split, p)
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
    size = cut.size
    running = _running_quantiles(split.reshape(-1, size), p).reshape(split.shape)
    weights = math.sqrt(12) * np.arange(1, size + 1) / size**2
    areas = np.einsum("rbk,k->rb", running[:, :, -1:] - running, weights)
    whole = _quantile(split.reshape(len(split), -1), p)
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


def _quantile(values: Floats, p: float) -> Floats:
    place = int(position(p, values.shape[-1]))
    return np.partition(values, place)[..., place]


def _interval(
    series: Series, centre: Floats, deviations: Floats, df: int, level: float, dropped: int
) -> Interval:
    """centre ± t(df) √(Σ deviations² / (b df)), with a deviation for each of b batches."""
    batches = deviations.shape[1]
    se = np.hypot.reduce(deviations, axis=1) / math.sqrt(batches * df)
    half = t_multiplier(level, df) * se
    flags = flag_where(series.constant, Flag.NO_VARIATION)
    parts: list[NDArray] = [centre, centre - half, centre + half, flags, se]
    estimate, low, high, raised, error = (part.reshape(series.shape) for part in parts)
    return checked_interval(estimate, low, high, level, series.n - dropped, dropped, raised, error)


@kernel
def _running_quantiles(values: Floats, p: float) -> Floats:
    """The quantile of each row's first 1, 2, ... values: the top of the lower of two heaps."""
    running = np.empty(values.shape)
    for row in range(len(values)):
        negated_lower = [-values[row, 0]]
        upper = [math.inf]
        running[row, 0] = values[row, 0]
        for i in range(1, values.shape[1]):
            heapq.heappush(upper, -heapq.heappushpop(negated_lower, -values[row, i]))
            if len(negated_lower) < (i + 1) * p:
                heapq.heappush(negated_lower, -heapq.heappop(upper))
            running[row, i] = -negated_lower[0]
    return running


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
