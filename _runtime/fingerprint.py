"""Digests of a user's code and what it captured, so that an edit never meets stale work."""

import dis
import secrets
import sys
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import joblib
import numpy as np

from .storage import digest
from .user_modules import is_users_file, is_users_module, user_files, user_modules


def fingerprint(thing: Any) -> str:
    """Changes with the code in memory, the user's files, captured values and libraries."""
    walk = _Walk(portable=False)
    description = list(walk.describe(thing))
    if not any(isinstance(part, CodeType) for part in walk.seen.values()):
        return digest(*description)
    # A file can be edited long before it is reloaded, so the loaded code counts as well.
    loaded = _Walk(portable=False).describe(_loaded_code())
    return digest(*sorted(file.read_bytes() for file in user_files()), *loaded, *description)


def captured_values(thing: Any) -> str:
    """A digest of the values alone that `thing` uses: an upgrade of Python leaves it as it is."""
    return digest(*_Walk(portable=True).describe(thing))


@dataclass
class _Walk:
    portable: bool
    seen: dict[int, Any] = field(default_factory=dict)

    def describe(self, thing: Any) -> Iterator[str]:
        if thing is None or isinstance(thing, str | bytes | int | float | complex):
            yield repr(thing)
        elif isinstance(thing, Set):  # its order differs from process to process
            members = (_Walk(self.portable, dict(self.seen)).describe(each) for each in thing)
            yield repr(sorted(digest(*member) for member in members))
        elif id(thing) in self.seen:
            yield "again"
        else:
            self.seen[id(thing)] = thing  # kept alive, or its id could be reused
            for part in self._parts(getattr(thing, "py_func", thing)):  # numba's has a random id
                yield from self.describe(part)
            yield "end"

    def _parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, ModuleType):
            return [thing.__name__, None if self.portable else str(vars(thing).get("__version__"))]
        if isinstance(thing, CodeType):
            bytecode = [thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames]
            return [thing.co_name] if self.portable else bytecode
        if isinstance(thing, FunctionType):
            return _function_parts(thing)
        if isinstance(thing, partial):
            return [thing.func, thing.args, thing.keywords]
        if isinstance(thing, MethodType):
            return [thing.__func__, thing.__self__]
        if isinstance(thing, Mapping):
            return [*thing.items()]
        if isinstance(thing, list | tuple):
            return [*thing]
        if isinstance(thing, type):
            return _class_parts(thing)
        return _instance_parts(thing)


def _function_parts(function: FunctionType) -> list[Any]:
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    if not is_users_file(function.__code__.co_filename):
        package = sys.modules.get((function.__module__ or "").partition(".")[0])
        return [package, function.__qualname__, cells]
    codes = list(_nested(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    used = _among(names, function.__globals__)
    modules = [*used.values(), *(module for code in codes for module in _imported_by(code))]
    attributes = [
        _among(names, vars(module))
        for module in modules
        if isinstance(module, ModuleType) and is_users_module(module)
    ]
    defaults = [function.__defaults__, function.__kwdefaults__]
    return [function.__code__, defaults, cells, used, attributes]


def _among(names: list[str], namespace: Mapping[str, Any]) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace and name[:2] != "__"}


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _imported_by(code: CodeType) -> Iterator[ModuleType]:
    """The user's modules that a function imports as it runs; they are loaded now, to be seen."""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            with suppress(Exception):  # the function will meet the same fault, and it is reported
                spec = find_spec(instruction.argval)
                if spec and spec.has_location and is_users_file(spec.origin):
                    yield import_module(instruction.argval)


def _is_users_class(kind: type) -> bool:
    return is_users_module(sys.modules.get(kind.__module__))


def _class_parts(kind: type) -> list[Any]:
    kept = FunctionType | str | int | float | tuple | Set | property | staticmethod | classmethod
    members = [
        (name, getattr(member, "fget", None) or getattr(member, "__func__", member))
        for base in filter(_is_users_class, kind.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, kept) and (callable(member) or not name.startswith("__"))
    ]
    return [kind.__qualname__, *members]


def _instance_parts(thing: Any) -> list[Any]:
    kind = type(thing)
    if is_dataclass(thing):  # its fields, and not what it has cached since
        return [kind, *(getattr(thing, each.name) for each in fields(thing))]
    if isinstance(thing, np.ndarray):
        contents = thing.tolist() if thing.dtype.hasobject else digest(thing.tobytes())
        return [thing.dtype.str, thing.shape, contents]
    if isinstance(thing, np.random.RandomState):
        return [kind]  # SciPy's distributions hold the global one, which is seeded by the clock
    if hasattr(kind, "to_csv"):  # a pandas table, whose insides change from version to version
        return [kind, digest(thing.to_csv())]
    if kind.__module__ in ("_thread", "_io", "logging"):  # no result depends on their state
        return [kind]
    if hasattr(thing, "__dict__") and (vars(thing) or _is_users_class(kind)):
        return [kind, vars(thing)]
    try:
        return [kind, joblib.hash(thing)]
    except Exception:  # what cannot be described is taken to have changed
        return [secrets.token_hex()]


def _loaded_code() -> list[Any]:
    """Every function of the user's modules; a script's or notebook's count only where used."""
    modules = sorted(user_modules().items())
    values = [
        getattr(value, "py_func", value)
        for _, module in modules
        if module.__name__ != "__main__"
        for value in list(vars(module).values())
        if callable(value)
    ]
    codes = [value.__code__ for value in values if isinstance(value, FunctionType)]
    return [code for code in codes if is_users_file(code.co_filename)]
