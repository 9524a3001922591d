"""L_p-norm estimators of σ², from standardised time series (Ockerman and Goldsman).

In a batch of m values T_j = j (mean of all m - mean of the first j) / √m, and the batch gives
|mean of sgn(T)^k |T|^p|^(2/p). (p, k) = (1, 1) is the area estimator, (2, 0) Cramér-von Mises.
The first n mod `batches` values are left out.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import zeta

from ..._runtime.checks import count, number
from ..._runtime.jit import inline, kernel
from ..._runtime.simd import LANES, absolute, fma, lane, load, spread, where
from ..inputs import Floats
from ..interval import Interval, PerSeries
from ..passes import partial_sums, total
from ..series import Series

Norm = tuple[float, int]

# The mean of a Brownian bridge's norm, and its variance over the squared mean.
EXACT = {(1, 1): (1 / 12, 2.0), (2, 0): (1 / 6, 0.8), (math.inf, 0): (math.pi**2 / 12, 0.4)}
_ABSOLUTE_AREA = 7 / 60
_BRIDGES, _GRID, _FINEST_P = 8192, 2048, 80


def lp_variance(x: ArrayLike, *, p: float, k: int = 0, batches: int = 8) -> PerSeries:
    """The mean of the batches' norms, over `lp_constant(p, k)`; `p` may be infinite."""
    norm, series = _prepared(x, p, k, batches, "lp_variance")
    return series.variance(mean_norms(series, [batches], [norm])[:, 0, 0] / _moments(*norm)[0])


def lp_interval(
    x: ArrayLike, *, p: float, k: int = 0, batches: int = 8, level: float = 0.95
) -> Interval:
    """The t interval on `lp_variance`, with the degrees of freedom that match its variance."""
    norm, series = _prepared(x, p, k, batches, "lp_interval")
    constant, relative_variance = _moments(*norm)
    return series.t_interval(
        mean_norms(series, [batches], [norm])[:, 0, 0] / constant,
        2 * batches / relative_variance,
        level=level,
        centre=series.batch_means(int(batches)).mean(axis=1),
        dropped=series.n % int(batches),
    )


def lp_constant(p: float, k: int = 0) -> float:
    """c_{p,k}, the mean norm of a Brownian bridge.

    Exact for (1, 0), (1, 1), (2, 0) and infinite p; otherwise simulated, to about 0.5%.
    """
    return _moments(*_checked(p, k))[0]


def mean_norms(series: Series, batch_counts: Sequence[int], norms: Sequence[Norm]) -> Floats:
    """Shape (series, batch counts, norms), all from one pass of partial sums."""
    out = np.zeros((len(series.values), len(batch_counts), len(norms)))
    _norms(series.values, series.frame, np.array(batch_counts, int), np.array(norms, float), out)
    return out


def bridge_norms(noise: Floats, norms: Sequence[Norm]) -> Floats:
    """Shape (rows, norms). Rows of standard normal noise give the norms of Brownian bridges."""
    series = Series.of(noise, minimum=2, method="bridge_norms")
    return mean_norms(series, [1], norms)[:, 0] / series.frame[:, :1] ** 2


def _checked(p: float, k: int) -> Norm:
    k = count("k", k, 0, 1)
    return (p, 0) if p == math.inf else (number("p", p, above=0), k)


def _prepared(x: ArrayLike, p: float, k: int, batches: int, method: str) -> tuple[Norm, Series]:
    minimum = 4 * count("batches", batches)
    return _checked(p, k), Series.of(x, minimum=minimum, method=f"{method} with {batches} batches")


@lru_cache(maxsize=64)
def _moments(p: float, k: int) -> tuple[float, float]:
    if (p, k) in EXACT:
        return EXACT[p, k]
    if p > _FINEST_P:
        # No grid resolves the peak, which is 1/p² wide: log(c_p / c_∞) tends to (a - 4 log p) / p.
        (finest, relative_variance), limit = _moments(_FINEST_P, k), EXACT[math.inf, 0][0]
        a = _FINEST_P * math.log(finest / limit) + 4 * math.log(_FINEST_P)
        return limit * math.exp((a - 4 * math.log(p)) / p), relative_variance
    rng = np.random.default_rng(0)
    blocks = (rng.standard_normal((128, _GRID)) for _ in range(_BRIDGES // 128))
    norms = [(p, k), (1, 0), *EXACT]
    target, *known = np.concatenate([bridge_norms(block, norms) for block in blocks]).T
    # The four norms with exact means are control variates. A grid misses the maximum by
    # -ζ(1/2) / √(2π m) on average.
    known[-1] = (np.sqrt(known[-1]) - zeta(0.5) / math.sqrt(2 * math.pi * _GRID)) ** 2
    errors = np.transpose(known) - [_ABSOLUTE_AREA, *(mean for mean, _ in EXACT.values())]
    fit = np.linalg.lstsq(np.column_stack([np.ones(_BRIDGES), errors]), target)[0]
    constant = _ABSOLUTE_AREA if (p, k) == (1, 0) else round(float(fit[0]), 9)
    return constant, round(float(target.var() / target.mean() ** 2), 9)


@inline
def _sum_and_peak(sums: Floats, start: int, size: int, steps: Floats) -> tuple[float, float]:
    """Of √m T_j = j slope - (S_{start + j} - S_start), over j = 1 .. size."""
    base = sums[start]
    slope, whole = (sums[start + size] - base) / size, size - size % LANES
    areas = peaks = spread(0.0)
    j = load(steps, 0)
    for at in range(0, whole, LANES):
        bridge = fma(j, slope, base) - load(sums, start + at + 1)
        areas += bridge
        peaks = where(absolute(bridge) > peaks, absolute(bridge), peaks)
        j += LANES
    area, peak = total(areas), 0.0
    for i in range(LANES):
        peak = max(peak, lane(peaks, i))
    for at in range(whole + 1, size + 1):
        bridge = fma(at, slope, base) - sums[start + at]
        area, peak = area + bridge, max(peak, abs(bridge))
    return area, peak


@inline
def _power_mean(sums: Floats, start: int, size: int, peak: float, p: float, signed: bool) -> float:
    """Relative to the peak, so that a high power cannot overflow."""
    base, result = sums[start], 0.0
    slope, shrink = (sums[start + size] - base) / size, 1 / peak
    for at in range(1, size + 1):
        bridge = (fma(at, slope, base) - sums[start + at]) * shrink
        power = abs(bridge) ** int(p) if p == int(p) else abs(bridge) ** p
        result += math.copysign(power, bridge) if signed else power
    return abs(result) / size


@kernel
def _norms(
    values: Floats, frame: Floats, batch_counts: NDArray, norms: Floats, out: Floats
) -> None:
    n = values.shape[1]
    sums, steps = np.empty(n + 1), np.arange(1.0, LANES + 1)
    for row in range(len(values)):
        partial_sums(values, frame, row, sums)
        for b, batches in enumerate(batch_counts):
            size = n // batches
            for start in range(n % batches, n, size):
                area, peak = _sum_and_peak(sums, start, size, steps)
                for i in range(len(norms)):
                    p, signed = norms[i, 0], norms[i, 1] == 1
                    if p == 1 and signed:
                        norm = area / size
                    elif p == math.inf or peak == 0:
                        norm = peak
                    else:
                        norm = peak * _power_mean(sums, start, size, peak, p, signed) ** (1 / p)
                    out[row, b, i] += norm * norm / (size * batches)
