"""From a file, a text or a DataFrame to the headings and rows of a table, all as text."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from ....analysis.reading.decoding import as_utf8
from ....analysis.reading.text.lines import WHITESPACE, Line, SplitLine, one_line_per_record, split
from ....presentation.text import from_spreadsheet
from .columns import is_heading
from .names import Names
from .typed import Unpadded, is_missing, is_number

MAX_BYTES = 10**7  # some hundred times the tables of any paper
_ALIGNED = "  "
_DELIMITERS = "\t", ";", "|", ",", _ALIGNED, WHITESPACE
TITLE = re.compile(r'[\s"*#]*tab(?:le|\.) ?(\w+(?:\.\d+)?)(?:[.:]\s| [-–—] |[\s"*.:,;|]*$)', re.I)
_FOOTNOTE = re.compile(r'[\s"]*(#|[*∗†‡](?!\*)|(notes?|source)[:.])', re.IGNORECASE)
_RULE = re.compile(r"[\s|:+=_-]*[-=_]{3}[\s|:+=_-]*|(\|\s*:?-+:?\s*)+\|")
_INSIDE_A_NUMBER = re.compile(r"(?<=[\d%]) +(?=\([\d.,]|±|\+/?-|%)|(?<=±) +|(?<=\+/-) +|(?<=\+-) +")


class Grid(NamedTuple):
    headings: list[tuple[str, ...]]
    """For each column, its heading in each row of the header."""
    rows: list[SplitLine]
    above: Sequence[SplitLine] = ()
    """The other lines before the header."""
    comments: Sequence[Line] = ()
    """The titles and footnotes, wherever they stand."""
    delimiter: str = ""


def file_contents(file: Path) -> bytes:
    if not file.is_file():
        raise InputError("there is no such file")
    if file.stat().st_size > MAX_BYTES:
        raise InputError(f"it is over the limit of {MAX_BYTES // 10**6} MB")
    contents = file.read_bytes()
    if contents.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "it is a workbook or an archive; save the table as CSV, as it is displayed"
        )
    return contents


def text_grid(contents: bytes, names: Names) -> Grid:
    """Split the lines at whichever delimiter gives the most headings that are known."""
    data, _ = one_line_per_record(as_utf8(contents, None, []))
    lines = {
        number: line
        for number, line in enumerate(data.decode().split("\n"), 1)
        if line.strip() and not _RULE.fullmatch(line)
    }
    comments = [Line(*line) for line in lines.items() if _is_comment(line[1], names)]
    for comment in comments:
        del lines[comment.number]
    present = [mark for mark in _DELIMITERS if any(mark in line for line in lines.values())]
    splits = {mark: _split_lines(lines, mark, names) for mark in present}
    headers = {mark: _header(rows, names) for mark, rows in splits.items()}
    scores = {
        mark: sum(is_heading(cell, names) for at in header for cell in splits[mark][at].cells)
        for mark, header in headers.items()
        if header
    }
    if not scores:
        raise InputError(
            "it needs a line of headings, such as scenario,method,measure,value, and then numbers"
        )
    mark = max(scores, key=scores.__getitem__)
    return _grid(splits[mark], headers[mark], mark, names)._replace(comments=comments)


def _is_comment(line: str, names: Names) -> bool:
    """A row whose label has a footnote mark is not one."""
    is_marked = _FOOTNOTE.match(line) or TITLE.match(line)
    label = re.sub(r'^[\s"]*[*∗†‡]?', "", line)
    first_cells = (re.split(marks, label)[0] for marks in (r"[,;|\t]", r"\s+(?=[-.\d])"))
    return bool(is_marked) and not any(map(names.knows, first_cells))


def frame_grid(frame: pd.DataFrame, names: Names) -> Grid:
    """An index is read as columns. The rows are numbered from 1."""
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
        labels = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=labels, allow_duplicates=True)
    headings = [_frame_heading(column, frame.columns.names, names) for column in frame.columns]
    columns = [list(map(_text, frame.iloc[:, at].to_numpy())) for at in range(len(headings))]
    rows = enumerate(zip(*columns, strict=True), 1)
    return Grid(headings, [SplitLine(number, list(cells)) for number, cells in rows])


def _frame_heading(column: Any, levels: Sequence[Any], names: Names) -> tuple[str, ...]:
    """A pivot table keeps the factors as the names of its levels."""
    texts = list(map(_text, column if len(levels) > 1 else [column]))
    return tuple(
        f"{level}={text}" if names.knows(f"{level}={text}") else re.sub("^Unnamed: .*", "", text)
        for level, text in zip(levels, texts, strict=True)
    )


def _text(value: Any) -> str:
    if value is None or (pd.api.types.is_scalar(value) and pd.isna(value)):
        return ""
    if isinstance(value, float | np.floating):
        # Twelve digits drop the noise of arithmetic such as 91.2 / 100.
        return Unpadded(f"{float(str(value)):.12g}")
    return from_spreadsheet(str(value).strip())


def _split_lines(lines: dict[int, str], mark: str, names: Names) -> list[SplitLine]:
    rows = [SplitLine(number, _cells(line, mark)) for number, line in lines.items()]
    if mark == WHITESPACE:
        rows = [SplitLine(number, _rejoined(cells, " ", names)) for number, cells in rows]
    rows = [row for row in rows if any(row.cells)]
    margin = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [SplitLine(number, cells[margin:]) for number, cells in rows]


def _cells(line: str, mark: str) -> list[str]:
    if mark in (_ALIGNED, WHITESPACE):
        line = _INSIDE_A_NUMBER.sub("\N{NO-BREAK SPACE}", line.strip())
    if mark == _ALIGNED:
        line, mark = re.sub(" {2,}", "\t", line), "\t"
    if mark == "|":
        line = re.sub(r"^\s*\||\|\s*$", "", line)
    return [from_spreadsheet(cell.strip()) for cell in split(line, mark)]


def _rejoined(cells: list[str], mark: str, names: Names) -> list[str]:
    """Put together each name that has the delimiter in it, and no quotation marks around it."""
    joined, start = [], 0
    while start < len(cells):
        stops = range(len(cells), start + 1, -1)
        filled = (stop for stop in stops if all(cells[start:stop]))
        whole = (stop for stop in filled if names.is_name(_joined(cells[start:stop], mark)))
        stop = next(whole, start + 1)
        joined.append(_joined(cells[start:stop], mark))
        start = stop
    return joined


def _joined(cells: list[str], mark: str) -> str:
    return (", " if mark == "," else mark).join(cells)


def _header(rows: list[SplitLine], names: Names) -> range:
    """Find the positions of the header's one or two rows. There are none if it has no header."""
    worded = [at for at, row in enumerate(rows) if not _has_numbers(row, names)]
    labelled = (
        at for at, row in enumerate(rows) if at not in worded and any(map(names.knows, row.cells))
    )
    first_numbers = next(labelled, len(rows))
    candidates = [at for at in worded if at < first_numbers and len(rows[at].cells) > 1]
    known = (at for at in candidates if _count_headings(rows[at], names) > 1)
    start = next(known, None)
    if start is None:  # misspelt headings still get a suggestion
        above_numbers = [at for at in candidates if at + 1 < len(rows) and at + 1 not in worded]
        return range(above_numbers[0], above_numbers[0] + 1) if above_numbers else range(0)
    if start + 1 not in candidates:
        return range(start, start + 1)
    corner, *others = rows[start + 1].cells
    goes_on = not names.knows(corner) and any(is_heading(cell, names) for cell in others)
    return range(start, start + 2 if goes_on else start + 1)


def _has_numbers(row: SplitLine, names: Names) -> bool:
    entries = (cell for cell in row.cells[1:] if cell and not names.knows(cell))
    return any(is_number(cell) or is_missing(cell) for cell in entries)


def _count_headings(row: SplitLine, names: Names) -> int:
    """An empty corner counts as one."""
    return sum(is_heading(cell, names) for cell in row.cells) + (not row.cells[0])


def _grid(rows: list[SplitLine], header: range, mark: str, names: Names) -> Grid:
    levels = [rows[at].cells for at in header]
    body = [row for row in rows[header.stop :] if row.cells not in levels]
    if mark in (_ALIGNED, WHITESPACE) and names.knows(levels[0][0]):
        levels = [["", *cells] for cells in levels]  # spaces cannot show an empty corner
    is_ragged = len(set(map(len, levels))) > 1
    if mark in (_ALIGNED, WHITESPACE) and is_ragged:
        raise InputError("spaces cannot show what an upper heading spans; separate the cells by |")
    width = max(map(len, levels))
    if mark == ",":
        body = [
            SplitLine(number, _rejoined(cells, mark, names) if any(cells[width:]) else cells)
            for number, cells in body
        ]
    padded = [cells + [""] * (width - len(cells)) for cells in levels]
    return Grid(list(_spread(padded, names)), body, rows[: header.start], delimiter=mark)


def _spread(levels: list[list[str]], names: Names) -> Iterator[tuple[str, ...]]:
    """Repeat an upper heading over the columns that it spans."""
    spanning = ""
    for *upper, lower in zip(*levels, strict=True):
        if upper and upper[0]:
            spanning = upper[0] if lower and not names.is_factor(lower) else ""
        yield (upper[0] or (spanning if lower else ""), lower) if upper else (lower,)
