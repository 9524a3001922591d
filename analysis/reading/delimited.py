"""Delimited text into a table. pandas parses the body; line numbers are kept for messages."""

import io
import re
import warnings

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from . import numerals
from .sniffing import ONE_COLUMN, WHITESPACE, Layout, Line, sniff

MAX_COLUMNS, MAX_CELLS = 100_000, 200_000_000
_HEAD_LINES, _HEAD_BYTES = 200, 200_000
# A spreadsheet's error values begin with # too, and must not vanish as comments.
_COMMENT = re.compile(rb'[ \t]*"?#(?!N/A|DIV/0|VALUE!|NUM!|REF!|NAME\?|NULL!)')
_NUMBERS = re.compile(rb"[-+.,\deE \t]*\d[. ]*")


def read_delimited(
    data: bytes, delimiter: str | None, decimal: str | None, header: int | None, notes: list[str]
) -> pd.DataFrame:
    if b" \n" in data:
        data = re.sub(rb"\n[ \t]+(?=\n)", b"\n", data)
    data, comments = _without_comments(data)
    layout = sniff(_head(data), comments, delimiter, decimal, header)
    if layout.skipped:
        notes.append(
            f"Left out above the data: line{'s' * (len(layout.skipped) > 1)} "
            f"{', '.join(map(str, layout.skipped))}."
        )
    if not layout.rows:
        raise InputError("it has a header but no data")
    width = max(len(layout.names), *(len(cells) for _, cells in layout.rows))
    if width > MAX_COLUMNS or width * data.count(b"\n") > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")

    cells = [cell for _, row in layout.rows for cell in row]
    shown = decimal or numerals.shown_mark(cells)
    # Between semicolons 1.234 may be a thousand, so it stays text until that is known.
    unclear = not shown and layout.delimiter == ";" and any(map(numerals.TWO_WAYS.fullmatch, cells))
    as_text = unclear or decimal == layout.delimiter
    table = _parse(data, layout, width, "." if layout.delimiter == "," else shown or ".", as_text)
    if width == 1:
        passed = np.setdiff1d(
            table.index[:-1][np.diff(table.index) > 1] + 1, [n for n, _ in comments]
        )
        notes += [
            f"Blank lines, the first at line {n}, were passed over and not taken for gaps."
            for n in passed[:1]
        ]
    worded = [name for name, dtype in table.dtypes.items() if dtype.kind not in "biuf"]
    for name in worded * (not shown):
        shown = shown or numerals.shown_mark([str(cell) for cell in table[name].dropna().unique()])
    for name in worded:
        table[name] = numerals.convert(table[name], decimal, shown, notes)
    return table


def _without_comments(data: bytes) -> tuple[bytes, list[Line]]:
    """Comments become blank lines, so that the numbering stays."""
    kept, comments, done, number = [], [], 0, 1
    while (mark := data.find(b"#", done)) >= 0:
        start, end = data.rfind(b"\n", 0, mark) + 1, data.find(b"\n", mark) % (len(data) + 1)
        line, number = data[start:end], number + data.count(b"\n", done, start)
        if _COMMENT.match(line):
            comments += [(number, line.decode())] * (len(comments) < _HEAD_LINES)
            line = b""
        elif _NUMBERS.fullmatch(re.split(rb"[,;|\t]", data[max(start, mark - 60) : mark])[-1]):
            line = data[start:mark].rstrip()  # a remark after a number, unlike "Queue #2"
        kept += [data[done:start], line]
        done = end
    return b"".join([*kept, data[done:]]) if kept else data, comments


def _head(data: bytes) -> list[Line]:
    lines, size = [], 0
    for number, line in enumerate(io.BytesIO(data), 1):
        if line.strip() and not re.match(rb"sep=.\s*$", line):
            lines.append((number, line.decode().rstrip("\n")))
            size += len(line)
        if len(lines) == _HEAD_LINES or (size > _HEAD_BYTES and len(lines) > 5):
            break
    return lines


def _parse(data: bytes, layout: Layout, width: int, decimal: str, as_text: bool) -> pd.DataFrame:
    first = layout.rows[0][0]
    stream = io.BytesIO(
        data.replace(b'\n""\n', b"\nNA\n") if width == 1 else data
    )  # how pandas writes a gap
    for _ in range(first - 1):
        stream.readline()
    try:
        with warnings.catch_warnings(action="ignore"):
            table = pd.read_csv(
                stream,
                sep=r"\s+" if layout.delimiter == WHITESPACE else layout.delimiter,
                names=range(width),
                decimal=decimal,
                dtype=object if as_text else None,
                skip_blank_lines=False,
                skipinitialspace=layout.delimiter not in ("\t", WHITESPACE),
                keep_default_na=False,
                na_values=[""],
                float_precision="round_trip",
                low_memory=False,
            )
    except pd.errors.ParserError as error:
        if found := re.search(r"in line (\d+), saw (\d+)", str(error)):
            raise _too_many_fields(first + int(found[1]) - 1) from None
        opened = re.search(r"starting at row (\d+)", str(error))
        raise InputError(
            f"line {first + int(opened[1])}: a quotation mark is never closed"
            if opened
            else str(error)
        ) from None
    table.index = pd.RangeIndex(first, first + len(table), name="line")
    filled = table.notna()
    usual = len(layout.names) or layout.width
    if layout.delimiter != ONE_COLUMN and (extra := filled.iloc[:, usual:].any(axis=1)).any():
        raise _too_many_fields(int(table.index[np.argmax(extra)]))
    if (
        layout.delimiter == WHITESPACE
        and (short := filled.iloc[:, 0] & ~filled.iloc[:, usual - 1]).iloc[:-1].any()
    ):
        raise InputError(
            f"line {table.index[np.argmax(short)]} has too few fields, and spaces cannot show "
            "which is missing"
        )
    names = [*layout.names, *[""] * width]
    keep = [i for i in range(width) if names[i] or filled[i].any()]
    rows = filled.any(axis=1)
    table = (table if rows.all() else table.loc[rows])[keep]
    table.columns = _distinct(
        [
            names[i] or (f"unnamed {n}" if layout.names else f"column {n}")
            for n, i in enumerate(keep, 1)
        ]
    )
    return table


def _too_many_fields(line: int) -> InputError:
    return InputError(
        f"line {line} has more fields than the table has columns; check --delimiter and --header"
    )


def _distinct(names: list[str]) -> list[str]:
    seen: dict[str, int] = {}
    for name in names:
        unique, copy = name, 1
        while unique in seen:
            unique = f"{name} ({(copy := copy + 1)})"
        seen[unique] = 0
    return list(seen)
