"""Extract the measurements of a table: one for each measured column and each system."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from ...estimators.core.inputs import Floats
from ...estimators.runs import Runs
from ..options import Note, Options
from . import names, roles
from .column_table import ColumnTable
from .groups import Group, group_table
from .measurements import Measurement, titled
from .restarts import with_clock_in_order
from .roles import ColumnRoles, Weighting
from .tables import as_table

EVEN_STEP_TOLERANCE = 0.02  # relative to the largest step; times are rounded when they are printed
MAX_UNTRIMMED_STEPS = 10  # a shorter run has too few steps to ignore its first and last


class Extraction:
    """An iterable of a table's measurements. With `constants`, it includes constant columns."""

    def __init__(self, data: Any, options: Options, note: Note, constants: bool = False) -> None:
        self.constants = constants
        frame, self.hints = as_table(data)
        self.options = options
        self.note = note
        self.remarks = list(self.hints.warnings)
        for text in self.hints.notes:
            note(text)
        self.division = group_table(ColumnTable.of(frame), self.hints, options)
        self.table = self.division.table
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
                if len(groups) > 1 and pd.isna(group.table[column]).all():
                    self.note(f"Skipped {titled(column, group.keys)} (empty).")
                else:
                    yield self._measurement(group, column, remarks)

    def _roles(self) -> ColumnRoles:
        division = self.division
        starts = division.group_starts if division.one_row_per_run else division.run_starts
        return ColumnRoles(self.table, starts, division.group_starts, division.one_row_per_run)

    def _named(self, name: str | None) -> str | None:
        return None if name is None else names.find(name, self.table.names)

    def _value_is_wanted(self) -> bool:
        return names.words(self.options.column[0]) == names.words(self.division.value or "")

    def _clock(self) -> str | None:
        if (given := self._named(self.options.clock)) is not None:
            self.table.labels(given)
            self.table.numbers(given, given)
            if not self.table.is_numeric(given):
                raise InputError(f"column {given!r} must hold numbers or dates to be the clock")
            return given
        if len(self.table.names) == 1 or self.division.one_row_per_run:
            return None
        clock = self.hints.clock or self.roles.clock
        usable = clock and self.table.is_numeric(clock) and np.isfinite(self.table[clock]).all()
        return clock if usable and clock not in self.options.column else None

    def _columns(self) -> list[str]:
        if self.division.value:
            return [self.division.value]
        if self.options.column:
            return [names.find(name, self.table.names) for name in self.options.column]
        columns = [name for name in self.table.names if name not in (*self.division.keys, self.per)]
        reasons = (
            {name: self._why_skipped(name) for name in columns} if len(self.table.names) > 1 else {}
        )
        measured = [name for name in columns if not reasons.get(name)]
        if not measured:
            last_resorts = roles.CONSTANT, roles.INFINITE, roles.FIXED_IN_RUNS
            measured = [name for name in columns if reasons[name] in last_resorts]
        if not measured:
            why = "; ".join(f"{name}: {reason}" for name, reason in reasons.items())
            raise InputError(
                f"no column holds measurements ({why}); name one with {argument('column')}"
            )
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
            return "a sampler diagnostic"
        reason = self.roles.why_skipped(name)
        wanted = self.constants and reason == roles.CONSTANT and np.isfinite(self.table[name]).all()
        return "" if wanted else reason

    def _report_skipped(self, reasons: dict[str, str]) -> None:
        if self.table.index.name == "field":  # a transposed file never had this column
            reasons.pop("replication", None)
        for name, reason in reasons.items():
            if reason == roles.INFINITE:
                place = self.table.place(np.argmax(np.isinf(self.table[name])))
                reasons[name] = f"infinite at {place}"
            if reason == roles.FIXED_IN_RUNS:
                self._warn_of_pooling(name, "is fixed within each run but differs between them")
            if reason in (roles.CLOCK, roles.COUNTER) and self._may_be_design_factor(name):
                self._warn_of_pooling(name, f"only rises, and was taken for {reason}")
        if reasons:
            self.note(f"Skipped {', '.join(f'{name} ({why})' for name, why in reasons.items())}.")

    def _warn_of_pooling(self, name: str, evidence: str) -> None:
        self.remarks.append(
            f"column {name!r} {evidence}; if it is a setting, different systems were pooled: "
            f"add {argument('system', name)}"
        )

    def _may_be_design_factor(self, name: str) -> bool:
        stated = name in (self.hints.clock, self._named(self.options.clock))
        return not stated and self.roles.may_be_design_factor(name)

    def _describe_division(self) -> None:
        design = self.division.design
        found = [name for name in (*design.systems, *design.labels) if not self.options.system]
        if all(names.is_called(name, names.SYSTEM, names.LABEL) for name in found):
            advice = ""
        else:
            advice = f"; if a column only tells runs apart, name it with {argument('by')} instead"
        if found:
            self.note(f"Split by {', '.join(found)}{advice}.")
        for name in design.pooled:
            self.remarks.append(
                f"rows with different values of {name!r} were pooled; to separate them, add "
                f"{argument('system', name)}"
            )

    def _in_order(self, group: Group) -> tuple[Group, list[str]]:
        if self.clock is None:
            return group, self.remarks
        table, starts, remark = with_clock_in_order(group.table, group.starts, self.clock)
        return replace(group, table=table, starts=starts), [*self.remarks, *filter(None, [remark])]

    def _measurement(self, group: Group, column: str, remarks: list[str]) -> Measurement:
        division = self.division
        name = group.keys[division.measure] if division.measure else column
        values = group.table.numbers(column, name)
        denominators = None if self.per is None else group.table.numbers(self.per, self.per)
        missing = np.isnan(values) if denominators is None else np.isnan(values + denominators)
        remarks = [
            *remarks,
            *self._missing_value_warnings(group.table, column, name, missing),
            *self._periodicity_warnings(name),
        ]
        kept = ~missing if missing.any() else slice(None)
        lengths = np.diff(group.starts, append=len(values))
        if missing.any():
            lengths = np.add.reduceat(~missing, group.starts, dtype=np.int64)
        if not lengths.any():
            raise InputError(f"column {name!r} is empty")
        if denominators is not None:
            denominators = denominators[kept]
        rows = Runs(values[kept], lengths[lengths > 0], None, denominators)
        times = None if self.clock is None else np.asarray(group.table[self.clock], float)[kept]
        return Measurement(
            name=name,
            systems={key: group.keys[key] for key in division.design.systems},
            labels={key: group.keys[key] for key in division.design.labels},
            rows=rows,
            run=division.run or (self.clock if len(group.starts) > 1 else None),
            run_labels=self._run_labels(group, lengths, missing),
            clock=self.clock,
            times=times,
            weighting=self._weighting(group, column, name),
            stated=self.hints.rows,
            remarks=tuple(remarks),
        )

    def _run_labels(self, group: Group, lengths: np.ndarray, missing: np.ndarray) -> np.ndarray:
        if len(group.starts) == 1:
            return np.flatnonzero(~missing)
        if self.division.run is None:
            return np.flatnonzero(lengths)
        return np.asarray(group.table[self.division.run][group.starts[lengths > 0]])

    def _missing_value_warnings(
        self, table: ColumnTable, column: str, name: str, missing: np.ndarray
    ) -> list[str]:
        if not missing.any():
            return []
        first = int(np.argmax(missing))
        place = table.place(first)
        # A column that ends before the others is a shorter series, and no value is missing.
        ignored = {column, self.per, self.division.run, *self.division.keys}
        beside = any(other not in ignored for other in table.filled_to_the_end)
        if beside and first > 0 and missing[first:].all():
            return [f"the column ends early, at {place}"]
        if self.options.missing == "drop":
            return [f"{missing.sum():,} missing values were dropped, the first at {place}"]
        incomplete = name if pd.isna(table[column][first]) else self.per
        raise InputError(
            f"{place}: column {incomplete!r} has a missing value (NaN or an empty cell); fill it, "
            f"or give {argument('missing', 'drop')} to leave missing values out"
        )

    def _periodicity_warnings(self, name: str) -> list[str]:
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
            raise InputError(
                f"weighting by time needs a clock; name its column with {argument('clock')}"
            )
        if self.clock is None or self.per is not None:
            return None
        if asked:
            return Weighting(asked == "time", "asked")
        first_run_end = np.append(group.starts, len(group.table))[1]
        if _is_evenly_spaced(group.table[self.clock][:first_run_end]):
            return None
        if stated := self.hints.weights.get(name, self.hints.weight):
            return Weighting(stated == "time", "the file's format says")
        own = self.roles
        if self.division.measure:
            own = ColumnRoles(group.table, group.starts, group.starts[:1], one_row_per_run=False)
        return own.weighting(column, name)


def _is_evenly_spaced(times: Floats) -> bool:
    """Whether the steps are equal, apart from rounding and from the first and last step."""
    steps = np.diff(times[: roles.SAMPLED_ROWS].astype(float))
    inner = steps[1:-1] if len(steps) > MAX_UNTRIMMED_STEPS else steps
    return len(inner) > 0 and np.ptp(inner) <= EVEN_STEP_TOLERANCE * inner.max()
