"""Sort the rows of a table into groups, one for each system, and into runs within each group."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._runtime.checks import InputError
from ..options import Options
from ..reading import Hints
from . import names
from .column_table import Codes, ColumnTable, block_starts, codes_of, label_text
from .design import ExperimentalDesign, find_design
from .tables import run_column

MAX_GROUPS = 10_000  # each group gets its own analysis, so a wrong column would take too long


@dataclass(frozen=True)
class Group:
    keys: dict[str, str]
    """The group's value in each column that splits the table."""
    table: ColumnTable
    starts: Codes
    """The first row of each run."""


@dataclass(frozen=True)
class GroupedTable:
    table: ColumnTable
    """The rows, sorted by group and then by run."""
    run: str | None
    measure: str | None
    """In a long table, the column that names the measurement."""
    value: str | None
    design: ExperimentalDesign
    group_starts: Codes
    run_starts: Codes

    @property
    def keys(self) -> list[str]:
        return _keys(self.design, self.measure)

    @property
    def one_row_per_run(self) -> bool:
        return self.run is not None and len(self.run_starts) == len(self.table)

    def groups(self) -> list[Group]:
        found = []
        ends = [*self.group_starts[1:], len(self.table)]
        for start, end in zip(self.group_starts, ends, strict=True):
            first, last = np.searchsorted(self.run_starts, [start, end])
            keys = {name: label_text(self.table[name][start]) for name in self.keys}
            is_whole = end - start == len(self.table)
            part = self.table if is_whole else self.table.take(slice(start, end))
            found.append(Group(keys, part, self.run_starts[first:last] - start))
        return found


def group_table(table: ColumnTable, hints: Hints, options: Options) -> GroupedTable:
    given = [names.find(name, table.names) for name in options.system]
    run = _run(table, hints, options, given)
    measure, value = _long_format(table, hints, given)
    stated = [name for name in hints.systems if name not in given and _varies(table, name)]
    known = [*given, *stated, *filter(None, [measure])]
    asked = [*options.column, *filter(None, [options.per, options.clock])]
    excluded = {run, value, hints.clock, *known, *hints.systems, *hints.diagnostics}
    excluded.update(names.find(name, table.names) for name in asked if not measure)
    design = find_design(table, run, known, excluded - {None}, split=not given)
    stated_labels = [name for name in stated if names.is_called(name, names.LABEL)]
    design.systems[:0] = [name for name in (*given, *stated) if name not in stated_labels]
    design.systems[len(given) :] = sorted(design.systems[len(given) :], key=table.names.index)
    design.labels[:0] = stated_labels
    keys = _keys(design, measure)
    table = _sorted_by_group(table, keys, run)
    group_starts = _starts(table, keys)
    if len(group_starts) > MAX_GROUPS:
        raise InputError(f"{', '.join(map(repr, keys))} has over {MAX_GROUPS:,} different values")
    run_starts = _starts(table, [*keys, run]) if run else group_starts
    return GroupedTable(table, run, measure, value, design, group_starts, run_starts)


def _keys(design: ExperimentalDesign, measure: str | None) -> list[str]:
    return [*design.systems, *design.labels, *filter(None, [measure])]


def _run(table: ColumnTable, hints: Hints, options: Options, systems: list[str]) -> str | None:
    if options.by is not None:
        run = names.find(options.by, table.names)
        if run in systems:
            raise InputError(f"column {run!r} cannot tell both the runs and the systems apart")
        return run
    run = hints.run or run_column(table.names)
    return None if run in systems else run


def _long_format(
    table: ColumnTable, hints: Hints, systems: list[str]
) -> tuple[str | None, str | None]:
    if hints.measure:
        return hints.measure, "value"
    measures = [name for name in table.names if names.is_called(name, names.MEASURE)]
    measures = [name for name in measures if table.is_text(name) and name not in systems]
    values = [name for name in table.names if names.is_called(name, names.VALUE)]
    return (measures[0], values[0]) if measures and values else (None, None)


def _varies(table: ColumnTable, name: str) -> bool:
    return bool(codes_of(table[name]).max() > 0)


def _starts(table: ColumnTable, keys: list[str]) -> Codes:
    return block_starts(*map(table.labels, keys)) if keys else np.zeros(1, np.int64)


def _sorted_by_group(table: ColumnTable, keys: list[str], run: str | None) -> ColumnTable:
    """Sort the rows by group and then by run, both in order of first appearance."""
    sort_keys = [*keys, run] if run else keys
    if not sort_keys:
        return table
    starts = _starts(table, sort_keys)
    group = _joint_codes([table.labels(name)[starts] for name in keys], len(starts))
    cell = _joint_codes([group, table.labels(sort_keys[-1])[starts]], len(starts))
    if cell.max() == len(starts) - 1 and (np.diff(group) >= 0).all():
        return table
    sizes = np.diff(starts, append=len(table))
    rank = group * len(starts) + cell
    return table.take(np.argsort(np.repeat(rank, sizes), kind="stable"))


def _joint_codes(columns: list[Any], size: int) -> Codes:
    joint = np.zeros(size, np.int64)
    for cells in columns:
        joint = codes_of(joint * size + codes_of(cells))
    return joint
