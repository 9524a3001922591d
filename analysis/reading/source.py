"""An open file, as each format's reader gets it."""

from functools import cached_property
from typing import IO

from .decoding import as_utf8, glimpse
from .hints import Hints
from .options import Options
from .text.streaming import Text, streamed
from .unpacking import size_of

_START_BYTES = 2**16


class Source:
    def __init__(self, file: IO[bytes], options: Options) -> None:
        self.file = file
        self.options = options
        self.hints = Hints()
        self.size = size_of(file)
        self.start = file.read(_START_BYTES)
        file.seek(0)

    @cached_property
    def opening(self) -> str:
        """The start as text, by which a format is recognised."""
        return glimpse(self.start)

    def utf8(self) -> bytes:
        """All of the text, with plain line ends."""
        self.file.seek(0)
        return as_utf8(self.file.read(), self.options.encoding, self.hints.notes)

    def text(self) -> Text:
        """The same, but left on disk if it is long and needs no cleaning."""
        return streamed(self.file, self.size, self.options.encoding) or Text(self.utf8())
