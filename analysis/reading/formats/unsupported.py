"""Recognise the formats that cannot be read, so that the error can name them."""

import re

from ...._runtime.checks import InputError
from ..source import Source

_EXPORT = "export the table as CSV"
_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as .xlsx or CSV",
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\x89HDF": f"an HDF5 or NetCDF file; {_EXPORT}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file; {_EXPORT}",
    rb"SQLite format 3\0": f"an SQLite database; {_EXPORT}",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file; {_EXPORT}",
    rb"RD[XA][23]\n|X\n\0\0\0": f"an R data file; {_EXPORT}",
    rb"ARROW1\0|FEA1\0": "an Arrow or Feather file; save it as Parquet or CSV",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code; {_EXPORT}",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it, or pipe it to standard input",
    rb"7z\xbc\xaf|Rar!\x1a": "a 7-Zip or RAR archive; unpack it",
    rb"(?s).{257}ustar[\0 ]": "a tar archive; unpack it",
}
_TEXT = {
    r"\s*<(!doctype html|html|table)\b": f"an HTML page; {_EXPORT}",
    r"\s*<(\?xml|!--|[a-z][\w:.-]*+( [^<>]*)?>\s*(<|[^<>,;\t\n]*</))": f"XML; {_EXPORT}",
    r"\{\\rtf": "a rich-text document; save it as plain text",
    r"(ITEM: (UNITS|TIME)\n.*\n)*ITEM: TIMESTEP": "a LAMMPS dump of atoms; give the log instead",
    r"%YAML|---\n\s*(- )?[\w ]+:": f"YAML; {_EXPORT} or JSON",
    r'(.*+\n){1,50}?[ \t]*+\[?\{ *"[^"\n]*+" *:': "JSON amid other text; keep only the JSON",
    r"run,type,module,name,attrname": "an OMNeT++ CSV-R export; give the .sca or .vec files",
}
_SETTING = re.compile(r"\s*(?:- )?([^\W\d][\w .-]*+)[:=](?:[^,;\t]*|\s*\[.*\]\s*)")
_STRUCTURE = re.compile(r"\s*(#.*|\[.*\]|---|- [^,;\t]*|)")


def refuse_binary(source: Source) -> None:
    for mark, kind in _BINARY.items():
        if re.match(mark, source.start):
            raise InputError(f"it is {kind}")


def refuse_text(source: Source) -> None:
    if source.options.delimiter is not None or source.options.header is not None:
        return
    for mark, kind in _TEXT.items():
        if re.match(mark, source.opening, re.IGNORECASE):
            raise InputError(f"it is {kind}")
    if _is_settings(source.opening.splitlines()[:1000]):
        raise InputError(
            f"it holds names with their values, as YAML, TOML and INI do, and no table; {_EXPORT}"
        )


def _is_settings(lines: list[str]) -> bool:
    """Whether the lines are names with values, which would be read as one column of numbers."""
    entries = [
        _SETTING.fullmatch(line)
        for line in lines
        if _SETTING.fullmatch(line) or not _STRUCTURE.fullmatch(line)
    ]
    names = {re.sub(r"\d+", "", entry[1]).strip() for entry in entries if entry}
    return len(names) > 1 and sum(entry is None for entry in entries) <= min(1, len(entries) // 10)
