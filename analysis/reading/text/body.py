"""The rows below a header. pandas parses them; line numbers are kept for messages."""

import re
import warnings
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits, numerals
from ..cells import Marks, distinct_names, typed_table
from ..hints import Hints, listed
from ..labels import holds_labels
from ..options import Options
from .last_line import drops_last_line
from .lines import WHITESPACE, Layout, split
from .streaming import Text

_SAMPLED_ROWS = 2000
_SAMPLED_CELLS = 40_000
_MANY_COLUMNS = 200
_USUAL_GAPS = ["", "NA", "NaN", "nan"]
_TINY = re.compile(r"0000000[1-9]")


@dataclass(frozen=True)
class _Plan:
    """What a sample of the rows says of how to parse them all."""

    labels: set[int]
    marks: Marks
    decimal: str | None
    """For pandas; None if it must leave every cell as text."""
    exact: bool


def read_body(text: Text, layout: Layout, options: Options, hints: Hints) -> pd.DataFrame:
    limits.check_shape(text.newlines(), layout.widest)
    if layout.widest == 1 and b'""' in text.data:  # pandas' gap, which is no blank line
        text = replace(text, data=re.sub(rb'(?m)^""$', b"NA", text.data))
    plan = _plan(text, layout, options, hints)
    parsed = _parse(text, layout, plan)
    first = layout.rows[0].number
    index = pd.RangeIndex(first, first + len(parsed), name="line")
    columns = [column.to_numpy() for _, column in parsed.items()]
    kept = _filled_rows(columns)
    if _parses_gaps(text, layout) and not kept.all():
        _note_empty_rows(index[~kept], text, hints)
    if drops_last_line(text, layout, index[-1], options.skip_footer is None, hints):
        kept[-1] = False
    if not kept.all():
        count = kept.sum()
        rows = slice(count) if kept[:count].all() else kept  # a slice copies nothing
        index = index[rows]
        columns = [column[rows] for column in columns]
    _check_fields(columns, index, layout)
    names = _names(columns, layout)
    named = {name: columns[at] for at, name in names.items()}
    labels = {names[at] for at in plan.labels if at in names}
    return typed_table(named, index, labels, plan.marks, hints)


def _plan(text: Text, layout: Layout, options: Options, hints: Hints) -> _Plan:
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
    mark = options.decimal or numerals.shown_mark(numbers)
    marks = Marks(options.decimal, mark, points_may_group=layout.delimiter == ";")
    unclear = not mark and marks.points_may_group and any(map(numerals.TWO_WAYS.fullmatch, numbers))
    decimal = None if unclear or mark == layout.delimiter else mark or "."
    # The quick parser keeps 17 digits, and counts leading zeros among them.
    exact = not text.is_large or bool(_TINY.search(" ".join(numbers)))
    return _Plan(labels, marks, decimal, exact)


def _parses_gaps(text: Text, layout: Layout) -> bool:
    """pandas finds the usual gaps far faster, but then they look like cells that are absent."""
    is_slow = layout.widest > _MANY_COLUMNS or (text.is_large and layout.widest > 1)
    return is_slow and layout.delimiter != WHITESPACE


def _parse(text: Text, layout: Layout, plan: _Plan) -> pd.DataFrame:
    first = layout.rows[0].number
    gaps: Any = [""]
    if _parses_gaps(text, layout):
        gaps = {at: [""] if at in plan.labels else _USUAL_GAPS for at in range(layout.widest)}
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pd.read_csv(
                text.from_line(first),
                sep=r"\s+" if layout.delimiter == WHITESPACE else layout.delimiter,
                names=range(layout.widest),
                decimal=plan.decimal or ".",
                dtype=dict.fromkeys(plan.labels, object) if plan.decimal else object,
                skip_blank_lines=False,
                skipinitialspace=layout.delimiter not in ("\t", WHITESPACE),
                keep_default_na=False,
                na_values=gaps,
                float_precision="round_trip" if plan.exact else None,
                low_memory=text.rest is not None,
            )
    except (ValueError, OverflowError) as error:
        raise _explained(str(error), first) from None
    if not isinstance(table.index, pd.RangeIndex):
        raise _too_many_fields(first)
    if len(table) < text.first_line + text.newlines() - first + bool(text.last_lines()[-1].strip()):
        raise InputError(f"{_open_quote(text, first)}a quotation mark is not closed on its line")
    return table


def _explained(message: str, first: int) -> Exception:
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
        f"line {line} has more fields than the table has columns; check --delimiter and --header"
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


def _check_fields(columns: list[np.ndarray], index: pd.Index, layout: Layout) -> None:
    usual = len(layout.names) or layout.width
    extra = [np.argmax(filled) for column in columns[usual:] if (filled := ~pd.isna(column)).any()]
    if extra:
        raise _too_many_fields(index[min(extra)])
    if layout.delimiter == WHITESPACE and (short := pd.isna(columns[usual - 1][:-1])).any():
        raise InputError(
            f"line {index[np.argmax(short)]} has too few fields, and spaces cannot show which is "
            "missing"
        )


def _names(columns: list[np.ndarray], layout: Layout) -> dict[int, str]:
    """By position, less the columns that have neither a name nor a value."""
    given = dict(enumerate(layout.names))
    used = [at for at, column in enumerate(columns) if given.get(at) or not pd.isna(column).all()]
    stem = "unnamed" if layout.names else "column"
    names = (given.get(at) or f"{stem} {number}" for number, at in enumerate(used, 1))
    return dict(zip(used, distinct_names(names), strict=True))
