"""Whether a reproduced number agrees with the printed one; see docs/reproduce.md."""

import math
from collections.abc import Collection

import numpy as np
from scipy.special import gammaln, logsumexp, ndtri, ndtri_exp

from ..tally import Tally
from .keys import Exact
from .printed import Printed

FALSE_ALARM = 0.01
"""The expected share of false alarms among a paper's `differs`; if the paper is reproduced
correctly throughout, the chance that there is any."""


def critical_z(scores: Collection[float]) -> float:
    """The size from which a z differs, by Benjamini and Hochberg's step-up rule."""
    if not len(scores):
        return math.inf
    sizes = np.sort(np.abs(list(scores)))[::-1]
    bounds = -ndtri(FALSE_ALARM * np.arange(1, len(sizes) + 1) / (2 * len(sizes)))
    return float(bounds[sizes >= bounds].min(initial=bounds[0]))


def exact_z(ours: Exact, printed: Printed) -> float:
    gap = _beyond(ours.value - printed.value, printed.rounding + ours.allowance + 1e-12)
    return _certain(gap)


def mean_z(ours: Tally, printed: Printed) -> float:
    """The gap beyond rounding, over the standard error of the difference."""
    gap = _beyond(ours.mean - printed.value, printed.rounding)
    variance = ours.sd**2
    theirs = printed.replications
    if theirs and printed.plus_minus:
        their_variance = theirs * (printed.plus_minus / 1.645) ** 2
        variance = (ours.n * variance + theirs * their_variance) / (ours.n + theirs)
    error = math.sqrt(variance * (1 / ours.n + (1 / theirs if theirs else 0)))
    return gap / error if error else _certain(gap)


def coverage_z(ours: Tally, printed: Printed) -> float:
    """Fisher's exact test as a normal score; the normal approximation fails near 1."""
    size = printed.replications or 1
    covered = round(printed.value * size)
    both = covered + int(ours.total)
    counts = np.arange(max(0, both - ours.n), min(size, both) + 1)
    logs = -sum(
        gammaln(k + 1) for k in (counts, size - counts, both - counts, ours.n - both + counts)
    )
    logs = logs - logsumexp(logs)
    fewer, more = (logsumexp(logs[side]) for side in (counts <= covered, counts >= covered))
    return max(0.0, -ndtri_exp(min(fewer, 0.0))) + min(0.0, ndtri_exp(min(more, 0.0)))


def single_sample_z(ours: Tally, share_below: Tally, printed: Printed) -> float:
    """Where one printed statistic falls among many; beyond them all, its distance in sds counts."""
    z = float(-ndtri((share_below.mean * ours.n + 0.5) / (ours.n + 1)))
    outside = share_below.mean in (0, 1)
    return max(z, (ours.mean - printed.value) / ours.sd, key=abs) if outside else z


def _certain(gap: float) -> float:
    return math.copysign(math.inf, gap) if gap else 0.0


def _beyond(gap: float, allowance: float) -> float:
    return math.copysign(max(0.0, abs(gap) - allowance), gap)
