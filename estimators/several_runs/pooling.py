"""Any one-run method, carried over to several runs; see docs/several-runs.md.

Without their warm-up, independent runs laid end to end are one long run, whose memory ends at each
seam. Its slowest movements are the differences between the runs, so these take over the interval
as the runs grow many.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import check_level
from ..core.inputs import Floats
from ..core.interval import Flag, Interval, checked_interval, quietly
from ..estimands import Estimand, Quantile, Ratio
from ..one_run.low_frequency.mean import MINIMUM_LENGTH
from ..runs import Runs
from .common_warmup import Warmup, common_warmups
from .diagnostics import diagnose, one_is_stuck
from .spacing import after, bin_width, equally_spaced, joined
from .stacking import each_interval
from .widening import exposure, widened

# Extreme values, which a quantile ignores, must not hide its warm-up.
_CLIPPED_SHARE = 0.005
_VALUES_AT_ONCE = 2**21


class _Trimmed(NamedTuple):
    """One experiment without its warm-up."""

    runs: list[Runs]
    dropped: int
    settled: bool
    width: float
    """The step at which its runs are compared."""


def pooled_interval(
    runs: list[Runs], estimand: Estimand, method: Callable[..., Interval], level: float
) -> Interval:
    """`method` on what follows the runs' common warm-up. Each experiment has its own."""
    level = check_level(level)
    shape = runs[0].values.shape[:-1]
    experiments = [[run.experiment(place) for run in runs] for place in np.ndindex(shape)]
    block = max(1, _VALUES_AT_ONCE // _size(runs))
    results = []
    with quietly():
        for start in range(0, len(experiments), block):
            results += _intervals(experiments[start : start + block], estimand, method, level)

    def field(name: str) -> NDArray:
        return np.reshape([getattr(result, name) for result in results], shape)

    dropped = field("dropped")
    se = None if results[0].se is None else field("se")
    estimate, low, high = map(field, ("estimate", "low", "high"))
    n = _size(runs) - dropped
    return checked_interval(estimate, low, high, level, n, dropped, field("flags"), se)


def _intervals(
    experiments: list[list[Runs]], estimand: Estimand, method: Callable[..., Interval], level: float
) -> list[Interval]:
    trimmed = _without_warmup(experiments, estimand)
    calls = [estimand.arguments(joined(kept.runs)) for kept in trimmed]
    results = each_interval(method, calls, level)
    scores = [
        equally_spaced(_scores(kept.runs, estimand, result.estimate), kept.width)
        for kept, result in zip(trimmed, results, strict=True)
    ]
    return [
        widened(_flagged(result, kept, diagnosis), kept.runs, estimand)
        for result, kept, diagnosis in zip(results, trimmed, diagnose(scores), strict=True)
    ]


def _without_warmup(experiments: list[list[Runs]], estimand: Estimand) -> list[_Trimmed]:
    widths = [bin_width(runs) for runs in experiments]
    levels = [_levels(runs, estimand) for runs in experiments]
    warmups = common_warmups(list(map(equally_spaced, levels, widths)))
    return list(map(_trimmed, experiments, warmups, widths))


def _trimmed(runs: list[Runs], warmup: Warmup, width: float) -> _Trimmed:
    kept = after(runs, warmup.cut * width) if warmup.cut else runs
    if _size(kept) < MINIMUM_LENGTH:  # step functions that all but stop changing
        return _Trimmed(runs, dropped=0, settled=False, width=width)
    return _Trimmed(kept, _size(runs) - _size(kept), warmup.settled, width)


def _flagged(result: Interval, kept: _Trimmed, diagnosis: Flag) -> Interval:
    """The joined runs' `result`, with the cut and the flags that belong to several runs."""
    # The seams would hide a drift, or feign one: the warm-up's search is the judge of that.
    flags = diagnosis | (Flag(result.flags) & ~(Flag.DRIFTING | Flag.TOO_SHORT))
    if result.flags & Flag.TOO_SHORT:
        flags |= Flag.RUNS_TOO_SHORT
    if not kept.settled:
        flags |= Flag.DRIFTING
    if one_is_stuck(equally_spaced(kept.runs, kept.width)):
        flags |= Flag.STUCK_RUN
    return replace(result, dropped=kept.dropped, flags=flags.value)


def _size(runs: list[Runs]) -> int:
    return sum(run.values.shape[-1] for run in runs)


def _levels(runs: list[Runs], estimand: Estimand) -> list[Runs]:
    """The values in which a warm-up that matters to `estimand` would show."""
    if isinstance(estimand, Ratio):
        return _scores(runs, estimand, _ratio_or_zero(joined(runs)))
    if isinstance(estimand, Quantile):
        late = np.concatenate([run.values[len(run.values) // 2 :] for run in runs])
        bounds = np.quantile(late, [_CLIPPED_SHARE, 1 - _CLIPPED_SHARE])
        return [run.with_values(np.clip(run.values, *bounds)) for run in runs]
    return runs


def _ratio_or_zero(whole: Runs) -> float:
    """Denominators that add up to 0 are left for the one-run method to refuse."""
    total = exposure(whole)
    return whole.values.sum() / total if total else 0.0


def _scores(runs: list[Runs], estimand: Estimand, estimate: float) -> list[Runs]:
    """Values whose mean errs as the estimate does."""

    def score(run: Runs) -> Floats:
        if isinstance(estimand, Quantile):
            return (run.values > estimate).astype(float)
        if run.denominators is not None:
            return run.values - estimate * run.denominators
        return run.values

    return [run.with_values(score(run)) for run in runs]
