"""A step function: values, each of which holds from its own time until the next."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_int
from ..._runtime.jit import kernel
from .inputs import Floats, as_series, checked_series, read_only, require_finite


@dataclass(frozen=True)
class Steps:
    """Checked step functions, one in each row."""

    values: Floats
    """A value that holds for no time is replaced by one that does, so that it plays no part."""
    clock: Floats
    """The times, from 0 at the first row to 1 at the last."""
    weights: Floats
    """The time for which each value holds, in the user's units."""
    shape: tuple[int, ...]
    """The leading axes of the input."""

    @classmethod
    def of(cls, x: ArrayLike, times: ArrayLike, *, minimum: int, method: str) -> "Steps":
        array = checked_series(x, minimum, method)
        values = array.reshape(-1, array.shape[-1])
        instants = _checked_times(times, array.shape).reshape(values.shape)
        weights = holding_times(instants)
        elapsed = instants - instants[:, :1]
        longest_held = np.take_along_axis(values, weights.argmax(axis=1)[:, None], axis=1)
        held = np.where(weights > 0, values, longest_held)
        return cls(held, elapsed / elapsed[:, -1:], weights, array.shape[:-1])

    @property
    def n(self) -> int:
        return self.values.shape[1]

    def average(self, heights: Floats) -> Floats:
        """The time average of `heights`, which have the shape of the values."""
        return np.einsum("rn,rn->r", heights, self.weights) / self.weights.sum(axis=1)

    def bin_averages(self, heights: Floats, bins: int) -> Floats:
        """The time averages of `heights` over equal bins of time."""
        return _bin_averages(read_only(heights), read_only(self.clock), bins)


def holding_times(times: Floats) -> Floats:
    """How long each value holds. The last one holds for no time."""
    return np.diff(times, append=times[..., -1:])


def time_bins(x: ArrayLike, times: ArrayLike, bins: int) -> Floats:
    """The averages of a step function over `bins` equal bins of time, along the last axis."""
    bins = check_int("bins", bins)
    steps = Steps.of(x, times, minimum=2, method="a time average")
    # Average the deviations from one of the values, so that a constant stays exactly constant.
    anchor = steps.values[:, -1:]
    averages = anchor + steps.bin_averages(steps.values - anchor, bins)
    lowest = steps.values.min(axis=1, keepdims=True)
    highest = steps.values.max(axis=1, keepdims=True)
    return averages.clip(lowest, highest).reshape(*steps.shape, bins)


def _checked_times(times: ArrayLike, shape: tuple[int, ...]) -> Floats:
    instants = as_series(times, "times")
    if instants.shape not in (shape, shape[-1:]):
        raise InputError(f"the times have shape {instants.shape}, but the values {shape}")
    require_finite(instants, "times")
    backwards = instants[..., 1:] < instants[..., :-1]
    if backwards.any():
        *series, before = np.argwhere(backwards)[0].tolist()
        place = ", ".join(map(str, [*series, before + 1]))
        raise InputError(
            f"times[{place}] is earlier than the time before it (position counted from 0): "
            "sort the rows by time, or split them into runs"
        )
    with np.errstate(over="ignore"):
        span = instants[..., -1] - instants[..., 0]
    if np.any(span == 0):
        raise InputError("no time passes between the first row and the last")
    if not np.isfinite(span).all():
        raise InputError("the span of the times does not fit in 64-bit floats; rescale them")
    return np.broadcast_to(instants, shape)


@kernel
def _bin_averages(heights: Floats, clock: Floats, bins: int) -> Floats:
    averages = np.zeros((len(heights), bins))
    for row in range(len(heights)):
        current = 0
        reached = 0.0
        for step in range(heights.shape[1] - 1):
            end = clock[row, step + 1] * bins
            while end > current + 1 and current < bins - 1:
                averages[row, current] += heights[row, step] * (current + 1 - reached)
                current += 1
                reached = float(current)
            averages[row, current] += heights[row, step] * (end - reached)
            reached = end
    return averages
