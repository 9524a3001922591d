"""Turning what users pass into checked arrays of floats."""

import math
from collections.abc import Sequence
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..._runtime.checks import InputError

Floats = NDArray[np.float64]


def as_floats(x: ArrayLike, name: str = "x") -> Floats:
    """Real numbers as a C-contiguous float64 array with at least one axis."""
    if np.ma.is_masked(x):
        raise InputError(f"{name} has masked values; remove or fill them first")
    try:
        values = np.asarray(x)
        if values.dtype.kind == "O":
            values = np.vectorize(_object_as_float, otypes=[float])(values)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must hold numbers, in rows of equal length: {error}") from None
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not values of type {values.dtype}")
    if values.ndim == 0:
        raise InputError(f"{name} must be a series of values, not a single number")
    return np.ascontiguousarray(values, dtype=np.float64)


def as_series(x: ArrayLike, name: str = "x") -> Floats:
    """Series run along the last axis; a DataFrame's are its columns."""
    values = as_floats(x, name)
    return np.ascontiguousarray(values.T) if hasattr(x, "columns") else values


def is_list_of_series(x: object) -> TypeGuard[Sequence[Any]]:
    """Whether `x` is a list or tuple whose items are series, of any lengths."""
    return isinstance(x, list | tuple) and all(np.iterable(item) for item in x)


def checked_series(x: ArrayLike, minimum: int, method: str, name: str = "x") -> Floats:
    """`as_series`, with at least `minimum` values in each series, all of them finite."""
    values = as_series(x, name)
    require_length(values, minimum, method)
    require_finite(values, name)
    return values


def _object_as_float(value: Any) -> float:
    if isinstance(value, str | bytes):
        raise TypeError(f"{value!r} is text")
    return math.nan if value is None or type(value).__name__ == "NAType" else float(value)


def require_finite(values: Floats, name: str = "x") -> None:
    """Refuse NaN and infinity, and say where the first one is."""
    if not np.isfinite(values).all():
        position = tuple(np.argwhere(~np.isfinite(values))[0].tolist())
        kind = "NaN" if np.isnan(values[position]) else "infinite"
        where_ = ", ".join(map(str, position))
        raise InputError(f"{name}[{where_}] is {kind} (position counted from 0)")


def require_length(values: Floats, minimum: int, method: str) -> None:
    """Refuse series that are too short for `method`, or no series at all."""
    n = values.shape[-1]
    if n < minimum:
        message = f"{method} needs at least {minimum} values, but got {n}"
        if n == 1 and values.size > 1:
            message += "; series run along the last axis, so transpose columns"
        raise InputError(message)
    if values.size == 0:
        raise InputError(f"{method} was given no series")


def is_binary(values: Floats) -> NDArray[np.bool_]:
    """Whether each series holds nothing but 0s and 1s."""
    return np.all((values == 0) | (values == 1), axis=-1)


def read_only(values: NDArray) -> NDArray:
    """A view that cannot be written, so that kernels are compiled once for any input."""
    view = values.view()
    view.flags.writeable = False
    return view


def unwrapped(values: NDArray) -> Any:
    """A Python scalar in place of an array without axes."""
    return values if values.ndim else values.item()
