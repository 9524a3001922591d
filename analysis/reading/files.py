"""`read`: open a file, recognise its format, parse it and tidy the table."""

import os
import warnings
from contextlib import ExitStack

import pandas as pd

from ..._runtime.checks import InputError
from .cells import note_text_among_numbers
from .footers import without_summaries
from .formats import FORMATS
from .formats.unsupported import refuse_binary, refuse_text
from .hints import Hints
from .options import ReadOptions
from .source import Source, unpacked
from .text.delimited import read_delimited
from .transposing import with_rows_as_observations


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

    The format is recognised by content. A line that may be data is never left out silently.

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
        The line with the column names, counted from 1; 0 if there is none.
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
        For anything that was left out, was guessed or looks wrong.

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
    options = ReadOptions(delimiter, decimal, encoding, header, skip_footer, sheet, transpose)
    table = read_quietly(path, options)
    hints = Hints.of(table)
    for remark in [*hints.warnings, *hints.notes]:
        warnings.warn(f"{os.fspath(path)}: {remark}", stacklevel=2)
    return table


def read_quietly(path: str | os.PathLike[str], options: ReadOptions) -> pd.DataFrame:
    """Read as `read` does, but leave the notes and warnings for the caller to show."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path must be text or a Path, not {type(path).__name__}")
    path = os.fspath(path)
    name = "standard input" if path == "-" else path
    try:
        with ExitStack() as stack:
            return _table(Source(unpacked(path, stack), options))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: it cannot be read ({error.strerror or error})") from None
    except MemoryError:
        raise InputError(f"{name}: it is too large for the memory that is free") from None


def _table(source: Source) -> pd.DataFrame:
    hints = source.hints
    table = _parsed(source)
    if table.empty:
        raise InputError("it has no rows of data")
    table = without_summaries(table, source.options.skip_footer, hints)
    table = with_rows_as_observations(table, source.options.transpose, hints)
    note_text_among_numbers(table, hints)
    return hints.attach(table)


def _parsed(source: Source) -> pd.DataFrame:
    refuse_binary(source)
    for kind in FORMATS:
        if kind.recognises(source):
            source.hints.format = kind.NAME
            return kind.parse(source)
    refuse_text(source)
    return read_delimited(source.text(), source.options, source.hints)
