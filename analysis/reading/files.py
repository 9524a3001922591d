"""From a path to a table, whatever the format."""

import io
import os
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from .decoding import as_utf8
from .delimited import read_delimited
from .hints import Hints
from .options import Options
from .reshaping import with_rows_as_observations, without_footer
from .workbook import sheet_as_text

MAX_BYTES = 2 * 10**9
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it, or pipe it to standard input",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file; save it as CSV, or pass a DataFrame to simcover.analyze",
}


def read(
    path: str | os.PathLike[str],
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | None = None,
    skip_footer: int | None = None,
    sheet: str | None = None,
    transpose: bool | None = None,
) -> pd.DataFrame:
    """Read a file of simulation output, as the command line does.

    The format is recognised by content. Every line is used, is plainly not data, or is reported.

    Parameters
    ----------
    path : str or path
        Delimited text, a workbook, JSON, Parquet, ``.npy`` or a simulator's own output, perhaps
        compressed. ``"-"`` is standard input.
    delimiter : str, optional
        One character, ``"tab"`` or ``"space"``.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        Such as ``"cp1252"``.
    header : int, optional
        The line with the column namesed from 1; 0 if there is none.
    skip_footer : int, optional
        How many rows to leave out at the end; 0 keeps them all.
    sheet : str, optional
        The name of a workbook's sheet.
    transpose : bool, optional
        Whether each row is a statistic, and each column an observation of it.

    Returns
    -------
    pandas.DataFrame
        A row for each observation, indexed by its place in the file. ``attrs["simcover"]`` holds
        notes, warnings and what the file says of its columns, which `analyze` and `compare` use.

    Raises
    ------
    InputError
        If the file is no table, is over a limit, or can be read in two ways.

    Warns
    -----
    UserWarning
        Of whatever was left out, guessed or doubtful.

    Examples
    --------
    >>> import pathlib, tempfile, simcover
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "waits.csv")
    ...     _ = file.write_text("rep;wait\\n1;2,5\\n2;3,25\\n")
    ...     table = simcover.read(file)
    >>> table["wait"].tolist()
    [2.5, 3.25]
    """
    options = Options(delimiter, decimal, encoding, header, skip_footer, sheet, transpose)
    table = read_quietly(path, options)
    hints = Hints.of(table)
    for remark in [*hints.warnings, *hints.notes]:
        warnings.warn(f"{os.fspath(path)}: {remark}", stacklevel=2)
    return table


def read_quietly(path: str | os.PathLike[str], options: Options) -> pd.DataFrame:
    """As `read`, for a caller that shows the notes and warnings itself."""
    path = os.fspath(path)
    hints = Hints()
    try:
        table = _table(_contents(path), options, hints.notes)
        table = without_footer(table, options.skip_footer, hints.notes)
        return hints.attach(with_rows_as_observations(table, options.transpose, hints.notes))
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


def _table(data: bytes, options: Options, notes: list[str]) -> pd.DataFrame:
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
