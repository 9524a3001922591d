"""Delimited text into a table."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from ..hints import Hints, listed
from ..options import Options
from . import comments as commenting
from .body import read_body
from .lines import WHITESPACE, Layout, Line, Row, split
from .quotes import one_line_a_record
from .sniffing import first_lines, sniff
from .streaming import Text


def read_delimited(text: Text, options: Options, hints: Hints) -> pd.DataFrame:
    data, joined = one_line_a_record(_without_trailing_blanks(text.data))
    data, comments = commenting.without_comments(data)
    data, comments, layout = _with_rows_restored(data, comments, options)
    if layout.skipped:
        names = f"; the names are from line {layout.header}" if layout.header else ""
        hints.notes.append(f"Left out above the data: {listed('line', layout.skipped)}{names}.")
    table = read_body(replace(text, data=data), layout, options, hints)
    if table.empty:
        return table
    commenting.report(comments, layout, table.index[-1], hints)
    if broken := [line for line in joined if line > layout.header]:
        hints.notes.append(f"A quoted cell runs on over later lines at {listed('line', broken)}.")
    if layout.widest == 1:
        _note_blank_lines(table.index, comments, hints)
    return table


def read_columns(text: Text, names: list[str], options: Options, hints: Hints) -> pd.DataFrame:
    """For a format that has its own header, and nothing else in `text` but rows and blanks."""
    text = replace(text, data=_without_trailing_blanks(text.data))
    lines = first_lines(text.data, text.first_line)
    rows = [Row(number, split(line, WHITESPACE)) for number, line in lines]
    rows = [row for row in rows if row.cells]
    if not rows:
        raise InputError("it has a header but no data")
    return read_body(text, Layout(WHITESPACE, names, rows), options, hints)


def _without_trailing_blanks(data: bytes) -> bytes:
    return re.sub(rb"(?m)^[ \t]++$", b"", data) if b" \n" in data or data.endswith(b" ") else data


def _with_rows_restored(
    data: bytes, comments: list[Line], options: Options
) -> tuple[bytes, list[Line], Layout]:
    """Only the layout can tell a comment from a row that begins with #, so it is found twice."""
    layout = sniff(data, comments, options)
    if layout is None:
        rows = commenting.unspaced(comments)
    else:
        rows = commenting.rows_among(comments, layout) if comments else []
    if rows:
        data = commenting.restored(data, rows)
        comments = sorted(set(comments) - set(rows))
        layout = sniff(data, comments, options)
    if layout is None:
        raise InputError("no column of numbers was found" if data.strip() else "it has no data")
    return data, comments, layout


def _note_blank_lines(lines: pd.Index, comments: list[Line], hints: Hints) -> None:
    if lines[-1] - lines[0] < len(lines):
        return
    used = np.append(lines, [comment.number for comment in comments])
    blank = np.setdiff1d(np.arange(lines[0], lines[-1]), used)
    if len(blank):
        hints.notes.append(
            f"Blank lines, the first at line {blank[0]}, were passed over and not taken for gaps."
        )
