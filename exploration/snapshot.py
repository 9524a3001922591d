"""The results of a procedure at one stage, and its precision goal."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_choice, check_int, check_level
from ..estimators.core.interval import PerSeries
from ..estimators.sequential.long_run import checked_goal
from .explorer import Explorer
from .intervals import Intervals, recommended_intervals, t_interval
from .models import Point, is_long_run, label
from .smoothing import Fit

MAX_GROWTH = 0.5
"""The most that a sample grows in one stage, since a small one says little of the size needed."""


class SnapshotRow(NamedTuple):
    """The interval for one response at one point."""

    parameters: Point
    response: str
    n: int
    estimate: float
    low: float
    high: float
    precise: bool
    se: float | None = None
    """The standard error, for independent replications."""
    selected: bool = False

    @property
    def has_varied(self) -> bool:
        """Whether the outputs differ. If they do not, a rare event may not have occurred yet."""
        return self.low < self.high


class PairedDifference(NamedTuple):
    """The paired interval for the mean of row `first` minus that of row `second`."""

    first: int
    second: int
    n: int
    estimate: float
    low: float
    high: float
    se: float
    level: float
    """The confidence level at the stage when the two were last compared."""


def row_labels(rows: Sequence[SnapshotRow]) -> list[str]:
    first = rows[0].parameters
    differing = {
        name for row in rows for name, value in row.parameters.items() if first.get(name) != value
    }
    return [
        label({name: value for name, value in row.parameters.items() if name in differing})
        or row.response
        for row in rows
    ]


@dataclass(frozen=True)
class Snapshot:
    """The results of a procedure at one stage.

    Attributes
    ----------
    rows : sequence of tuple
        A named tuple for each interval: ``parameters``, ``response``, ``n``, ``estimate``,
        ``low``, ``high``, ``precise``, ``se`` and ``selected``.
    message : str
        A sentence that describes the progress or the result.
    done : bool
        Whether this is the last stage.
    reached : bool
        Whether the goal was met within `max_replications`.
    fit : Fit or None
        The curve or surface in use.
    rejected : Fit or None
        The fit that failed its test at this stage.
    varied : sequence of str
        The parameters that vary in a fit.
    differences : sequence of tuple
        For a selection with common random numbers, the paired intervals that decide it: ``first``
        and ``second``, which index `rows`, and ``n``, ``estimate``, ``low``, ``high``, ``se`` and
        ``level``.
    tiers : sequence of list
        For a finished ranking, the rows' indices from best to worst, in groups whose own order is
        not resolved.
    notes : sequence of str
        Reasons not to trust the result, and advice.
    """

    rows: Sequence[SnapshotRow]
    message: str
    done: bool = False
    reached: bool = False
    fit: Fit | None = None
    rejected: Fit | None = None
    varied: Sequence[str] = ()
    differences: Sequence[PairedDifference] = ()
    tiers: Sequence[list[int]] = ()
    notes: Sequence[str] = ()

    @property
    def labels(self) -> list[str]:
        """A label for each row, made of the parameters that differ between the rows."""
        return row_labels(self.rows)


def difference_labels(snapshot: Snapshot) -> list[str]:
    labels = snapshot.labels
    return [f"{labels[pair.first]} minus {labels[pair.second]}" for pair in snapshot.differences]


@dataclass(frozen=True)
class Goal:
    relative: float
    absolute: float
    level: float
    initial: int
    cap: int
    paper_rules: bool = False

    @classmethod
    def of(
        cls,
        precision: float | None,
        half_width: float | None,
        level: float,
        initial: int,
        cap: int,
        paper_rules: bool = False,
    ) -> "Goal":
        initial = check_int("initial", initial, 6)
        cap = check_int("max_replications", cap, initial, 10**8)
        relative, absolute = checked_goal(precision, half_width)
        return cls(relative, absolute, check_level(level), initial, cap, bool(paper_rules))

    def half_width(self, estimate: PerSeries) -> PerSeries:
        """The half-width that meets the goal at each estimate."""
        return np.maximum(self.relative * abs(estimate), self.absolute)

    def met(self, estimate: PerSeries, half: PerSeries) -> PerSeries:
        """Whether each half-width meets the goal. Zero does not, as a rare event may be missing."""
        return (half > 0) & (half <= self.half_width(estimate))

    def grown(self, n: int, growth: float = 0.05) -> int:
        return min(self.cap, n + max(1, int(growth * n)))

    def grown_towards(self, n: int, target: int, growth: float = 0.05) -> int:
        """The size nearest to `target` that a growth from `growth` to `MAX_GROWTH` gives."""
        return max(self.grown(n, growth), min(target, self.grown(n, MAX_GROWTH)))

    def intervals(self, samples: Sequence[NDArray], edelman: bool = False) -> Intervals:
        """The recommended interval for each sample, or the paper's t interval.

        With `edelman`, the paper takes 5 degrees of freedom off after the first look.
        """
        table = np.empty((len(Intervals._fields), len(samples)))
        by_size = defaultdict(list)
        for i, sample in enumerate(samples):
            by_size[len(sample)].append(i)
        for n, group in by_size.items():
            if self.paper_rules:
                df = n - 6 if edelman and n > self.initial else n - 1
                table.T[group] = [t_interval(samples[i], self.level, df) for i in group]
            else:
                stacked = np.array([samples[i] for i in group])
                table[:, group] = recommended_intervals(stacked, self.level)
        return Intervals(*table)

    def rows(
        self, samples: Sequence[tuple[Point, str, NDArray]], edelman: bool = False
    ) -> list[SnapshotRow]:
        """Make a row of `intervals` from each point, response and sample."""
        found = self.intervals([values for *_, values in samples], edelman)
        precise = self.met(found.estimate, found.half_width).tolist()
        return [
            SnapshotRow(point, response, len(values), estimate, low, high, is_precise, se)
            for (point, response, values), (estimate, low, high, se), is_precise in zip(
                samples, np.transpose(found).tolist(), precise, strict=True
            )
        ]

    def row(self, point: Point, response: str, values: NDArray) -> SnapshotRow:
        """Make a row with a t interval, for a procedure that assumes normal outputs."""
        n = len(values)
        estimate, low, high, se = t_interval(values, self.level, n - 1)
        precise = bool(self.met(estimate, high - estimate))
        return SnapshotRow(point, response, n, estimate, low, high, precise, se)

    def shortfall(self, rows: Sequence[SnapshotRow]) -> str:
        """Explain why the goal was not reached within the largest sample size."""
        unmet = [row for row in rows if not row.precise]
        text = f"Goal not reached after {max(row.n for row in rows):,} observations."
        if any(not row.has_varied for row in unmet):
            text += (
                " A response shows no variation: it is constant, or an event too rare to have "
                "occurred."
            )
        if not self.absolute and any(row.low < 0 < row.high for row in unmet):
            text += (
                " A mean is near 0, where relative precision is out of reach: give an absolute "
                "half-width."
            )
        return text


def chosen_response(explorer: Explorer, response: str | None, point: Point) -> tuple[str, int]:
    """Find the name and position of the response that a selection or a fit uses."""
    if is_long_run(explorer.model):
        raise InputError("this goal needs independent replications; the model yields one long run")
    explorer.collect([point], [1])
    names = explorer.responses
    if response is None and len(names) > 1:
        raise InputError(f"the model has several responses; choose one of {', '.join(names)}")
    name = check_choice("response", response or next(iter(names)), names)
    return name, names.index(name)
