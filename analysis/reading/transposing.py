"""Transpose a table that has a statistic in each row and an observation in each column."""

import re

import numpy as np
import pandas as pd

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from .formats import array, json_tables
from .hints import Hints

_REPLICATION = re.compile(
    r"(rep|replication|replicate|run|seed|trial)?[ _#.-]*\d{1,18}", re.IGNORECASE
)


def with_rows_as_observations(
    table: pd.DataFrame, transpose: bool | None, hints: Hints
) -> pd.DataFrame:
    replications = replication_columns(table)
    if transpose is None:
        transpose = bool(replications) or _is_one_series(table, hints)
    if not transpose:
        return table
    labels = _label_columns(table, replications)
    values = replications or table.columns.drop(labels).tolist()
    if not values:
        raise InputError("no column of numbers was found")
    transposed = pd.DataFrame(table[values].to_numpy().T, columns=_row_names(table, labels))
    transposed = transposed.infer_objects()
    transposed.index = pd.Index(values, name="field")
    if replications and "replication" not in transposed:
        transposed.insert(0, "replication", [_replication_number(name) for name in values])
    hints.notes.append(
        "Each row was read as one statistic, and each column as one observation of it."
    )
    return transposed


def replication_columns(table: pd.DataFrame) -> list[str]:
    """Find the columns "Rep 1", "Rep 2", ... if each row is a labelled statistic."""
    found = sorted(filter(_REPLICATION.fullmatch, table.columns), key=_replication_number)
    if len(found) < 2 or (np.diff([_replication_number(name) for name in found]) != 1).any():
        return []
    numeric = sum(dtype.kind in "iuf" for dtype in table.dtypes)
    return found if len(found) >= numeric - 1 and _label_columns(table, found) else []


def _is_one_series(table: pd.DataFrame, hints: Hints) -> bool:
    """Whether the table is one row without a header. For several long rows, ask the user."""
    rows, columns = table.shape
    if not all(name.startswith("column ") for name in table.columns):
        return False
    if rows == 1 < columns:
        return True
    if hints.format in (array.NAME, json_tables.NAME):
        _describe_matrix(rows, columns, hints)
    elif columns > max(10, rows):
        raise InputError(
            f"it has {rows} rows of {columns} values and no header; give "
            f"{argument('transpose', True)} if each row is a series, or "
            f"{argument('transpose', False, flag='--no-transpose')} if each column is"
        )
    return False


def _describe_matrix(rows: int, columns: int, hints: Hints) -> None:
    if columns > rows:
        hints.warnings.append(
            f"each column of the {rows:,} by {columns:,} array was taken as a series, but its "
            "shape suggests that each row is one; if so, read the file with "
            f"{argument('transpose', True)}"
        )
    elif columns > 1:
        hints.notes.append(f"Each column of the {rows:,} by {columns:,} array is one series.")


def _replication_number(name: str) -> int:
    return int(re.sub(r"\D", "", name))


def _label_columns(table: pd.DataFrame, values: list[str]) -> list[str]:
    """Find the columns of text, and put those called "name" first."""
    first_row = table.iloc[0].drop(values)
    labels = [str(name) for name, cell in first_row.items() if isinstance(cell, str)]
    return sorted(labels, key=lambda name: "name" not in name.lower())


def _row_names(table: pd.DataFrame, labels: list[str]) -> list[str]:
    """Name the rows from as few label columns as tell them apart."""
    names = [""] * len(table)
    for label in labels:
        parts = table[label].fillna("")
        names = [f"{name} {part}".strip() for name, part in zip(names, parts, strict=True)]
        if len(set(names)) == len(names):
            return names
    return [f"row {i + 1}" for i in range(len(table))]
