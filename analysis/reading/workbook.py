"""A sheet of an .xlsx workbook as tab-separated text, so that one reader serves both."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable

from ..._runtime.checks import InputError, choice

MAX_UNPACKED_BYTES = 500 * 10**6


def sheet_as_text(data: bytes, sheet: str | None) -> bytes:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"the workbook unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB; save it as CSV"
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = {page.title: page for page in book.worksheets}
            for page in pages.values():
                page.reset_dimensions()
            if sheet is None:
                filled = [
                    name for name, page in pages.items() if _has_numbers(page.values)
                ] or list(pages)[:1]
                if len(filled) > 1:
                    raise InputError(
                        f"several sheets hold numbers ({', '.join(filled)}); choose one with "
                        "--sheet"
                    )
                sheet = filled[0]
            text = io.StringIO()
            rows = (list(map(_cell, row)) for row in pages[choice("--sheet", sheet, pages)].values)
            writer = csv.writer(text, delimiter="\t", lineterminator="\n")
            writer.writerows(row if any(row) else [] for row in rows)
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one error for a damaged file
        raise InputError(f"it is a zip file, but not a readable .xlsx workbook ({error})") from None
    return text.getvalue().encode()


def _has_numbers(rows: Iterable[tuple]) -> bool:
    return any(isinstance(value, int | float) for row in rows for value in row)


def _cell(value: object) -> str:
    return "" if value is None else " ".join(str(value).splitlines())
