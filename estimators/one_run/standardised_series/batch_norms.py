"""The norms of the standardised time series of adjacent batches."""

import math

import numpy as np
from numpy.typing import NDArray

from ...._runtime.jit import inline, kernel
from ...._runtime.simd import LANES, Lanes, absolute, fma, lane, load, spread, where
from ...core.inputs import Floats
from ...core.kernels import partial_sums, total


@kernel
def add_mean_norms(
    values: Floats, frame: Floats, cuts: NDArray, norms: Floats, out: Floats
) -> None:
    """Add the mean squared norm to out[row, cut, norm].

    `cuts` has rows (number of batches, batch size), and `norms` has rows (p, k).
    """
    n = values.shape[1]
    sums = np.empty(n + 1)
    steps = np.arange(1.0, LANES + 1)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        for b in range(len(cuts)):
            batches, size = cuts[b, 0], cuts[b, 1]
            for start in range(n - batches * size, n, size):
                area, peak = _sum_and_peak(sums, start, size, steps)
                for i in range(len(norms)):
                    p = norms[i, 0]
                    signed = norms[i, 1] == 1
                    if p == 1 and signed:
                        norm = area / size
                    elif p == math.inf or peak == 0:
                        norm = peak
                    else:
                        mean = _power_mean(sums, start, size, steps, peak, p, signed)
                        norm = peak * mean ** (1 / p)
                    out[row, b, i] += norm * norm / (size * batches)


@inline
def _sum_and_peak(sums: Floats, start: int, size: int, steps: Floats) -> tuple[float, float]:
    """The sum and the peak of √m T_j = j slope - (S_{start + j} - S_start), over j = 1 .. size."""
    base = sums[start]
    slope = (sums[start + size] - base) / size
    whole = size - size % LANES
    areas = peaks = spread(0.0)
    j = load(steps, 0)
    for at in range(0, whole, LANES):
        bridge = fma(j, slope, base) - load(sums, start + at + 1)
        areas += bridge
        peaks = where(absolute(bridge) > peaks, absolute(bridge), peaks)
        j += LANES
    area = total(areas)
    peak = 0.0
    for i in range(LANES):
        peak = max(peak, lane(peaks, i))
    for at in range(whole + 1, size + 1):
        bridge = fma(at, slope, base) - sums[start + at]
        area += bridge
        peak = max(peak, abs(bridge))
    return area, peak


@inline
def _power_mean(
    sums: Floats, start: int, size: int, steps: Floats, peak: float, p: float, signed: bool
) -> float:
    """The mean p-th power, relative to the peak so that a high power cannot overflow."""
    base = sums[start]
    slope = (sums[start + size] - base) / size
    shrink = 1 / peak
    whole = size - size % LANES if p == int(p) else 0
    summed = spread(0.0)
    j = load(steps, 0)
    for at in range(0, whole, LANES):
        bridges = (fma(j, slope, base) - load(sums, start + at + 1)) * shrink
        powers = _whole_power(absolute(bridges), int(p))
        summed += where(bridges < 0.0, 0.0 - powers, powers) if signed else powers
        j += LANES
    result = total(summed)
    for at in range(whole + 1, size + 1):
        bridge = (fma(at, slope, base) - sums[start + at]) * shrink
        power = abs(bridge) ** p
        result += math.copysign(power, bridge) if signed else power
    return abs(result) / size


@inline
def _whole_power(base: Lanes, exponent: int) -> Lanes:
    """Raise `base` to a whole power by repeated squaring."""
    power = spread(1.0)
    while exponent > 1:
        if exponent % 2:
            power *= base
        base *= base
        exponent //= 2
    return power * base
