"""From a path to a table, whatever the format."""

import argparse
import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError, count
from .decoding import as_utf8
from .delimited import read_delimited
from .reshaping import with_rows_as_observations, without_footer
from .workbook import sheet_as_text

MAX_BYTES = 2 * 10**9
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, or pipe it to standard input",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file; save it as CSV, or pass a DataFrame to simcover.analyze",
}


def read(path: str, options: argparse.Namespace) -> tuple[pd.DataFrame, list[str]]:
    """The table, and notes on anything that was assumed or left out. "-" is standard input."""
    for flag, value in ("--header", options.header), ("--skip-footer", options.skip_footer):
        if value is not None:
            count(flag, value, 0)
    notes: list[str] = []
    try:
        table = _table(_contents(path), options, notes)
        table = without_footer(table, options.skip_footer, notes)
        return with_rows_as_observations(table, options.transpose, notes), notes
    except InputError as error:
        raise InputError(f"{'standard input' if path == '-' else path}: {error}") from None


def _contents(path: str) -> bytes:
    too_large = InputError(f"it is over the limit of {MAX_BYTES / 1e9:g} GB")
    if path != "-":
        if not Path(path).exists() or Path(path).is_dir():
            raise InputError("there is no such file")
        if Path(path).stat().st_size > MAX_BYTES:
            raise too_large
    parts, size = [], 0
    with open(sys.stdin.fileno() if path == "-" else path, "rb", closefd=path != "-") as file:
        while part := file.read(2**26):
            parts.append(part)
            if (size := size + len(part)) > MAX_BYTES:
                raise too_large
    return b"".join(parts)


def _table(data: bytes, options: argparse.Namespace, notes: list[str]) -> pd.DataFrame:
    for mark, kind in _UNREADABLE.items():
        if data.startswith(mark):
            raise InputError(f"it is {kind}")
    if data.startswith(b"\x93NUMPY"):
        return _array(data)
    if data.startswith(b"PK\x03\x04"):
        return read_delimited(
            sheet_as_text(data, options.sheet), "\t", options.decimal or ".", options.header, notes
        )
    delimiter = {"tab": "\t", "\\t": "\t", "space": " "}.get(options.delimiter, options.delimiter)
    if delimiter is not None and (len(delimiter.encode()) != 1 or delimiter in '"\r\n'):
        raise InputError("--delimiter must be one plain character, 'tab' or 'space'")
    return read_delimited(
        as_utf8(data, options.encoding, notes), delimiter, options.decimal, options.header, notes
    )


def _array(data: bytes) -> pd.DataFrame:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
        if array.ndim not in (1, 2) or array.dtype.kind not in "biufV":
            raise ValueError(f"it has shape {array.shape} and type {array.dtype}")
        table = pd.DataFrame(array.astype(array.dtype.newbyteorder("="), copy=False))
    except (ValueError, EOFError, SyntaxError) as error:
        raise InputError(
            f"an .npy file must hold a vector or a matrix of numbers: {error}"
        ) from None
    if not array.dtype.names:
        table.columns = [f"column {i + 1}" for i in range(table.shape[1])]
    return table.rename_axis("row")
