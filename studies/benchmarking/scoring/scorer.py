"""Turn the stored records of one level into the tables of a result, one record at a time."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ....processes.streams import Streams
from ...engine import Store
from ...tally import Estimate
from ..methods import Method
from ..running.precomputed import PrecomputedIntervals
from ..running.records import PLAIN, SIZE, Record
from ..running.tasks import ScenarioTask
from .calibration import Calibrator, MethodCalibration, Resamples, bootstrap_estimate
from .ideal import IdealInterval
from .measures import Measured, covering, measure
from .penalised import PenalisedWidths
from .ranking import is_ranked
from .result_tables import frame

CURVE_REPLICATIONS = 1000
ZIP_REPLICATIONS = 200
_SCORED_TABLES = (
    *("scores", "paired", "failures", "timings", "calibration", "calibrated"),
    *("calibrated_differences", "penalised", "penalised_differences"),
)


def score(
    tasks: Sequence[ScenarioTask], store: Store, audit: Mapping[str, str]
) -> dict[str, pd.DataFrame]:
    """Score every method, and pair each plug-in (or else the first baseline) with the others.

    `audit` maps each plug-in to the outcome of its audit.
    """
    scorer = _Scorer(max(1, len(audit)))
    for task in tasks:
        scorer.add(task, store)
    scorer.add_calibrated()
    scorer.add_penalised(tasks, audit)
    return {name: frame(name, rows) for name, rows in scorer.rows.items()}


def coverage_function(
    curve: Sequence[ScenarioTask], store: Store, asked: Sequence[float]
) -> tuple[pd.DataFrame, dict[str, list[float]]]:
    """Tabulate coverage by level. Return too the levels at which each method is left out.

    A method need not work at a level that was not `asked` for. It is left out there if it fails on
    a path that it answered at a level that was.
    """
    rows, left_out = [], defaultdict(list)
    references = [task for task in curve if task.level in asked]
    for task in curve:
        truth = task.scenario.truth
        for name in task.experiments:
            record = task.read(name, store)
            failed = ~record.answered
            elsewhere = (one.read(name, store).answered[failed].any() for one in references)
            if task.level not in asked and failed.any() and any(elsewhere):
                left_out[name].append(task.level)
            else:
                rows.append((name, task.level, *Estimate.of(covering(record, truth))))
    return frame("coverage_function", rows), dict(left_out)


def first_intervals(task: ScenarioTask, store: Store) -> pd.DataFrame:
    """Tabulate the intervals of the zip plot. A failure has no row."""
    rows = []
    for name in task.experiments:
        record = task.read(name, store).first(ZIP_REPLICATIONS)
        answers = record.fields[:SIZE].T.tolist()
        rows += [(name, number, *answers[number]) for number in np.flatnonzero(record.answered)]
    return frame("intervals", rows)


class _Scorer:
    def __init__(self, compared: int) -> None:
        self._compared = compared
        self._calibrations: dict[str, MethodCalibration] = defaultdict(MethodCalibration)
        self.rows: dict[str, list] = {name: [] for name in _SCORED_TABLES}

    def add(self, task: ScenarioTask, store: Store) -> None:
        names = list(task.experiments)
        compared = {name: task.read(name, store) for name in names[: self._compared]}
        calibrator = _calibrator(task, compared[names[0]])
        kept = {
            name: measure(record, task.kind, calibrator.ideal) for name, record in compared.items()
        }
        pairs: dict[str, list] = {name: [] for name in compared}
        for method, _ in task.methods:
            name = method.name
            record = compared.get(name) or task.read(name, store)
            measured = kept.get(name) or measure(record, task.kind, calibrator.ideal)
            self._add_method(task, method, record, measured)
            self._add_calibration(task, name, record, calibrator)
            for own in kept.keys() - {name}:
                for what, difference in _differences(kept[own], measured).items():
                    pairs[own].append((task.scenario.name, own, name, what, *difference))
        self.rows["paired"] += [row for rows in pairs.values() for row in rows]

    def _add_method(
        self, task: ScenarioTask, method: Method, record: Record, measured: Measured
    ) -> None:
        where, name = task.scenario, method.name
        design = where.name, where.label, where.n, where.precision
        for what, found in sorted(measured.scores.items()):
            self.rows["scores"].append((*design, name, what, *found))
        if not isinstance(method, PrecomputedIntervals):  # it did not run here
            self.rows["timings"].append((where.name, name, record.seconds_each))
        self.rows["failures"] += [(name, where.name, *failure) for failure in record.failures]

    def _add_calibration(
        self, task: ScenarioTask, name: str, record: Record, calibrator: Calibrator
    ) -> None:
        calibration = calibrator.calibrate(record)
        self._calibrations[name][task.scenario.name] = calibration
        for what, found in calibration.scores().items():
            self.rows["calibration"].append((task.scenario.name, name, what, *found))

    def add_calibrated(self) -> None:
        """Add calibrated widths, and their differences between methods of the same scenarios."""
        found = self._calibrations
        widths = {name: calibration.width for name, calibration in found.items()}
        for name, calibration in found.items():
            inflation = bootstrap_estimate(calibration.inflation)
            self.rows["calibrated"].append((name, *bootstrap_estimate(widths[name]), *inflation))
        for own, other in self._pairs():
            alike = found[own].keys() == found[other].keys()
            if alike and np.isfinite([widths[own][0], widths[other][0]]).all():
                with np.errstate(invalid="ignore"):
                    difference = bootstrap_estimate(widths[own] - widths[other])
                self.rows["calibrated_differences"].append((own, other, *difference))

    def add_penalised(self, tasks: Sequence[ScenarioTask], audit: Mapping[str, str]) -> None:
        """Add penalised widths, with the ranges of their ranks, and their differences."""
        costs = {
            name: {scenario: one.cost for scenario, one in calibration.items()}
            for name, calibration in self._calibrations.items()
        }
        processes = {task.scenario.name: task.scenario.label for task in tasks}
        rng = next(Streams.of(1, tasks[0].seed, "resampled processes").generators())
        widths = PenalisedWidths(costs, processes, rng)
        ranked = [
            name for name in costs if is_ranked(len(costs[name]), len(tasks), audit.get(name))
        ]
        self.rows["penalised"] += widths.rows(ranked)
        for own, other in self._pairs():
            if difference := widths.difference(own, other):
                self.rows["penalised_differences"].append((own, other, *difference))

    def _pairs(self) -> list[tuple[str, str]]:
        names = list(self._calibrations)
        return [(own, other) for own in names[: self._compared] for other in names if other != own]


def _calibrator(task: ScenarioTask, record: Record) -> Calibrator:
    streams = Streams.of(1, task.seed, task.scenario.name).child("resamples")
    return Calibrator(
        task.kind,
        IdealInterval(task.scenario, task.level, record.fields[PLAIN]),
        Resamples(len(record), next(streams.generators())),
    )


def _differences(own: Measured, other: Measured) -> dict[str, Estimate]:
    return {
        what: Estimate.of(values.astype(float) - other.paired[what])
        for what, values in own.paired.items()
    }
