"""The results of a procedure at one stage, and its precision goal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_choice, check_int, check_level
from ..estimators.core.inputs import read_only
from ..estimators.core.series import t_multiplier
from ..estimators.sequential.long_run import checked_goal
from ..estimators.sequential.stopping import mean_and_sd
from .explorer import Explorer
from .models import Point, is_long_run, label
from .smoothing import Fit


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
    """

    rows: Sequence[SnapshotRow]
    message: str
    done: bool = False
    reached: bool = False
    fit: Fit | None = None
    rejected: Fit | None = None
    varied: Sequence[str] = ()

    @property
    def labels(self) -> list[str]:
        """A label for each row, made of the parameters that differ between the rows."""
        return row_labels(self.rows)


@dataclass(frozen=True)
class Goal:
    relative: float
    absolute: float
    level: float
    initial: int
    cap: int

    @classmethod
    def of(
        cls, precision: float | None, half_width: float | None, level: float, initial: int, cap: int
    ) -> "Goal":
        initial = check_int("initial", initial, 6)
        cap = check_int("max_replications", cap, initial, 10**8)
        return cls(*checked_goal(precision, half_width), check_level(level), initial, cap)

    def met(self, estimate: float, half: float) -> bool:
        """Whether a half-width meets the goal. Zero does not, as a rare event may be missing."""
        return 0 < half <= max(self.relative * abs(estimate), self.absolute)

    def grown(self, n: int, growth: float = 0.05) -> int:
        return min(self.cap, n + max(1, int(growth * n)))

    def row(
        self, point: Point, response: str, values: NDArray, edelman: bool = False
    ) -> SnapshotRow:
        """Make a t interval. Edelman's rule takes 5 degrees of freedom off after the first look."""
        n = len(values)
        estimate, sd = mean_and_sd(read_only(np.ascontiguousarray(values)))
        df = n - 6 if edelman and n > self.initial else n - 1
        se = sd / math.sqrt(n)
        half = t_multiplier(self.level, df) * se
        precise = self.met(estimate, half)
        return SnapshotRow(
            point, response, n, estimate, estimate - half, estimate + half, precise, se
        )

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
