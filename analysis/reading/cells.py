"""Decide whether each column holds labels or numbers, and convert its cells accordingly.

Labels stay as written, even where they look like numbers.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError
from . import numerals
from .hints import Hints, listed
from .numerals import MISSING_MARKERS, is_error_value, is_number, is_text, value

_SAMPLED_CELLS = 2000
MAX_LABELS = 50
_LABEL_NAME = re.compile(
    r"(s[cz]enario|scénario|escenario|cenário|variante?|group|groupe|gruppe|grupo|config(uration)?"
    r"|policy|design|treatment|alternative|case|condition|arm|experiment|strategy|release|build"
    r"|class|category|type|kind|mode|model|method|priority)([ _.]?(id|name|no|nr|label))?"
    r"|(.*[ _.])?(versi[oó]n|label|name|id|code)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|std|std\.? ?dev\w*|sd|variance|min(imum)?|"
    r"max(imum)?|half.?width|overall|summe|gesamt|mittelwert|moyenne|somme|promedio|totale?",
    re.IGNORECASE,
)
_PADDED = re.compile(r"0\d+|\d+\.\d+0")


@dataclass(frozen=True)
class DecimalMarks:
    """What is known about the decimal mark of a table."""

    given: str | None = None
    """The mark that the user gave."""
    elsewhere: str | None = None
    """The mark that was detected in the other columns."""
    points_may_group: bool = False
    """Whether 1.234 may mean 1234, which is likely only in a file with semicolons."""


def distinct_names(names: Iterable[str]) -> list[str]:
    """Make the names unique, by numbering those that repeat: "x", "x (2)"."""
    copies: dict[str, int] = {}
    for given in names:
        name = unique = unicodedata.normalize("NFC", given)
        while unique in copies:
            copies[name] += 1
            unique = f"{name} ({copies[name]})"
        copies[unique] = 1
    return list(copies)


def typed_table(
    columns: Mapping[str, Any],
    index: pd.Index,
    labels: Collection[str],
    marks: DecimalMarks,
    hints: Hints,
) -> pd.DataFrame:
    """Convert each column to labels or numbers. Numeric arrays are not copied."""
    non_numeric = {
        name: pd.factorize(cells)
        for name, cells in columns.items()
        if cells.dtype.kind not in "biufMm"
    }
    if marks.given is None and marks.elsewhere is None:
        numeric = (cells for name, (_, cells) in non_numeric.items() if name not in labels)
        texts = (cell for cells in numeric for cell in cells if isinstance(cell, str))
        marks = replace(marks, elsewhere=numerals.detect_decimal_mark(texts))
    typed = dict(columns)
    for name, (codes, cells) in non_numeric.items():
        if name in labels:
            values = np.array([*map(_label, cells), np.nan], dtype=object)
        else:
            values = _DistinctCells(name, list(cells), codes, index).numbers(marks, hints)
        typed[name] = pd.Series(values[codes], index=index, dtype=values.dtype, copy=False)
    return pd.DataFrame(typed, index=index, copy=False)


def table_of_values(
    columns: Mapping[str, np.ndarray], index: pd.Index, decimal: str | None, hints: Hints
) -> pd.DataFrame:
    """Build the table of a format that has typed cells, whose text may still spell numbers."""
    named = dict(zip(distinct_names(columns), columns.values(), strict=True))
    labels = set()
    for name, cells in named.items():
        if cells.dtype == object:
            sample = cells[:: 1 + len(cells) // _SAMPLED_CELLS]
            if holds_labels(name, ["" if pd.isna(cell) else str(cell) for cell in sample], hints):
                labels.add(name)
    return typed_table(named, index, labels, DecimalMarks(decimal), hints)


def _label(cell: object) -> str | float:
    return unicodedata.normalize("NFC", str(cell)).strip() or np.nan


@dataclass(frozen=True)
class _DistinctCells:
    """The distinct cells of a column; `codes` says which of them each row holds."""

    name: str
    cells: list[Any]
    codes: np.ndarray
    index: pd.Index

    def numbers(self, marks: DecimalMarks, hints: Hints) -> np.ndarray:
        """Parse each distinct cell, and append NaN. Other text is kept, so as to be reported."""
        texts = [cell for cell in self.cells if isinstance(cell, str)]
        mark = marks.given or numerals.detect_decimal_mark(texts) or marks.elsewhere
        if mark is None:
            self._refuse_ambiguity(texts, marks)
        values = [_parse_cell(cell, mark or ".") for cell in self.cells]
        if any(sign in "".join(texts) for sign in numerals.UNIT_SIGNS):
            self._check_signs(values, hints)
        has_words = any(isinstance(value, str) for value in values)
        return np.array([*values, np.nan], dtype=object if has_words else float)

    def _place(self, cell: object) -> str:
        position = np.argmax(self.codes == self.cells.index(cell))
        return f"{self.index.name} {self.index[position]}"

    def _refuse_ambiguity(self, texts: list[str], marks: DecimalMarks) -> None:
        for cell in texts:
            ambiguous = "," in cell or ("." in cell and marks.points_may_group)
            if ambiguous and numerals.AMBIGUOUS.fullmatch(numerals.tidy(cell)):
                mark, other = ",." if "," in cell else ".,"
                raise InputError(
                    f"{self._place(cell)}: {cell.strip()!r} is ambiguous: its {mark!r} may be the "
                    f"decimal mark (give {argument('decimal', mark)}) or may separate thousands "
                    f"(give {argument('decimal', other)})"
                )

    def _check_signs(self, values: list[float | str], hints: Hints) -> None:
        examples = {
            "".join(sign for sign in numerals.UNIT_SIGNS if sign in str(cell)): cell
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


def _parse_cell(cell: object, mark: str) -> float | str:
    if isinstance(cell, float):
        return cell
    text = str(cell).strip()
    if text.lower() in numerals.MISSING_MARKERS_AND_WORDS:
        return np.nan
    number = numerals.value(text, mark if isinstance(cell, str) else ".")
    return unicodedata.normalize("NFC", text) if number is None else number


def mixed_columns(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """Find the positions of the text in each numeric column that holds some."""
    found = {}
    for name in table.columns[table.dtypes == np.dtype(object)]:
        cells = table[name].to_numpy()
        sample = cells[:: 1 + len(cells) // _SAMPLED_CELLS]
        numbers = any(isinstance(cell, float) and not np.isnan(cell) for cell in sample)
        if numbers or numerals.is_error_value(str(cells[0])):
            found[name] = np.flatnonzero([isinstance(cell, str) for cell in cells])
    return {name: positions for name, positions in found.items() if len(positions)}


def note_text_among_numbers(table: pd.DataFrame, hints: Hints) -> None:
    places = [
        f"{name!r} ({table[name].iloc[at[0]][:40]!r} at {table.index.name} {table.index[at[0]]})"
        for name, at in mixed_columns(table).items()
    ]
    if places:
        hints.notes.append(f"There is text in place of numbers in {listed('column', places)}.")


def is_label_name(name: str) -> bool:
    return bool(_LABEL_NAME.fullmatch(name))


def is_summary(cell: object) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell.strip(" :.").split(":")[0]))


def holds_labels(name: str, cells: Sequence[str], hints: Hints) -> bool:
    """Whether a column holds labels, judged by its name and by an ordered sample of its cells."""
    counts = Counter(filter(None, cells))
    if is_label_name(name):
        is_worded = any(not is_number(cell) or _PADDED.fullmatch(cell) for cell in counts)
        return is_worded or _two_spellings(counts) is not None
    if _is_mostly_words(counts):
        return True
    if not 1 < len(counts) <= min(MAX_LABELS, len(cells) / 2):
        return False
    if any(map(_is_word, counts)) and _is_in_blocks_or_rotation(cells):
        return True
    # Programs write None or NULL for a missing value; people write "none" for a level.
    if "none" in counts and min(counts.values()) > 1:
        hints.notes.append(f"Column {name!r} was read as labels, of which 'none' is one.")
        return True
    pair = _two_spellings(counts)
    if pair is None or min(counts[cell] for cell in pair) < 2:
        return False
    # Programs write a whole number both with and without ".0", so that is no evidence.
    if max(pair, key=len)[:-2] == min(pair, key=len) and not _is_in_blocks_or_rotation(cells):
        return False
    hints.notes.append(
        f"Column {name!r} was read as labels, so {pair[0]!r} and {pair[1]!r} are different."
    )
    return True


def _is_word(cell: str) -> bool:
    return not (
        cell.lower() in MISSING_MARKERS
        or is_number(cell)
        or is_error_value(cell)
        or is_summary(cell)
    )


def _is_mostly_words(counts: Counter[str]) -> bool:
    """Whether words outnumber numbers. If they do, "none" and "NA" are labels too."""
    common = counts.most_common(MAX_LABELS)
    words = sum(count for cell, count in common if is_text(cell) and not is_error_value(cell))
    if words == 0:
        return False
    numbers = sum(count for cell, count in common if is_number(cell))
    return words > numbers


def _two_spellings(counts: Counter[str]) -> tuple[str, str] | None:
    """Find two spellings of one number, such as 1.1 and 1.10."""
    spellings: dict[float, str] = {}
    for cell in counts:
        number = value(cell.replace(",", "."), ".")
        if number is None or number == 0:  # rounding writes both 0.00 and -0.00
            continue
        if spellings.setdefault(number, cell) != cell:
            return spellings[number], cell
    return None


def _is_in_blocks_or_rotation(cells: Sequence[str]) -> bool:
    """Whether each value has one block of rows, or the values take turns, as loops write them."""
    blocks = [(cell, len(list(rows))) for cell, rows in groupby(cells)]
    period = len(set(cells))
    if len(blocks) == period:
        lone = sum(length == 1 for _, length in blocks)
        return lone == 0 or (lone == 1 and period > 2)
    return len(blocks) >= 2 * period and blocks[period:] == blocks[:-period]
