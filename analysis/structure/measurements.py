"""One measurement of one system, as runs: what the rows are, how they count, and why."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from ...estimators.auto.decision import Question
from ...estimators.auto.dependence import evidence_of_a_run
from ...estimators.core.inputs import Floats
from ...estimators.entry import MethodEntry
from ...estimators.estimands import Estimand, TimeAverage
from ...estimators.one_run.low_frequency.mean import MINIMUM_LENGTH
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

    @property
    def in_time_order(self) -> bool:
        return self.stated == "series" or self.clock is not None

    def reweighted(self) -> "Measurement":
        return replace(self, weighting=Weighting(not self.by_time, "for comparison"))


class LayoutChoice(NamedTuple):
    """What a measurement's rows are taken for, and why."""

    layout: Layout
    reason: str


@dataclass(frozen=True)
class Arranged:
    """A measurement as the runs that an interval is made from."""

    runs: Runs
    """Without the warm-up that the user gave."""
    whole: Runs
    """With that warm-up."""
    layout: Layout
    reason: str
    remarks: tuple[str, ...]

    @property
    def removed(self) -> int:
        return len(self.whole.values) - len(self.runs.values)

    def question(
        self, estimand: Estimand, options: Options, method: MethodEntry | None = None
    ) -> Question:
        """What is asked of the runs. The mean of runs with times is their time average."""
        if estimand.is_plain_mean and self.runs.times is not None:
            estimand = TimeAverage()
        find_warmup = not options.warmup_is_given
        return Question(estimand, options.level, method, find_warmup, options.steady_state)


def titled(name: str, keys: dict[str, str]) -> str:
    return f"{name} [{settings_in_words(keys)}]" if keys else name


def settings_in_words(keys: dict[str, str]) -> str:
    return ", ".join(f"{column}={value}" for column, value in keys.items())


def choose_layouts(
    measurements: Sequence[Measurement],
    options: Options,
    method: MethodEntry | None = None,
    paired: bool = False,
) -> list[LayoutChoice]:
    """What the rows of each measurement are.

    Those that only their values can decide are decided together, so that the systems of a
    comparison are all long runs or all replications. Systems that are `paired` are replications.
    """
    stated = [_stated_layout(measurement, options, method) for measurement in measurements]
    bare = [own.rows for own, choice in zip(measurements, stated, strict=True) if choice is None]
    guess = _TOO_FEW
    if paired:
        guess = LayoutChoice(Layout.REPLICATIONS, "they are paired")
    elif bare and min(len(rows.values) for rows in bare) >= MINIMUM_LENGTH:
        guess = LayoutChoice(Layout.REPLICATIONS, "the values show no correlation")
        if evidence := evidence_of_a_run(bare):
            guess = LayoutChoice(Layout.ONE_RUN, str(evidence))
    return [choice or guess for choice in stated]


_TOO_FEW = LayoutChoice(Layout.REPLICATIONS, "there are too few values for a long run")


def _stated_layout(
    measurement: Measurement, options: Options, method: MethodEntry | None
) -> LayoutChoice | None:
    """What the arguments, the columns or the file's format say that the rows are."""
    rows = measurement.rows
    has_clock = LayoutChoice(Layout.ONE_RUN, f"column {measurement.clock!r} is a clock")
    if options.assume:
        return LayoutChoice(Layout(options.assume), "as asked")
    if measurement.run and (options.by is not None or rows.layout is Layout.SEVERAL_RUNS):
        return LayoutChoice(Layout.SEVERAL_RUNS, f"column {measurement.run!r} tells the runs apart")
    if measurement.by_time:
        return has_clock
    if method:
        layout = Layout.REPLICATIONS if method.takes is Layout.REPLICATIONS else Layout.ONE_RUN
        return LayoutChoice(layout, f"method {short_name(method)} assumes so")
    if measurement.run and rows.layout is Layout.REPLICATIONS:
        return LayoutChoice(Layout.REPLICATIONS, f"column {measurement.run!r} numbers them")
    if measurement.stated == "replications":
        return LayoutChoice(Layout.REPLICATIONS, "the file's format says so")
    if not measurement.in_time_order:
        return None
    if len(rows.values) < MINIMUM_LENGTH:
        return _TOO_FEW
    if measurement.clock:
        return has_clock
    return LayoutChoice(Layout.ONE_RUN, "the file's format holds a series")


def arrange(measurement: Measurement, choice: LayoutChoice, options: Options) -> Arranged:
    """The measurement's rows in the chosen layout, weighted, and without a given warm-up."""
    layout, reason = choice
    runs = measurement.rows
    remarks = list(measurement.remarks)
    stacked = layout is Layout.SEVERAL_RUNS
    if stacked and measurement.run is None:
        raise InputError(f"stacked runs need {argument('by')}, the column that tells them apart")
    if stacked and runs.count < 2:
        raise InputError(f"at least 2 runs are needed, but column {measurement.run!r} shows 1")
    if measurement.weighting and layout is not Layout.REPLICATIONS:
        how = "rows are not weighted by time"
        if measurement.by_time:
            runs = replace(runs, times=measurement.times)
            how = "each value holds until the next row"
        reason += f"; {how}, as {measurement.weighting.reason}"
    if not stacked and runs.layout is Layout.SEVERAL_RUNS:
        remarks.append(
            f"column {measurement.run!r} shows several runs, which were taken as one; "
            f"see {argument('by')}"
        )
    if choice is _TOO_FEW and measurement.in_time_order:
        remarks.append(
            "the rows follow each other in time, but are too few to allow for their correlation, "
            "so the interval may be too narrow"
        )
    if not stacked and runs.layout is Layout.REPLICATIONS:
        runs = runs.joined()  # so that a warm-up counts replications
    kept = _without_warmup(runs, measurement, options)
    return Arranged(
        _laid_out(kept, layout), _laid_out(runs, layout), layout, reason, tuple(remarks)
    )


def _laid_out(runs: Runs, layout: Layout) -> Runs:
    if layout is Layout.REPLICATIONS:
        return runs.as_replications()
    return runs.joined() if layout is Layout.ONE_RUN else runs


def _without_warmup(runs: Runs, measurement: Measurement, options: Options) -> Runs:
    if options.warmup_time is None:
        return runs.without_first(int(options.warmup or 0))
    if measurement.times is None:
        raise InputError(
            f"a warm-up on the clock needs a clock; name its column with {argument('clock')}"
        )
    return runs.from_time(measurement.times, options.warmup_time)


def short_name(method: MethodEntry) -> str:
    return (*method.aliases, method.name)[0]
