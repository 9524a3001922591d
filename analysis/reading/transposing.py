"""Tables that lie on their side."""

import re

import numpy as np
import pandas as pd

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
    turned = pd.DataFrame(table[values].to_numpy().T, columns=_row_names(table, labels))
    turned = turned.infer_objects()
    turned.index = pd.Index(values, name="field")
    if replications and "replication" not in turned:
        turned.insert(0, "replication", [_number(name) for name in values])
    hints.notes.append(
        "Each row was read as one statistic, and each column as one observation of it."
    )
    return turned


def replication_columns(table: pd.DataFrame) -> list[str]:
    """The columns "Rep 1", "Rep 2", ... of a table that has a labelled statistic in each row."""
    found = sorted(filter(_REPLICATION.fullmatch, table.columns), key=_number)
    if len(found) < 2 or (np.diff([_number(name) for name in found]) != 1).any():
        return []
    numeric = sum(dtype.kind in "iuf" for dtype in table.dtypes)
    return found if len(found) >= numeric - 1 and _label_columns(table, found) else []


def _is_one_series(table: pd.DataFrame, hints: Hints) -> bool:
    """A lone row without a header is one. Of a few long rows, only the user can say."""
    rows, columns = table.shape
    if not all(name.startswith("column ") for name in table.columns):
        return False
    if rows == 1 < columns:
        return True
    if hints.format in (array.NAME, json_tables.NAME):
        _describe_matrix(rows, columns, hints)
    elif columns > max(10, rows):
        raise InputError(
            f"it has {rows} rows of {columns} values and no header; give --transpose if each row "
            "is a series, or --no-transpose if each column is"
        )
    return False


def _describe_matrix(rows: int, columns: int, hints: Hints) -> None:
    if columns > rows:
        hints.warnings.append(
            f"each column of the {rows:,} by {columns:,} array was taken as a series, but its "
            "shape suggests that each row is one; if so, give --transpose"
        )
    elif columns > 1:
        hints.notes.append(f"Each column of the {rows:,} by {columns:,} array is one series.")


def _number(name: str) -> int:
    return int(re.sub(r"\D", "", name))


def _label_columns(table: pd.DataFrame, values: list[str]) -> list[str]:
    """Those called "name" come first."""
    first_row = table.iloc[0].drop(values)
    labels = [str(name) for name, cell in first_row.items() if isinstance(cell, str)]
    return sorted(labels, key=lambda name: "name" not in name.lower())


def _row_names(table: pd.DataFrame, labels: list[str]) -> list[str]:
    """From the fewest label columns that tell the rows apart."""
    names = [""] * len(table)
    for label in labels:
        parts = table[label].fillna("")
        names = [f"{name} {part}".strip() for name, part in zip(names, parts, strict=True)]
        if len(set(names)) == len(names):
            return names
    return [f"row {i + 1}" for i in range(len(table))]
