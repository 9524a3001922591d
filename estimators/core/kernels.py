"""The compiled kernels that `Series` calls."""

import math

from numpy.typing import NDArray

from ..._runtime.jit import inline, kernel
from ..._runtime.simd import LANES, Lanes, fma, lane, load, spread, store, where
from .inputs import Floats

Bounds = tuple[Lanes, Lanes]
"""The least and the greatest value that each lane has met."""
Frame = tuple[float, float, float, bool]
"""The three arguments of `standardise`, and whether the values are all equal."""


@inline
def standardise(value: Lanes, inverse: float, anchor: float, offset: float) -> Lanes:
    """Scale by a power of 2 and subtract one of the values (the anchor), which loses no digit."""
    return fma(value, inverse, -anchor) - offset


@inline
def total(lanes: Lanes) -> float:
    """The sum over the lanes, in a fixed order."""
    low = (lane(lanes, 0) + lane(lanes, 1)) + (lane(lanes, 2) + lane(lanes, 3))
    return low + ((lane(lanes, 4) + lane(lanes, 5)) + (lane(lanes, 6) + lane(lanes, 7)))


@inline
def partial_sums(values: Floats, frame: Floats, row: int, sums: Floats) -> None:
    """sums[j] becomes the sum of the row's first j standardised values."""
    inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
    sums[0] = running = 0.0
    n = values.shape[1]
    # In pairs, so that only every other addition has to wait for the one before.
    for pair in range(n // 2):
        first = standardise(values[row, 2 * pair], inverse, anchor, offset)
        second = standardise(values[row, 2 * pair + 1], inverse, anchor, offset)
        sums[2 * pair + 1] = running + first
        running += first + second
        sums[2 * pair + 2] = running
    if n % 2:
        sums[n] = running + standardise(values[row, n - 1], inverse, anchor, offset)


@inline
def dot(x: Floats, i: int, y: Floats, j: int, size: int) -> float:
    """Σ x[i + t] y[j + t] over t < size, in a fixed order."""
    a = b = c = d = spread(0.0)
    whole = size - size % (4 * LANES)
    for t in range(0, whole, 4 * LANES):
        a = fma(load(x, i + t), load(y, j + t), a)
        b = fma(load(x, i + t + LANES), load(y, j + t + LANES), b)
        c = fma(load(x, i + t + 2 * LANES), load(y, j + t + 2 * LANES), c)
        d = fma(load(x, i + t + 3 * LANES), load(y, j + t + 3 * LANES), d)
    while whole + LANES <= size:
        a = fma(load(x, i + whole), load(y, j + whole), a)
        whole += LANES
    result = total((a + b) + (c + d))
    for t in range(whole, size):
        result = fma(x[i + t], y[j + t], result)
    return result


@inline
def squared_window_sums(sums: Floats, size: int) -> float:
    """The sum of squares of the sums of every `size` adjacent values, from their partial `sums`.

    The windows' sums overwrite `sums`, because a second array would crowd the cache.
    """
    windows = len(sums) - size
    whole = windows - windows % LANES
    for i in range(0, whole, LANES):
        store(sums, i, load(sums, i + size) - load(sums, i))
    for i in range(whole, windows):
        sums[i] = sums[i + size] - sums[i]
    return dot(sums, 0, sums, 0, windows)


@inline
def shifted_sum(flat: Floats, start: int, size: int, inverse: float, anchor: float) -> float:
    """Σ (value * inverse - anchor) over `size` values from `start`, in a fixed order."""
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
def _widened(bounds: Bounds, values: Lanes) -> Bounds:
    lows, highs = bounds
    return where(values < lows, values, lows), where(values > highs, values, highs)


@inline
def _scan(
    flat: Floats, start: int, size: int, origin: float, bounds: Bounds
) -> tuple[Bounds, float]:
    """`bounds` widened to hold some values, and Σ (value - origin) in `shifted_sum`'s order."""
    even = odd = spread(0.0)
    stop = start + size
    while start + 2 * LANES <= stop:
        first, second = load(flat, start), load(flat, start + LANES)
        bounds = _widened(_widened(bounds, first), second)
        even += first - origin
        odd += second - origin
        start += 2 * LANES
    if start + LANES <= stop:
        bounds = _widened(bounds, load(flat, start))
        even += load(flat, start) - origin
        start += LANES
    summed = total(even + odd)
    for i in range(start, stop):
        bounds = _widened(bounds, spread(flat[i]))
        summed += flat[i] - origin
    return bounds, summed


@inline
def _frame(flat: Floats, start: int, size: int, bounds: Bounds, summed: float) -> Frame:
    """Compute the frame from the result of `_scan`, whose origin is the middle value."""
    origin = lowest = highest = flat[start + size // 2]
    for i in range(LANES):
        lowest = min(lowest, lane(bounds[0], i))
        highest = max(highest, lane(bounds[1], i))
    exponent = math.frexp(highest / 2 - lowest / 2)[1] + 1 if lowest < highest else 0
    inverse = math.ldexp(1.0, -max(-1000, min(exponent, 1000)))
    anchor = origin * inverse
    # A power of 2 scales a sum exactly, so only one that overflowed needs a second pass.
    if math.isfinite(summed):
        summed *= inverse
    else:
        summed = shifted_sum(flat, start, size, inverse, anchor)
    return inverse, anchor, summed / size, lowest == highest


@inline
def frame_of(flat: Floats, start: int, size: int) -> Frame:
    """The frame of `size` values from `start`."""
    origin = flat[start + size // 2]
    bounds, summed = _scan(flat, start, size, origin, (spread(origin), spread(origin)))
    return _frame(flat, start, size, bounds, summed)


@inline
def _row_batch_means(values: Floats, frame: Floats, row: int, size: int, means: Floats) -> None:
    flat = values.ravel()
    inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
    batches = means.shape[1]
    for batch in range(batches):
        start = (row + 1) * values.shape[1] - (batches - batch) * size
        means[row, batch] = shifted_sum(flat, start, size, inverse, anchor) / size - offset


@kernel
def find_frames(values: Floats, frame: Floats, constant: NDArray, size: int, means: Floats) -> bool:
    """Fill in each row's frame, and return whether every value is finite.

    Batch means, if `means` has room for any, are taken in the same pass.
    """
    flat = values.ravel()
    n = values.shape[1]
    batches = means.shape[1]
    unbatched = n - batches * size
    for row in range(len(values)):
        origin = values[row, n // 2]
        bounds, summed = _scan(flat, row * n, unbatched, origin, (spread(origin), spread(origin)))
        for batch in range(batches):
            start = row * n + unbatched + batch * size
            bounds, means[row, batch] = _scan(flat, start, size, origin, bounds)
            summed += means[row, batch]
        inverse, anchor, offset, constant[row] = _frame(flat, row * n, n, bounds, summed)
        frame[row, 0], frame[row, 1], frame[row, 2] = inverse, anchor, offset
        if not math.isfinite(offset):
            return False
        if math.isfinite(summed):
            for batch in range(batches):
                means[row, batch] = means[row, batch] * inverse / size - offset
        else:
            _row_batch_means(values, frame, row, size, means)
    return True


@inline
def standardise_row(values: Floats, frame: Floats, row: int, z: Floats) -> None:
    inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
    for i in range(values.shape[1]):
        z[i] = standardise(values[row, i], inverse, anchor, offset)


@kernel
def standardise_rows(values: Floats, frame: Floats, z: Floats) -> None:
    for row in range(len(values)):
        standardise_row(values, frame, row, z[row])


@kernel
def fill_batch_means(values: Floats, frame: Floats, size: int, means: Floats) -> None:
    for row in range(len(values)):
        _row_batch_means(values, frame, row, size, means)


@kernel
def fill_moments(values: Floats, frame: Floats, moments: Floats) -> None:
    flat = values.ravel()
    n = values.shape[1]
    for row in range(len(values)):
        inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
        squares = cubes = spread(0.0)
        for i in range(0, n - n % LANES, LANES):
            z = standardise(load(flat, row * n + i), inverse, anchor, offset)
            squares += z * z
            cubes += z * z * z
        second, third = total(squares), total(cubes)
        for i in range(n - n % LANES, n):
            last = standardise(values[row, i], inverse, anchor, offset)
            second += last * last
            third += last * last * last
        moments[0, row], moments[1, row] = second / n, third / n


@kernel
def fill_bin_means(values: Floats, frame: Floats, means: Floats) -> None:
    flat = values.ravel()
    n = values.shape[1]
    bins = means.shape[1]
    for row in range(len(values)):
        inverse, anchor, offset = frame[row, 0], frame[row, 1], frame[row, 2]
        start = 0
        lent = 0.0
        for b in range(bins):
            stop, part = divmod((b + 1) * n, bins)
            borrowed = fma(values[row, stop], inverse, -anchor) * part / bins if part else 0.0
            whole = shifted_sum(flat, row * n + start, stop - start, inverse, anchor)
            means[row, b] = (whole + borrowed - lent) * (bins / n) - offset
            start = stop
            lent = borrowed
