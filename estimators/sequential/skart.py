"""Skart (Tafazzoli and Wilson), reconstructed: sequential batch means, adjusted for skewness."""

import math
from typing import NamedTuple

import numpy as np

from ..._runtime.checks import check_level
from ..._runtime.jit import inline, kernel
from ..core.inputs import Floats, read_only
from ..core.interval import Flag, Interval, PerSeries, flag_where, quietly
from ..core.kernels import frame_of, partial_sums
from ..core.stacking import IntervalCollector
from ..independent.beyond_t import willink_half_widths
from ..one_run.batches.n_skart import n_skart
from ..one_run.batches.spaced import (
    FIRST_BATCHES,
    MAX_BATCHES,
    MIN_BATCHES,
    adjusted_means,
    first_size,
    least_spacer,
    lengthened,
    uncut_batches,
)
from .long_run import checked_goal
from .replications import stopping_multipliers
from .supply import Source, Supply

# With the most batches, their size grows by a factor between these.
_MIN_GROWTH, _MAX_GROWTH = 1.05, 2.0
# Each cut rounds up, so undoing the cuts can give more batches than at first: 1,457 at the most.
_MAX_DF = 2 * FIRST_BATCHES

_willink_half_widths = inline(willink_half_widths)


class _Outcome(NamedTuple):
    """For one series, or with a value for each."""

    length: PerSeries
    """How many values it drew. If that is more than there are, the other fields mean nothing."""
    warmup: PerSeries
    mean: PerSeries
    half_width: PerSeries
    se: PerSeries


def skart(
    source: Source,
    *,
    precision: float | None = None,
    half_width: float | None = None,
    level: float = 0.95,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Skart, reconstructed: lengthen a run until its adjusted batch means meet the goal.

    Parameters
    ----------
    source : array_like, iterator or callable
        Recorded values (along the last axis), an iterator, or ``model(rng)``, which returns the
        next value. It needs at least 1,280.
    precision : float, optional
        The goal for the half-width, relative to the estimate's size.
    half_width : float, optional
        The goal for the half-width, in the data's units. Give either goal, or both to stop at the
        first that is met.
    level : float
        The confidence level.
    max_samples : int, optional
        The most values to use. By default all recorded ones, or a million from a model.
    seed : int, optional
        Seeds the Generator that a model is given.

    Returns
    -------
    Interval
        `dropped` counts the warm-up, and `n` every value drawn after it. If the values ran out
        first, `reached` is false, and the interval is that of `n_skart` on them all.

    Notes
    -----
    As in `n_skart`, batches are spaced and lengthened until their means pass von Neumann's test,
    and the first spacer is the warm-up. From k adjacent batch means, with variance S² and lag-1
    correlation φ, the half-width is the longer of `willink`'s two::

        H = max(G(t), -G(-t)) √((1 + φ) / (1 - φ) S² / k)

    While H exceeds the goal H*, k grows to ⌈(H / H*)² k⌉. Beyond 1,024 batches their size grows
    instead, by a factor between 1.05 and 2.

    References
    ----------
    Tafazzoli and Wilson. The paper was not at hand, so the steps are reconstructed from a statement
    of two unofficial programs. Three are doubtful: the batch size just after the warm-up, the
    bounds 1.05 and 2, and that S² is the variance of the unspaced means.

    Examples
    --------
    >>> from simcover.estimators import skart
    >>> result = skart(lambda rng: rng.exponential(), precision=0.05, seed=1)
    >>> result.n, result.reached
    (2048, True)
    """
    relative, absolute = checked_goal(precision, half_width)
    level = check_level(level)
    # A sample of n has n - 1 degrees of freedom, and the table is read by those.
    t_table = stopping_multipliers("t", level, initial=0, size=_MAX_DF + 1)[1:]
    supply = Supply(
        source, minimum=FIRST_BATCHES, method="skart", max_samples=max_samples, seed=seed
    )
    values = supply.take(FIRST_BATCHES if supply.is_live else supply.limit)
    while True:
        runs = np.ascontiguousarray(values.reshape(-1, values.shape[-1]))
        found = _Outcome(*_outcomes(read_only(runs), relative, absolute, t_table).T)
        # Recorded data were read whole; only a live source, which is one series, has more.
        values = supply.take(max(int(found.length[0]), runs.shape[1]))
        if values.shape[-1] == runs.shape[1]:
            return _interval(found, values, level)


def _interval(found: _Outcome, values: Floats, level: float) -> Interval:
    """Skart's interval where it stopped, and N-Skart's where the values ran out."""
    collector = IntervalCollector(values.shape[:-1])
    ran_out = found.length > values.shape[-1]
    length, warmup, mean, half, se = (field[~ran_out] for field in found)
    with np.errstate(over="ignore"):  # the collector refuses an infinite end, and says why
        stopped = Interval(mean, mean - half, mean + half, level, length - warmup, warmup, se=se)
    collector.record(~ran_out, stopped)
    if ran_out.any():
        unfinished = values.reshape(len(ran_out), -1)[ran_out]
        with quietly():
            collector.record(ran_out, n_skart(unfinished, level=level))
    return collector.interval(level, flag_where(ran_out, Flag.GOAL_NOT_REACHED))


@inline
def _read(run: Floats, length: int, sums: Floats) -> Floats:
    """Fill in the partial sums of the first `length` values, and return their frame.

    No later value has any effect, so a model and its recorded output give the same bits.
    """
    frame = np.empty((1, 3))
    frame[0, 0], frame[0, 1], frame[0, 2], _ = frame_of(run, 0, length)
    partial_sums(run[:length].reshape(1, length), frame, 0, sums)
    return frame[0]


@inline
def _needs(length: int) -> _Outcome:
    return _Outcome(float(length), 0.0, 0.0, 0.0, 0.0)


@inline
def _grown(size: int, batches: int, excess: float) -> tuple[int, int]:
    """The next size and number of batches, when the half-width is `excess` times its goal."""
    wanted = np.ceil(excess**2 * batches)
    if wanted <= MAX_BATCHES:
        return size, max(int(wanted), batches + 1)
    return math.ceil(size * min(max(wanted / MAX_BATCHES, _MIN_GROWTH), _MAX_GROWTH)), MAX_BATCHES


@inline
def _outcome(
    run: Floats, relative: float, absolute: float, t_table: Floats, sums: Floats, y: Floats
) -> _Outcome:
    """Apply the procedure to one run. `sums` and `y` are scratch space."""
    _read(run, FIRST_BATCHES, sums)
    size, batches, cuts = first_size(sums, FIRST_BATCHES, y), FIRST_BATCHES, 0
    while True:
        length = size * batches
        if length > len(run):
            return _needs(length)
        _read(run, length, sums)
        spacer, passed = least_spacer(sums, size, batches, y)
        if passed:
            break
        size, fewer = lengthened(size, batches)
        if fewer >= MIN_BATCHES:
            batches = fewer
            cuts += 1

    warmup = spacer * size
    batches = uncut_batches(batches, spacer, cuts)
    size = max(size, (length - warmup) // batches)
    while True:
        length = max(length, warmup + size * batches)
        if length > len(run):
            return _needs(length)
        inverse, anchor, offset = _read(run, length, sums)
        adjusted = adjusted_means(sums, warmup, size, batches, y)
        mean = (anchor + (offset + adjusted.mean)) / inverse
        se = math.sqrt(adjusted.variance / (size * batches)) / inverse
        half = se * max(_willink_half_widths(t_table[adjusted.df], adjusted.skew))
        goal = max(relative * abs(mean), absolute)
        if 0 < half <= goal:
            return _Outcome(float(length), float(warmup), mean, half, se)
        # Equal batch means say nothing of the variance, so they call for the most growth.
        size, batches = _grown(size, batches, half / goal if half > 0 else math.inf)


@kernel
def _outcomes(runs: Floats, relative: float, absolute: float, t_table: Floats) -> Floats:
    """For each run, a row with the fields of `_Outcome`."""
    outcomes = np.empty((len(runs), 5))
    sums = np.empty(runs.shape[1] + 1)
    y = np.empty(2 * _MAX_DF)
    for row in range(len(runs)):
        for field, value in enumerate(_outcome(runs[row], relative, absolute, t_table, sums, y)):
            outcomes[row, field] = value
    return outcomes
