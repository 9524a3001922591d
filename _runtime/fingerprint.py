"""A digest of a user's code and what it captured, so that an edit never meets stale work."""

import secrets
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any, TypeGuard

import joblib

from .storage import digest

_PACKAGE = Path(__file__).parent.parent
_INSTALLED = tuple(
    str(Path(folder))
    for folder in (
        *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib", "scripts")),
        *site.getsitepackages(),
        site.getusersitepackages(),
        *(
            _PACKAGE / name
            for name in [
                "cli",
                "studies",
                "analysis",
                "exploration",
                "estimators",
                "processes",
                "presentation",
                "_",
            ]
        ),
    )
)


def fingerprint(thing: Any) -> str:
    """Where user's code is involved, it covers every loaded module that is not an installed one."""
    seen: dict[int, Any] = {}
    description = list(_describe(thing, seen))
    if not any(isinstance(part, CodeType) for part in seen.values()):
        return digest(*description)
    files = {
        getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())
    }
    own = sorted(
        Path(file).read_bytes() for file in files if _is_users(file) and Path(file).is_file()
    )
    return digest(*own, *description)


def _is_users(file: Any) -> TypeGuard[str]:
    return isinstance(file, str) and not file.startswith(_INSTALLED)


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
        return [thing.__name__, str(vars(thing).get("__version__"))]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
    if isinstance(thing, FunctionType):
        cells = [cell.cell_contents for cell in thing.__closure__ or ()]
        if not _is_users(thing.__code__.co_filename):
            package = sys.modules.get((thing.__module__ or "").partition(".")[0])
            return [package, thing.__qualname__, cells]
        used = {
            name: thing.__globals__[name]
            for name in _names(thing.__code__)
            if name in thing.__globals__
        }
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


def _names(code: CodeType) -> list[str]:
    inner = (
        name
        for constant in code.co_consts
        if isinstance(constant, CodeType)
        for name in _names(constant)
    )
    return [*code.co_names, *inner]
