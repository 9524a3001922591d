"""Convert text in any encoding, with any line ends, to UTF-8."""

import codecs
import re

from ..._runtime.arguments import argument
from ..._runtime.checks import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode_start(start: bytes) -> str:
    """Decode the start of a file well enough to recognise its format."""
    text = start.decode(_wide_encoding(start) or "utf-8", "replace")
    text = re.sub(r"\r+\n?", "\n", text.replace("\ufeff", ""))
    return re.sub(r"\A```\w*", "", text)


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    encoding = encoding or _detect(data, notes)
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except LookupError:
            raise InputError(f"there is no encoding {encoding!r}") from None
        except UnicodeError as error:
            advice = f"give {argument('encoding')}"
            raise InputError(f"it is not {encoding} text ({error}); {advice}") from None
    # Joined files have byte-order marks in the middle, and a DOS file ends with Ctrl-Z.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise InputError(f"it is not text: line {line} has a zero byte")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.startswith(b"```"):  # copied from a chat or a page, with its fence
        data = re.sub(rb"(?m)^```\w*$", b"", data)
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _detect(data: bytes, notes: list[str]) -> str | None:
    """Detect the encoding; None means UTF-8."""
    if encoding := _wide_encoding(data):
        return encoding
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        line_start = data.rfind(b"\n", 0, error.start) + 1
        encoding = _code_page(data[line_start : error.start + 20_000][-40_000:])
        notes.append(
            f"The file is not UTF-8, and was read as {encoding}; give {argument('encoding')} if "
            "names look wrong."
        )
        return encoding
    return None


def _code_page(sample: bytes) -> str:
    """Guess the code page. A few accented letters are taken as Western European."""
    words = b" ".join(
        word
        for word in sample.replace(b",", b" ").replace(b";", b" ").split()
        if not word.isascii()
    )
    if sum(byte > 127 for byte in words) > len(words) / 2 and len(words) >= 8:
        from charset_normalizer import from_bytes

        common = ["cp1252", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "big5", "cp949"]
        if (guess := from_bytes(words, cp_isolation=common).best()) is not None:
            return guess.encoding
    return "latin-1" if set(sample) & {0x81, 0x8D, 0x8F, 0x90, 0x9D} else "cp1252"
