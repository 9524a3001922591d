"""How far a method's intervals must grow to reach the level, and what their width then costs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ...tally import Estimate
from ..running.records import ESTIMATE, HIGH, LOW, SIZE, Record
from .ideal import FAILURE_PENALTY, IdealInterval
from .resamples import Resamples, bootstrap_estimate

MIN_COST = 1 / FAILURE_PENALTY  # or one scenario's intervals of no width would outweigh all others
_ROUNDING = 1e-9  # an interval that just meets its goal must not miss it by rounding


class ScenarioCalibration(NamedTuple):
    """One method's inflation factor, width and cost in one scenario: statistics of `Resamples`."""

    inflation: Floats
    width: Floats
    cost: Floats
    measures: dict[str, Estimate]

    def scores(self) -> dict[str, Estimate]:
        return {
            "stretch": bootstrap_estimate(self.inflation),
            "charged_width": bootstrap_estimate(self.width),
            **self.measures,
            "cost": bootstrap_estimate(self.cost),
        }


class MethodCalibration(dict[str, ScenarioCalibration]):
    """One method's calibration in each scenario that it applies to, by the scenario's name."""

    @property
    def inflation(self) -> Floats:
        """The smallest factor, at least 1, that brings every scenario to the nominal level."""
        return np.max([one.inflation for one in self.values()], axis=0).clip(min=1)

    @property
    def width(self) -> Floats:
        inflation = self.inflation
        mean_width = np.mean([one.width for one in self.values()], axis=0)
        return np.multiply(inflation, mean_width, out=inflation, where=np.isfinite(inflation))


@dataclass(frozen=True)
class Calibrator:
    """Calibrates each method's record of one scenario."""

    kind: str
    ideal: IdealInterval
    resamples: Resamples

    def calibrate(self, record: Record) -> ScenarioCalibration:
        if self.kind == "variance":
            record = self._normal_intervals(record)
        needed = required_inflation(record, self.ideal.truth)
        inflation = self.resamples.quantile(needed, self.ideal.level)
        charged = self._charged_sizes if self.kind == "sequential" else self._charged_widths
        width, measures = charged(record)
        if self.kind == "variance":
            measures["coverage"] = Estimate.of(record.covering(self.ideal.truth))
        return ScenarioCalibration(inflation, width, self._cost(record, width), measures)

    def _cost(self, record: Record, width: Floats) -> Floats:
        """Return w·max(1, k)², where k inflates the intervals about their midpoints."""
        needed = inflation_about_midpoints(record, self.ideal.truth)
        factor = self.resamples.quantile(needed, self.ideal.level).clip(min=1)
        # At an atom the ideal has no width, so no interval is narrower than the ideal.
        width = width.clip(min=MIN_COST if self.ideal.half_width else 1)
        with np.errstate(over="ignore"):
            return (width * factor**2).clip(max=FAILURE_PENALTY)

    def _charged_widths(self, record: Record) -> tuple[Floats, dict[str, Estimate]]:
        charged = _charged(record.half_widths / self.ideal.unit, record.bounded)
        width = self.resamples.mean(charged) / self._resampled_ideal
        return width, {"forfeited": Estimate.of(charged == FAILURE_PENALTY)}

    def _charged_sizes(self, record: Record) -> tuple[Floats, dict[str, Estimate]]:
        """An interval that meets its goal after r times the values needed is √r times too wide.

        A sample smaller than a known σ² would need gets no credit, since it must cost coverage.
        """
        met = meets_goal(record, self.ideal.scenario.precision or 0)
        sizes = self.ideal.relative_sizes(record.fields[SIZE])
        charged = _charged(np.sqrt(sizes), met)
        measures = {
            "forfeited": Estimate.of(charged == FAILURE_PENALTY),
            "goal_met": Estimate.of(met),
            "relative_size": Estimate.of(sizes),
        }
        return self.resamples.mean(charged).clip(min=1), measures

    def _normal_intervals(self, record: Record) -> Record:
        """An estimate of σ² is judged by the interval that it gives, Ȳ ± z·σ̂/√n."""
        plain = self.ideal.estimates
        half = self.ideal.z * np.sqrt(record.fields[ESTIMATE].clip(0) / record.fields[SIZE])
        fields = record.fields.copy()
        fields[ESTIMATE:SIZE] = plain, plain - half, plain + half
        return replace(record, fields=fields)

    @cached_property
    def _resampled_ideal(self) -> Floats | float:
        """Each resample's ideal half-width over the sample's, since the ideal is estimated too."""
        ideals = self.resamples.quantile(self.ideal.errors, self.ideal.level)
        return ideals / ideals[0] if ideals.all() else 1.0


def required_inflation(record: Record, truth: float) -> Floats:
    """Return the factor at which each interval just covers, if it grows about its estimate."""
    return _inflation_about(_centres(record), record, truth)


def inflation_about_midpoints(record: Record, truth: float) -> Floats:
    """Return |midpoint − truth| / half-width. An unbounded interval needs 1 if it covers."""
    with np.errstate(invalid="ignore"):
        needed = _inflation_about(_midpoints(record), record, truth)
    return np.where(record.bounded, needed, np.where(record.covering(truth), 1, np.inf))


def _inflation_about(centres: Floats, record: Record, truth: float) -> Floats:
    """No factor makes a failure cover, so its factor is infinite."""
    low, high = record.fields[LOW], record.fields[HIGH]
    half_widths = np.where(truth > centres, high - centres, centres - low)
    distances = np.abs(truth - centres)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        needed = np.where(distances == 0, 0, distances / half_widths)
    return np.where(record.answered, needed, np.inf)


def meets_goal(record: Record, precision: float) -> NDArray[np.bool_]:
    """Compare each half-width with the precision times the estimate, or Nadas's midpoint."""
    size = np.maximum(np.abs(_centres(record)), np.abs(_midpoints(record)))
    return record.bounded & (record.half_widths <= precision * size * (1 + _ROUNDING))


def _midpoints(record: Record) -> Floats:
    with np.errstate(invalid="ignore"):
        return (record.fields[LOW] + record.fields[HIGH]) / 2


def _centres(record: Record) -> Floats:
    return record.fields[ESTIMATE].clip(record.fields[LOW], record.fields[HIGH])


def _charged(widths: Floats, usable: NDArray[np.bool_]) -> Floats:
    """Give unusable answers the penalty, and cap the others at it, so failing never pays."""
    return np.where(usable, np.minimum(widths, FAILURE_PENALTY), FAILURE_PENALTY)
