"""A table cut into its systems, with the rows of each run together."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._runtime.checks import InputError
from ..options import Options
from ..reading import Hints
from . import names
from .column_table import Codes, ColumnTable, codes_of, label_text, stretch_starts
from .design import Design, find_design
from .tables import run_column

MOST_GROUPS = 10_000


@dataclass(frozen=True)
class Group:
    keys: dict[str, str]
    """Its value in each column that splits the table."""
    sheet: ColumnTable
    starts: Codes
    """The first row of each run."""


@dataclass(frozen=True)
class Division:
    sheet: ColumnTable
    """Sorted by group, then by run."""
    run: str | None
    measure: str | None
    """In a long table, the column that names the measurement."""
    value: str | None
    design: Design
    group_starts: Codes
    run_starts: Codes

    @property
    def keys(self) -> list[str]:
        return _keys(self.design, self.measure)

    @property
    def numbered(self) -> bool:
        """Whether each row is a run of its own."""
        return self.run is not None and len(self.run_starts) == len(self.sheet)

    def groups(self) -> list[Group]:
        found = []
        ends = [*self.group_starts[1:], len(self.sheet)]
        for start, end in zip(self.group_starts, ends, strict=True):
            first, last = np.searchsorted(self.run_starts, [start, end])
            keys = {name: label_text(self.sheet[name][start]) for name in self.keys}
            part = (
                self.sheet if end - start == len(self.sheet) else self.sheet.take(slice(start, end))
            )
            found.append(Group(keys, part, self.run_starts[first:last] - start))
        return found


def divide(sheet: ColumnTable, hints: Hints, options: Options) -> Division:
    given = [names.find(name, sheet.names) for name in options.system]
    run = _run(sheet, hints, options, given)
    measure, value = _long_format(sheet, hints, given)
    stated = [name for name in hints.systems if name not in given and _varies(sheet, name)]
    known = [*given, *stated, *filter(None, [measure])]
    asked = [*options.column, *filter(None, [options.per, options.clock])]
    spared = {run, value, hints.clock, *known, *hints.systems, *hints.diagnostics}
    spared.update(names.find(name, sheet.names) for name in asked if not measure)
    design = find_design(sheet, run, known, spared - {None}, split=not given)
    stated_labels = [name for name in stated if names.is_called(name, names.LABEL)]
    design.systems[:0] = [name for name in (*given, *stated) if name not in stated_labels]
    design.systems[len(given) :] = sorted(design.systems[len(given) :], key=sheet.names.index)
    design.labels[:0] = stated_labels
    keys = _keys(design, measure)
    sheet = _gathered(sheet, keys, run)
    group_starts = _starts(sheet, keys)
    if len(group_starts) > MOST_GROUPS:
        raise InputError(f"{', '.join(map(repr, keys))} has over {MOST_GROUPS:,} different values")
    run_starts = _starts(sheet, [*keys, run]) if run else group_starts
    return Division(sheet, run, measure, value, design, group_starts, run_starts)


def _keys(design: Design, measure: str | None) -> list[str]:
    return [*design.systems, *design.labels, *filter(None, [measure])]


def _run(sheet: ColumnTable, hints: Hints, options: Options, systems: list[str]) -> str | None:
    if options.by is not None:
        run = names.find(options.by, sheet.names)
        if run in systems:
            raise InputError(f"column {run!r} cannot tell both the runs and the systems apart")
        return run
    run = hints.run or run_column(sheet.names)
    return None if run in systems else run


def _long_format(
    sheet: ColumnTable, hints: Hints, systems: list[str]
) -> tuple[str | None, str | None]:
    if hints.measure:
        return hints.measure, "value"
    measures = [name for name in sheet.names if names.is_called(name, names.MEASURE)]
    measures = [name for name in measures if sheet.is_text(name) and name not in systems]
    values = [name for name in sheet.names if names.is_called(name, names.VALUE)]
    return (measures[0], values[0]) if measures and values else (None, None)


def _varies(sheet: ColumnTable, name: str) -> bool:
    return bool(codes_of(sheet[name]).max() > 0)


def _starts(sheet: ColumnTable, keys: list[str]) -> Codes:
    return stretch_starts(*map(sheet.labels, keys)) if keys else np.zeros(1, np.int64)


def _gathered(sheet: ColumnTable, keys: list[str], run: str | None) -> ColumnTable:
    """With each group's rows together, and in it each run's, in order of first appearance."""
    fine = [*keys, run] if run else keys
    if not fine:
        return sheet
    starts = _starts(sheet, fine)
    group = _joint_codes([sheet.labels(name)[starts] for name in keys], len(starts))
    cell = _joint_codes([group, sheet.labels(fine[-1])[starts]], len(starts))
    if cell.max() == len(starts) - 1 and (np.diff(group) >= 0).all():
        return sheet
    sizes = np.diff(starts, append=len(sheet))
    rank = group * len(starts) + cell
    return sheet.take(np.argsort(np.repeat(rank, sizes), kind="stable"))


def _joint_codes(columns: list[Any], size: int) -> Codes:
    joint = np.zeros(size, np.int64)
    for cells in columns:
        joint = codes_of(joint * size + codes_of(cells))
    return joint
