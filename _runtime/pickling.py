"""Pickling tasks for other processes, together with the user's code as it is loaded here.

A worker that imported that code itself might find another version of it, or none.
"""

import io
import pickle
import random
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from importlib import invalidate_caches
from types import ModuleType
from typing import Any, TypeVar

import cloudpickle
import numpy as np

from .interrupts import reraise_if_interrupt
from .storage import digest
from .user_modules import is_users_module, user_files, user_modules

Thing = TypeVar("Thing")

_CACHED_FUNCTION = type(lru_cache(len))
# Loading a class by value would overwrite the user's own. Copies of a generator would all draw the
# same numbers, and so hide that the code is random.
_SHARED = type, ModuleType, np.random.Generator, np.random.RandomState, random.Random


@dataclass(frozen=True)
class PickledTask:
    contents: bytes
    search_path: list[str]
    sources: str
    """A digest of the user's files."""

    def load(self, *, refresh: bool) -> Any:
        """Unpickle it. With `refresh`, its later imports will find the user's current modules."""
        if refresh:
            sys.path += [folder for folder in self.search_path if folder not in sys.path]
            _forget_user_modules(self.sources)
        return pickle.loads(self.contents)


@lru_cache(maxsize=1)  # so that it acts only when the sources differ from the last task's
def _forget_user_modules(sources: str) -> None:
    for name in _source_modules().keys() - {"__main__", "__mp_main__"}:
        sys.modules.pop(name, None)
    invalidate_caches()


@contextmanager
def task_pickler() -> Iterator[Callable[[Any], PickledTask]]:
    """Yield a function that pickles anything, with the user's functions and classes by value."""
    sources = digest(*(file.read_bytes() for file in user_files()))

    def pickled(thing: Any) -> PickledTask:
        contents = io.BytesIO()
        _Pickler(contents).dump(thing)
        return PickledTask(contents.getvalue(), list(sys.path), sources)

    with _user_code_by_value():
        yield pickled


@contextmanager
def _user_code_by_value() -> Iterator[None]:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [
        module
        for name, module in _source_modules().items()
        if name == module.__name__ and name not in registered
    ]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _source_modules() -> dict[str, Any]:
    """The user's modules, less compiled extensions, which can be neither copied nor reloaded."""
    modules = user_modules().items()
    return {name: m for name, m in modules if str(vars(m).get("__file__")).endswith(".py")}


class _Pickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        # By default, a function wrapped in lru_cache is pickled by name.
        if isinstance(obj, _CACHED_FUNCTION) and is_users_module(sys.modules.get(obj.__module__)):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return lru_cache(**parameters)(function)


def snapshot(thing: Thing) -> Callable[[], Thing]:
    """Return a function that copies `thing` as it is now, with the variables that its code uses.

    The copies share classes, modules and random generators with it. What cannot be pickled is
    not copied at all.
    """
    contents = io.BytesIO()
    pickler = _SharingPickler(contents)
    try:
        with _user_code_by_value():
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


class _SharingPickler(_Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.shared: list[Any] = []

    def persistent_id(self, obj: Any) -> int | None:
        if not isinstance(obj, _SHARED):
            return None
        self.shared.append(obj)
        return len(self.shared) - 1


class _SharingUnpickler(pickle.Unpickler):
    shared: list[Any]

    def persistent_load(self, pid: Any) -> Any:
        return self.shared[pid]
