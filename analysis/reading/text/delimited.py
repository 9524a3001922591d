"""Read delimited text: remove its comments, detect its layout, and parse its rows."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from ..hints import Hints, listed
from ..options import ReadOptions
from . import comments as comment_lines
from .body import read_body
from .lines import WHITESPACE, Line, SplitLine, TextLayout, one_line_per_record, split
from .sniffing import first_lines, sniff
from .streaming import Text


def read_delimited(text: Text, options: ReadOptions, hints: Hints) -> pd.DataFrame:
    data, joined = one_line_per_record(_without_trailing_blanks(text.data))
    data, comments = comment_lines.without_comments(data)
    data, comments, layout = _with_rows_restored(data, comments, options)
    if layout.skipped:
        names = f"; the names are from line {layout.header}" if layout.header else ""
        hints.notes.append(f"Left out above the data: {listed('line', layout.skipped)}{names}.")
    table = read_body(replace(text, data=data), layout, options, hints)
    if table.empty:
        return table
    comment_lines.report(comments, layout, table.index[-1], hints)
    if broken := [line for line in joined if line > layout.header]:
        hints.notes.append(f"A quoted cell runs on over later lines at {listed('line', broken)}.")
    if layout.widest == 1:
        _note_blank_lines(table.index, comments, hints)
    return table


def read_columns(text: Text, names: list[str], options: ReadOptions, hints: Hints) -> pd.DataFrame:
    """Read rows separated by spaces, for a format that has parsed and removed its own header."""
    text = replace(text, data=_without_trailing_blanks(text.data))
    lines = first_lines(text.data, text.first_line)
    rows = [SplitLine(number, split(line, WHITESPACE)) for number, line in lines]
    rows = [row for row in rows if row.cells]
    if not rows:
        raise InputError("it has a header but no data")
    return read_body(text, TextLayout(WHITESPACE, names, rows), options, hints)


def _without_trailing_blanks(data: bytes) -> bytes:
    return re.sub(rb"(?m)^[ \t]++$", b"", data) if b" \n" in data or data.endswith(b" ") else data


def _with_rows_restored(
    data: bytes, comments: list[Line], options: ReadOptions
) -> tuple[bytes, list[Line], TextLayout]:
    """Detect the layout, put back the rows that were taken for comments, and detect it again."""
    layout = sniff(data, comments, options)
    if layout is None:
        rows = comment_lines.without_space_after_hash(comments)
    else:
        rows = comment_lines.data_rows_among(comments, layout) if comments else []
    if rows:
        data = comment_lines.restored(data, rows)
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
            f"Blank lines, the first at line {blank[0]}, were skipped and are not missing values."
        )
