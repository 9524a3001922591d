"""Detect the delimiter and the layout from the first lines of a text."""

import io
import re
from typing import NamedTuple

from ...._runtime.arguments import argument
from ...._runtime.checks import InputError
from .. import limits
from ..numerals import is_number
from ..options import ReadOptions
from .headers import layout_with
from .lines import ONE_COLUMN, WHITESPACE, Line, TextLayout

_DELIMITERS = "\t", ";", "|", ",", WHITESPACE
_HEAD_LINES = 200
_HEAD_BYTES = 200_000
_EXCEL_DIRECTIVE = re.compile(rb'"?sep=."?[,;\s]*')


class _Plausibility(NamedTuple):
    """The evidence for a layout. Earlier fields outrank later ones."""

    splits_lines: bool
    explains_first_lines: bool
    fits: bool
    no_row_too_long: bool
    numeric_proportion: float


def first_lines(data: bytes, first_line: int = 1, past: int = 0) -> list[Line]:
    """Take enough lines to detect the layout, skipping blank ones and those before `past`."""
    lines = []
    size = 0
    for number, line in enumerate(io.BytesIO(data), first_line):
        if number < past or not line.strip() or (not lines and _EXCEL_DIRECTIVE.fullmatch(line)):
            continue
        _check_length(number, line)
        lines.append(Line(number, line.decode().rstrip("\n")))
        size += len(line)
        if len(lines) == _HEAD_LINES or (size > _HEAD_BYTES and len(lines) > 5):
            break
    return lines


def _check_length(number: int, line: bytes) -> None:
    if len(line) > limits.MAX_LINE_BYTES:
        raise InputError(f"line {number} is over the limit of {limits.MAX_LINE_BYTES / 1e6:g} MB")
    if len(line) > limits.MAX_COLUMNS:
        delimiters = max(line.count(mark) for mark in b",;|\t")
        limits.check_shape(1, delimiters or len(line.split(None, limits.MAX_COLUMNS)))


def sniff(data: bytes, comments: list[Line], options: ReadOptions) -> TextLayout | None:
    """Choose the most plausible layout, or None if no delimiter gives a numeric column."""
    lines = first_lines(data, past=options.header or 0)
    if options.delimiter:
        return layout_with(options.delimiter, lines, comments, options.header)
    present = [mark for mark in _DELIMITERS if any(mark in line.text for line in lines)]
    layouts = {
        mark: layout
        for mark in [*present, ONE_COLUMN]
        if (layout := layout_with(mark, lines, comments, options.header))
    }
    if not layouts:
        return None
    best = max(layouts.values(), key=_plausibility)
    if best.names or best.delimiter not in (",", ONE_COLUMN):
        return best
    if "," in layouts and ONE_COLUMN in layouts:
        return _if_commas_are_decimal(layouts[ONE_COLUMN], options.decimal) or best
    return best


def _if_commas_are_decimal(whole: TextLayout, decimal: str | None) -> TextLayout | None:
    if not all(is_number(row.cells[0]) for row in whole.rows):
        return None
    row = next((row for row in whole.rows if "," in row.cells[0]), None)
    if decimal or row is None:
        return whole
    raise InputError(
        f"line {row.number}: {row.cells[0]!r} could be one number or several; the comma may be "
        f"the decimal mark (give {argument('decimal', ',')}), may separate thousands (give "
        f"{argument('decimal', '.')}) or may separate columns (give {argument('delimiter', ',')})"
    )


def _plausibility(layout: TextLayout) -> _Plausibility:
    cells = [cell for row in layout.rows for cell in row.cells]
    proportion = sum(len(cell) for cell in cells if is_number(cell)) / max(1, sum(map(len, cells)))
    header_fits = len(layout.names) == layout.width and bool(layout.names[0])
    if layout.delimiter == ONE_COLUMN and "," in "".join(layout.names):
        header_fits = False
    return _Plausibility(
        splits_lines=layout.width > 1 or layout.delimiter == ONE_COLUMN,
        explains_first_lines=bool(layout.names) or not layout.skipped,
        # Unlike commas and spaces, these never occur inside a number.
        fits=header_fits or layout.delimiter in "\t;|",
        no_row_too_long=layout.widest <= max(layout.width, len(layout.names)),
        numeric_proportion=round(proportion, 1),
    )
