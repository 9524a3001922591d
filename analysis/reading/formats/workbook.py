"""Excel's .xlsx workbooks. A sheet is converted to tab-separated text, and read as such."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pandas as pd

from ...._runtime.arguments import argument
from ...._runtime.checks import InputError, check_choice
from .. import limits
from ..hints import listed
from ..numerals import UNCALCULATED, detect_decimal_mark
from ..source import Source
from ..text.delimited import read_delimited
from ..text.streaming import Text

NAME = "workbook"
_RECALCULATE = "open the workbook in a spreadsheet program and save it"
_FORMULA = re.compile(rb"<(\w+:)?f[ >/]")


def recognises(source: Source) -> bool:
    return source.start.startswith(b"PK\x03\x04")


def parse(source: Source) -> pd.DataFrame:
    try:
        with warnings.catch_warnings(action="ignore"):
            values = _rows(source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl has no single exception for a damaged file
        raise InputError(f"it is a zip file, but not a readable .xlsx workbook ({error})") from None
    texts = (value for row in values for value in row if isinstance(value, str))
    mark = source.options.decimal or detect_decimal_mark(texts)
    rows = [[_text(value, mark or ".") for value in row] for row in values]
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(
        row if any(row) else [] for row in rows
    )
    lines = [number for number, row in enumerate(rows, 1) if UNCALCULATED in row]
    warning = f"formulas were never calculated ({listed('line', lines)}); {_RECALCULATE}"
    options = replace(source.options, delimiter="\t", decimal=mark)
    try:
        table = read_delimited(Text(text.getvalue().encode()), options, source.hints)
    except InputError as error:
        raise InputError(f"{error}; {warning}") if lines else error from None
    if lines:
        source.hints.warnings.append(warning)
    return table


def _rows(source: Source) -> list[list[Any]]:
    import openpyxl

    has_formulas = _check_size_and_find_formulas(source)
    book = openpyxl.load_workbook(source.file, read_only=True, data_only=True)
    name = _chosen_sheet(book, source.options.sheet)
    rows = [[cell.value for cell in row] for row in _cells(book[name])]
    if has_formulas:
        written = openpyxl.load_workbook(source.file, read_only=True)
        _mark_uncalculated(rows, book, written[name])
    return rows


def _check_size_and_find_formulas(source: Source) -> bool:
    """Check the unpacked size, and return whether any sheet has a formula."""
    import zipfile

    with zipfile.ZipFile(source.file) as archive:
        members = archive.infolist()
        size = sum(member.file_size for member in members)
        if size > limits.MAX_WORKBOOK_BYTES:
            raise InputError(
                f"the workbook unpacks to over the limit of {limits.MAX_WORKBOOK_BYTES // 10**6} "
                "MB; save it as CSV"
            )
        limits.check_expansion(size, source.size)
        sheets = (member for member in members if "sheet" in member.filename)
        return any(_FORMULA.search(archive.read(member)) for member in sheets)


def _chosen_sheet(book: Any, given: str | None) -> str:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if given is not None:
        return check_choice(argument("sheet"), given, sheets)
    filled = [name for name, sheet in sheets.items() if _has_numbers(sheet)]
    if len(filled) > 1:
        raise InputError(
            f"several sheets hold numbers ({', '.join(filled)}); give {argument('sheet')}"
        )
    return filled[0] if filled else next(iter(sheets))


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # programs often state them wrongly
    count = 0
    for row in sheet.iter_rows():
        count += len(row) + 1
        if count > limits.MAX_OBJECTS:
            raise InputError(f"a sheet is over the limit of {limits.MAX_OBJECTS:,} cells")
        yield row


def _has_numbers(sheet: Any) -> bool:
    return any(isinstance(cell.value, int | float) for row in _cells(sheet) for cell in row)


def _text(value: Any, mark: str) -> str:
    """Write a cell as text, with the decimal mark of the numbers that are stored as text."""
    if isinstance(value, float):
        return str(value).replace(".", mark)
    return "" if value is None else " ".join(str(value).splitlines())


def _mark_uncalculated(rows: list[list[Any]], book: Any, written: Any) -> None:
    """Mark the formulas that were never calculated. Libraries store no result, or all zeros."""
    results = {
        (row, column): result
        for row, pair in enumerate(zip(_cells(written), _cells(book[written.title]), strict=True))
        for column, (cell, result) in enumerate(zip(*pair, strict=True))
        if cell.data_type == "f"
    }
    all_zero = all(result.value == 0 for result in results.values())
    are_placeholders = all_zero and _asks_for_calculation(book)
    for (row, column), result in results.items():
        is_empty_text = result.data_type in ("str", "s")
        if are_placeholders or (result.value is None and not is_empty_text):
            rows[row][column] = UNCALCULATED


def _asks_for_calculation(book: Any) -> bool:
    return bool(book.calculation and book.calculation.fullCalcOnLoad)
