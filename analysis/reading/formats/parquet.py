"""Parquet, through pyarrow."""

from typing import Any

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import distinct_names, table_of_values
from ..hints import listed
from ..source import Source

NAME = "Parquet"


def recognises(source: Source) -> bool:
    return source.start[:4] == b"PAR1" and not source.start[4:5].isalnum() and b"\0" in source.start


def parse(source: Source) -> pd.DataFrame:
    try:
        from pyarrow import parquet
    except ImportError:
        raise InputError("it is a Parquet file, which needs pyarrow: pip install pyarrow") from None
    try:
        file = parquet.ParquetFile(source.file)
        _check_limits(file.metadata, source.size)
        stored = file.read(use_threads=False)
        columns = _columns(stored, source)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # pyarrow has no single exception for a damaged file
        raise InputError(f"it is not a readable Parquet file ({error})") from None
    index = pd.RangeIndex(1, stored.num_rows + 1, name="row")
    return table_of_values(columns, index, source.options.decimal, source.hints)


def _check_limits(metadata: Any, packed_size: int) -> None:
    limits.check_shape(metadata.num_rows, metadata.num_columns)
    size = sum(metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups))
    limits.check_size(max(size, 8 * metadata.num_rows * metadata.num_columns))
    limits.check_expansion(size, packed_size)


def _counted_index(stored: Any) -> dict[str, np.ndarray]:
    """Rebuild a named RangeIndex, which pandas stores as a start and a step and not as a column."""
    described = (stored.schema.pandas_metadata or {}).get("index_columns", [])
    return {
        str(index["name"]): index["start"] + index["step"] * np.arange(stored.num_rows)
        for index in described
        if isinstance(index, dict) and index["name"] is not None
    }


def _columns(stored: Any, source: Source) -> dict[str, np.ndarray]:
    import pyarrow

    columns = _counted_index(stored)
    nested = []
    for name, column in zip(distinct_names(stored.column_names), stored.columns, strict=True):
        if pyarrow.types.is_nested(column.type):
            nested.append(repr(name))
            continue
        if pyarrow.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        if pyarrow.types.is_decimal(column.type):
            column = column.cast(pyarrow.float64())
        # pandas stores an index that has no name under this one.
        shown = name.replace("__index_level_", "unnamed ").removesuffix("__")
        key = shown if name.startswith("__index_level_") else name
        columns[key] = np.array(column.to_numpy())
    if nested:
        source.hints.notes.append(f"Left out, as lists or records: {listed('column', nested)}.")
    return columns
