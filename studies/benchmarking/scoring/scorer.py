"""Turn the stored records of one level into the tables of a result, one record at a time."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ...engine import Store
from ...tally import Estimate
from ..kinds import KINDS, DecisionKind
from ..kinds.kind import ScenarioRecords
from ..methods import Method
from ..running.precomputed import PrecomputedIntervals
from ..running.records import PLAIN, SIZE, Record
from ..running.tasks import ScenarioTask
from .calibration import MIN_COST, Calibrator, MethodCalibration
from .ideal import IdealInterval
from .measures import Measured, measure
from .ranking import is_ranked
from .resamples import Resamples, bootstrap_estimate
from .result_tables import frame
from .suite_means import SuiteMeans

CURVE_REPLICATIONS = 1000
ZIP_REPLICATIONS = 200

_Judge = Callable[[str, Record], dict[str, Estimate]]
"""Notes what ranks a method in one scenario, and returns any further scores."""


def score(
    tasks: Sequence[ScenarioTask], store: Store, audit: Mapping[str, str]
) -> dict[str, pd.DataFrame]:
    """Score every method, and pair each plug-in (or else the first baseline) with the others.

    `audit` maps each plug-in to the outcome of its audit.
    """
    kind = KINDS[tasks[0].kind]
    if isinstance(kind, DecisionKind):
        return _CriterionScorer(tasks, store, audit, kind).tables()
    return _WidthScorer(tasks, store, audit).tables()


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
                rows.append((name, task.level, *Estimate.of(record.covering(truth))))
    return frame("coverage_function", rows), dict(left_out)


def first_intervals(task: ScenarioTask, store: Store) -> pd.DataFrame:
    """Tabulate the intervals of the zip plot. A failure has no row."""
    rows = []
    for name in task.experiments:
        record = task.read(name, store).first(ZIP_REPLICATIONS)
        answers = record.fields[:SIZE].T.tolist()
        rows += [(name, number, *answers[number]) for number in np.flatnonzero(record.answered)]
    return frame("intervals", rows)


class _Scorer(ABC):
    """The tables of every kind. A subclass adds those that rank it."""

    def __init__(
        self, tasks: Sequence[ScenarioTask], store: Store, audit: Mapping[str, str]
    ) -> None:
        self._tasks = tasks
        self._store = store
        self._audit = audit
        self._compared = max(1, len(audit))
        self._applicable: dict[str, int] = defaultdict(int)
        self._rows: dict[str, list] = {
            name: [] for name in ("scores", "paired", "failures", "timings")
        }

    def tables(self) -> dict[str, pd.DataFrame]:
        for task in self._tasks:
            self._add(task)
        ranking = self._ranking_rows()
        return {name: frame(name, rows) for name, rows in (self._rows | ranking).items()}

    @abstractmethod
    def _judge(self, task: ScenarioTask, ideal: IdealInterval) -> _Judge: ...

    @abstractmethod
    def _ranking_rows(self) -> dict[str, list]:
        """Return the rows of each table that the ranking rests on."""

    def _add(self, task: ScenarioTask) -> None:
        names = list(task.experiments)
        compared = {name: task.read(name, self._store) for name in names[: self._compared]}
        ideal = IdealInterval(task.scenario, task.level, compared[names[0]].fields[PLAIN])
        judge = self._judge(task, ideal)
        kept = {name: measure(record, task.kind, ideal) for name, record in compared.items()}
        pairs: dict[str, list] = {name: [] for name in compared}
        for method, _ in task.methods:
            name = method.name
            record = compared.get(name) or task.read(name, self._store)
            measured = kept.get(name) or measure(record, task.kind, ideal)
            self._add_method(task, method, record, judge(name, record) | measured.scores)
            for own in kept.keys() - {name}:
                for what, difference in _differences(kept[own], measured).items():
                    pairs[own].append((task.scenario.name, own, name, what, *difference))
        self._rows["paired"] += [row for rows in pairs.values() for row in rows]

    def _add_method(
        self, task: ScenarioTask, method: Method, record: Record, scores: Mapping[str, Estimate]
    ) -> None:
        where, name = task.scenario, method.name
        self._applicable[name] += 1
        design = where.name, where.label, where.n, where.precision
        for what, found in sorted(scores.items()):
            self._rows["scores"].append((*design, name, what, *found))
        if not isinstance(method, PrecomputedIntervals):  # it did not run here
            self._rows["timings"].append((where.name, name, record.seconds_each))
        self._rows["failures"] += [(name, where.name, *failure) for failure in record.failures]

    def _ranked(self) -> list[str]:
        counts, total = self._applicable.items(), len(self._tasks)
        return [name for name, count in counts if is_ranked(count, total, self._audit.get(name))]

    def _pairs(self) -> list[tuple[str, str]]:
        names = list(self._applicable)
        return [(own, other) for own in names[: self._compared] for other in names if other != own]

    def _means(self, values: Mapping[str, Mapping[str, Floats]], is_cost: bool) -> SuiteMeans:
        scored = {scenario for own in values.values() for scenario in own}
        scenarios = [task.scenario for task in self._tasks if task.scenario.name in scored]
        rng = next(Streams.of(1, self._tasks[0].seed, "resampled processes").generators())
        return SuiteMeans(values, {one.name: one.label for one in scenarios}, rng, is_cost)

    def _differences_of(self, means: SuiteMeans) -> Iterator[tuple]:
        for own, other in self._pairs():
            if difference := means.difference(own, other):
                yield own, other, *difference


class _WidthScorer(_Scorer):
    """Ranks the methods that give intervals, by their penalised and their calibrated widths."""

    def __init__(
        self, tasks: Sequence[ScenarioTask], store: Store, audit: Mapping[str, str]
    ) -> None:
        super().__init__(tasks, store, audit)
        self._calibrations: dict[str, MethodCalibration] = defaultdict(MethodCalibration)
        self._rows["calibration"] = []

    def _judge(self, task: ScenarioTask, ideal: IdealInterval) -> _Judge:
        calibrator = Calibrator(task.kind, ideal, _resamples(task))

        def calibrate(name: str, record: Record) -> dict[str, Estimate]:
            calibration = calibrator.calibrate(record)
            self._calibrations[name][task.scenario.name] = calibration
            for what, found in calibration.scores().items():
                self._rows["calibration"].append((task.scenario.name, name, what, *found))
            return {}

        return calibrate

    def _ranking_rows(self) -> dict[str, list]:
        costs = {
            name: {scenario: one.cost for scenario, one in calibration.items()}
            for name, calibration in self._calibrations.items()
        }
        penalised = self._means(costs, is_cost=True)
        return {
            "calibrated": [
                (name, *bootstrap_estimate(one.width), *bootstrap_estimate(one.inflation))
                for name, one in self._calibrations.items()
            ],
            "calibrated_differences": list(self._calibrated_differences()),
            "penalised": list(penalised.rows(self._ranked())),
            "penalised_differences": list(self._differences_of(penalised)),
        }

    def _calibrated_differences(self) -> Iterator[tuple]:
        """Only methods that apply to the same scenarios can be compared."""
        found = self._calibrations
        widths = {name: calibration.width for name, calibration in found.items()}
        for own, other in self._pairs():
            alike = found[own].keys() == found[other].keys()
            if alike and np.isfinite([widths[own][0], widths[other][0]]).all():
                with np.errstate(invalid="ignore"):
                    difference = bootstrap_estimate(widths[own] - widths[other])
                yield own, other, *difference


class _CriterionScorer(_Scorer):
    """Ranks the methods that give a decision, by their kind's criterion."""

    def __init__(
        self,
        tasks: Sequence[ScenarioTask],
        store: Store,
        audit: Mapping[str, str],
        kind: DecisionKind,
    ) -> None:
        super().__init__(tasks, store, audit)
        self._kind = kind
        self._values: dict[str, dict[str, Floats]] = defaultdict(dict)

    def _judge(self, task: ScenarioTask, ideal: IdealInterval) -> _Judge:
        # These are made afresh, so that the resamples of earlier scenarios leave the memory.
        judge = self._kind.judge(self._records(task), list(map(self._records, self._tasks)))
        criterion = self._kind.criterion

        def estimates(name: str, record: Record) -> dict[str, Estimate]:
            found = judge(name, record)
            if criterion.measure in found:
                value = np.asarray(found[criterion.measure])
                floor = MIN_COST if criterion.is_cost else 0  # a logarithm needs more than 0
                self._values[name][task.scenario.name] = value.clip(floor)
            return {
                what: one if isinstance(one, Estimate) else bootstrap_estimate(one)
                for what, one in found.items()
            }

        return estimates

    def _records(self, task: ScenarioTask) -> ScenarioRecords:
        read = partial(task.read, store=self._store)
        references = partial(task.references, self._store)
        return ScenarioRecords(
            task.scenario, task.level, read, references, partial(_resamples, task)
        )

    def _ranking_rows(self) -> dict[str, list]:
        means = self._means(self._values, self._kind.criterion.is_cost)
        failing = self._failing_their_rate() if self._kind.criterion.needs_rate else set()
        leading = [name for name in self._ranked() if name not in failing]
        return {
            "ranking": list(means.rows(leading)),
            "ranking_differences": list(self._differences_of(means)),
        }

    def _failing_their_rate(self) -> set[str]:
        rate, level = self._kind.rate, self._tasks[0].level
        return {
            name
            for *_, name, what, value, se in self._rows["scores"]
            if what == rate.measure and rate.is_short(value, se, level)
        }


def _resamples(task: ScenarioTask) -> Resamples:
    streams = Streams.of(1, task.seed, task.scenario.name).child("resamples")
    return Resamples(task.replications, next(streams.generators()))


def _differences(own: Measured, other: Measured) -> dict[str, Estimate]:
    return {
        what: Estimate.of(values.astype(float) - other.paired[what])
        for what, values in own.paired.items()
    }
