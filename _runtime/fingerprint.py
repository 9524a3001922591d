"""Digests of a user's code and what it captured, so that results are never reused after an edit."""

import dis
import secrets
import sys
from collections.abc import Iterator, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from types import CodeType, FunctionType, MemberDescriptorType, MethodType, ModuleType
from typing import Any

import joblib
import numpy as np

from .storage import digest
from .user_modules import is_users_class, is_users_file, is_users_module, user_files, user_modules

_UNASSIGNED = "<unassigned>"
_BOOKKEEPING_TYPES = {"member_descriptor", "getset_descriptor", "_tuplegetter", "_abc_data"}
"""The types of what Python adds to a class for slots, named tuples and abstract methods."""


def fingerprint(thing: Any) -> str:
    """A digest of the loaded code, the user's files, the captured values and library versions."""
    walk = _Walk(portable=False)
    description = list(walk.describe(thing))
    if not any(isinstance(part, CodeType) for part in walk.seen.values()):
        return digest(*description)
    # A file can be edited long before it is reloaded, so the loaded code counts as well.
    loaded = _Walk(portable=False).describe(_loaded_code())
    return digest(*sorted(file.read_bytes() for file in user_files()), *loaded, *description)


def all_captured_values(thing: Any) -> str:
    """A digest of the values that `thing` uses, without its code, so it survives an upgrade."""
    return digest(*_Walk(portable=True).describe(thing))


def captured_values(thing: Any) -> str:
    """`all_captured_values` as in 0.2.0, which overlooked some kinds of attribute.

    Stored data are found by this digest, so it must never change.
    """
    return digest(*_Walk(portable=True, all_attributes=False).describe(thing))


def closure_values(function: FunctionType) -> list[Any]:
    """The values of the enclosing variables that a function uses."""
    values = []
    for cell in function.__closure__ or ():
        try:
            values.append(cell.cell_contents)
        except ValueError:
            values.append(_UNASSIGNED)
    return values


@dataclass
class _Walk:
    """Describes an object, and all that it refers to, as a sequence of strings."""

    portable: bool
    """Leave out bytecode and library versions."""
    all_attributes: bool = True
    seen: dict[int, Any] = field(default_factory=dict)

    def describe(self, thing: Any) -> Iterator[str]:
        if thing is None or isinstance(thing, str | bytes | int | float | complex):
            yield repr(thing)
        elif isinstance(thing, Set):  # its order differs from process to process
            members = (replace(self, seen=dict(self.seen)).describe(each) for each in thing)
            yield repr(sorted(digest(*member) for member in members))
        elif id(thing) in self.seen:
            yield "again"
        else:
            self.seen[id(thing)] = thing  # kept alive, or its id could be reused
            thing = self._without_numba(thing)
            attributes = _attributes(thing) if self.all_attributes else []
            for part in self._parts(thing) + attributes:
                yield from self.describe(part)
            yield "end"

    def _without_numba(self, thing: Any) -> Any:
        """numba's wrappers have random ids, so the function in one stands for it."""
        if not type(thing).__module__.startswith("numba.np.ufunc"):
            return getattr(thing, "py_func", thing)
        # 0.2.0 described a ufunc itself, which works only until it is compiled.
        return thing.__wrapped__ if self.all_attributes or getattr(thing, "ntypes", 0) else thing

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
        if isinstance(thing, property):
            return [thing.fget, thing.fset, thing.fdel]
        if isinstance(thing, Mapping):
            return [*thing.items()]
        if isinstance(thing, list | tuple):
            return [*thing]
        if isinstance(thing, type):
            return _class_parts(thing)
        return _instance_parts(thing, stateless=self.portable and self.all_attributes)


def _function_parts(function: FunctionType) -> list[Any]:
    cells = closure_values(function)
    if not is_users_file(function.__code__.co_filename):
        package = sys.modules.get((function.__module__ or "").partition(".")[0])
        return [package, function.__qualname__, cells]
    codes = list(with_nested_code(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    used = _select(names, function.__globals__)
    modules = [*used.values(), *(module for code in codes for module in _imported_by(code))]
    attributes = [
        _select(names, vars(module))
        for module in modules
        if isinstance(module, ModuleType) and is_users_module(module)
    ]
    defaults = [function.__defaults__, function.__kwdefaults__]
    return [function.__code__, defaults, cells, used, attributes]


def _select(names: list[str], namespace: Mapping[str, Any]) -> dict[str, Any]:
    return {name: namespace[name] for name in names if name in namespace and name[:2] != "__"}


def with_nested_code(code: CodeType) -> Iterator[CodeType]:
    """`code`, and then the code inside it. Stored data's names depend on this order."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_nested_code(constant)


def _imported_by(code: CodeType) -> Iterator[ModuleType]:
    """Import the user's modules that a function would import as it runs, and yield them."""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "IMPORT_NAME":
            with suppress(Exception):  # the function will raise the same error when it is called
                spec = find_spec(instruction.argval)
                if spec and spec.has_location and is_users_file(spec.origin):
                    yield import_module(instruction.argval)


def _class_parts(kind: type) -> list[Any]:
    kept = FunctionType | str | int | float | tuple | Set | property | staticmethod | classmethod
    members = [
        (name, getattr(member, "fget", None) or getattr(member, "__func__", member))
        for base in filter(is_users_class, kind.__mro__)
        for name, member in vars(base).items()
        if isinstance(member, kept) and (callable(member) or not name.startswith("__"))
    ]
    return [kind.__qualname__, *members]


def _attributes(thing: Any) -> list[Any]:
    """The attributes of a user's function, class or instance that `_Walk._parts` leaves out."""
    if isinstance(thing, FunctionType):
        return [vars(thing)] if is_users_file(thing.__code__.co_filename) else []
    if isinstance(thing, type):
        members = [
            (name, member.__func__ if isinstance(member, staticmethod | classmethod) else member)
            for name, member in _users_members(thing)
            if (callable(member) or not name.startswith("__"))
            and type(member).__name__ not in _BOOKKEEPING_TYPES
        ]
        return [*members, type(thing)] if _users_bases(type(thing)) else members
    if not _users_bases(type(thing)):
        return []
    slots = [
        (name, getattr(thing, name, _UNASSIGNED))
        for name, member in _users_members(type(thing))
        if isinstance(member, MemberDescriptorType)
    ]
    # `_Walk._parts` takes only a container's items, and only a dataclass's fields.
    partly_seen = isinstance(thing, Mapping | list | tuple | np.ndarray) or is_dataclass(thing)
    others = {
        name: value
        for name, value in getattr(thing, "__dict__", {}).items()
        if partly_seen and not isinstance(getattr(type(thing), name, None), cached_property)
    }
    return [type(thing), slots, others]


def _users_bases(kind: type) -> list[type]:
    return [base for base in kind.__mro__ if is_users_class(base) or _is_unimported_class(base)]


def _is_unimported_class(kind: type) -> bool:
    """Whether it is from a user's file that was run without being imported, as runpy does."""
    if kind.__module__ in sys.modules:
        return False
    methods = (member for member in vars(kind).values() if isinstance(member, FunctionType))
    return any(is_users_file(method.__code__.co_filename) for method in methods)


def _users_members(kind: type) -> list[tuple[str, Any]]:
    return [member for base in _users_bases(kind) for member in vars(base).items()]


def _instance_parts(thing: Any, stateless: bool) -> list[Any]:
    """With `stateless`, a Generator or a connection counts by its type: it differs in every run."""
    kind = type(thing)
    if is_dataclass(thing):  # its fields, and not what it has cached since
        return [kind, *(getattr(thing, each.name) for each in fields(thing))]
    if isinstance(thing, np.ndarray):
        contents = thing.tolist() if thing.dtype.hasobject else digest(thing.tobytes())
        return [thing.dtype.str, thing.shape, contents]
    if isinstance(thing, np.random.RandomState):
        return [kind]  # SciPy's distributions hold the global one, which is seeded by the clock
    if stateless and isinstance(thing, np.random.Generator):
        return [kind]
    if hasattr(kind, "to_csv"):  # a pandas table, whose internals change from version to version
        return [kind, digest(thing.to_csv())]
    if kind.__module__ in ("_thread", "_io", "logging"):  # no result depends on their state
        return [kind]
    if hasattr(thing, "__dict__") and (vars(thing) or is_users_class(kind)):
        return [kind, vars(thing)]
    try:
        return [kind, joblib.hash(thing)]
    except Exception:  # what cannot be described is taken to have changed
        return [kind if stateless else secrets.token_hex()]


def _loaded_code() -> list[Any]:
    """The code of every function in the user's modules, except a script's or a notebook's."""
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
