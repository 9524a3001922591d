"""The methods of a plot: which, under what name, and in what colour."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ....._runtime.checks import InputError, check_choice
from .....presentation.style import muted_style, prominent_style, series_style
from .....presentation.text import plot_label, wrapped_lines
from ...scoring.result_tables import ResultTables
from ..featuring import baselines_of, featured_baselines, plotted, plugins_of
from ..wording import marked_names


class PlottedMethod(NamedTuple):
    name: str
    display_name: str
    look: dict[str, Any]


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
    if result.settings["estimator_kind"] == "variance":
        raise InputError("this plot is of coverage, which estimators of σ² do not have")
