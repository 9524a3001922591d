"""How much of a run's start to delete, and any interval on what is left."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._runtime.checks import InputError, check_float, check_int, check_level
from ..core.inputs import Floats, as_series, read_only, require_finite, require_length, unwrapped
from ..core.interval import Flag, Interval, PerSeries, flag_where, quietly
from ..core.series import Series
from ..core.stacking import IntervalCollector
from ..one_run.low_frequency.half_widths import BINS
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from .least_error import least_error_cuts
from .transient import bins_drift, starts_far


@dataclass(frozen=True)
class Truncation:
    """What a warm-up rule decided.

    Attributes
    ----------
    cut : int or ndarray
        How many values to delete from the start.
    settled : bool or ndarray
        False if the rule wanted more than half the run, which is then too short.
    """

    cut: PerSeries
    settled: PerSeries


def truncation_at(cuts: NDArray[np.int64], n: int) -> Truncation:
    """These cuts of runs of n values. A run has settled unless more than half of it is deleted."""
    return Truncation(unwrapped(cuts), unwrapped(np.asarray(2 * cuts <= n)))


def fixed_cut(x: ArrayLike, *, fraction: float = 0.1) -> Truncation:
    """Delete the same `fraction` of every run, rounded down to a whole number of values."""
    if check_float("fraction", fraction, below=1) < 0:
        raise InputError(f"fraction must be at least 0, not {fraction:g}")
    series = Series.of(x, minimum=1, method="fixed_cut")
    return truncation_at(np.full(series.shape, int(fraction * series.n)), series.n)


def mser(x: ArrayLike, *, batch_size: int = 5) -> Truncation:
    """MSER-5: the cut that minimises the standard error of what is kept.

    Parameters
    ----------
    x : array_like
        One run of at least 4 batches, along the last axis.
    batch_size : int
        How many values go into each mean.

    Returns
    -------
    Truncation
        How many values to delete, and whether the run has settled.

    Notes
    -----
    On batch means Z, it is the cut in the first half that minimises ``Σ (Z - mean)² / kept²`` over
    those kept. The last n mod `batch_size` values play no part in the choice.

    References
    ----------
    Written from a second-hand statement of the formula. Checked against kim-convergence.

    Examples
    --------
    >>> from simcover.estimators import mser
    >>> mser([9, 7, 5, 3, 1] + [0, 1] * 20)
    Truncation(cut=5, settled=True)
    """
    size = check_int("batch_size", batch_size)
    values = as_series(x)
    require_length(values, 4 * size, "mser")
    n = values.shape[-1]
    deleted, finite = least_error_cuts(read_only(values.reshape(-1, n)), size)
    if not finite:
        require_finite(values)
    deleted = deleted.reshape(values.shape[:-1])
    return Truncation(unwrapped(deleted * size), unwrapped(deleted < n // size // 2))


def confirmed_mser(x: ArrayLike) -> Truncation:
    """MSER-5's cut, if there is other evidence of a warm-up.

    Parameters
    ----------
    x : array_like
        One run that is long enough for `mean_interval`, along the last axis.

    Returns
    -------
    Truncation
        How many values to delete, and whether the run has settled.

    Notes
    -----
    The cut is made if the run drifts, or starts over two standard deviations from what is kept.
    MSER alone also deletes a steady run's early excursions, which costs coverage. If nothing varies
    after the cut, the start is taken for a rare event, and is kept. The rule is simcover's own.

    Examples
    --------
    >>> from simcover.estimators import confirmed_mser
    >>> from simcover.processes import AR1, WithTransient
    >>> confirmed_mser(WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0])
    Truncation(cut=830, settled=True)
    """
    series = Series.of(x, minimum=MINIMUM_LENGTH, method="confirmed_mser")
    found = mser(series.values)
    confirmed = bins_drift(series.bin_means(min(series.n, BINS)))
    for cut in np.unique(found.cut):
        same = found.cut == cut
        kept = Series.of(series.values[same, cut:], minimum=2, method="confirmed_mser")
        far = starts_far(series.values[same, :5], kept)
        confirmed[same] = (confirmed[same] | far) & ~kept.constant
    cuts = np.where(confirmed, found.cut, 0)
    return Truncation(series.shaped(cuts), series.shaped(found.settled | ~confirmed))


def cut_by_test(
    x: ArrayLike, test: Callable[[Floats], PerSeries], *, alpha: float = 0.05
) -> Truncation:
    """Delete a tenth of the run at a time, until a test finds no bias.

    Parameters
    ----------
    x : array_like
        One run of at least 10 values, and twice what `test` needs, along the last axis.
    test : callable
        Gives a p-value for each row of an array, as `schruben_test` does.
    alpha : float
        A p-value at or below this deletes another tenth.

    Returns
    -------
    Truncation
        At most half the run is deleted. One that still fails then has not settled.

    Examples
    --------
    >>> from simcover.estimators import cut_by_test, variance_ratio_test
    >>> from simcover.processes import AR1, WithTransient
    >>> x = WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0]
    >>> cut_by_test(x, variance_ratio_test)
    Truncation(cut=1200, settled=True)
    """
    alpha = check_level(alpha, "alpha")
    series = Series.of(x, minimum=10, method="cut_by_test")
    cut = np.zeros(len(series.values), np.int64)
    failing = np.ones(len(series.values), bool)
    for tenths in range(6):
        start = series.n * tenths // 10
        cut[failing] = start
        p_values = test(series.values[failing, start:])
        if np.isnan(p_values).any():
            raise InputError(f"the test gave NaN for a p-value, with {start} values deleted")
        failing[failing] = p_values <= alpha
        if not failing.any():
            break
    return Truncation(series.shaped(cut), series.shaped(~failing))


def after_warmup(
    x: ArrayLike,
    method: Callable[..., Interval],
    *,
    rule: Callable[[Floats], Truncation | ArrayLike] = mser,
    level: float = 0.95,
) -> Interval:
    """Any interval, on what a warm-up rule keeps.

    Parameters
    ----------
    x : array_like
        One run of at least twice what `method` needs, along the last axis.
    method : callable
        Called as ``method(kept, level=level)``, with runs in the rows of `kept`.
    rule : callable
        Gives the number of values to delete from one run, or a `Truncation`, as `mser` does.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        The method's own, with the cut added to `dropped`. A run that has not settled is flagged as
        drifting. No allowance is made for the cut having been chosen from the same data.

    Notes
    -----
    If `x` holds several runs, `rule` is tried on the first. A rule that answers with a number is
    then called on each of the others. Any other rule is called on all of `x`, and must give one cut
    for each run, as a `Truncation` or an array. A number above half the run means that the run has
    not settled.

    Examples
    --------
    >>> from simcover.estimators import after_warmup, batch_means
    >>> from simcover.processes import AR1, WithTransient
    >>> x = WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0]
    >>> interval = after_warmup(x, batch_means)
    >>> interval.dropped, round(interval.se, 3)
    (840, 0.046)
    >>> after_warmup(x, batch_means, rule=lambda run: len(run) // 4).dropped
    1000
    """
    values = as_series(x)
    truncation = _apply_rule(rule, values)
    rows = values.reshape(-1, values.shape[-1])
    cuts = np.ravel(truncation.cut)
    collector = IntervalCollector(values.shape[:-1])
    with quietly():
        for cut in np.unique(cuts):
            same = cuts == cut
            interval = method(rows[same, cut:], level=level)
            if not hasattr(interval, "estimate"):
                given = type(interval).__name__
                raise InputError(f"method must return an Interval, not a {given}")
            collector.record(same, interval, deleted=cut)
    return collector.interval(level, flag_where(np.logical_not(truncation.settled), Flag.DRIFTING))


def _apply_rule(rule: Callable[[Floats], Any], values: Floats) -> Truncation:
    """Any rule's answer for the runs in `values`, as a checked `Truncation`."""
    answer = _answer(rule, values)
    require_length(values, 1, "after_warmup")
    if hasattr(answer, "cut"):
        return Truncation(_checked_cuts(answer.cut, values.shape), answer.settled)
    return truncation_at(_checked_cuts(answer, values.shape), values.shape[-1])


def _answer(rule: Callable[[Floats], Any], values: Floats) -> Any:
    """A rule for one run may take a block without complaint, so it is tried on one run first."""
    if values.ndim == 1 or values.size == 0:
        return rule(values)
    runs = values.reshape(-1, values.shape[-1])
    try:
        first = rule(runs[0])
    except Exception:  # a rule that is written for blocks may refuse a single run
        answer = rule(values)
        if hasattr(answer, "cut") or np.size(answer) == len(runs):
            return answer
        raise
    if hasattr(first, "cut") or np.size(first) > 1:
        return rule(values)
    return [first] + [rule(run) for run in runs[1:]]


def _checked_cuts(answer: Any, shape: tuple[int, ...]) -> NDArray[np.int64]:
    *leading, n = shape
    cuts = np.ravel(np.array(answer, dtype=object))
    runs = math.prod(leading)
    if len(cuts) != runs:
        raise InputError(f"the rule must give one cut for each run, not {len(cuts)} for {runs}")
    name = f"the rule's cut of a run of {n:,} values"
    checked = [check_int(name, np.asarray(cut).tolist(), 0, n - 1) for cut in cuts]
    return np.reshape(checked, leading)
