"""Open a path or a pipe as a file that can be read twice, and undo any compression."""

import io
import re
import sys
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Any

from ..._runtime.checks import InputError
from . import limits
from .decoding import as_utf8, decode_start
from .hints import Hints, listed
from .options import ReadOptions
from .text.streaming import Text, streamed

_START_BYTES = 2**16
_BLOCK = 2**20
MAX_BYTES_IN_MEMORY = 2**24
MAX_COMPRESSION_LAYERS = 3
_COMPRESSION_SIGNATURES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P)",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
}


class Source:
    """An open file, with the user's options and the hints that its reader fills in."""

    def __init__(self, file: IO[bytes], options: ReadOptions) -> None:
        self.file = file
        self.options = options
        self.hints = Hints()
        self.size = _size_of(file)
        self.start = file.read(_START_BYTES)
        file.seek(0)

    @cached_property
    def opening(self) -> str:
        """The start of the file as text, from which its format is recognised."""
        return decode_start(self.start)

    def utf8(self) -> bytes:
        """Read all of the text, with plain line ends."""
        self.file.seek(0)
        return as_utf8(self.file.read(), self.options.encoding, self.hints.notes)

    def text(self) -> Text:
        """Get the text, leaving most of it on disk if it is long and needs no cleaning."""
        return streamed(self.file, self.size, self.options.encoding) or Text(self.utf8())


def unpacked(path: str, stack: ExitStack) -> IO[bytes]:
    """Open and decompress a file. It stays open until `stack` is closed."""
    file = _opened(path, stack)
    packed_size = _size_of(file)
    limits.check_size(packed_size)
    for _ in range(MAX_COMPRESSION_LAYERS + 1):
        compression = _compression(file)
        if compression is None:
            return file
        try:
            inner = _decompressed(file, compression, stack)
            if inner is None:
                file.seek(0)
                return file
            file = _copied(stack.enter_context(inner), stack, packed_size)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # each library has errors of its own for a damaged stream
            raise InputError(f"it is not a readable {compression} file ({error})") from None
    raise InputError(f"it is compressed over the limit of {MAX_COMPRESSION_LAYERS} times")


def _size_of(file: IO[bytes]) -> int:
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


def _compression(file: IO[bytes]) -> str | None:
    start = file.read(10)
    file.seek(0)
    return next(
        (name for name, mark in _COMPRESSION_SIGNATURES.items() if re.match(mark, start)), None
    )


def _decompressed(file: IO[bytes], compression: str, stack: ExitStack) -> Any:
    """Open the decompressed stream. Return None for a workbook, whose reader needs the zip."""
    import bz2
    import gzip
    import lzma
    import zipfile

    if compression != "zip":
        return {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}[compression](file, "rb")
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
    # zipfile decompresses other methods in one piece, which would bypass the size limits.
    if archive.getinfo(members[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is a zip that does not use the usual compression; unpack it first")
    return archive.open(members[0])


def _is_clutter(name: str) -> bool:
    """Whether a member of an archive is a folder, or a file that a file manager added."""
    added = PurePosixPath(name).name in (".DS_Store", "Thumbs.db", "desktop.ini")
    return added or name.endswith("/") or name.startswith("__MACOSX/")


def _copied(stream: IO[bytes], stack: ExitStack, packed_size: int | None = None) -> IO[bytes]:
    """Copy a stream into memory, or into a temporary file if it is long."""
    from tempfile import SpooledTemporaryFile

    copy = stack.enter_context(SpooledTemporaryFile(MAX_BYTES_IN_MEMORY))  # noqa: SIM115
    while block := stream.read(_BLOCK):
        copy.write(block)
        limits.check_size(copy.tell())
        if packed_size is not None:
            limits.check_expansion(copy.tell(), packed_size)
    copy.seek(0)
    return copy
