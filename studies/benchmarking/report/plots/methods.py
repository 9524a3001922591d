"""The methods and measures of a plot: which, under what name, and in what colour."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....._runtime.checks import InputError, check_choice
from .....presentation.style import muted_style, prominent_style, series_style
from .....presentation.text import plot_label, wrapped_lines
from ...kinds import DecisionKind
from ...scoring.result_tables import ResultTables, kind_of_result
from ..featuring import baselines_of, featured_baselines, plotted, plugins_of
from ..wording import in_words, marked_names


class PlottedMethod(NamedTuple):
    name: str
    display_name: str
    look: dict[str, Any]


class PlottedMeasure(NamedTuple):
    """A measure, as an axis shows it."""

    measure: str
    label: str
    reference: float | None = None
    """The nominal or ideal value, which gets a dashed line."""
    is_cost: bool = False
    """It is positive, and may get a logarithmic scale."""
    is_geometric: bool = False


def plotted_measure(result: ResultTables, measure: str) -> PlottedMeasure:
    kind, level = kind_of_result(result), result.settings["level"]
    shown = PlottedMeasure(measure, in_words(measure, result))
    if measure == kind.rate.measure:
        return shown._replace(reference=kind.rate.as_coverage(level))
    if not isinstance(kind, DecisionKind) or measure not in kind.measures:
        return shown
    is_cost = kind.criterion.is_cost and measure == kind.criterion.measure
    return shown._replace(
        reference=kind.measures[measure].ideal, is_cost=is_cost, is_geometric=is_cost
    )


def plotted_methods(result: ResultTables, names: Sequence[str] | None) -> list[PlottedMethod]:
    """Style the methods asked for, or else the leading plug-ins and the featured baselines.

    Looks are dealt in the leaderboard's order, so that those in one figure are far apart.
    """
    shown, plugins = marked_names(result), plugins_of(result)
    baselines = dict.fromkeys([*featured_baselines(result), *baselines_of(result)])
    baseline_style = muted_style if plugins else series_style
    looks = {name: prominent_style(place) for place, name in enumerate(plugins)}
    looks |= {name: baseline_style(place) for place, name in enumerate(baselines)}
    asked = [names] if isinstance(names, str) else names or plotted(result)
    chosen = [check_choice("an estimator", name, shown) for name in asked]
    return [PlottedMethod(name, shown[name], looks[name]) for name in chosen]


def wrapped(text: str, width: int) -> str:
    return "\n".join(map(plot_label, wrapped_lines(text, width, break_words=True)))


def require_stored(result: ResultTables, table: str) -> None:
    if table in result.absent:
        raise InputError(f"this plot needs {table}, which is absent from the stored benchmark")


def require_intervals(result: ResultTables) -> None:
    kind = kind_of_result(result)
    if kind.name == "variance":
        raise InputError("this plot is of coverage, which estimators of σ² do not have")
    if isinstance(kind, DecisionKind):
        raise InputError(f"this plot is of intervals, which {kind.noun} does not give")
