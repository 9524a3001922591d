"""The regenerative method: a run's mean as a ratio over its independent cycles."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ..._runtime.checks import check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, flag_where
from ..core.series import NEGLIGIBLE_VARIANCE, Series, t_multiplier
from ..estimands import linearise_ratio

_FALLBACK_BATCHES = 20


def regenerative(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """The delta method, with z, on the cycles' totals and lengths.

    A cycle begins at each visit to the commonest value, such as a wait of 0; the run is assumed to
    regenerate there. What precedes the first visit is left out. The unfinished last cycle is kept,
    since it tends to be a long one. With fewer than two cycles that differ, the result is that of
    20 batch means, flagged.
    """
    series = Series.of(x, minimum=_FALLBACK_BATCHES, method="regenerative")
    centre, variance, dropped = series.reduce(_from_cycles).T
    unusable = variance <= NEGLIGIBLE_VARIANCE
    batch_variance = series.bin_means(_FALLBACK_BATCHES).var(axis=1, ddof=1) / _FALLBACK_BATCHES
    fallback, _ = series.usable(batch_variance * series.n)
    se = np.sqrt(np.where(unusable, fallback / series.n, variance))
    z = ndtri((1 + check_level(level)) / 2)
    half = np.where(unusable, t_multiplier(level, _FALLBACK_BATCHES - 1), z) * se
    return series.interval(
        half,
        half,
        se=se,
        level=level,
        centre=np.where(unusable, 0.0, centre),
        dropped=np.where(unusable, 0, dropped).astype(np.int64),
        flags=flag_where(unusable, Flag.FALLBACK),
    )


def _from_cycles(runs: Floats) -> Floats:
    """For each run: the ratio, its variance (0 for a single cycle), and the first visit."""
    results = np.zeros((len(runs), 3))
    for result, run in zip(results, runs, strict=True):
        _, first_seen, visits = np.unique(run, return_index=True, return_counts=True)
        first_visit = first_seen[visits == visits.max()].min()
        starts = np.flatnonzero(run == run[first_visit])
        if len(starts) < 2:
            continue
        totals = np.add.reduceat(run, starts)
        lengths = np.diff(starts, append=len(run))
        ratio, residuals, mean_length, *_ = linearise_ratio(totals, lengths)
        variance = residuals.var(ddof=1) / (len(starts) * mean_length.item() ** 2)
        result[:] = ratio.item(), variance, first_visit
    return results
