"""Text whose start is in memory, and whose bulk may stay in the file until pandas parses it."""

import codecs
import io
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from ..decoding import as_utf8, is_utf8
from ..limits import MAX_LINE_BYTES
from .lines import has_open_quotes

BLOCK = 2**20
_TAIL_BYTES = 2**16


@dataclass(frozen=True)
class UnreadLines:
    """The lines of a file from `start` on, which are known to need no cleaning."""

    file: IO[bytes]
    start: int
    end: int
    newlines: int


@dataclass(frozen=True)
class Text:
    data: bytes
    """UTF-8, with plain line ends."""
    rest: UnreadLines | None = None
    first_line: int = 1

    @property
    def is_large(self) -> bool:
        return self.rest is not None or len(self.data) > BLOCK

    def newlines(self) -> int:
        return self.data.count(b"\n") + (self.rest.newlines if self.rest else 0)

    def from_line(self, line: int) -> io.BufferedIOBase:
        stream = io.BytesIO(self.data)
        for _ in range(line - self.first_line):
            stream.readline()
        if self.rest is None:
            return stream
        self.rest.file.seek(self.rest.start)
        return io.BufferedReader(_ConcatenatedStream(stream, self.rest.file), BLOCK)

    def last_lines(self) -> list[str]:
        """Read the last lines. The first may be partial; the last is empty after a newline."""
        if self.rest is None:
            tail = self.data[-_TAIL_BYTES:]
        else:
            self.rest.file.seek(self.rest.end - _TAIL_BYTES)
            tail = self.rest.file.read()
        return tail.decode(errors="replace").replace("\r", "").split("\n")

    def sample(self, line: int, count: int) -> list[str]:
        """Sample about `count` lines, in order, from `line` to the end of the text."""
        lines = self.data.split(b"\n") if not self.is_large else []
        lines = [*filter(None, lines[line - self.first_line :])]
        if lines:
            lines = (
                lines
                if len(lines) <= count
                else [lines[i] for i in _scattered_positions(len(lines), count)]
            )
        elif self.rest is None:
            stream = self.from_line(line)
            lines = _sample_lines(stream, stream.tell(), len(self.data), count)
        else:
            head_count = count * self.rest.start // self.rest.end
            lines = _sample_lines(
                self.rest.file, self.rest.start, self.rest.end, count - head_count
            )
            return Text(self.data).sample(line, head_count + 5) + _decoded(lines)
        return _decoded(lines)


def _decoded(lines: list[bytes]) -> list[str]:
    return [line.decode().rstrip("\r\n") for line in lines if line.strip()]


def _scattered_positions(size: int, count: int) -> list[int]:
    """Scatter positions by the golden ratio, so that periodic rows cannot bias the sample."""
    return sorted({int(size * (i * 0.6180339887498949 % 1)) for i in range(count)})


def _sample_lines(file: Any, start: int, end: int, count: int) -> list[bytes]:
    lines = []
    reached = start
    for offset in _scattered_positions(end - start, count):
        if start + offset >= reached:
            file.seek(start + offset)
            if offset:
                file.readline()
            lines.append(file.readline())
            reached = file.tell()
    return lines


class _ConcatenatedStream(io.RawIOBase):
    def __init__(self, first: Any, second: Any) -> None:
        self._first = first
        self._second = second

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._first.readinto(buffer) or self._second.readinto(buffer)


def streamed(file: IO[bytes], size: int, encoding: str | None) -> Text | None:
    """Read only the first block. Return None if the file is short or the rest needs cleaning."""
    if size < 4 * BLOCK or encoding not in (None, "utf-8", "utf8", "UTF-8"):
        return None
    file.seek(0)
    head = _block(file)
    start = file.tell()
    if head.count(b"\n") < 1000 or b"\0" in head or not is_utf8(head):
        return None
    newlines = 0
    while block := _block(file):
        if not _needs_no_cleaning(block) or not (block.endswith(b"\n") or file.tell() == size):
            return None
        newlines += _newlines_in(block)
    if not head.endswith(b"\n") or newlines == 0:
        return None
    return Text(as_utf8(head, None, []), UnreadLines(file, start, size, newlines))


def _block(file: IO[bytes]) -> bytes:
    return file.read(BLOCK) + file.readline(MAX_LINE_BYTES)


def _newlines_in(block: bytes) -> int:
    """Count newlines with NumPy, which is several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _needs_no_cleaning(block: bytes) -> bool:
    if b"#" in block or b"\0" in block or b"\x1a" in block or has_open_quotes(block):
        return False
    if b'"' in block and (block.startswith(b'""') or b'\n""' in block):
        return False
    if b"\r" in block and block.count(b"\r") != block.count(b"\r\n"):
        return False
    return block.isascii() or (is_utf8(block) and codecs.BOM_UTF8 not in block)
