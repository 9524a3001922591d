"""A table stored as plain arrays, which are cheaper to slice than a DataFrame."""

import re
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from ...estimators.core.inputs import Floats

Codes = NDArray[np.integer]
Rows = slice | NDArray[Any]
TYPE_SAMPLE_CELLS = 1000  # the majority of these decides whether a column is text or numbers
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d")
POSITION_NAMES = "line", "row", "field", "record", "file"
"""An index with one of these names says where in a file each row was."""
SOURCE = "source file"
"""The name of the index level that says which of several files a row is from."""


@dataclass(frozen=True)
class ColumnTable:
    columns: dict[str, Any]
    """Text is a Categorical. Any other column is an array of numbers, perhaps with a few words."""
    index: pd.Index
    dates: frozenset[str]
    """The columns that held dates, and now hold seconds from the first."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> "ColumnTable":
        columns = {}
        dates = set()
        for name, column in table.items():
            seconds = _as_seconds(column)
            columns[str(name)] = _as_array(column) if seconds is None else seconds
            if seconds is not None and column.dtype.kind != "m":
                dates.add(str(name))
        index = table.index if has_file_positions(table.index) else pd.RangeIndex(len(table))
        return cls(columns, index, frozenset(dates))

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, name: str) -> Any:
        return self.columns[name]

    @cached_property
    def names(self) -> list[str]:
        return list(self.columns)

    @cached_property
    def filled_to_the_end(self) -> set[str]:
        return {name for name, cells in self.columns.items() if not pd.isna(cells[-1])}

    def take(self, rows: Rows) -> "ColumnTable":
        columns = {name: cells[rows] for name, cells in self.columns.items()}
        return ColumnTable(columns, self.index[rows], self.dates)

    def is_text(self, name: str) -> bool:
        return isinstance(self[name], pd.Categorical)

    def is_numeric(self, name: str) -> bool:
        """Whether the column holds only numbers and missing values."""
        return not self.is_text(name) and self[name].dtype.kind in "biuf"

    def place(self, position: Any) -> str:
        """Describe a row for a message, by its line if the table came from a file."""
        if isinstance(self.index, pd.MultiIndex):
            file, place = self.index[position]
            return f"{file}, {self.index.names[1] or 'position'} {place}"
        return f"{self.index.name or 'position'} {self.index[position]}"

    def labels(self, name: str) -> Any:
        """Get a grouping column in a form that is quick to compare. It must be complete."""
        cells = self[name]
        missing = pd.isna(cells)
        if missing.any():
            raise InputError(
                f"{self.place(np.argmax(missing))}: column {name!r} is empty, so the row belongs "
                "to no run, system or time"
            )
        return cells.codes if self.is_text(name) else cells

    def numbers(self, name: str, display_name: str) -> Floats:
        """Get a column as floats, with NaN for missing values. Text and infinities are refused."""
        cells = self[name]
        if not self.is_numeric(name):
            cells = [self._number(cell, row, display_name) for row, cell in enumerate(cells)]
        values = np.ascontiguousarray(cells, float)
        if np.isinf(values).any():
            place = self.place(np.argmax(np.isinf(values)))
            raise InputError(f"{place}: column {display_name!r} is infinite")
        return values

    def _number(self, cell: Any, row: int, display_name: str) -> float:
        if cell is None or cell is pd.NA:
            return np.nan
        if isinstance(cell, Real | np.bool_):
            return float(cell)
        message = f"{self.place(row)}: {cell!r} in column {display_name!r} is not a number"
        if row == len(self) - 1 and self.index.name == "line":
            message += f"; if it is a footer, read the file with {argument('skip_footer', 1)}"
        raise InputError(message)


def has_file_positions(index: pd.Index) -> bool:
    return index.name in POSITION_NAMES or index.names[0] == SOURCE


def codes_of(cells: Any) -> Codes:
    """Number the values 0, 1, ... in order of first appearance. A missing value gets -1."""
    return pd.factorize(cells)[0]


def block_starts(*columns: Any) -> Codes:
    """Find the first row, and each row at which any of the columns changes."""
    changes = np.zeros(len(columns[0]), bool)
    changes[0] = True
    for cells in columns:
        changes[1:] |= cells[1:] != cells[:-1]
    return np.flatnonzero(changes)


def label_text(label: Any) -> str:
    return f"{label:.15g}" if isinstance(label, float) else str(label)


def _as_array(column: pd.Series) -> Any:
    if column.dtype.kind in "biuf":
        if isinstance(column.dtype, np.dtype):
            return column.to_numpy()
        return column.to_numpy(float, na_value=np.nan)
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.array
    sample = column.dropna().iloc[:TYPE_SAMPLE_CELLS]
    if 2 * sum(isinstance(cell, Real) for cell in sample) >= len(sample):
        return column.infer_objects().to_numpy()
    try:
        codes, labels = pd.factorize(column)
    except TypeError:
        raise InputError(f"column {column.name!r} holds lists, or other containers") from None
    return pd.Categorical.from_codes(codes, labels)


def _as_seconds(column: pd.Series) -> Floats | None:
    if column.dtype.kind in "biuf":
        return None
    first = column.iloc[0]
    if isinstance(first, str) and _ISO_TIME.match(first):
        try:
            column = pd.to_datetime(column, format="ISO8601", utc=True)
        except (ValueError, TypeError):
            return None
    if column.dtype.kind == "M":
        column = column - column.min()
    return column.dt.total_seconds().to_numpy() if column.dtype.kind == "m" else None
