"""From the rows of a typed table to its entries: a number each, with its place and settings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...._runtime.checks import InputError
from ....analysis.reading.text.lines import SplitLine
from .columns import TypedColumn, typed_columns
from .grid import Grid
from .names import Label, Names, Place
from .typed import is_bracketed, is_missing, is_number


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
    unused_columns: list[str]
    unused_lines: list[int]
    """Those that were passed over although they hold something that might be a number."""


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Add the line to any error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"row {line}: {error}") from None


def typed_entries(grid: Grid, names: Names, usual_measure: str) -> TypedEntries:
    """List the entries row by row. A missing one has no entry."""
    rows = [row for row in grid.rows if _is_data(row, names)]
    columns = typed_columns(grid.headings, [row.cells for row in rows], names)
    errors = _error_columns(columns)
    entries = []
    for line, cells in _completed(rows, columns):
        pairs = list(zip(columns, cells, strict=True))
        labels = [_label(*pair) for pair in pairs if pair[0].holds_labels]
        own = [label for label in labels if label.text and label.role != "table"]
        settings = {c.content: cell for c, cell in pairs if not is_missing(cell)}
        for at, (column, cell) in enumerate(pairs):
            if column.content == "value" and not is_missing(cell):
                with at_line(line):
                    place = names.place([*own, *column.labels], usual_measure)
                se = cells[errors[at]] if at in errors else ""
                entries.append(TypedEntry(line, place, cell, se, column.is_percent, settings))
    unused = [column.heading for column in columns if column.content == "unused"]
    passed_over = [row.number for row in grid.above if any(map(is_number, row.cells[1:]))]
    return TypedEntries(entries, unused, passed_over)


def _is_data(row: SplitLine, names: Names) -> bool:
    """Whether it is a row of the table, and not a comment or a footnote."""
    if row.cells[0].startswith("#") and not names.knows(row.cells[0]):
        return False
    filled = [cell for cell in row.cells if cell]
    is_entry = (is_number(cell) or is_bracketed(cell) or names.knows(cell) for cell in filled)
    return any(is_entry)


def _error_columns(columns: Sequence[TypedColumn]) -> dict[int, int]:
    """Map a column of values to that of its standard errors, which is the next such one."""
    values = [at for at, column in enumerate(columns) if column.content == "value"]
    errors: dict[int, int] = {}
    for at, column in enumerate(columns):
        if column.content == "se":
            owners = values if len(values) == 1 else [each for each in values if each < at]
            if not owners or owners[-1] in errors:
                raise InputError("each column of standard errors must follow its column of values")
            errors[owners[-1]] = at
    return errors


def _completed(rows: Sequence[SplitLine], columns: Sequence[TypedColumn]) -> list[SplitLine]:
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
        for at, column in enumerate(columns):
            if column.holds_labels and cells[at]:
                break
            if column.holds_labels and completed:
                cells[at] = completed[-1].cells[at]
        completed.append(SplitLine(line, cells))
    return completed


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
