"""Limits on the size of a file, which keep a damaged or huge one from exhausting memory."""

from ..._runtime.checks import InputError

MAX_BYTES = 2 * 10**9
MAX_WORKBOOK_BYTES = 500 * 10**6
MAX_COLUMNS = 100_000
MAX_CELLS = 200_000_000
MAX_LINE_BYTES = 20 * 10**6
MAX_JSON_DEPTH = 32
MAX_OBJECTS = 20_000_000
"""The limit on JSON values and workbook cells, each of which becomes a Python object."""
MAX_EXPANSION = 200
"""The limit on unpacked size over packed size. It applies above `FREELY_UNPACKED_BYTES`."""
FREELY_UNPACKED_BYTES = 50 * 10**6


def check_shape(rows: int, columns: int) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(f"it is over the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is over the limit of {MAX_BYTES / 1e9:g} GB")


def check_expansion(size: int, packed_size: int) -> None:
    if size > max(FREELY_UNPACKED_BYTES, MAX_EXPANSION * packed_size):
        raise InputError(
            f"it unpacks to over the limit of {MAX_EXPANSION} times its size; if it is a table, "
            "unpack it first"
        )
