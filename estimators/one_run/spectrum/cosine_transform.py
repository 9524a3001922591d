"""The first terms of a series' cosine transform."""

import math

import numpy as np
from scipy import fft

from ...._runtime.jit import inline, kernel
from ...._runtime.simd import LANES, fma, load, spread
from ...core.inputs import Floats
from ...core.kernels import standardise_row, total
from ...core.series import Series

# In steps of the thinned series: the Gaussian filter's standard deviation, and its radius.
# With 3 thinned values to a term, what is aliased and what is cut off are both below 1e-13.
_DEVIATION = 1.52
_RADIUS = 12
_VALUES_PER_TERM = 3
_MIN_USEFUL_STEP = 4


def cosine_transforms(z: Floats, terms: int) -> Floats:
    """√(2/n) Σ z_i cos(π j (i - ½) / n), for j = 1 .. terms. It overwrites `z`."""
    return np.asarray(fft.dct(z, norm="ortho", overwrite_x=True))[:, 1 : terms + 1]


def first_cosine_transforms(series: Series, terms: int) -> Floats:
    """`cosine_transforms` of the standardised series, without computing the later terms.

    A Gaussian filter removes the high frequencies, so the series can be thinned before it is
    transformed. The filter damps each term by a known factor, which is then divided out.
    """
    step = _thinning_step(series.n, terms)
    if step is None:
        return series.reduce(lambda z: cosine_transforms(z, terms))
    deviation = _DEVIATION * step
    taps = LANES * math.ceil((2 * _RADIUS + 1) * step / LANES)
    distances = np.arange(taps) - _RADIUS * step - (step - 1) / 2
    weights = np.exp(-((distances / deviation) ** 2) / 2)
    thinned = _filtered(series.values, series.frame, weights / weights.sum(), step)
    frequencies = np.pi * np.arange(1, terms + 1) / series.n
    damping = np.exp(-((deviation * frequencies) ** 2) / 2)
    return cosine_transforms(thinned, terms) * (math.sqrt(step) / damping)


def _thinning_step(n: int, terms: int) -> int | None:
    """The largest divisor of n that leaves enough values, if one is worth the filter."""
    min_values = max(_VALUES_PER_TERM * terms, _RADIUS)
    largest = min(n // min_values, math.isqrt(n))
    steps = range(largest, _MIN_USEFUL_STEP - 1, -1)
    return next((step for step in steps if n % step == 0), None)


@kernel
def _filtered(values: Floats, frame: Floats, weights: Floats, step: int) -> Floats:
    """Every `step`-th weighted average of each row, which is mirrored at both ends."""
    n = values.shape[1]
    margin = _RADIUS * step
    # Both have room for the last group of four to run over.
    thinned = np.empty((len(values), n // step + 3))
    z = np.zeros(n + 3 * step + len(weights))
    for row in range(len(values)):
        standardise_row(values, frame, row, z[margin:])
        for i in range(margin):
            z[margin - 1 - i] = z[margin + i]
            z[margin + n + i] = z[margin + n - 1 - i]
        for k in range(0, n // step, 4):
            for i, average in enumerate(_four_averages(z, k * step, step, weights)):
                thinned[row, k + i] = average
    return thinned[:, : n // step]


@inline
def _four_averages(z: Floats, start: int, step: int, weights: Floats) -> tuple[float, ...]:
    """Compute four weighted averages together, so that each weight is loaded only once."""
    a = b = c = d = spread(0.0)
    for i in range(0, len(weights), LANES):
        weight = load(weights, i)
        a = fma(load(z, start + i), weight, a)
        b = fma(load(z, start + i + step), weight, b)
        c = fma(load(z, start + i + 2 * step), weight, c)
        d = fma(load(z, start + i + 3 * step), weight, d)
    return total(a), total(b), total(c), total(d)
