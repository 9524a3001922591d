"""Copies of a user's function or object, with the state that it had at one moment."""

import io
import pickle
from collections import deque
from collections.abc import Callable
from enum import Enum, EnumType
from functools import partial
from types import CellType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, TypeVar

import numpy as np

from .interrupts import reraise_if_interrupt
from .pickling import CACHED_FUNCTION, UserCodePickler, user_code_by_value
from .user_modules import is_users_class, is_users_module

Thing = TypeVar("Thing")

MAX_COPIED_BYTES = 2**20  # a larger array is taken for a constant table, and is shared
_CONTAINERS = dict, list, set, tuple, deque, SimpleNamespace
_CODE = FunctionType, CellType, MethodType, partial, CACHED_FUNCTION
_WRAPPED_METHODS = staticmethod, classmethod, property


def snapshot(thing: Thing) -> Callable[[], Thing]:
    """Return a function that copies `thing` as it is now, with the variables that its code uses.

    Only the user's own code and objects, plain containers and small arrays are copied. All else,
    such as a lock or a random generator, is shared. If copying fails, the function returns `thing`.
    """
    contents = io.BytesIO()
    pickler = _SharingPickler(contents)
    try:
        with user_code_by_value():
            pickler.dump(thing)
    except Exception as error:
        reraise_if_interrupt(error)
        return lambda: thing

    def copy() -> Thing:
        unpickler = _SharingUnpickler(io.BytesIO(contents.getvalue()))
        unpickler.shared = pickler.shared
        try:
            return unpickler.load()
        except Exception as error:
            reraise_if_interrupt(error)
            return thing

    return copy


def _is_copied(thing: Any) -> bool:
    if isinstance(thing, ModuleType):
        return is_users_module(thing)
    if isinstance(thing, np.ndarray):
        return thing.nbytes <= MAX_COPIED_BYTES
    kind = thing if isinstance(thing, type) else type(thing)
    # A copy that is discarded must not release the original's files or connections.
    if hasattr(kind, "__del__") or isinstance(thing, Enum | EnumType):
        return False
    is_plain = thing is None or isinstance(thing, str | bytes | int | float)
    return (
        is_plain
        or is_users_class(kind)
        or isinstance(thing, _CONTAINERS + _CODE + _WRAPPED_METHODS)
    )


class _SharingPickler(UserCodePickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.shared: list[Any] = []

    def persistent_id(self, obj: Any) -> int | None:
        if _is_copied(obj):
            return None
        self.shared.append(obj)
        return len(self.shared) - 1

    def reducer_override(self, obj: Any) -> Any:
        reduced = super().reducer_override(obj)
        if not isinstance(obj, type) or reduced is NotImplemented:
            return reduced
        # With its tracking number, loading a class would overwrite the original.
        make, (*arguments, _, extra), *rest = reduced
        return make, (*arguments, None, extra), *rest


class _SharingUnpickler(pickle.Unpickler):
    shared: list[Any]

    def persistent_load(self, pid: Any) -> Any:
        return self.shared[pid]
