"""What a user states of a paper."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..._runtime.checks import InputError, check_int, check_level
from ..benchmarking.benchmark import MAX_REPLICATIONS
from ..benchmarking.methods import Plugin
from ..benchmarking.scenario import Scenario
from .reading.names import parts


@dataclass(frozen=True, eq=False)
class Paper:
    """A simulation study, and the numbers that were published for it. `reproduce` checks them.

    Parameters
    ----------
    title : str
        The paper's title.
    citation : str, optional
        Where it appeared.
    scenarios : mapping from str to Scenario
        The experiments, under the names that the table uses.
    methods : mapping from str to callable, Method or str
        Plug-ins of any kind, as for `benchmark`, or names from the registry, such as
        ``"batch_means(batches=30)"``. Each runs in the scenarios that suit it.
    published : path, str or DataFrame, optional
        The printed numbers: a file, a table typed as several lines of text, or a DataFrame. It has
        the columns ``scenario``, ``method``, ``measure`` and ``value``, and optionally ``se``,
        ``replications`` and ``table``; or it is laid out as printed, with a column for each method.
        A relative path is looked for beside the file that makes the `Paper`, and then in the
        working directory. Without it, `reproduce` writes a table that others can check.
    level : float, optional
        The nominal confidence level.
    replications : int, optional
        How many the paper ran in each scenario. By default it is the most that the table states,
        or else 1,000.
    measures : str or sequence of str, optional
        Measures of ``scores.csv`` to report, beside those in the table. A table that names no
        measure is taken to hold the first, which by default is ``"coverage"``.
    plus_minus : float, optional
        If the table's errors are half-widths of confidence intervals, their level. By default
        they are standard errors.
    authors : sequence of str, optional
        Their full names, each with the family name last.
    assumed : str, optional
        What you assumed or chose, because the paper does not give it.
    fitted : callable, optional
        ``fitted(scenario, method)`` is given two names. It returns whether their numbers rest on a
        value that you chose to match the paper. Those are counted apart.
    conclusions : callable, optional
        ``conclusions(result)`` maps each sentence to a list of inequalities that must all be true,
        such as ``result("n=1000", "OBM") > result("n=1000", "BM")``. A third argument names the
        measure. Results can be added, subtracted and multiplied by numbers.
    name : str, optional
        Names its folder of results. By default it comes from the name of the file that
        `reproduce` is given, or else from the title.

    Examples
    --------
    >>> import simcover
    >>> from simcover.processes import AR1
    >>> from simcover.studies.benchmarking import Scenario
    >>> paper = simcover.Paper(
    ...     title="An invented table",
    ...     scenarios={"n=200": Scenario(AR1(0.5), 200), "n=800": Scenario(AR1(0.5), 800)},
    ...     methods={"t": "t", "BM": "batch_means(batches=10)"},
    ...     published='''
    ...         scenario  t      BM
    ...         n=200     74.1%  94.3%
    ...         n=800     95.0%  94.6%
    ...     ''',
    ...     replications=1000,
    ... )
    >>> simcover.reproduce(paper, cores=1).cells["verdict"].tolist()
    ['agrees', 'agrees', 'differs', 'agrees']
    """

    _: KW_ONLY
    title: str
    citation: str = ""
    scenarios: Mapping[str, Scenario]
    methods: Mapping[str, Plugin | str]
    published: str | Path | pd.DataFrame | None = None
    level: float = 0.95
    replications: int | None = None
    measures: str | Sequence[str] = ()
    plus_minus: float | None = None
    authors: Sequence[str] = ()
    assumed: str = ""
    fitted: Callable[[str, str], bool] | None = None
    conclusions: Callable[[Callable[..., Any]], Mapping[str, Any]] | None = None
    name: str = ""

    def __post_init__(self) -> None:
        for argument in "title", "citation", "assumed", "name":
            self._keep(argument, _text(argument, getattr(self, argument)))
        if not self.title:
            raise InputError("a paper needs a title")
        self._keep("authors", _texts("authors", self.authors))
        self._keep("measures", _texts("measures", self.measures))
        self._keep("scenarios", _by_name("scenario", self.scenarios))
        self._keep("methods", _by_name("method", self.methods))
        self._keep("published", _source(self.published))
        self._keep("level", check_level(self.level))
        if self.plus_minus is not None:
            self._keep("plus_minus", check_level(self.plus_minus, "plus_minus"))
        if self.replications is not None:
            count = check_int("replications", self.replications, 2, MAX_REPLICATIONS)
            self._keep("replications", count)
        self._check_types()

    def _keep(self, argument: str, checked: Any) -> None:
        object.__setattr__(self, argument, checked)

    def _check_types(self) -> None:
        for name, scenario in self.scenarios.items():
            if not isinstance(scenario, Scenario):
                raise InputError(
                    f"the scenario {name!r} must be a Scenario(process, n), not {scenario!r}"
                )
        for name, method in self.methods.items():
            if not callable(method) and not isinstance(method, str):
                raise InputError(
                    f"the method {name!r} must be a function or a registry name, not {method!r}"
                )
        for argument in "fitted", "conclusions":
            given = getattr(self, argument)
            if given is not None and not callable(given):
                raise InputError(f"{argument} must be a function, not {given!r}")


def _text(argument: str, given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"{argument} must be text, not {given!r}")
    return " ".join(given.split())


def _texts(argument: str, given: object) -> tuple[str, ...]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    return tuple(filter(None, (_text(argument, one) for one in listed)))


def _by_name(role: str, given: object) -> dict[str, Any]:
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"{role}s must be a dict from each name in the table to its {role}")
    named = {str(name).strip(): value for name, value in given.items()}
    if len(named) < len(given) or not all(map(parts, named)):
        raise InputError(f"each {role} needs a name of its own; they are {list(given)}")
    return named


def _source(published: object) -> str | Path | pd.DataFrame | None:
    """Make a path absolute, so that the paper can be run from any folder."""
    if published is None or isinstance(published, pd.DataFrame):
        return published
    if isinstance(published, str) and "\n" in published.strip():
        return inspect.cleandoc(published) if "\t" not in published else published
    if not isinstance(published, str | os.PathLike):
        raise InputError(
            f"published must be a path, a table as text, or a DataFrame, not {published!r}"
        )
    path = Path(published).expanduser()
    beside = _callers_folder() / path
    return (path if path.exists() and not beside.exists() else beside).absolute()


def _callers_folder() -> Path:
    """The folder of the file that is making a `Paper`; in a notebook, the working directory."""
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__") in (__name__, "dataclasses"):
        frame = frame.f_back
    file = frame.f_globals.get("__file__") if frame else None
    return Path(file).parent if file else Path()
