"""Loading FILE.py:NAME."""

import hashlib
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from .._runtime.checks import InputError


def load_object(reference: str) -> Any:
    """The object that a user's file defines under a name; it can be sent to worker processes."""
    file, _, name = reference.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(f"{reference!r} must have the form FILE.py:FUNCTION")
    module = _load_module(Path(file))
    if not hasattr(module, name):
        own = [
            key
            for key, value in vars(module).items()
            if callable(value) and getattr(value, "__module__", None) == module.__name__
        ]
        raise InputError(f"{file} defines no {name!r}; it has: {', '.join(own) or 'no function'}")
    return getattr(module, name)


def _load_module(file: Path) -> ModuleType:
    if not file.is_file():
        raise InputError(f"there is no file {file}")
    path, source = file.resolve(), file.read_bytes()
    # A name of its own, so that a file called random.py or estimators.py replaces nothing.
    name = f"_simcover_user_{hashlib.sha256(bytes(path) + source).hexdigest()[:12]}"
    if name in sys.modules:
        return sys.modules[name]
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    sys.path.append(str(path.parent))
    try:
        exec(compile(source, path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{file}, line {lines[-1]}" if lines else str(file)
        raise InputError(f"cannot load {place}: {type(error).__name__}: {error}") from error
    cloudpickle.register_pickle_by_value(module)
    return module
