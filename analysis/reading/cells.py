"""Columns of cells, as a format gives them, into columns of numbers or of text."""

import unicodedata
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from . import numerals
from .hints import Hints, listed
from .labels import holds_labels

_SAMPLED = 2000


@dataclass(frozen=True)
class Marks:
    """What is known of the decimal mark."""

    given: str | None = None
    elsewhere: str | None = None
    """The one that other columns show."""
    points_may_group: bool = False
    """Only between semicolons is 1.234 likely to be a thousand."""


def distinct_names(names: Iterable[str]) -> list[str]:
    copies: dict[str, int] = {}
    for given in names:
        name = unique = unicodedata.normalize("NFC", given)
        while unique in copies:
            copies[name] += 1
            unique = f"{name} ({copies[name]})"
        copies[unique] = 1
    return list(copies)


def typed_table(
    columns: Mapping[str, Any], index: pd.Index, labels: Collection[str], marks: Marks, hints: Hints
) -> pd.DataFrame:
    """Arrays of numbers are taken as they are, without a copy."""
    worded = {
        name: pd.factorize(cells)
        for name, cells in columns.items()
        if cells.dtype.kind not in "biufMm"
    }
    if marks.given is None and marks.elsewhere is None:
        numeric = (cells for name, (_, cells) in worded.items() if name not in labels)
        texts = (cell for cells in numeric for cell in cells if isinstance(cell, str))
        marks = replace(marks, elsewhere=numerals.shown_mark(texts))
    typed = dict(columns)
    for name, (codes, cells) in worded.items():
        if name in labels:
            values = np.array([*map(_label, cells), np.nan], dtype=object)
        else:
            values = _Spellings(name, list(cells), codes, index).numbers(marks, hints)
        typed[name] = pd.Series(values[codes], index=index, dtype=values.dtype, copy=False)
    return pd.DataFrame(typed, index=index, copy=False)


def table_of_values(
    columns: Mapping[str, np.ndarray], index: pd.Index, decimal: str | None, hints: Hints
) -> pd.DataFrame:
    """For formats that know numbers from text, though their text may still spell numbers."""
    named = dict(zip(distinct_names(columns), columns.values(), strict=True))
    labels = set()
    for name, cells in named.items():
        if cells.dtype == object:
            sample = cells[:: 1 + len(cells) // _SAMPLED]
            if holds_labels(name, ["" if pd.isna(cell) else str(cell) for cell in sample], hints):
                labels.add(name)
    return typed_table(named, index, labels, Marks(decimal), hints)


def _label(cell: object) -> str | float:
    return unicodedata.normalize("NFC", str(cell)).strip() or np.nan


@dataclass(frozen=True)
class _Spellings:
    """The different cells of a column, and which of them each row has."""

    name: str
    cells: list[Any]
    codes: np.ndarray
    index: pd.Index

    def numbers(self, marks: Marks, hints: Hints) -> np.ndarray:
        """One for each spelling, then NaN. What is no number stays as text, to be reported."""
        texts = [cell for cell in self.cells if isinstance(cell, str)]
        mark = marks.given or numerals.shown_mark(texts) or marks.elsewhere
        if mark is None:
            self._refuse_ambiguity(texts, marks)
        values = [_number(cell, mark or ".") for cell in self.cells]
        if any(sign in "".join(texts) for sign in numerals.SIGNS):
            self._check_signs(values, hints)
        has_words = any(isinstance(value, str) for value in values)
        return np.array([*values, np.nan], dtype=object if has_words else float)

    def _place(self, cell: object) -> str:
        position = np.argmax(self.codes == self.cells.index(cell))
        return f"{self.index.name} {self.index[position]}"

    def _refuse_ambiguity(self, texts: list[str], marks: Marks) -> None:
        for cell in texts:
            doubtful = "," in cell or ("." in cell and marks.points_may_group)
            if doubtful and numerals.TWO_WAYS.fullmatch(numerals.tidy(cell)):
                mark, other = ",." if "," in cell else ".,"
                raise InputError(
                    f"{self._place(cell)}: {cell.strip()!r} is ambiguous; give --decimal '{mark}' "
                    f"if its {mark!r} is the decimal mark, or --decimal '{other}' if it separates "
                    "thousands"
                )

    def _check_signs(self, values: list[float | str], hints: Hints) -> None:
        examples = {
            "".join(sign for sign in numerals.SIGNS if sign in str(cell)): cell
            for cell, value in zip(self.cells[::-1], values[::-1], strict=True)
            if isinstance(value, float) and np.isfinite(value)
        }
        sign = max(examples, default="")
        if len(examples) > 1:
            raise InputError(
                f"column {self.name!r} mixes units from {self._place(examples[sign])} on: only "
                f"some cells have {sign!r}"
            )
        if sign:
            hints.notes.append(
                f"The sign {sign} was dropped from column {self.name!r}; the numbers are as "
                "written."
            )


def _number(cell: object, mark: str) -> float | str:
    if isinstance(cell, float):
        return cell
    text = str(cell).strip()
    if text.lower() in numerals.MISSING:
        return np.nan
    number = numerals.value(text, mark if isinstance(cell, str) else ".")
    return unicodedata.normalize("NFC", text) if number is None else number


def mixed_columns(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """For each column of numbers with text among them, the positions of the text."""
    found = {}
    for name in table.columns[table.dtypes == np.dtype(object)]:
        cells = table[name].to_numpy()
        sample = cells[:: 1 + len(cells) // _SAMPLED]
        numbers = any(isinstance(cell, float) and not np.isnan(cell) for cell in sample)
        if numbers or numerals.is_failure(str(cells[0])):
            found[name] = np.flatnonzero([isinstance(cell, str) for cell in cells])
    return {name: positions for name, positions in found.items() if len(positions)}


def note_stray_words(table: pd.DataFrame, hints: Hints) -> None:
    places = [
        f"{name!r} ({table[name].iloc[at[0]][:40]!r} at {table.index.name} {table.index[at[0]]})"
        for name, at in mixed_columns(table).items()
    ]
    if places:
        hints.notes.append(f"There is text in place of numbers in {listed('column', places)}.")
