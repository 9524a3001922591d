"""A method under test: a user's function or a baseline."""

import inspect
import itertools
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import partial
from typing import Any

from ..._runtime.checks import InputError

Plugin = Callable[..., Any]


@dataclass(frozen=True)
class Method:
    """A function to benchmark, with what cannot be read from its arguments.

    Parameters
    ----------
    function : callable
        If it has an argument ``rng``, it gets a seeded NumPy generator for each replication.
    name : str, optional
        Its key in the scores; by default the function's own name.
    kind : {"interval", "variance", "sequential", "warmup", "bias-test", "selection"}, optional
        By default it is the suite's, or is guessed from the arguments. ``function(x, level)``
        returns an interval: ``(low, high)``, or an object with ``low`` and ``high``.
        ``function(x)`` returns an estimate of σ²; as a warm-up rule, the number of values to
        delete; as a bias test, a p-value. ``function(draw, level, precision)`` is sequential:
        ``draw(k)`` gives k more values, and it returns an interval.
        ``function(sample, systems, delta, level)`` selects: ``sample(i, m)`` gives m more values
        of system i, and it returns the index of the largest mean.
    vectorised : bool, optional
        It takes a block with a row for each replication, and returns arrays.
    display_name : str, optional
        Stands for `name` in figures and tables, as plain text.

    Examples
    --------
    >>> from simcover.studies.benchmarking import Method
    >>> method = Method(lambda x, level: (min(x), max(x)), name="range", display_name="Range")
    >>> method([3, 1, 2], 0.9)
    (1, 3)
    """

    function: Callable[..., Any]
    _: KW_ONLY
    name: str = ""
    kind: str = ""
    vectorised: bool = False
    display_name: str = ""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.function(*args, **kwargs)


@dataclass(frozen=True, kw_only=True)
class SweptMethod(Method):
    """A plug-in at one value of a parameter. Its family names the values of any others."""

    family: str
    parameter: str
    value: Any


def vectorised(function: Plugin) -> Method:
    """Mark a function that works along the last axis of a block of replications.

    Parameters
    ----------
    function : callable
        Its data have a row for each replication, and it returns arrays with an entry for each.

    Returns
    -------
    Method
        It can still be called as the function was.

    Examples
    --------
    >>> import numpy as np
    >>> from simcover.studies.benchmarking import vectorised
    >>> @vectorised
    ... def extremes(x, level):
    ...     return x.min(axis=-1), x.max(axis=-1)
    >>> extremes(np.array([[1, 2], [3, 5]]), 0.9)
    (array([1, 3]), array([2, 5]))
    """
    return Method(function, vectorised=True)


def sweep(estimator: Plugin, /, **values: Iterable[Any]) -> dict[str, Method]:
    """One estimator at several values of a parameter, or at every combination of two.

    The report plots its scores against the first, with a line for each value of the second.

    Parameters
    ----------
    estimator : callable or Method
        A plug-in that has the parameter.
    **values : iterable
        Each parameter's name, and its values.

    Returns
    -------
    dict
        A `Method` for each combination, by name. Give it to `simcover.benchmark`.

    Examples
    --------
    >>> from simcover.estimators import batch_means
    >>> from simcover.studies.benchmarking import sweep
    >>> list(sweep(batch_means, batches=[5, 30]))
    ['batch_means(batches=5)', 'batch_means(batches=30)']
    >>> list(sweep(lambda x, level, a, b: (a, b), a=[1, 2], b=[3]))
    ['lambda(a=1, b=3)', 'lambda(a=2, b=3)']
    """
    if not values:
        raise InputError("a sweep needs a parameter, such as sweep(f, batches=[5, 10, 20])")
    grid = {parameter: _listed(parameter, given) for parameter, given in values.items()}
    [method] = named([estimator])
    require_parameters(method.name, method.function, grid)
    members = [
        _member(method, dict(zip(grid, combination, strict=True)))
        for combination in itertools.product(*grid.values())
    ]
    return {member.name: member for member in members}


def _listed(parameter: str, given: Iterable[Any]) -> list[Any]:
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if not listed:
        raise InputError(f"a sweep needs a list of values for {parameter}, not {given!r}")
    return listed


def _member(method: Method, settings: dict[str, Any]) -> SweptMethod:
    own_name = method.display_name or method.name
    in_words = [f"{parameter} = {value}" for parameter, value in settings.items()]
    as_typed = ", ".join(f"{parameter}={value}" for parameter, value in settings.items())
    parameter, value = next(iter(settings.items()))
    return SweptMethod(
        partial(method.function, **settings),
        name=f"{method.name}({as_typed})",
        kind=method.kind,
        vectorised=method.vectorised,
        display_name=", ".join([own_name, *in_words]),
        family=", ".join([own_name, *in_words[1:]]),
        parameter=parameter,
        value=value,
    )


def named(plugins: Iterable[Plugin | Mapping[str, Plugin]]) -> list[Method]:
    """Wrap the plug-ins as methods with distinct names. A mapping's keys become the names."""
    methods: list[Method] = []
    for plugin in plugins:
        pairs = plugin.items() if isinstance(plugin, Mapping) else [("", plugin)]
        for key, one in pairs:
            method = one if isinstance(one, Method) else Method(one)
            if not callable(method.function):
                raise InputError(f"an estimator must be a function, not {method.function!r}")
            name = str(key) or method.name or _name_of(method.function)
            taken = {other.name for other in methods}
            methods.append(replace(method, name=unused(name, taken)))
    return methods


def parameters(function: Plugin) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except ValueError:  # a compiled function may have no signature
        return {}


def require_parameters(name: str, function: Plugin, wanted: Iterable[str]) -> None:
    """Refuse a parameter that the function lacks, or that the benchmark sets itself."""
    known = parameters(function)
    takes_any = any(one.kind is one.VAR_KEYWORD for one in known.values())
    reserved = [*list(known)[:1], "level", "precision"]
    if known.keys() >= {"systems", "delta"}:
        reserved += ["systems", "delta"]
    for parameter in wanted:
        if parameter in reserved:
            raise InputError(f"the {parameter} of {name} is set by the benchmark")
        if known and parameter not in known and not takes_any:
            free = ", ".join(one for one in known if one not in reserved) or "none"
            raise InputError(f"{name} has no parameter {parameter!r}; it has {free}")


def unused(name: str, taken: Collection[str]) -> str:
    """Return the name, with a number after it if it is taken."""
    numbered = (f"{name}_{number}" for number in itertools.count(2))
    return next(one for one in itertools.chain([name], numbered) if one not in taken)


def _name_of(function: Plugin) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__).strip("<>")
