"""How simcover 0.1.0 named a model's data. It must stay as it is, or those data are not found."""

import secrets
import sys
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import joblib

from .._runtime.fingerprint import closure_values, with_nested_code
from .._runtime.storage import digest
from .._runtime.user_modules import is_users_file, user_files

_BUILT_IN = {
    "normal": "6462424da18f2b5c",
    "five-models": "917f205221994f49",
    "mm1": "07b48aa97f4556a5",
    "inventory": "d4bd8fca6072a87e",
    "reliability": "a8b2a66ae255d552",
    "central-server": "ab5128d8d7845da5",
    "mm1-run": "b63e4daafea6a2e4",
}


def released_name(model: Any, name: str, seed: int) -> str:
    """`model` is a user's function, or the name of a built-in model."""
    return digest(_fingerprint(model), name, str(seed))


def _fingerprint(model: Any) -> str:
    if isinstance(model, str):
        return _BUILT_IN.get(model, model)
    seen: dict[int, Any] = {}
    description = list(_describe(model, seen))
    if not any(isinstance(part, CodeType) for part in seen.values()):
        return digest(*description)
    return digest(*sorted(file.read_bytes() for file in user_files()), *description)


def _describe(thing: Any, seen: dict[int, Any]) -> Iterator[str]:
    if thing is None or isinstance(thing, str | bytes | int | float):
        yield repr(thing)
    elif id(thing) not in seen:
        seen[id(thing)] = thing  # kept alive, or its id could be reused
        for part in _parts(thing):
            yield from _describe(part, seen)
        yield "end"


def _parts(thing: Any) -> list[Any]:
    thing = getattr(thing, "py_func", thing)  # numba's wrapper has a random id
    if isinstance(thing, ModuleType):
        version = "0.1.0" if thing.__name__ == "simcover" else vars(thing).get("__version__")
        return [thing.__name__, str(version)]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
    if isinstance(thing, FunctionType):
        cells = closure_values(thing)
        if not is_users_file(thing.__code__.co_filename):
            package = sys.modules.get((thing.__module__ or "").partition(".")[0])
            return [package, thing.__qualname__, cells]
        names = [name for code in with_nested_code(thing.__code__) for name in code.co_names]
        used = {name: thing.__globals__[name] for name in names if name in thing.__globals__}
        return [thing.__code__, thing.__defaults__, thing.__kwdefaults__, cells, used]
    if isinstance(thing, partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, Mapping):
        return [*thing.items()]
    if isinstance(thing, list | tuple):
        return [*thing]
    if isinstance(thing, type):
        if thing.__module__.startswith("simcover."):
            return [thing.__qualname__]
        members = [m for base in thing.__mro__ for m in vars(base).items()]
        return [
            thing.__qualname__,
            *(m for m in members if isinstance(m[1], FunctionType | int | float)),
        ]
    if is_dataclass(thing):  # its fields, and not what it has cached since
        return [type(thing), *(getattr(thing, field.name) for field in fields(thing))]
    if hasattr(thing, "__dict__") and (
        callable(thing) or type(thing).__module__.lstrip("_").startswith(("simcover", "main"))
    ):
        return [type(thing), vars(thing)]
    try:
        return [joblib.hash(thing)]
    except Exception:  # what cannot be described is taken to have changed
        return [secrets.token_hex()]
