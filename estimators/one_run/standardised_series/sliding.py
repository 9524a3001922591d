"""The area and Cramér-von Mises statistics of every window of a series, in linear time.

With partial sums S, a window of m values has √m T_j = base + t rise - S_j, where t = j / m.
Multiplied out, both statistics need only the window's sums of t^p S and t^p S². Those slide along,
and restart every m steps to shed rounding. The segments between restarts do not depend on each
other, so each takes one lane of a vector.
"""

import numpy as np

from ...._runtime.jit import inline, kernel
from ...._runtime.simd import LANES, Lanes, load, spread, transpose, where
from ...core.inputs import Floats
from ...core.kernels import partial_sums, total


@kernel
def mean_statistic(
    values: Floats,
    frame: Floats,
    m: int,
    first: int,
    overlapping: bool,
    polynomial: Floats,
    area: bool,
) -> Floats:
    """Each row's mean `area`, or else Cramér-von Mises statistic, over windows from `first` on.

    `polynomial` holds the weight's coefficients of t², t and 1.
    """
    n = values.shape[1]
    segments = (n - first) // m
    windows = np.zeros(segments + LANES)
    for segment in range(segments):
        windows[segment] = min(m, n - m + 1 - first - segment * m) if overlapping else 1
    moments = _weight_moments(polynomial, m)
    sums = np.zeros(n + m + 1)
    width = segments + 1
    table = np.zeros((m + 1) * width + LANES)
    totals = np.zeros(len(values))
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        _side_by_side(sums, first, m, width, table)
        for segment in range(0, segments, LANES):
            # In each branch the compiler drops the work for the other statistic.
            if area:
                totals[row] += _slide(table, width, segment, m, windows, polynomial, moments)[0]
            else:
                totals[row] += _slide(table, width, segment, m, windows, polynomial, moments)[1]
    count = windows.sum()
    return (totals / m if area else totals) / m / m / count


@inline
def _weight_moments(polynomial: Floats, m: int) -> tuple[float, float, float]:
    """The sums of g, g t and g t² over a window, for the weight g."""
    c2, c1, c0 = polynomial
    g0 = g1 = g2 = 0.0
    for j in range(1, m + 1):
        t = j * (1 / m)
        g = (c2 * t + c1) * t + c0
        g0 += g
        g1 += g * t
        g2 += g * t * t
    return g0, g1, g2


@inline
def _side_by_side(sums: Floats, first: int, m: int, width: int, table: Floats) -> None:
    """Row j of the flat `table` becomes the j-th partial sum of each segment."""
    tiled_steps = (m + 1) // LANES * LANES
    tiled_segments = width // LANES * LANES
    for segment in range(0, tiled_segments, LANES):
        for j in range(0, tiled_steps, LANES):
            transpose(sums, first + segment * m + j, m, table, j * width + segment, width)
    for segment in range(width):
        for j in range(tiled_steps if segment < tiled_segments else 0, m + 1):
            table[np.uint64(j * width + segment)] = sums[np.uint64(first + segment * m + j)]


@inline
def _slide(
    table: Floats,
    width: int,
    segment: int,
    m: int,
    windows: Floats,
    polynomial: Floats,
    moments: tuple[float, float, float],
) -> tuple[float, float]:
    """Both statistics, unscaled, summed over the windows that start in the next eight segments."""
    c2, c1, c0 = polynomial
    g0, g1, g2 = moments
    step = 1 / m
    origin = load(table, segment)
    areas = squares = zero = spread(0.0)
    w = zero, zero, zero, zero, zero, zero, zero
    for j in range(1, m + 1):
        w = _add(w, j * step, load(table, j * width + segment) - origin, 1.0)
    for i in range(int(windows[segment])):
        at = i * width + segment
        base = load(table, at) - origin
        rise = load(table, at + 1) - load(table, at)
        # The weight at t = u - a, as a polynomial in the time u since the restart.
        a = i * step
        d1 = c1 - 2 * a * c2
        d0 = (c2 * a - c1) * a + c0
        plain = c2 * w[2] + d1 * w[1] + d0 * w[0]
        tilted = c2 * w[3] + d1 * w[2] + d0 * w[1] - a * plain
        area = base * g0 + rise * g1 - plain
        square = c2 * w[6] + d1 * w[5] + d0 * w[4] + rise * (rise * g2 - 2 * tilted)
        square += base * (base * g0 + 2 * (rise * g1 - plain))
        inside = load(windows, segment) > i
        areas += where(inside, area * area, zero)
        squares += where(inside, square, zero)
        w = _add(w, a + step, load(table, at + width) - origin, -1.0)
        w = _add(w, a + step + 1, load(table, at + width + 1) - origin, 1.0)
    return total(areas), total(squares)


@inline
def _add(w: tuple[Lanes, ...], u: float, s: Lanes, sign: float) -> tuple[Lanes, ...]:
    """Add one term to the sums of S, uS, u²S, u³S, S², uS² and u²S²."""
    v0 = sign * s
    v1 = u * v0
    v2 = u * v1
    return (
        w[0] + v0,
        w[1] + v1,
        w[2] + v2,
        w[3] + u * v2,
        w[4] + s * v0,
        w[5] + s * v1,
        w[6] + s * v2,
    )
