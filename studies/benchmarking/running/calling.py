"""How a method is called in a scenario, and how its answer is read."""

import inspect
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...._runtime.checks import InputError, check_choice
from ...._runtime.interrupts import reraise_if_interrupt
from ....processes.streams import Streams
from ..methods import Method, parameters

KINDS = "interval", "variance", "sequential"
MAX_RELATIVE_CHANGE = 1e-4  # two answers within this part of their width differ only by rounding
_MAX_SHOWN = 100  # characters of a bad result, which is enough for three floats


class BadResult(Exception):
    """A method returned something that is not an answer."""


class MethodAnswer(NamedTuple):
    """Numbers for one replication, or arrays for a block."""

    estimate: Any
    low: Any
    high: Any
    size: Any
    flags: Any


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
    if "draw" in known:
        return "sequential"
    if data_arguments > 1:
        return "interval"
    if len(required) == 3 and required[-1].name != "level":
        return "sequential"
    takes_data_alone = len(required) == 1 and required[0].kind is not required[0].VAR_POSITIONAL
    return "variance" if takes_data_alone and "level" not in known else "interval"


class Caller:
    """Calls a method on data, passing the level and precision by name where it can."""

    def __init__(self, method: Method, level: float, precision: float | None) -> None:
        settings = {
            "interval": {"level": level},
            "variance": {},
            "sequential": {"level": level, "precision": precision},
        }[method.kind]
        known = parameters(method.function)
        bound = method.function.keywords if isinstance(method.function, partial) else {}
        self.method = method
        self.is_random = "rng" in known and "rng" not in bound
        self.takes_blocks = method.vectorised and not self.is_random and method.kind != "sequential"
        self._settings = list(settings)
        self._named = {key: value for key, value in settings.items() if key in known}
        self._unnamed = [value for key, value in settings.items() if key not in known]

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

    def one_answer(self, data: Sequence[Any], streams: Streams) -> MethodAnswer:
        """Call the method on one replication, and read what it returns."""
        kind = self.method.kind
        shape = (1,) if self.method.vectorised and kind != "sequential" else ()
        return read_answer(kind, self(data, streams), shape)

    def require_arguments(self, data: Sequence[str]) -> None:
        """Refuse a function whose signature does not accept this suite's arguments."""
        named = self._named | ({"rng": None} if self.is_random else {})
        try:
            signature = inspect.signature(self.method.function, follow_wrapped=False)
            signature.bind(*data, *self._unnamed, **named)
        except ValueError:  # a compiled function may have no signature
            return
        except TypeError as error:
            call = ", ".join([*data, *self._settings])
            raise InputError(
                f"this suite calls f({call}), which does not fit {self.method.name}: {error}"
            ) from None


def read_answer(kind: str, result: Any, shape: tuple[int, ...]) -> MethodAnswer:
    """Read what a method returned. If it gave no estimate, use the interval's midpoint."""
    try:
        low, high = _ends(kind, result, shape)
    except (TypeError, ValueError):
        wanted = "one number" if kind == "variance" else "(low, high)"
        if shape:
            wanted += " for each row"
        whole = " ".join(repr(result).split())
        shown = whole if len(whole) <= _MAX_SHOWN else whole[:_MAX_SHOWN] + "..."
        raise BadResult(f"returned {shown}, not {wanted}") from None
    if hasattr(result, "estimate") and hasattr(result, "dropped"):
        return MethodAnswer(result.estimate, low, high, result.n + result.dropped, result.flags)
    return MethodAnswer(low / 2 + high / 2, low, high, np.zeros(shape), np.zeros(shape))


def _ends(kind: str, result: Any, shape: tuple[int, ...]) -> np.ndarray:
    if kind == "variance":
        low = high = result
    elif hasattr(result, "low"):
        low, high = result.low, result.high
    else:
        low, high = result
    ends = np.array([low, high])
    if ends.dtype.kind not in "fiu" or ends.shape != (2, *shape):
        raise ValueError
    return ends
