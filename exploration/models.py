"""Call a model with its parameters and random streams, and check the numbers that it returns."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError
from .._runtime.interrupts import reraise_if_interrupt
from ..processes.streams import Streams

Point = Mapping[str, Any]
Outputs = dict[str, float]
_GENERATOR_NAMES = "rng", "generator", "gen", "random", "random_state"


class ModelError(InputError):
    """The model raised, or returned something other than finite numbers."""


@dataclass(frozen=True)
class BatchModel:
    """A built-in model, which runs many replications in one call."""

    run: Callable[..., Mapping[str, NDArray]]
    """run(streams, **parameters) gives each response in each replication."""


Model = Callable[..., Any] | BatchModel


def label(point: Point) -> str:
    shown = (f"{v:.6g}" if isinstance(v, float) else v for v in point.values())
    return ", ".join(f"{name}={value}" for name, value in zip(point, shown, strict=True))


def is_long_run(model: Model) -> bool:
    return inspect.isgeneratorfunction(model)


def bind(model: Callable[..., Any], point: Point) -> Callable[[Any], Any]:
    """Bind the parameters, which leaves a function of the Generator alone.

    The model may take its parameters by name, `model(rng, rate)`, or as one mapping,
    `model(parameters, rng)`.
    """
    signature = inspect.signature(model)
    named = {
        name: p
        for name, p in signature.parameters.items()
        if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    }
    unfilled = [name for name, p in named.items() if p.default is p.empty and name not in point]
    rng = next((name for name in (*_GENERATOR_NAMES, "streams") if name in named), None)
    if rng is None and not unfilled:
        raise InputError("the model needs an argument for the NumPy Generator; call it rng")
    rng = rng or unfilled[-1]
    missing = [name for name in unfilled if name != rng]
    wants_mapping = (
        len(missing) == 1 and not set(point) & set(named) and (point or "param" in missing[0])
    )
    arguments = {missing[0]: dict(point)} if wants_mapping and len(named) == 2 else dict(point)
    try:
        signature.bind(**arguments, **{rng: None})
    except TypeError as error:
        own = ", ".join(name for name in named if name != rng) or "none"
        raise InputError(f"cannot call the model: {error}; its parameters are: {own}") from None
    return lambda generator: model(**arguments, **{rng: generator})


def named_outputs(returned: Any) -> Outputs:
    if hasattr(returned, "_asdict"):
        returned = returned._asdict()
    named = dict(returned.items()) if hasattr(returned, "items") else {"response": returned}
    for name, value in named.items():
        if not isinstance(value, Real | np.bool_):
            hint = "; to produce one long run, yield its values" if np.iterable(value) else ""
            raise ModelError(f"returned {type(value).__name__} for {name!r}, not a number{hint}")
        if not math.isfinite(value):
            raise ModelError(f"returned {value} for {name!r}")
    if not named:
        raise ModelError("returned no responses")
    return {str(name): float(value) for name, value in named.items()}


def _describe_error(error: BaseException) -> str:
    if isinstance(error, ModelError):
        return str(error)
    return f"raised {type(error).__name__}: {error}"


def replicate(model: Model, point: Point, streams: Streams) -> Iterator[Outputs | str]:
    """Yield the outputs of each replication. After an error, yield its description and stop."""
    if isinstance(model, BatchModel):
        responses = bind(model.run, point)(streams)
        for row in zip(*(values.tolist() for values in responses.values()), strict=True):
            yield dict(zip(responses, row, strict=True))
        return
    call = bind(model, point)
    try:
        if is_long_run(model):
            yield from map(named_outputs, call(next(streams.generators())))
        else:
            yield from (named_outputs(call(rng)) for rng in streams.generators())
    except (Exception, SystemExit) as error:
        reraise_if_interrupt(error)
        yield _describe_error(error)
