"""A method under test: a user's function or a baseline."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

from ..._runtime.checks import InputError, choice
from ..._runtime.interrupts import reraise_if_interrupt

KINDS = "interval", "variance", "sequential"


@dataclass(frozen=True)
class Method:
    """A function of one of three kinds, which is otherwise guessed from its arguments.

    interval:    function(x, level) returns (low, high), or an object with `low` and `high`.
    variance:    function(x) returns an estimate of σ².
    sequential:  function(draw, level, precision) returns an interval; draw(k) gives k more values.

    A `vectorised` function takes x of shape (replications, n) and returns arrays.
    """

    function: Callable[..., Any]
    _: KW_ONLY
    name: str = ""
    kind: str = ""
    vectorised: bool = False

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)


@dataclass(frozen=True)
class Baseline(Method):
    """Always vectorised; a sequential one takes recorded runs, and says where they fell short."""

    minimum: int = 0
    """It sits out scenarios with shorter runs."""
    runs: int = 1
    """If above 1, it gets that many independent runs, which share the scenario's length."""


Plugin = Callable[..., Any]


def vectorised(function: Plugin) -> Method:
    """A decorator for a function that works along the last axis of a block of replications."""
    return Method(function, vectorised=True)


def as_methods(plugins: Iterable[Plugin | Mapping[str, Plugin]]) -> list[Method]:
    """Each with its name and kind filled in. A mapping gives names of your choice."""
    methods: list[Method] = []
    for plugin in plugins:
        for name, one in plugin.items() if isinstance(plugin, Mapping) else [("", plugin)]:
            method = one if isinstance(one, Method) else Method(one)
            if not callable(method.function):
                raise InputError(f"an estimator must be a function, not {method.function!r}")
            name = str(name) or method.name or _name_of(method.function)
            taken = {other.name for other in methods}
            name = next(
                n
                for i in range(len(taken) + 1)
                if (n := f"{name}_{i + 1}" if i else name) not in taken
            )
            kind = choice("kind", method.kind or _kind_of(method.function), KINDS)
            methods.append(replace(method, name=name, kind=kind))
    return methods


def caller(method: Method, level: float, precision: float | None) -> Callable[[Any], Any]:
    """The function with all but its data filled in: by name where it has such an argument."""
    settings = {
        "interval": {"level": level},
        "variance": {},
        "sequential": {"level": level, "precision": precision},
    }
    names = _parameters(method.function)
    named = {key: value for key, value in settings[method.kind].items() if key in names}
    rest = [value for key, value in settings[method.kind].items() if key not in names]

    def call(data: Any) -> Any:
        try:
            return method.function(data, *rest, **named)
        except (Exception, SystemExit) as error:
            reraise_if_interrupt(error)
            raise

    return call


def _parameters(function: Plugin) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # a compiled function may have no signature
        return {}


def _name_of(function: Plugin) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__).strip("<>")


def _kind_of(function: Plugin) -> str:
    parameters = _parameters(function)
    required = [p for p in parameters.values() if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    if "draw" in parameters or len(required) == 3:
        return "sequential"
    takes_data_alone = len(required) == 1 and required[0].kind != required[0].VAR_POSITIONAL
    return "variance" if takes_data_alone and "level" not in parameters else "interval"
