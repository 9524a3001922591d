"""Intervals that another program computed from exported paths."""

import csv
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ....presentation.text import from_spreadsheet
from ..methods import Method
from .records import ESTIMATE, FLAGS, HIGH, LOW

_REQUIRED = "scenario", "replication", "low", "high"
_OPTIONAL = "estimate", "flags", "level", "seed"
_NOT_A_NUMBER = "", "na", "nan", "-nan", "missing", "null"


@dataclass(frozen=True, kw_only=True, eq=False)
class PrecomputedIntervals(Method):
    """A method whose intervals are looked up in a table."""

    table: pd.DataFrame

    def require_keys(
        self, scenarios: Collection[str], replications: int, levels: Sequence[float], seed: int
    ) -> None:
        """Refuse a row that belongs to no replication of this benchmark."""
        if len(levels) > 1 and "level" not in self.table:
            raise InputError(f"for several levels, the table {self.name} needs a column 'level'")
        known = {
            "scenario": (scenarios, "is not in this suite"),
            "replication": (range(replications), f"is not among 0 to {replications - 1}"),
            "level": (levels, "is not a level of this benchmark"),
            "seed": ([seed], f"is not this benchmark's, {seed}"),
        }
        for column, (allowed, fault) in known.items():
            values = self.table[column].unique().tolist() if column in self.table else []
            for value in values:
                if value not in allowed:
                    raise InputError(f"in the table {self.name}, the {column} {value!r} {fault}")

    def fill(
        self, answers: Floats, scenario: str, level: float, replications: NDArray[np.int64]
    ) -> dict[int, str]:
        """Copy the table's rows into `answers`, and return a reason for each missing row."""
        own = self.table.loc[self.table["scenario"] == scenario]
        if "level" in own:
            own = own.loc[own["level"] == level]
        found = own.set_index("replication").reindex(replications)
        answers[LOW] = found["low"]
        answers[HIGH] = found["high"]
        answers[ESTIMATE] = found.get("estimate", answers[LOW] / 2 + answers[HIGH] / 2)
        answers[FLAGS] = found.get("flags", 0)
        missing = np.flatnonzero(found["scenario"].isna())
        return dict.fromkeys(missing.tolist(), "has no row in its table")


def from_table(table: str | Path | pd.DataFrame, name: str = "") -> Method:
    """Intervals that were computed elsewhere, from the paths of `export_paths`.

    Parameters
    ----------
    table : path or DataFrame
        A CSV file with the columns ``scenario``, ``replication``, ``low`` and ``high``, and
        optionally ``estimate``, ``flags``, ``level`` and ``seed``. A missing row or end is a
        failure. A duplicate row is an error, as is one that the benchmark does not know.
    name : str, optional
        By default the file's.

    Returns
    -------
    Method
        Give it to `simcover.benchmark`, with the suite, replications and seed of the export.

    Examples
    --------
    >>> import pandas as pd
    >>> from simcover.studies.benchmarking import from_table
    >>> rows = {"scenario": "queue n=200", "replication": [0, 1], "low": 1.5, "high": 2.5}
    >>> from_table(pd.DataFrame(rows), name="mine").name
    'mine'
    """
    if isinstance(table, pd.DataFrame):
        name = name or "table"
        given = table
    else:
        name = name or Path(table).stem
        given = _read(Path(table))
    checked = _checked(given, name)
    keys = [column for column in ("scenario", "replication", "level") if column in checked]
    for row in checked.loc[checked.duplicated(keys)].head(1).to_dict("records"):
        raise InputError(
            f"the table {name} has more than one row for replication {row['replication']} of "
            f"{row['scenario']!r}"
        )
    return PrecomputedIntervals(_cannot_be_called, name=name, kind="interval", table=checked)


def _read(file: Path) -> pd.DataFrame:
    try:
        with file.open(encoding="utf-8-sig", newline="") as lines:
            header, *rows = filter(None, csv.reader(lines, skipinitialspace=True))
    except (OSError, ValueError, csv.Error) as error:
        raise InputError(f"cannot read {file} as a CSV table: {error}") from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(header):
            raise InputError(f"row {number} of {file} has {len(row)} fields, not {len(header)}")
    return pd.DataFrame(rows, columns=header)


def _checked(given: pd.DataFrame, name: str) -> pd.DataFrame:
    columns = list(given.columns)
    for column in (*_REQUIRED, *_OPTIONAL):
        if columns.count(column) > 1 or (column in _REQUIRED and column not in columns):
            raise InputError(f"the table {name} needs one column {column!r}; it has {columns}")
    checked = pd.DataFrame(
        {"scenario": [from_spreadsheet(str(value)) for value in given["scenario"]]}
    )
    for column in filter(columns.__contains__, (*_REQUIRED[1:], *_OPTIONAL)):
        read = _whole_number if column in ("replication", "flags", "seed") else _number
        try:
            checked[column] = [read(value) for value in given[column]]
        except (ValueError, OverflowError) as error:
            raise InputError(f"in the column {column!r} of the table {name}: {error}") from None
    return checked


def _number(value: object) -> float:
    text = str(value).strip()
    return np.nan if text.strip("<>").lower() in _NOT_A_NUMBER else float(text)


def _whole_number(value: object) -> int:
    if str(value).isdecimal():
        return int(str(value))
    number = _number(value)
    if not number.is_integer() or number < 0:
        raise ValueError(f"{value!r} is not a whole number from 0 up")
    return int(number)


def _cannot_be_called(*_: object) -> NoReturn:
    raise InputError("a table of intervals can be benchmarked, but not called")
