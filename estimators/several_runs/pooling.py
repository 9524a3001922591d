"""Any one-run method, carried over to several runs; see docs/several-runs.md.

Without their warm-up, independent runs laid end to end are one long run, whose memory ends at each
seam. Its slowest movements are the differences between the runs, so these take over the interval
as the runs grow many.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._runtime.checks import confidence_level
from ..estimands import Estimand, Quantile, Ratio
from ..inputs import Floats
from ..interval import Flag, Interval, checked_interval, quietly
from ..recommended.mean import MINIMUM_LENGTH
from ..runs import Runs
from .common_warmup import Warmup, common_warmup
from .diagnostics import diagnose, one_is_stuck
from .spacing import after, bin_width, equally_spaced, joined
from .widening import exposure, widened

# Extreme values, which a quantile ignores, must not hide its warm-up.
_CLIPPED_SHARE = 0.005


class _Answer(NamedTuple):
    estimate: float
    low: float
    high: float
    dropped: int
    flags: int
    se: float | None


def pooled_interval(
    runs: list[Runs], estimand: Estimand, method: Callable[..., Interval], level: float
) -> Interval:
    """`method` on what follows the runs' common warm-up. Each experiment has its own."""
    level = confidence_level(level)
    shape = runs[0].values.shape[:-1]
    with quietly():
        answers = [
            _answer([run.experiment(place) for run in runs], estimand, method, level)
            for place in np.ndindex(shape)
        ]
    estimate, low, high, dropped, flags, se = (
        np.reshape(part, shape) for part in zip(*answers, strict=True)
    )
    n = _size(runs) - dropped
    known_se = None if answers[0].se is None else se
    return checked_interval(estimate, low, high, level, n, dropped, flags, known_se)


def _answer(
    runs: list[Runs], estimand: Estimand, method: Callable[..., Interval], level: float
) -> _Answer:
    width = bin_width(runs)
    warmup = common_warmup(equally_spaced(_levels(runs, estimand), width))
    kept = after(runs, warmup.cut * width)
    if _size(kept) < MINIMUM_LENGTH:  # step functions that all but stop changing
        kept = runs
        warmup = Warmup(0, settled=False)
    result = method(*estimand.arguments(joined(kept)), level=level)

    # The seams would hide a drift, or feign one: the warm-up's search is the judge of that.
    flags = Flag(result.flags) & ~(Flag.DRIFTING | Flag.TOO_SHORT)
    if result.flags & Flag.TOO_SHORT:
        flags |= Flag.RUNS_TOO_SHORT
    if not warmup.settled:
        flags |= Flag.DRIFTING
    flags |= diagnose(equally_spaced(_scores(kept, estimand, result.estimate), width))
    if one_is_stuck(equally_spaced(kept, width)):
        flags |= Flag.STUCK_RUN
    dropped = _size(runs) - _size(kept)
    result = widened(replace(result, dropped=dropped, flags=flags), kept, estimand)
    return _Answer(result.estimate, result.low, result.high, dropped, int(flags), result.se)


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
