"""From a table to its measurements, one for each column and system."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from ...estimators.core.inputs import Floats
from ...estimators.runs import Runs
from ..options import Note, Options
from . import names, roles
from .column_table import ColumnTable
from .groups import Group, divide
from .measurements import Measurement, titled
from .restarts import with_clock_in_order
from .roles import Roles, Weighting
from .tables import as_table


class Extraction:
    """Iterate over it for the measurements; with `constants`, also for those that never vary."""

    def __init__(self, data: Any, options: Options, note: Note, constants: bool = False) -> None:
        self.constants = constants
        table, self.hints = as_table(data)
        self.options = options
        self.note = note
        self.remarks = list(self.hints.warnings)
        for text in self.hints.notes:
            note(text)
        self.division = divide(ColumnTable.of(table), self.hints, options)
        self.sheet = self.division.sheet
        self.roles = self._roles()
        self.per = self._named(options.per)
        self.clock = self._clock()
        self.columns = self._columns()
        self._describe_division()

    def __iter__(self) -> Iterator[Measurement]:
        measure = self.division.measure
        groups = self.division.groups()
        if measure and self.options.column and not self._value_is_wanted():
            known = list(dict.fromkeys(group.keys[measure] for group in groups))
            wanted = [names.find(name, known, "measure") for name in self.options.column]
            groups = [group for name in wanted for group in groups if group.keys[measure] == name]
        for found in groups:
            group, remarks = self._in_order(found)
            for column in self.columns:
                if len(groups) > 1 and pd.isna(group.sheet[column]).all():
                    self.note(f"Skipped {titled(column, group.keys)} (empty).")
                else:
                    yield self._measurement(group, column, remarks)

    def _roles(self) -> Roles:
        division = self.division
        starts = division.group_starts if division.numbered else division.run_starts
        return Roles(self.sheet, starts, division.group_starts, division.numbered)

    def _named(self, name: str | None) -> str | None:
        return None if name is None else names.find(name, self.sheet.names)

    def _value_is_wanted(self) -> bool:
        return names.words(self.options.column[0]) == names.words(self.division.value or "")

    def _clock(self) -> str | None:
        if (given := self._named(self.options.clock)) is not None:
            self.sheet.labels(given)
            self.sheet.numbers(given, given)
            if not self.sheet.is_plain(given):
                raise InputError(f"column {given!r} must hold numbers or dates to be the clock")
            return given
        if len(self.sheet.names) == 1 or self.division.numbered:
            return None
        clock = self.hints.clock or self.roles.clock
        usable = clock and self.sheet.is_plain(clock) and np.isfinite(self.sheet[clock]).all()
        return clock if usable and clock not in self.options.column else None

    def _columns(self) -> list[str]:
        if self.division.value:
            return [self.division.value]
        if self.options.column:
            return [names.find(name, self.sheet.names) for name in self.options.column]
        columns = [name for name in self.sheet.names if name not in (*self.division.keys, self.per)]
        reasons = (
            {name: self._why_skipped(name) for name in columns} if len(self.sheet.names) > 1 else {}
        )
        measured = [name for name in columns if not reasons.get(name)]
        if not measured:
            last_resorts = roles.CONSTANT, roles.INFINITE, roles.FIXED_IN_RUNS
            measured = [name for name in columns if reasons[name] in last_resorts]
        if not measured:
            why = "; ".join(f"{name}: {reason}" for name, reason in reasons.items())
            raise InputError(f"no column holds measurements ({why}); name one with --column")
        kept = set(measured)
        self._report_skipped({name: why for name, why in reasons.items() if name not in kept})
        return measured

    def _why_skipped(self, name: str) -> str:
        if name == self.division.run:
            return "an identifier"
        if name == self.clock:
            return roles.CLOCK
        if name in self.hints.settings or name in self.hints.systems:
            return "a setting"
        if name in self.hints.diagnostics:
            return "the sampler's own"
        reason = self.roles.why_skipped(name)
        wanted = self.constants and reason == roles.CONSTANT and np.isfinite(self.sheet[name]).all()
        return "" if wanted else reason

    def _report_skipped(self, reasons: dict[str, str]) -> None:
        if self.sheet.index.name == "field":  # a transposed file never had this column
            reasons.pop("replication", None)
        for name, reason in reasons.items():
            if reason == roles.INFINITE:
                place = self.sheet.place(np.argmax(np.isinf(self.sheet[name])))
                reasons[name] = f"infinite at {place}"
            if reason == roles.FIXED_IN_RUNS:
                self.remarks.append(
                    f"column {name!r} is fixed within each run but differs between them; if it is "
                    "a setting, different systems were pooled: see --system"
                )
            if reason in (roles.CLOCK, roles.COUNTER) and self._may_be_swept(name):
                self.remarks.append(
                    f"column {name!r} only rises, and was taken for {reason}; if it is a setting, "
                    "different systems were pooled: see --system"
                )
        if reasons:
            self.note(f"Skipped {', '.join(f'{name} ({why})' for name, why in reasons.items())}.")

    def _may_be_swept(self, name: str) -> bool:
        stated = name in (self.hints.clock, self._named(self.options.clock))
        return not stated and self.roles.may_be_swept(name)

    def _describe_division(self) -> None:
        design = self.division.design
        found = [name for name in (*design.systems, *design.labels) if not self.options.system]
        if all(names.is_called(name, names.SYSTEM, names.LABEL) for name in found):
            advice = ""
        else:
            advice = "; if that only tells runs apart, give it to --by"
        if found:
            self.note(f"Split by {', '.join(found)}{advice}.")
        for name in design.pooled:
            self.remarks.append(
                f"rows with different values of {name!r} were pooled; to separate them, add "
                f"--system {name}"
            )

    def _in_order(self, group: Group) -> tuple[Group, list[str]]:
        if self.clock is None:
            return group, self.remarks
        sheet, starts, remark = with_clock_in_order(group.sheet, group.starts, self.clock)
        return replace(group, sheet=sheet, starts=starts), [*self.remarks, *filter(None, [remark])]

    def _measurement(self, group: Group, column: str, remarks: list[str]) -> Measurement:
        division = self.division
        name = group.keys[division.measure] if division.measure else column
        values = group.sheet.numbers(column, name)
        denominators = None if self.per is None else group.sheet.numbers(self.per, self.per)
        gaps = np.isnan(values) if denominators is None else np.isnan(values + denominators)
        remarks = [
            *remarks,
            *self._on_gaps(group.sheet, column, name, gaps),
            *self._on_period(name),
        ]
        kept = ~gaps if gaps.any() else slice(None)
        lengths = np.diff(group.starts, append=len(values))
        if gaps.any():
            lengths = np.add.reduceat(~gaps, group.starts, dtype=np.int64)
        if not lengths.any():
            raise InputError(f"column {name!r} is empty")
        if denominators is not None:
            denominators = denominators[kept]
        rows = Runs(values[kept], lengths[lengths > 0], None, denominators)
        times = None if self.clock is None else np.asarray(group.sheet[self.clock], float)[kept]
        return Measurement(
            name=name,
            systems={key: group.keys[key] for key in division.design.systems},
            labels={key: group.keys[key] for key in division.design.labels},
            rows=rows,
            run=division.run or (self.clock if len(group.starts) > 1 else None),
            run_labels=self._run_labels(group, lengths, gaps),
            clock=self.clock,
            times=times,
            weighting=self._weighting(group, column, name),
            stated=self.hints.rows,
            remarks=tuple(remarks),
        )

    def _run_labels(self, group: Group, lengths: np.ndarray, gaps: np.ndarray) -> np.ndarray:
        if len(group.starts) == 1:
            return np.flatnonzero(~gaps)
        if self.division.run is None:
            return np.flatnonzero(lengths)
        return np.asarray(group.sheet[self.division.run][group.starts[lengths > 0]])

    def _on_gaps(self, sheet: ColumnTable, column: str, name: str, gaps: np.ndarray) -> list[str]:
        if not gaps.any():
            return []
        first = int(np.argmax(gaps))
        place = sheet.place(first)
        # Beside longer columns, one that simply ends early is a shorter series and has no gap.
        ignored = {column, self.per, self.division.run, *self.division.keys}
        beside = any(other not in ignored for other in sheet.filled_to_the_end)
        if beside and first > 0 and gaps[first:].all():
            return [f"the column ends early, at {place}"]
        if self.options.missing == "drop":
            return [f"{gaps.sum():,} missing values were dropped, the first at {place}"]
        culprit = name if pd.isna(sheet[column][first]) else self.per
        raise InputError(
            f"{place}: column {culprit!r} has a gap (NaN or an empty cell); fill it, or give "
            "--missing drop (missing='drop' in Python) to leave gaps out"
        )

    def _on_period(self, name: str) -> list[str]:
        if name not in self.hints.periodic:
            return []
        low, high = self.hints.periodic[name]
        return [
            f"it is declared periodic, from {low:.6g} to {high:.6g}, so its plain mean or quantile "
            "misleads; analyse its sine and cosine"
        ]

    def _weighting(self, group: Group, column: str, name: str) -> Weighting | None:
        asked = self.options.weight
        if self.clock is None and asked == "time":
            raise InputError("weighting by time needs a clock; name its column with --clock")
        if self.clock is None or self.per is not None:
            return None
        if asked:
            return Weighting(asked == "time", "asked")
        if _is_even(group.sheet[self.clock][: np.append(group.starts, len(group.sheet))[1]]):
            return None
        if stated := self.hints.weights.get(name, self.hints.weight):
            return Weighting(stated == "time", "the file's format says")
        own = self.roles
        if self.division.measure:
            own = Roles(group.sheet, group.starts, group.starts[:1], numbered=False)
        return own.weighting(column, name)


def _is_even(times: Floats) -> bool:
    """Up to rounding in print, and to a short step at either end."""
    steps = np.diff(times[:20_000].astype(float))
    inner = steps[1:-1] if len(steps) > 10 else steps
    return len(inner) > 0 and np.ptp(inner) <= 0.02 * inner.max()
