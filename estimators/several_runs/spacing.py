"""Cutting, joining and binning the runs of one experiment, with or without times."""

import numpy as np

from ..core.inputs import Floats
from ..one_run.time_averages.steps import time_bins
from ..one_run.time_averages.warmup import from_time
from ..runs import Runs

_MOST_BINS = 1000


def bin_width(runs: list[Runs]) -> float:
    """The step at which runs are compared: one value, or a stretch of time."""
    if runs[0].times is None:
        return 1
    longest = max(runs, key=_extent)
    return _extent(longest) / min(len(longest.values) - 1, _MOST_BINS)


def equally_spaced(runs: list[Runs], width: float) -> list[Floats]:
    """Each run's values, or its time averages over whole bins of `width`."""
    return [_bin_averages(run, width) for run in runs]


def _bin_averages(run: Runs, width: float) -> Floats:
    if run.times is None:
        return run.values
    # The tolerance keeps the last bin of the run whose duration set the width.
    bins = int(run.times[-1] / width + 1e-6)
    if bins == 0:
        return np.empty(0)
    return time_bins(run.values, np.minimum(run.times, bins * width), bins)


def after(runs: list[Runs], start: float) -> list[Runs]:
    """Each run from position, or time, `start`, which becomes 0. Those that end sooner go."""
    return [_after(run, start) for run in runs if _extent(run) > start]


def _extent(run: Runs) -> float:
    return len(run.values) if run.times is None else run.times[-1]


def _after(run: Runs, start: float) -> Runs:
    if run.times is None:
        first = int(start)
        denominators = None if run.denominators is None else run.denominators[first:]
        return one_run(run.values[first:], denominators=denominators)
    values, times = from_time(run.values, run.times, start)
    return one_run(values, times - start)


def joined(runs: list[Runs]) -> Runs:
    """The runs end to end, as one. Each clock goes on from where the one before stopped."""
    values = np.concatenate([run.values for run in runs])
    if runs[0].times is not None:
        durations = np.concatenate([run.weights for run in runs])
        return one_run(values, times=np.append(0, np.cumsum(durations[:-1])))
    denominators = [run.denominators for run in runs if run.denominators is not None]
    return one_run(values, denominators=np.concatenate(denominators) if denominators else None)


def one_run(
    values: Floats, times: Floats | None = None, denominators: Floats | None = None
) -> Runs:
    """One run along the last axis, with what stands beside its values."""
    return Runs(values, np.array([values.shape[-1]]), times, denominators)
