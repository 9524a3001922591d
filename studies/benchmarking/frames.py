"""The tables of a benchmark's result: their columns, and which of them hold text."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from ...presentation.text import spreadsheet

_COLUMNS = {
    "scores": "scenario process n precision estimator measure value se",
    "paired": "scenario estimator baseline measure difference se",
    "failures": "estimator scenario replication reason",
    "timings": "scenario estimator seconds",
    "coverage_function": "estimator level coverage se",
    "intervals": "estimator replication estimate low high",
    "calibration": "scenario estimator measure value se",
    "calibrated": "estimator calibrated_width calibrated_width_se stretch stretch_se",
    "calibrated_differences": "estimator baseline difference se",
    "scenarios": "scenario process display_name group design runs truth focus",
    "methods": "estimator display_name style family parameter setting",
}
NAMES = tuple(_COLUMNS)
TEXT_COLUMNS = (
    *("scenario", "process", "estimator", "baseline", "measure", "reason"),
    *("display_name", "group", "design", "style", "family", "parameter", "setting"),
)
_GUARD_AGAINST_FORMULAS = re.compile(r"^'(?=\s*[=+\-@])")


def frame(name: str, rows: Iterable[Sequence[Any]] = ()) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=_COLUMNS[name].split())


def file_of(name: str) -> str:
    return name.replace("_", "-") + ".csv"


def folder_of(level: float) -> str:
    """Where the files of a further level go."""
    return f"level-{level!r}/"


def as_csv(table: pd.DataFrame) -> str:
    """Text that a spreadsheet would run as a formula is guarded by an apostrophe."""
    guarded = {
        column: table[column].map({text: spreadsheet(text) for text in table[column].unique()})
        for column in TEXT_COLUMNS
        if column in table
    }
    return table.assign(**guarded).to_csv(index=False, float_format="%.10g", lineterminator="\n")


def unguarded(text: str) -> str:
    return _GUARD_AGAINST_FORMULAS.sub("", text)
