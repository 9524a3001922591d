"""Loading a user's Python file as a module."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from . import storage, user_cache
from .checks import InputError
from .user_modules import user_modules

_loaded: dict[str, ModuleType] = {}
_added_folders: set[str] = set()
_brought_in: set[str] = set()
"""The user's modules that the last `load_afresh` imported."""


def load_module(file: Path) -> ModuleType:
    """Run a user's file, unless it has been run as it now stands."""
    if not file.is_file():
        raise InputError(f"there is no file {file}")
    path = file.resolve()
    source = path.read_bytes()
    source_digest = storage.digest(bytes(path), source)
    if source_digest in _loaded:
        return _loaded[source_digest]
    _add_to_path(str(path.parent))
    # numba's cache records the module's name, so we use the name that the user's `import` would.
    # But a file called random.py must not replace the standard module.
    name = path.stem if _is_importable(path) else f"_simcover_user_{source_digest}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    try:
        with nullcontext() if name == path.stem else _separate_numba_cache():
            exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        place = _error_location(error, file)
        raise InputError(f"cannot load {place}: {type(error).__name__}: {error}") from error
    _loaded[source_digest] = module
    return module


def load_afresh(file: Path) -> ModuleType:
    """Run a user's file as a new process would, with its own helpers as they now stand."""
    for name in _brought_in:
        sys.modules.pop(name, None)
    _brought_in.clear()
    _loaded.clear()
    folder = str(file.resolve().parent)
    # Another file's folder may have helpers of the same names, so it goes behind this one.
    others = [each for each in _added_folders if each != folder]
    sys.path[:] = [each for each in sys.path if each not in others]
    _add_to_path(folder)
    sys.path += others
    invalidate_caches()
    before = set(sys.modules)
    try:
        return load_module(file)
    finally:
        _brought_in.update(user_modules().keys() - before)


def _add_to_path(folder: str) -> None:
    if folder not in sys.path:
        sys.path.append(folder)
        _added_folders.add(folder)


def _is_importable(path: Path) -> bool:
    """Whether importing its name would load this very file."""
    if not path.stem.isidentifier() or path.stem in sys.modules:
        return False
    spec = find_spec(path.stem)
    return spec is not None and spec.origin is not None and Path(spec.origin).resolve() == path


@contextmanager
def _separate_numba_cache() -> Iterator[None]:
    settings: Any = import_module("numba.core.config")
    before = settings.CACHE_DIR
    settings.CACHE_DIR = str(user_cache.folder().with_name("numba"))
    try:
        yield
    finally:
        settings.CACHE_DIR = before


def _error_location(error: BaseException, file: Path) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(file.resolve())]
    return f"{file}, line {lines[-1]}" if lines else str(file)
