"""Convert a caller's data, or the tables of several files, to one DataFrame and its hints."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from ..reading import Hints, joined_replications
from . import names
from .column_table import SOURCE, has_file_positions


def as_table(data: Any) -> tuple[pd.DataFrame, Hints]:
    """A list or vector is one column; a matrix has a series in each row, as estimators take it."""
    if isinstance(data, list | tuple) and data and isinstance(data[0], pd.DataFrame):
        data = stacked({f"table {number}": table for number, table in enumerate(data, 1)})
    hints = Hints.of(data) if isinstance(data, pd.DataFrame) else Hints()
    hints.notes = list(hints.notes)
    hints.warnings = list(hints.warnings)
    try:
        table = _frame(data, hints).copy(deep=False)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"the data must be a list, an array, a mapping or a pandas object: {error}"
        ) from None
    table.attrs = {}
    table.columns = pd.Index([_heading(name) for name in table.columns])
    if table.empty:
        raise InputError("there are no data")
    if not table.columns.is_unique:
        raise InputError(f"two columns are called {table.columns[table.columns.duplicated()][0]!r}")
    return _with_index_as_columns(table, hints), hints


def stacked(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Stack the tables into one, in which each of them is a run."""
    if len(tables) == 1:
        return next(iter(tables.values()))
    if (joined := joined_replications(dict(tables))) is not None:
        return joined
    parts = {name: as_table(table) for name, table in tables.items()}
    hints = _merged({name: own for name, (_, own) in parts.items()})
    frames = _in_common({name: frame for name, (frame, _) in parts.items()}, hints)
    table = pd.concat(frames, names=[SOURCE])
    files = np.repeat(np.arange(len(frames)), [len(frame) for frame in frames.values()])
    labels = pd.Categorical.from_codes(files, list(frames))
    own_run = hints.run or run_column(list(table.columns))
    if own_run and any(frame[own_run].nunique() > 1 for frame in frames.values()):
        labels = labels.astype(str) + ": " + table[own_run].astype(str).to_numpy(object)
        hints.warnings.append(
            "each file holds several runs, and all were pooled as runs of one system; for "
            "different systems use compare"
        )
    hints.run = "file" if "file" not in table.columns else SOURCE
    table[hints.run] = labels
    return hints.attach(table)


def run_column(columns: list[str]) -> str | None:
    """Choose the run column by its name. A seed comes last, since several runs may share one."""
    named = [name for name in columns if names.is_called(name, names.RUN)]
    if len(columns) == 1:
        return None
    return min(named, key=lambda name: "seed" in names.words(name), default=None)


def _merged(each: dict[str, Hints]) -> Hints:
    hints = Hints(**vars(next(iter(each.values()))))
    hints.notes = [f"{name}: {note}" for name, own in each.items() for note in own.notes]
    hints.warnings = [f"{name}: {text}" for name, own in each.items() for text in own.warnings]
    return hints


def _in_common(frames: dict[str, pd.DataFrame], hints: Hints) -> dict[str, pd.DataFrame]:
    everywhere = set.intersection(*(set(frame.columns) for frame in frames.values()))
    if not everywhere:
        raise InputError("the files have no column in common, so they are not runs of one model")
    anywhere = dict.fromkeys(name for frame in frames.values() for name in frame.columns)
    if partial := [name for name in anywhere if name not in everywhere]:
        hints.notes.append(f"Skipped {', '.join(partial)} (not in every file).")
    shared = [name for name in anywhere if name in everywhere]
    return {name: frame[shared] for name, frame in frames.items()}


def _heading(name: Any) -> str:
    return " ".join(filter(None, map(str, name))) if isinstance(name, tuple) else str(name)


def _frame(data: Any, hints: Hints) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, pd.Series):
        return data.to_frame("x" if data.name is None else data.name)
    if isinstance(data, Mapping):
        return pd.DataFrame({name: _column(values) for name, values in data.items()}, copy=False)
    rows = data if isinstance(data, np.ndarray) else list(data)
    if not len(rows) or not np.ndim(rows[0]):
        return _frame({"x": rows}, hints)
    _note_matrix_orientation(len(rows), max(map(len, rows)), hints)
    return _frame({f"row {i}": row for i, row in enumerate(rows)}, hints)


def _note_matrix_orientation(rows: int, length: int, hints: Hints) -> None:
    hints.notes.append(f"The array was taken by rows: {rows:,} series of up to {length:,} values.")
    if rows > length:
        hints.warnings.append(
            f"the array was taken by rows, but has more rows ({rows:,}) than columns "
            f"({length:,}); if each column is a series, transpose it"
        )


def _column(values: Any) -> pd.Series:
    """Make a column from the values in their order, ignoring any index."""
    return pd.Series(values if isinstance(values, np.ndarray) else list(values), copy=False)


def _with_index_as_columns(table: pd.DataFrame, hints: Hints) -> pd.DataFrame:
    index = table.index
    if has_file_positions(index):
        return table
    for level, given in enumerate(index.names):
        cells = index.get_level_values(level)
        name = _name_of_level(cells, level, index.nlevels) if given is None else str(given)
        if name and name not in table.columns:
            table.insert(min(level, table.shape[1]), name, cells)
            hints.settings = [*hints.settings, name]
    return table.reset_index(drop=True)


def _name_of_level(cells: pd.Index, level: int, levels: int) -> str:
    """Name an unnamed level of the index. Plain row numbers get an empty name."""
    if cells.dtype.kind in "Mm" or (cells.dtype.kind == "f" and cells.is_monotonic_increasing):
        return "time"
    if cells.dtype.kind in "iu" and level == levels - 1:
        return ""
    return f"key {level}"
