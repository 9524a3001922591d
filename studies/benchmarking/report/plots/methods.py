"""The methods of a plot: which, under what name, and in what colour."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from ....._runtime.checks import InputError, check_choice
from .....presentation.style import method_styles
from .....presentation.text import plot_label
from ...scoring.result_tables import ResultTables
from ..wording import display_names, featured


class PlottedMethod(NamedTuple):
    name: str
    display_name: str
    look: dict[str, Any]


def plotted_methods(result: ResultTables, names: Sequence[str] | None) -> list[PlottedMethod]:
    shown = display_names(result)
    # The prefix keeps a plug-in that shares a baseline's name from sharing its look.
    keys = {
        name: style or f"user's {name}"
        for name, style in result.methods[["estimator", "style"]].to_numpy()
    }
    looks = method_styles(keys.values())
    for name in result.settings["estimators"]:  # hollow, so that it is no baseline's lookalike
        looks[keys[name]] |= {"markerfacecolor": "white"}
    asked = [names] if isinstance(names, str) else names or featured(result)
    chosen = [check_choice("an estimator", name, shown) for name in asked]
    return [PlottedMethod(name, shown[name], looks[keys[name]]) for name in chosen]


def wrapped(text: str, width: int) -> str:
    """Wrap a label, but keep an equation on one line."""
    lines = textwrap.wrap(text.replace(" = ", "\0=\0"), width)
    return "\n".join(plot_label(line.replace("\0=\0", " = ")) for line in lines)


def require_stored(result: ResultTables, table: str) -> None:
    if table in result.absent:
        raise InputError(f"this plot needs {table}, which is absent from the stored benchmark")


def require_intervals(result: ResultTables) -> None:
    if result.settings["estimator_kind"] == "variance":
        raise InputError("this plot is of coverage, which estimators of σ² do not have")
