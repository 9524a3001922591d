"""The compiled passes over the data behind `Series`."""

import math

from numpy.typing import NDArray

from .._jit import inline, kernel
from .._simd import LANES, Lanes, fma, lane, load, spread, where
from .inputs import Floats


@inline
def standardise(value: Lanes, inverse: float, anchor: float, offset: float) -> Lanes:
    """The scale is a power of 2 and the anchor one of the values, so no digit is lost."""
    return fma(value, inverse, -anchor) - offset


@inline
def total(lanes: Lanes) -> float:
    """The sum over the lanes, in a fixed order."""
    low = (lane(lanes, 0) + lane(lanes, 1)) + (lane(lanes, 2) + lane(lanes, 3))
    return low + ((lane(lanes, 4) + lane(lanes, 5)) + (lane(lanes, 6) + lane(lanes, 7)))


@inline
def _shifted_sum(flat: Floats, start: int, size: int, inverse: float, anchor: float) -> float:
    even = odd = spread(0.0)
    stop = start + size
    while start + 2 * LANES <= stop:
        even += fma(load(flat, start), inverse, -anchor)
        odd += fma(load(flat, start + LANES), inverse, -anchor)
        start += 2 * LANES
    if start + LANES <= stop:
        even += fma(load(flat, start), inverse, -anchor)
        start += LANES
    result = total(even + odd)
    for i in range(start, stop):
        result += fma(flat[i], inverse, -anchor)
    return result


@inline
def _extremes(flat: Floats, start: int, size: int) -> tuple[float, float]:
    least = most = flat[start]
    lows = highs = spread(least)
    whole = start + size - size % (2 * LANES)
    for i in range(start, whole, 2 * LANES):
        a, b = load(flat, i), load(flat, i + LANES)
        low, high = where(a < b, a, b), where(a > b, a, b)
        lows, highs = where(low < lows, low, lows), where(high > highs, high, highs)
    for i in range(LANES):
        least, most = min(least, lane(lows, i)), max(most, lane(highs, i))
    for i in range(whole, start + size):
        least, most = min(least, flat[i]), max(most, flat[i])
    return least, most


@kernel
def find_frames(values: Floats, frame: Floats, constant: NDArray) -> bool:
    """Returns whether every value is finite."""
    flat, n = values.ravel(), values.shape[1]
    for row in range(len(values)):
        least, most = _extremes(flat, row * n, n)
        constant[row] = least == most
        exponent = math.frexp(most / 2 - least / 2)[1] + 1 if least < most else 0
        inverse = math.ldexp(1.0, -max(-1000, min(exponent, 1000)))
        anchor = values[row, n // 2] * inverse
        offset = _shifted_sum(flat, row * n, n, inverse, anchor) / n
        if not math.isfinite(offset):
            return False
        frame[row, 0], frame[row, 1], frame[row, 2] = inverse, anchor, offset
    return True


@kernel
def standardise_rows(values: Floats, frame: Floats, z: Floats) -> None:
    for row in range(len(values)):
        inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
        for i in range(values.shape[1]):
            z[row, i] = standardise(values[row, i], inverse, anchor, offset)


@kernel
def fill_batch_means(values: Floats, frame: Floats, size: int, means: Floats) -> None:
    flat, n, batches = values.ravel(), values.shape[1], means.shape[1]
    for row in range(len(values)):
        inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
        for batch in range(batches):
            start = (row + 1) * n - (batches - batch) * size
            means[row, batch] = _shifted_sum(flat, start, size, inverse, anchor) / size - offset
