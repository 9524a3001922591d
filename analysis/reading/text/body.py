"""Parse the rows below the header with pandas, and check that the last line is complete."""

import re
import warnings
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...._runtime.arguments import argument
from ...._runtime.checks import InputError
from .. import limits, numerals
from ..cells import DecimalMarks, distinct_names, holds_labels, typed_table
from ..hints import Hints, listed
from ..numerals import is_number
from ..options import ReadOptions
from .lines import WHITESPACE, TextLayout, split
from .streaming import Text

_SAMPLED_ROWS = 2000
_SAMPLED_CELLS = 40_000
_MANY_COLUMNS = 200
_COMMON_MISSING_MARKERS = ["", "NA", "NaN", "nan"]
_TINY = re.compile(r"0000000[1-9]")
_COMPARED_LINES = 1000
_UNFINISHED = re.compile(r"[-+]|[-+]?[\d.,]+[eE][-+]?")


@dataclass(frozen=True)
class _ParserSettings:
    """How to parse the rows, as decided from a sample of them."""

    labels: set[int]
    marks: DecimalMarks
    decimal: str | None
    """The decimal mark for pandas, or None if pandas must leave every cell as text."""
    exact: bool


def read_body(text: Text, layout: TextLayout, options: ReadOptions, hints: Hints) -> pd.DataFrame:
    limits.check_shape(text.newlines(), layout.widest)
    if layout.widest == 1 and b'""' in text.data:  # how pandas writes a missing value
        text = replace(text, data=re.sub(rb'(?m)^""$', b"NA", text.data))
    settings = _parser_settings(text, layout, options, hints)
    parsed = _parse(text, layout, settings)
    first = layout.rows[0].number
    index = pd.RangeIndex(first, first + len(parsed), name="line")
    columns = [column.to_numpy() for _, column in parsed.items()]
    kept = _filled_rows(columns)
    if _pandas_parses_missing(text, layout) and not kept.all():
        _note_empty_rows(index[~kept], text, hints)
    if _drops_last_line(text, layout, index[-1], options.skip_footer is None, hints):
        kept[-1] = False
    if not kept.all():
        count = kept.sum()
        rows = slice(count) if kept[:count].all() else kept  # a slice copies nothing
        index = index[rows]
        columns = [column[rows] for column in columns]
    _check_fields(columns, index, layout)
    names = _names(columns, layout)
    named = {name: columns[at] for at, name in names.items()}
    labels = {names[at] for at in settings.labels if at in names}
    return typed_table(named, index, labels, settings.marks, hints)


def _parser_settings(
    text: Text, layout: TextLayout, options: ReadOptions, hints: Hints
) -> _ParserSettings:
    count = max(30, min(_SAMPLED_ROWS, _SAMPLED_CELLS // layout.widest))
    rows = (split(line, layout.delimiter) for line in text.sample(layout.rows[0].number, count))
    columns = zip_longest(*(row[: layout.widest] for row in rows if any(row)), fillvalue="")
    labels = set()
    numbers: list[str] = []
    for at, cells in enumerate(columns):
        name = layout.names[at] if at < len(layout.names) else f"column {at + 1}"
        if holds_labels(name, cells, hints):
            labels.add(at)
        else:
            numbers += cells
    mark = options.decimal or numerals.detect_decimal_mark(numbers)
    marks = DecimalMarks(options.decimal, mark, points_may_group=layout.delimiter == ";")
    unclear = (
        not mark and marks.points_may_group and any(map(numerals.AMBIGUOUS.fullmatch, numbers))
    )
    decimal = None if unclear or mark == layout.delimiter else mark or "."
    # The fast parser of pandas keeps 17 digits, and counts leading zeros among them.
    exact = not text.is_large or bool(_TINY.search(" ".join(numbers)))
    return _ParserSettings(labels, marks, decimal, exact)


def _pandas_parses_missing(text: Text, layout: TextLayout) -> bool:
    """Whether pandas should parse "NA". That is far faster, but "NA" then looks like no cell."""
    is_slow = layout.widest > _MANY_COLUMNS or (text.is_large and layout.widest > 1)
    return is_slow and layout.delimiter != WHITESPACE


def _parse(text: Text, layout: TextLayout, settings: _ParserSettings) -> pd.DataFrame:
    first = layout.rows[0].number
    na_values: Any = [""]
    if _pandas_parses_missing(text, layout):
        na_values = {
            at: [""] if at in settings.labels else _COMMON_MISSING_MARKERS
            for at in range(layout.widest)
        }
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pd.read_csv(
                text.from_line(first),
                sep=r"\s+" if layout.delimiter == WHITESPACE else layout.delimiter,
                names=range(layout.widest),
                decimal=settings.decimal or ".",
                dtype=dict.fromkeys(settings.labels, object) if settings.decimal else object,
                skip_blank_lines=False,
                skipinitialspace=layout.delimiter not in ("\t", WHITESPACE),
                keep_default_na=False,
                na_values=na_values,
                float_precision="round_trip" if settings.exact else None,
                low_memory=text.rest is not None,
            )
    except (ValueError, OverflowError) as error:
        raise _parser_error(str(error), first) from None
    if not isinstance(table.index, pd.RangeIndex):
        raise _too_many_fields(first)
    if len(table) < text.first_line + text.newlines() - first + bool(text.last_lines()[-1].strip()):
        raise InputError(f"{_open_quote(text, first)}a quotation mark is not closed on its line")
    return table


def _parser_error(message: str, first: int) -> Exception:
    if found := re.search(r"in line (\d+), saw \d+", message):
        return _too_many_fields(first + int(found[1]) - 1)
    if found := re.search(r"starting at row (\d+)", message):
        return InputError(f"line {first + int(found[1])}: a quotation mark is never closed")
    return MemoryError() if "out of memory" in message else InputError(message)


def _open_quote(text: Text, first: int) -> str:
    lines = enumerate(text.from_line(first), first)
    return next((f"line {number}: " for number, line in lines if line.count(b'"') % 2), "")


def _too_many_fields(line: int) -> InputError:
    return InputError(
        f"line {line} has more fields than the table has columns; check {argument('delimiter')} "
        f"and {argument('header')}"
    )


def _filled_rows(columns: list[np.ndarray]) -> np.ndarray:
    filled = np.zeros(len(columns[0]), dtype=bool)
    for column in columns:
        filled |= ~pd.isna(column)
        if filled.all():
            break
    return filled


def _note_empty_rows(lines: pd.Index, text: Text, hints: Hints) -> None:
    if text.rest is not None or re.search(rb"NA|NaN|nan", text.data):
        hints.notes.append(f"Left out, as they hold no value: {listed('line', lines.tolist())}.")


def _check_fields(columns: list[np.ndarray], index: pd.Index, layout: TextLayout) -> None:
    usual = len(layout.names) or layout.width
    extra = [np.argmax(filled) for column in columns[usual:] if (filled := ~pd.isna(column)).any()]
    if extra:
        raise _too_many_fields(index[min(extra)])
    if layout.delimiter == WHITESPACE and (short := pd.isna(columns[usual - 1][:-1])).any():
        raise InputError(
            f"line {index[np.argmax(short)]} has too few fields, and spaces cannot show which is "
            "missing"
        )


def _names(columns: list[np.ndarray], layout: TextLayout) -> dict[int, str]:
    """Name the columns by position, omitting those that have neither a name nor a value."""
    given = dict(enumerate(layout.names))
    used = [at for at, column in enumerate(columns) if given.get(at) or not pd.isna(column).all()]
    stem = "unnamed" if layout.names else "column"
    names = (given.get(at) or f"{stem} {number}" for number, at in enumerate(used, 1))
    return dict(zip(used, distinct_names(names), strict=True))


def _drops_last_line(
    text: Text, layout: TextLayout, line: int, may_drop: bool, hints: Hints
) -> bool:
    """Warn if the last line looks cut off, and return whether to leave it out.

    A line is cut off when a program is killed, or is still writing.
    """
    *above, last = text.last_lines()
    cells = split(last, layout.delimiter)
    if not any(map(is_number, cells)) and not _UNFINISHED.fullmatch(last.strip()):
        return False
    count = min(_COMPARED_LINES, line - layout.rows[0].number)
    lines = above[max(1, len(above) - count) :] if len(above) > count else above
    rows = [split(other, layout.delimiter) for other in lines if other.strip()]
    if not rows or last.endswith('"'):
        return False
    evidence = _truncation_evidence(cells, rows)
    if evidence is None:
        return False
    dropped = evidence == "sure" and may_drop
    outcome = "was left out" if dropped else "was kept"
    if dropped:
        outcome += f" (to keep it, read the file with {argument('skip_footer', 0)})"
    elif may_drop:
        outcome += f" (to leave it out, read the file with {argument('skip_footer', 1)})"
    hints.warnings.append(f"the last line, line {line}, looks cut off and {outcome}")
    return dropped


def _truncation_evidence(cells: list[str], rows: list[list[str]]) -> str | None:
    """Say whether the last line is cut off: "sure", "maybe", or None for no sign of it."""
    if len(cells) < min(map(len, rows)) or _UNFINISHED.fullmatch(cells[-1]):
        return "sure"
    column = [row[len(cells) - 1] for row in rows if len(row) >= len(cells)]
    if len(column) < 5 or not all(map(is_number, column)):
        return None
    if cells[-1] and not is_number(cells[-1]):
        return None
    lengths = _comparable_lengths([*column, cells[-1]])
    shortfall = min(lengths[:-1]) - lengths[-1]
    # By chance, a whole number is the shortest of n once in n times.
    if shortfall <= 0 or (len(column) < 20 and shortfall == 1):
        return None
    is_fixed_width = len(set(lengths[:-1])) == 1
    return "sure" if len(column) >= (20 if is_fixed_width else 100) else "maybe"


def _comparable_lengths(cells: list[str]) -> list[int]:
    """Measure the cells from the decimal mark on, or whole if an earlier cell has no mark."""
    fractions = [re.sub(r"^[-+]?\d*", "", cell) for cell in cells]
    return [len(cell) for cell in (fractions if all(fractions[:-1]) else cells)]
