"""One measurement of one system, as runs: what the rows are, how they count, and why."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._runtime.checks import InputError
from ...estimators.auto.choice import guess_layout
from ...estimators.auto.cutting import end_to_end, from_time, without_first
from ...estimators.core.inputs import Floats
from ...estimators.entry import MethodEntry
from ...estimators.estimands import Estimand, Mean, TimeAverage
from ...estimators.runs import Layout, Runs
from ..options import Options
from .roles import Weighting


@dataclass(frozen=True)
class Measurement:
    name: str
    systems: dict[str, str]
    """The settings of its system."""
    labels: dict[str, str]
    """Which records of that system it is from."""
    rows: Runs
    """Every row counting once. Without a run column, all are one run."""
    run: str | None
    """The column that tells the runs apart."""
    run_labels: np.ndarray
    """Of each run; or, if `rows` is one run, the position of each value."""
    clock: str | None
    times: Floats | None
    weighting: Weighting | None
    """None where rows and time give the same answer."""
    stated: str | None
    """What the file's format says that the rows are."""
    remarks: tuple[str, ...]

    @property
    def title(self) -> str:
        return titled(self.name, self.systems | self.labels)

    @property
    def by_time(self) -> bool:
        return self.weighting is not None and self.weighting.by_time

    def reweighted(self) -> "Measurement":
        return replace(self, weighting=Weighting(not self.by_time, "for comparison"))


@dataclass(frozen=True)
class Arranged:
    runs: Runs
    kind: str
    reason: str
    removed: int
    """Values in the warm-up that the user gave."""
    whole: Runs
    """With that warm-up."""
    remarks: tuple[str, ...]

    def weighted(self, estimand: Estimand) -> Estimand:
        return TimeAverage() if estimand == Mean() and self.runs.times is not None else estimand


def titled(name: str, keys: dict[str, str]) -> str:
    settings = ", ".join(f"{column}={value}" for column, value in keys.items())
    return f"{name} [{settings}]" if keys else name


def arrange(measurement: Measurement, options: Options, method: MethodEntry | None) -> Arranged:
    """The runs that an interval is to be made from."""
    kind, reason = _kind(measurement, options, method)
    runs = measurement.rows
    remarks = list(measurement.remarks)
    if kind == "runs" and measurement.run is None:
        raise InputError("stacked runs need --by, the column that tells them apart")
    if kind == "runs" and runs.count < 2:
        raise InputError(f"at least 2 runs are needed, but column {measurement.run!r} shows 1")
    if measurement.by_time and kind != "replications":
        runs = replace(runs, times=measurement.times)
        reason += f"; each value holds until the next row, as {_why(measurement)}"
    elif measurement.weighting and kind != "replications":
        reason += f"; rows are not weighted by time, as {_why(measurement)}"
    if kind != "runs" and runs.layout is Layout.SEVERAL_RUNS:
        remarks.append(
            f"column {measurement.run!r} shows several runs, which were taken as one; see --by"
        )
    in_order = measurement.stated == "series" or measurement.clock is not None
    if kind == "replications" and in_order and not options.assume and method is None:
        remarks.append(
            "the rows follow each other in time, but are too few to allow for their correlation, "
            "so the interval may be too narrow"
        )
    if kind != "runs" and runs.layout is Layout.REPLICATIONS:
        runs = end_to_end(runs)
    kept = _without_warmup(runs, measurement, options)
    removed = len(runs.values) - len(kept.values)
    shape = _SHAPES[kind]
    return Arranged(shape(kept), kind, reason, removed, shape(runs), tuple(remarks))


def _as_replications(runs: Runs) -> Runs:
    return replace(runs, lengths=np.ones(len(runs.values), np.int64))


def _as_one_run(runs: Runs) -> Runs:
    return runs if runs.count == 1 else end_to_end(runs)


_SHAPES: dict[str, Callable[[Runs], Runs]] = {
    "replications": _as_replications,
    "long-run": _as_one_run,
    "runs": lambda runs: runs,
}


def _why(measurement: Measurement) -> str:
    return measurement.weighting.reason if measurement.weighting else ""


def _without_warmup(runs: Runs, measurement: Measurement, options: Options) -> Runs:
    if options.warmup_time is None:
        return without_first(runs, int(options.warmup or 0))
    if measurement.times is None:
        raise InputError("a warm-up on the clock needs a clock; name its column with --clock")
    return from_time(runs, measurement.times, options.warmup_time)


def _kind(
    measurement: Measurement, options: Options, method: MethodEntry | None
) -> tuple[str, str]:
    rows = measurement.rows
    if options.assume:
        return options.assume, "as asked"
    if measurement.run and (options.by is not None or rows.layout is Layout.SEVERAL_RUNS):
        return "runs", f"column {measurement.run!r} tells the runs apart"
    if measurement.by_time:
        return "long-run", f"column {measurement.clock!r} is a clock"
    if method:
        independent = method.takes is Layout.REPLICATIONS
        kind = "replications" if independent else "long-run"
        return kind, f"method {short_name(method)} is made for that"
    if measurement.run and rows.layout is Layout.REPLICATIONS:
        return "replications", f"column {measurement.run!r} numbers them"
    if measurement.stated == "replications":
        return "replications", "the file's format says so"
    guess = guess_layout(rows.values, measurement.clock, in_order=measurement.stated == "series")
    return guess.layout.value, guess.reason


def short_name(method: MethodEntry) -> str:
    return (*method.aliases, method.name)[0]
