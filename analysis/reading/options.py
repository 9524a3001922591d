"""The arguments of `read`, checked."""

from dataclasses import dataclass

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError, check_int

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class ReadOptions:
    """An option that is None is detected from the file."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: int | None = None
    skip_footer: int | None = None
    sheet: str | None = None
    transpose: bool | None = None

    def __post_init__(self) -> None:
        for name in "delimiter", "decimal", "encoding", "sheet":
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{argument(name)} must be text, not {getattr(self, name)!r}")
        if self.header is not None:
            self.header = check_int(argument("header"), self.header, 0)
        if self.skip_footer is not None:
            self.skip_footer = check_int(argument("skip_footer"), self.skip_footer, 0)
        if self.decimal not in (None, ".", ","):
            raise InputError(f"{argument('decimal')} must be '.' or ',', not {self.decimal!r}")
        if self.transpose not in (None, True, False):
            raise InputError(f"transpose must be True, False or None, not {self.transpose!r}")
        if self.delimiter is not None:
            self.delimiter = _NAMED_DELIMITERS.get(self.delimiter, self.delimiter)
            plain = len(self.delimiter) == 1 and self.delimiter.isascii()
            if not plain or self.delimiter in '"\r\n\0':
                raise InputError(
                    f"{argument('delimiter')} must be one plain character, 'tab' or 'space'"
                )
