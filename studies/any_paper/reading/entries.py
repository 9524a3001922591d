"""From the rows of a typed table to its entries: a number each, with its place and settings."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...._runtime.checks import InputError
from ....analysis.reading.text.lines import Line, SplitLine
from .columns import TypedColumn, is_plain_error_heading, typed_columns
from .grid import TITLE, Grid
from .names import Label, Names, Place
from .typed import begins_like_a_number, is_bracketed, is_missing, is_number


class TypedEntry(NamedTuple):
    line: int
    place: Place
    value: str
    se: str
    is_percent: bool
    """Its column's heading says so."""
    settings: dict[str, str]
    """What its row gives for the table, the replications, the level and the seed."""


class TypedEntries(NamedTuple):
    entries: list[TypedEntry]
    remarks: list[str]
    """On what was passed over, although it might have mattered."""


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Add the line to any error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"row {line}: {error}") from None


def typed_entries(grid: Grid, names: Names, usual_measure: str) -> TypedEntries:
    """List the entries row by row. A missing one has no entry."""
    rows = [row for row in grid.rows if _is_data(row, names) and not _is_subheading(row, names)]
    columns = typed_columns(grid.headings, [row.cells for row in rows], names)
    errors = _error_columns(columns)
    subheadings = [row for row in (*grid.above, *grid.rows) if _is_subheading(row, names)]
    entries = []
    for line, cells in _completed(rows, columns, subheadings):
        pairs = list(zip(columns, cells, strict=True))
        labels = [_label(*pair) for pair in pairs if pair[0].holds_labels]
        own = [label for label in labels if label.text and label.role != "table"]
        own += _in_force([row for row in subheadings if row.number < line], own, names)
        settings = _title_above(line, grid.comments)
        settings |= {column.content: cell for column, cell in pairs if not is_missing(cell)}
        for at, (column, cell) in enumerate(pairs):
            if column.content != "value" or is_missing(cell):
                continue
            with at_line(line):
                place = names.place([*own, *column.labels], usual_measure)
                if grid.delimiter == "," and at + 1 < len(pairs):
                    _require_whole_cell(cell, *pairs[at + 1])
            se = _error_text(*pairs[errors[at]]) if at in errors else ""
            entries.append(TypedEntry(line, place, cell, se, column.is_percent, settings))
    return TypedEntries(entries, list(_passed_over(grid, columns, entries, names)))


def _is_data(row: SplitLine, names: Names) -> bool:
    """Whether it is meant for a row of the table, even if it has another delimiter."""
    words = re.split(r"[\s,;|]+", _text(row))
    is_named = any(map(names.knows, [words[0], *row.cells]))
    has_entries = any(map(begins_like_a_number, row.cells[1:])) or is_number(row.cells[0])
    return is_named or has_entries or is_number(words[-1])


def _title_above(line: int, comments: Sequence[Line]) -> dict[str, str]:
    """The setting that a line such as "Table 2" gives to the rows below it."""
    titles = (TITLE.match(text) for number, text in reversed(comments) if number < line)
    return next(({"table": title[1]} for title in titles if title), {})


def _is_subheading(row: SplitLine, names: Names) -> bool:
    """Whether it holds nothing but a name, or a part of one, as above a panel of the table."""
    return sum(map(bool, row.cells)) == 1 and names.knows(_text(row))


def _text(row: SplitLine) -> str:
    return ", ".join(filter(None, row.cells))


def _in_force(subheadings: Sequence[SplitLine], own: Sequence[Label], names: Names) -> list[Label]:
    """A subheading labels the rows below it, until one of them or another says otherwise."""
    said = set().union(*(names.subjects(label.text) for label in own))
    labels = []
    for text in map(_text, reversed(subheadings)):
        if said.isdisjoint(names.subjects(text)):
            labels.append(Label(text, "scenario"))
        said |= names.subjects(text)
    return labels


def _require_whole_cell(cell: str, next_column: TypedColumn, next_cell: str) -> None:
    """Refuse 0,912 without quotation marks, whose digits would fall into the next column."""
    is_whole = cell.lstrip("-").isdecimal() and next_cell.isdecimal()
    is_optional = next_column.content in ("se", "note", "unused")
    if is_whole and is_optional and int(next_cell) > abs(int(cell)):
        raise InputError(
            f"{cell},{next_cell} could be one number or two; put quotation marks around one "
            "number, or give the second of two a decimal point"
        )


def _error_text(column: TypedColumn, cell: str) -> str:
    bare = cell.removeprefix("±").strip("() ")
    return f"{bare.removesuffix('%')}%" if column.is_percent and not is_missing(bare) else bare


def _passed_over(
    grid: Grid, columns: Sequence[TypedColumn], entries: Sequence[TypedEntry], names: Names
) -> Iterator[str]:
    for column in columns:
        if column.content == "unused":
            yield f"The table's column {column.heading!r} was not used."
    for row in grid.above:
        if any(map(is_number, row.cells[1:])):
            yield f"Row {row.number}, above the table's headings, was not used."
    others = [*grid.above, *(row for row in grid.rows if not _is_data(row, names))]
    for line, text in [*grid.comments, *(Line(row.number, _text(row)) for row in others)]:
        measures = {entry.place.measure for entry in entries if entry.line > line}
        if measures and (mentioned := names.measures_in(text)) and measures.isdisjoint(mentioned):
            yield (
                f"Row {line} of the table mentions {mentioned[-1]}, but the numbers were read as "
                f"{', '.join(sorted(measures))}. If that is wrong, put the measure on a line of "
                "its own, or give measures=."
            )


def _error_columns(columns: Sequence[TypedColumn]) -> dict[int, int]:
    """Map a column of values to that of its standard errors, which is the next such one."""
    values = [at for at, column in enumerate(columns) if column.content == "value"]
    errors: dict[int, int] = {}
    for at, column in enumerate(columns):
        if column.content == "se":
            owners = values if len(values) == 1 else [each for each in values if each < at]
            if not owners or owners[-1] in errors:
                raise InputError("each column of standard errors must follow its column of values")
            if len(owners) > 1 and not errors and is_plain_error_heading(column):
                named = f"{columns[owners[-1]].heading} se"
                raise InputError(f"say whose the column {column.heading!r} is, as in {named!r}")
            errors[owners[-1]] = at
    return errors


def _completed(
    rows: Sequence[SplitLine], columns: Sequence[TypedColumn], subheadings: Sequence[SplitLine]
) -> list[SplitLine]:
    """Fill in the labels that a row shares with the one above, and join a line of errors to it."""
    completed: list[SplitLine] = []
    for line, given in rows:
        with at_line(line):
            cells = _padded(given, columns)
        if completed and _is_line_of_errors(cells, columns):
            above = completed[-1].cells
            for at, column in enumerate(columns):
                if column.content == "value" and is_bracketed(cells[at]):
                    above[at] = f"{above[at]} {cells[at]}"
            continue
        if completed:
            opens_panel = any(completed[-1].number < each.number < line for each in subheadings)
            _fill_labels(cells, completed[-1].cells, columns, opens_panel)
        completed.append(SplitLine(line, cells))
    return completed


def _fill_labels(
    cells: list[str], above: Sequence[str], columns: Sequence[TypedColumn], opens_panel: bool
) -> None:
    """The first row of a panel shares only its table with the row above."""
    for at, column in enumerate(columns):
        if not column.holds_labels:
            continue
        if cells[at] or (opens_panel and column.content != "table"):
            return
        cells[at] = above[at]


def _padded(cells: list[str], columns: Sequence[TypedColumn]) -> list[str]:
    count = f"it has {len(cells)} cells under {len(columns)} headings"
    if any(cells[len(columns) :]):
        raise InputError(
            f"{count}. Check its names, and put quotation marks around any name or number that "
            "holds the delimiter"
        )
    if any(column.content == "value" for column in columns[len(cells) :]):
        raise InputError(f"{count}. Give each row its labels, and put a dash for a missing number")
    return (cells + [""] * len(columns))[: len(columns)]


def _is_line_of_errors(cells: Sequence[str], columns: Sequence[TypedColumn]) -> bool:
    pairs = list(zip(columns, cells, strict=True))
    is_labelled = any(cell for column, cell in pairs if column.holds_labels)
    values = [cell for column, cell in pairs if column.content == "value" and not is_missing(cell)]
    return not is_labelled and all(map(is_bracketed, values))


def _label(column: TypedColumn, cell: str) -> Label:
    if column.content != "factor":
        return Label(cell, column.content)
    is_bare = cell and "=" not in cell
    return Label(f"{column.heading}={cell}" if is_bare else cell, "scenario")
