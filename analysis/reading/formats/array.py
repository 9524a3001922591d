"""NumPy's .npy files. Each column of a matrix is a series."""

import io

import numpy as np
import pandas as pd

from ...._runtime.checks import InputError
from .. import limits
from ..cells import table_of_values
from ..source import Source

NAME = "NumPy"


def recognises(source: Source) -> bool:
    return source.start.startswith(b"\x93NUMPY")


def parse(source: Source) -> pd.DataFrame:
    array = _loaded(source)
    if array.dtype.names:
        columns = {name: _field(array[name]) for name in array.dtype.names}
        index = pd.RangeIndex(len(array), name="row")
        return table_of_values(columns, index, source.options.decimal, source.hints)
    limits.check_shape(len(array), array.shape[1] if array.ndim == 2 else 1)
    table = pd.DataFrame(array, copy=False)
    table.columns = [f"column {i + 1}" for i in range(table.shape[1])]
    table.index.name = "row"
    return table


def _loaded(source: Source) -> np.ndarray:
    try:
        array = np.load(io.BytesIO(source.file.read()), allow_pickle=False)
    except Exception as error:  # a damaged header raises whatever Python's parser does
        raise _refusal(str(error)) from None
    if array.dtype.names:
        fields = [array[name] for name in array.dtype.names]
        fits = all(field.ndim == 1 and field.dtype.kind in "biufSUMm" for field in fields)
    else:
        fits = array.ndim in (1, 2) and array.dtype.kind in "biuf"
    if not fits:
        raise _refusal(f"it has shape {array.shape} and type {array.dtype}")
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _field(values: np.ndarray) -> np.ndarray:
    if values.dtype.kind == "S":
        values = np.char.decode(values, "utf-8", "replace")
    return values.astype(object) if values.dtype.kind == "U" else values


def _refusal(why: str) -> InputError:
    return InputError(f"an .npy file must hold a vector or a matrix of numbers: {why}")
