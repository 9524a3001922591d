"""How a method is called in a scenario, and which kind its arguments show it to be."""

import inspect
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from ...._runtime.arguments import on_command_line
from ...._runtime.checks import check_choice
from ...._runtime.interrupts import reraise_if_interrupt
from ....processes.streams import Streams
from ..kinds import KINDS
from ..methods import Method, parameters
from ..scenario import Scenario
from .answers import CapReached, MethodAnswer

MAX_RELATIVE_CHANGE = 1e-4  # two answers within this part of their width differ only by rounding
METHOD_ERRORS = Exception, SystemExit, CapReached
"""What a method can raise that is its own failure, and not the end of the study."""


def kind_of(method: Method, data_arguments: int) -> str:
    """Return the method's stated kind, or else infer it from the function's arguments."""
    if method.kind:
        return check_choice("kind", method.kind, KINDS)
    known = parameters(method.function)
    required = [
        one
        for one in known.values()
        if one.default is one.empty and one.kind is not one.VAR_KEYWORD and one.name != "rng"
    ]
    if "draw" in known and len(required) < 4:
        return "sequential"
    if len(required) > 2 and known.keys() >= {"systems", "delta"}:
        return "selection"
    if data_arguments > 1:
        return "interval"
    if len(required) == 4 and "times" not in known and required[1].name != "level":
        return "selection"
    if len(required) == 3 and required[-1].name != "level":
        return "sequential"
    takes_data_alone = len(required) == 1 and required[0].kind is not required[0].VAR_POSITIONAL
    return "variance" if takes_data_alone and "level" not in known else "interval"


def stating(kind: str) -> str:
    """Write how a user states a plug-in's kind."""
    return f"--kind {kind}" if on_command_line() else f'Method(f, kind="{kind}")'


class Caller:
    """Calls a method on data, passing the level and other settings by name where it can."""

    def __init__(self, method: Method, scenario: Scenario, level: float) -> None:
        self.method = method
        self.kind = KINDS[method.kind]
        settings = self.kind.settings(scenario, level)
        known = parameters(method.function)
        bound = method.function.keywords if isinstance(method.function, partial) else {}
        self.is_random = "rng" in known and "rng" not in bound
        self._takes_rows = method.vectorised and not self.kind.sampler
        self.takes_blocks = self._takes_rows and not self.is_random
        self._data_names = self.kind.data_names(scenario)
        self._settings = list(settings)
        self._named = _by_name(settings, known, len(self._data_names))
        self._unnamed = [value for key, value in settings.items() if key not in self._named]

    def __call__(self, data: Sequence[Any], streams: Streams) -> Any:
        """A random method takes one replication at a time, so that each has its own stream."""
        named: dict[str, Any] = dict(self._named)
        if self.is_random:
            named["rng"] = next(streams.child("method").generators())
        try:
            return self.method.function(*data, *self._unnamed, **named)
        except (Exception, SystemExit) as error:
            reraise_if_interrupt(error)
            raise

    @property
    def shape_of_one(self) -> tuple[int, ...]:
        """The shape of each part of its answer to one replication."""
        return (1,) if self._takes_rows else ()

    def one_answer(self, data: Sequence[Any], streams: Streams) -> MethodAnswer:
        """Call the method on one replication, and read what it returns."""
        return self.kind.read(self(data, streams), self.shape_of_one)

    def misfit(self) -> str:
        """Say why the function does not accept this suite's arguments, or return nothing."""
        named = self._named | ({"rng": None} if self.is_random else {})
        try:
            signature = inspect.signature(self.method.function, follow_wrapped=False)
            signature.bind(*self._data_names, *self._unnamed, **named)
        except ValueError:  # a compiled function may have no signature
            return ""
        except TypeError as error:
            call = ", ".join([*self._data_names, *self._settings])
            return f"this suite calls f({call}), which does not fit {self.method.name}: {error}"
        return ""


def _by_name(
    settings: dict[str, Any], known: Mapping[str, inspect.Parameter], data: int
) -> dict[str, Any]:
    """Choose the settings that the function names, except those that must go by position.

    In f(sample, systems, d, level), `d` is found by its position, so `systems` must be too. The
    first `data` arguments are not settings.
    """
    named = {key: value for key, value in settings.items() if key in known}
    unnamed = len(settings) - len(named)
    positional = [name for name, one in known.items() if one.kind <= one.POSITIONAL_OR_KEYWORD]
    for key, argument in zip(settings, positional[data:], strict=False):
        if key not in named:
            unnamed -= 1
        elif unnamed and key == argument:
            del named[key]
    return named
