"""FIRQUEST (Lolos and others): FQUEST's steps, on the pooled batches of several runs."""

import numpy as np

from ..._runtime.checks import InputError
from ..core.interval import Flag, Interval
from ..one_run.quantiles.fquest import QuestDesign, quest_interval
from .inputs import SeveralRuns, checked_runs, require_each

_WARMUP_BATCHES = 25
_MAX_SURPLUS = 0.1  # losing more of the values to equal lengths would widen the interval over 5%
# The authors' numbers of batches in each run, by the least number of runs to which they apply.
_BATCH_COUNTS = {
    33: (1,),
    23: (2, 1),
    17: (3, 2, 1),
    10: (4, 3, 2, 1),
    5: (5, 4, 3, 2),
    4: (6, 5, 4, 3),
    3: (10, 8, 6, 4),
    2: (14, 11, 8, 5),
}


def firquest(x: SeveralRuns, p: float, *, level: float = 0.95) -> Interval:
    """FIRQUEST: an interval for a steady-state quantile, from independent runs of one length.

    Parameters
    ----------
    x : array_like or list of array_like
        Two or more runs of at least 50 values: an array of shape (..., runs, n), a DataFrame with a
        column for each, or a list. The method is made for continuous output, and for 50,000 or more
        values in all. If the lengths differ a little, the longer runs lose their start.
    p : float
        The quantile, between 0 and 1.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        `n` and `dropped` count the values of all runs. If a test fails with the fewest batches, the
        runs are flagged as too short, and the interval is a wider, heuristic one.

    Notes
    -----
    It is `fquest`, with three changes. Each run's warm-up is sought with 25 batches, and the
    longest is deleted from every run. The runs' batches are pooled, so each run has fewer: from 14
    down to 5 with two runs, and one with 33 or more. The heuristic interval is not adjusted for
    correlation.

    References
    ----------
    Lolos and others. Written from a second-hand statement of the steps. Accepting nearly equal
    lengths is simcover's addition.

    Examples
    --------
    >>> from simcover.estimators import firquest
    >>> from simcover.processes import AR1
    >>> runs = AR1(0.5).sample(5, 10_000, seed=1)
    >>> interval = firquest(runs, 0.9)
    >>> round(interval.low, 3), round(interval.high, 3)
    (1.259, 1.309)
    """
    runs = checked_runs(x, "firquest")
    counts = next(counts for fewest, counts in _BATCH_COUNTS.items() if runs.count >= fewest)
    design = QuestDesign(_WARMUP_BATCHES, counts, Flag.RUNS_TOO_SHORT)
    require_each(runs, design.min_length, "firquest")
    surplus = runs.lengths - runs.lengths.min()
    if surplus.sum() > _MAX_SURPLUS * runs.lengths.sum():
        raise InputError(
            f"firquest needs runs of nearly one length, but they have from {runs.lengths.min():,} "
            f"to {runs.lengths.max():,} values; leave out the short ones, or use another method"
        )
    equal = runs.without_first(surplus)
    values = np.asarray(equal.arranged(equal.values))
    return quest_interval(values, p, design, level, deleted=int(surplus.sum()))
