"""From a path or a pipe to a file that can be read twice, with any compression undone."""

import io
import re
import sys
from contextlib import ExitStack
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ..._runtime.checks import InputError
from . import limits
from .hints import listed

_BLOCK = 2**20
_HELD_IN_MEMORY = 2**24
_MOST_LAYERS = 3
_PACKINGS = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}


def unpacked(path: str, stack: ExitStack) -> IO[bytes]:
    """The contents, at their start. They stay open as long as the stack."""
    file = _opened(path, stack)
    packed_size = size_of(file)
    limits.check_size(packed_size)
    for _ in range(_MOST_LAYERS + 1):
        packing = _packing(file)
        if packing is None:
            return file
        try:
            inner = _inside(file, packing, stack)
            if inner is None:
                file.seek(0)
                return file
            file = _copied(stack.enter_context(inner), stack, packed_size)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each library has errors of its own for a damaged stream
            raise InputError(f"it is not a readable {packing} file ({error})") from None
    raise InputError(f"it is compressed over the limit of {_MOST_LAYERS} times")


def size_of(file: IO[bytes]) -> int:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    return size


def _opened(path: str, stack: ExitStack) -> IO[bytes]:
    if path == "-":
        return _copied(sys.stdin.buffer, stack)
    if Path(path).is_dir():
        raise InputError("there is no such file; it is a folder")
    if not Path(path).exists():
        raise InputError("there is no such file")
    file = stack.enter_context(Path(path).open("rb"))  # noqa: SIM115
    return file if Path(path).is_file() else _copied(file, stack)


def _packing(file: IO[bytes]) -> str | None:
    start = file.read(10)
    file.seek(0)
    return next((name for name, mark in _PACKINGS.items() if re.match(mark, start)), None)


def _inside(file: IO[bytes], packing: str, stack: ExitStack) -> Any:
    """The unpacked stream; None for a workbook, which is read as the zip that it is."""
    import bz2
    import gzip
    import lzma
    import zipfile

    if packing != "zip":
        return {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[packing](file, "rb")
    archive = stack.enter_context(zipfile.ZipFile(file))
    names = archive.namelist()
    if "[Content_Types].xml" in names:
        return None
    if "content.xml" in names:
        raise InputError("it is an OpenDocument file; save it as .xlsx or CSV")
    members = [name for name in names if not _is_clutter(name)]
    if not members:
        raise InputError("it is an empty zip file")
    if len(members) > 1:
        raise InputError(f"it is a zip of {listed('file', members)}; unpack it and choose")
    # zipfile unpacks other methods in one piece, so that no limit could stop them.
    if archive.getinfo(members[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is a zip that does not use the usual compression; unpack it first")
    return archive.open(members[0])


def _is_clutter(name: str) -> bool:
    """Folders, and what file managers add to an archive."""
    added = PurePosixPath(name).name in (".DS_Store", "Thumbs.db", "desktop.ini")
    return added or name.endswith("/") or name.startswith("__MACOSX/")


def _copied(stream: IO[bytes], stack: ExitStack, packed_size: int | None = None) -> IO[bytes]:
    """A long stream goes to a temporary file, so that memory does not grow with it."""
    from tempfile import SpooledTemporaryFile

    copy = stack.enter_context(SpooledTemporaryFile(_HELD_IN_MEMORY))  # noqa: SIM115
    while block := stream.read(_BLOCK):
        copy.write(block)
        limits.check_size(copy.tell())
        if packed_size is not None:
            limits.check_expansion(copy.tell(), packed_size)
    copy.seek(0)
    return copy
