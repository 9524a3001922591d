"""Pickling tasks for other processes, together with the user's code as it is loaded here.

A worker that imported that code itself might find another version of it, or none.
"""

import io
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from importlib import invalidate_caches
from typing import Any

import cloudpickle

from .storage import digest
from .user_modules import is_users_module, user_files, user_modules

CACHED_FUNCTION = type(lru_cache(len))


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
        UserCodePickler(contents).dump(thing)
        return PickledTask(contents.getvalue(), list(sys.path), sources)

    with user_code_by_value():
        yield pickled


@contextmanager
def user_code_by_value() -> Iterator[None]:
    """Within the block, cloudpickle copies the user's code in place of naming it."""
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


class UserCodePickler(cloudpickle.Pickler):
    def reducer_override(self, obj: Any) -> Any:
        # By default, a function wrapped in lru_cache is pickled by name.
        if isinstance(obj, CACHED_FUNCTION) and is_users_module(sys.modules.get(obj.__module__)):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return lru_cache(**parameters)(function)
