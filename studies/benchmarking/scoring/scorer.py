"""From the stored records of one level to the tables of a result, one record at a time."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....processes.streams import Streams
from ...engine import Store
from ..running.records import PLAIN, SIZE, Record
from ..running.tasks import Sheet
from .calibration import Calibration, Calibrator, Resamples, with_error
from .ideal import Yardstick
from .measures import Measured, Score, measure
from .result_tables import frame

CURVE_REPLICATIONS = 1000
ZIP_REPLICATIONS = 200


def score(sheets: Sequence[Sheet], store: Store, plugins: int) -> dict[str, pd.DataFrame]:
    """Each plug-in is compared with every other method; without one, the first baseline is."""
    scorer = _Scorer(max(1, plugins))
    for sheet in sheets:
        scorer.add(sheet, store)
    scorer.add_calibrated()
    return {name: frame(name, rows) for name, rows in scorer.rows.items()}


def coverage_function(curve: Sequence[Sheet], store: Store) -> pd.DataFrame:
    rows = []
    for sheet in curve:
        truth = sheet.scenario.truth
        for name in sheet.experiments:
            rows.append((name, sheet.level, *Score.of(sheet.read(name, store).covers(truth))))
    return frame("coverage_function", rows)


def first_intervals(sheet: Sheet, store: Store) -> pd.DataFrame:
    """A failure has no row."""
    rows = []
    for name in sheet.experiments:
        record = sheet.read(name, store).first(ZIP_REPLICATIONS)
        answers = record.fields[:SIZE].T.tolist()
        rows += [(name, number, *answers[number]) for number in np.flatnonzero(record.answered)]
    return frame("intervals", rows)


class _Scorer:
    def __init__(self, featured: int) -> None:
        self._featured = featured
        self._calibrations: dict[str, Calibration] = defaultdict(Calibration)
        names = "scores", "paired", "failures", "timings", "calibration", "calibrated"
        self.rows: dict[str, list] = {name: [] for name in (*names, "calibrated_differences")}

    def add(self, sheet: Sheet, store: Store) -> None:
        names = list(sheet.experiments)
        featured = {name: sheet.read(name, store) for name in names[: self._featured]}
        calibrator = _calibrator(sheet, featured[names[0]])
        kept = {
            name: measure(record, sheet.kind, calibrator.yardstick)
            for name, record in featured.items()
        }
        pairs: dict[str, list] = {name: [] for name in featured}
        for name in names:
            record = featured.get(name) or sheet.read(name, store)
            measured = kept.get(name) or measure(record, sheet.kind, calibrator.yardstick)
            self._add_method(sheet, name, record, measured)
            self._add_demand(sheet, name, record, calibrator)
            for own in kept.keys() - {name}:
                for what, difference in _differences(kept[own], measured).items():
                    pairs[own].append((sheet.scenario.name, own, name, what, *difference))
        self.rows["paired"] += [row for rows in pairs.values() for row in rows]

    def _add_method(self, sheet: Sheet, name: str, record: Record, measured: Measured) -> None:
        where = sheet.scenario
        design = where.name, where.label, where.n, where.precision
        for what, found in sorted(measured.scores.items()):
            self.rows["scores"].append((*design, name, what, *found))
        if name in sheet.timed:
            self.rows["timings"].append((where.name, name, record.seconds_each))
        self.rows["failures"] += [(name, where.name, *failure) for failure in record.failures]

    def _add_demand(self, sheet: Sheet, name: str, record: Record, calibrator: Calibrator) -> None:
        demand = calibrator.demand(record)
        self._calibrations[name].demands[sheet.scenario.name] = demand
        for what, found in demand.scores().items():
            self.rows["calibration"].append((sheet.scenario.name, name, what, *found))

    def add_calibrated(self) -> None:
        """Differences are between methods that entered the same scenarios."""
        found = self._calibrations
        widths = {name: calibration.width for name, calibration in found.items()}
        for name, calibration in found.items():
            stretch = with_error(calibration.stretch)
            self.rows["calibrated"].append((name, *with_error(widths[name]), *stretch))
        for own in list(found)[: self._featured]:
            for other in found:
                alike = found[own].demands.keys() == found[other].demands.keys()
                both_finite = np.isfinite([widths[own][0], widths[other][0]]).all()
                if own != other and alike and both_finite:
                    with np.errstate(invalid="ignore"):
                        difference = with_error(widths[own] - widths[other])
                    self.rows["calibrated_differences"].append((own, other, *difference))


def _calibrator(sheet: Sheet, record: Record) -> Calibrator:
    streams = Streams.of(1, sheet.seed, sheet.scenario.name).child("resamples")
    return Calibrator(
        sheet.kind,
        Yardstick(sheet.scenario, sheet.level, record.fields[PLAIN]),
        Resamples(len(record), next(streams.generators())),
    )


def _differences(own: Measured, other: Measured) -> dict[str, Score]:
    return {
        what: Score.of(values.astype(float) - other.paired[what])
        for what, values in own.paired.items()
    }
