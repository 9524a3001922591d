"""Calibrated width: how wide a method's intervals are once stretched until they can be trusted."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ..running.records import ESTIMATE, HIGH, LOW, SIZE, Record
from .ideal import FORFEIT, Yardstick
from .measures import Score

RESAMPLES = 200
_MOST_GROUPS = 1000


class Resamples:
    """Each statistic comes as an array: its value in the sample, then in every resample.

    Many replications are resampled in groups, so that the cost stays that of reading them.
    """

    def __init__(self, replications: int, rng: np.random.Generator) -> None:
        groups = min(replications, _MOST_GROUPS)
        drawn = rng.integers(groups, size=(RESAMPLES, groups))
        counts = [np.bincount(one, minlength=groups) for one in drawn]
        self._weights = np.column_stack([np.ones(groups), *counts])
        self._group = np.arange(replications) % groups
        self._sizes = self._totals(np.ones(replications))

    def mean(self, values: Floats) -> Floats:
        return self._totals(values) / self._sizes

    def quantile(self, values: Floats, p: float) -> Floats:
        """The least value with a share `p` at or below it. Values may be infinite."""
        n = len(values)
        reach = 6 * math.sqrt(n * p * (1 - p)) + 5  # no resample's quantile lies more ranks away
        first = max(0, int(p * n - reach))
        order = np.argsort(values)
        near = order[first : int(p * n + reach)]
        below = np.zeros(n)
        below[order[:first]] = 1
        counts = self._totals(below) + self._weights[self._group[near]].cumsum(axis=0)
        ranks = (counts < p * self._sizes - 1e-6).sum(axis=0)
        return values[near[np.minimum(ranks, len(near) - 1)]]

    def _totals(self, values: Floats) -> Floats:
        return np.dot(np.bincount(self._group, values), self._weights)


def with_error(statistic: Floats) -> tuple[float, float]:
    """The sample's value and its standard error, which is infinite if any resample's value is."""
    finite = np.isfinite(statistic).all()
    return float(statistic[0]), float(statistic[1:].std(ddof=1)) if finite else math.inf


_ROUNDING = 1e-9


class Demand(NamedTuple):
    """What one scenario asks of one method. The arrays are statistics of `Resamples`."""

    stretch: Floats
    width: Floats
    shares: dict[str, Score]

    def scores(self) -> dict[str, Score]:
        return {
            "stretch": Score(*with_error(self.stretch)),
            "charged_width": Score(*with_error(self.width)),
            **self.shares,
        }


@dataclass
class Calibration:
    """One method, over the scenarios that it entered."""

    demands: dict[str, Demand] = field(default_factory=dict)

    @property
    def stretch(self) -> Floats:
        """The least factor, at least 1, that brings every scenario to the nominal level."""
        return np.max([one.stretch for one in self.demands.values()], axis=0).clip(min=1)

    @property
    def width(self) -> Floats:
        stretch = self.stretch
        mean_width = np.mean([one.width for one in self.demands.values()], axis=0)
        return np.multiply(stretch, mean_width, out=stretch, where=np.isfinite(stretch))


@dataclass(frozen=True)
class Calibrator:
    """For one scenario."""

    kind: str
    yardstick: Yardstick
    resamples: Resamples

    def demand(self, record: Record) -> Demand:
        if self.kind == "variance":
            record = self._normal_intervals(record)
        needed = stretches_needed(record, self.yardstick.truth)
        stretch = self.resamples.quantile(needed, self.yardstick.level)
        if self.kind == "sequential":
            return self._sequential_demand(record, stretch)
        charged = _charged(record.half_widths / self.yardstick.unit, record.bounded)
        width = self.resamples.mean(charged) / self._error_of_ideal
        return Demand(stretch, width, {"forfeited": Score.of(charged == FORFEIT)})

    def _sequential_demand(self, record: Record, stretch: Floats) -> Demand:
        """An interval that meets its goal after r times the values needed is √r times too wide.

        Taking fewer than a known σ² would need earns nothing, since it must cost coverage.
        """
        met = meets_goal(record, self.yardstick.scenario.precision or 0)
        sizes = self.yardstick.relative_sizes(record.fields[SIZE])
        charged = _charged(np.sqrt(sizes), met)
        shares = {
            "forfeited": Score.of(charged == FORFEIT),
            "goal_met": Score.of(met),
            "relative_size": Score.of(sizes),
        }
        return Demand(stretch, self.resamples.mean(charged).clip(min=1), shares)

    def _normal_intervals(self, record: Record) -> Record:
        """An estimate of σ² is judged by the interval that it gives, Ȳ ± z·σ̂/√n."""
        plain = self.yardstick.plain
        half = self.yardstick.z * np.sqrt(record.fields[ESTIMATE].clip(0) / record.fields[SIZE])
        fields = record.fields.copy()
        fields[ESTIMATE:SIZE] = plain, plain - half, plain + half
        return replace(record, fields=fields)

    @cached_property
    def _error_of_ideal(self) -> Floats | float:
        """The ideal half-width is itself an estimate: each resample's, over the sample's."""
        ideals = self.resamples.quantile(self.yardstick.errors, self.yardstick.level)
        return ideals / ideals[0] if ideals.all() else 1.0


def stretches_needed(record: Record, truth: float) -> Floats:
    """By how much each interval must grow about its estimate to cover; a failure never does."""
    centres = _centres(record)
    arms = np.where(truth > centres, record.fields[HIGH] - centres, centres - record.fields[LOW])
    distances = np.abs(truth - centres)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        needed = np.where(distances == 0, 0, distances / arms)
    return np.where(record.answered, needed, np.inf)


def meets_goal(record: Record, precision: float) -> NDArray[np.bool_]:
    """The half-width is within the precision of the estimate or, as Nadas has it, the midpoint."""
    with np.errstate(invalid="ignore"):
        midpoints = (record.fields[LOW] + record.fields[HIGH]) / 2
    size = np.maximum(np.abs(_centres(record)), np.abs(midpoints))
    return record.bounded & (record.half_widths <= precision * size * (1 + _ROUNDING))


def _centres(record: Record) -> Floats:
    return record.fields[ESTIMATE].clip(record.fields[LOW], record.fields[HIGH])


def _charged(widths: Floats, usable: NDArray[np.bool_]) -> Floats:
    """No answer is charged more than the lack of one, so giving up never pays."""
    return np.where(usable, np.minimum(widths, FORFEIT), FORFEIT)
