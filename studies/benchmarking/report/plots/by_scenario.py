"""Plots with a point for each scenario."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator

from ....._runtime.checks import check_choice
from .....presentation.plots import (
    NARROW_SPREAD,
    log_ticks,
    plain_log_labels,
    plot_coverage,
    spread_error_bars,
)
from .....presentation.style import GREY, given_or_new, reference_line, width_in_inches
from .....presentation.text import plot_label
from ...scoring.result_tables import ResultTables, kind_of_result
from .methods import PlottedMethod, plotted_measure, plotted_methods, require_intervals, wrapped

_KEY_HEIGHT_PER_STEP = 0.055
"""As a proportion of the height of the plot."""
MAX_STEP_LABELS = 12
_MIN_SLANTED_SPACING = 0.3  # inches; closer labels stand upright, so that they do not touch
_CHARACTER_WIDTH = 0.58  # of a number with its commas, as a proportion of the font size


def plot_coverage_against_length(
    result: ResultTables,
    process: str,
    *,
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw coverage in one process against the run length, or a sequential precision.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    process : str
        As in the scores. If several things are asked of it, a ``group`` of ``result.scenarios``.
    estimators : sequence of str, optional
        By default yours and the featured baselines.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import simcover
    >>> from matplotlib.figure import Figure
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> from simcover.studies.figures import plot_coverage_against_length
    >>> suite = [Scenario(Normal(), n, label="normal") for n in (10, 40)]
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> plot_coverage_against_length(result, "normal", ax=Figure().subplots()).get_title()
    'normal'
    """
    require_intervals(result)
    ax = given_or_new(ax)
    group = _group_of(result, process)
    design = designs_in_order(result, [group])
    is_one_run = bool((design["runs"] == 1).all())
    x = design["place"].to_numpy(float) if is_one_run else np.arange(len(design))
    for one, found in _scores(result, "coverage", plotted_methods(result, estimators), design):
        plot_coverage(x, found["value"], found["se"], label=one.display_name, style=one.look, ax=ax)
    spread_error_bars(ax)
    reference_line(ax, result.settings["level"])
    if is_one_run:
        ax.set_xscale("log")
        ax.set_xticks([], minor=True)
    ax.set_xticks(x, [text.replace(" × ", " ×\n") for text in design["design"]])
    _slant_crowded_labels(ax)
    ax.set(title=wrapped(group, 34), xlabel=varied_factor(result))
    return ax


def draw_curves(result: ResultTables, group: str, measure: str, ax: Axes) -> None:
    """Draw a test's power in one group of scenarios, against the height of the transient."""
    design = designs_in_order(result, [group])
    for one, found in _scores(result, measure, plotted_methods(result, None), design):
        line = design["place"], found["value"], found["se"]
        plot_coverage(*line, label=one.display_name, style=one.look, ax=ax)
    spread_error_bars(ax, within=NARROW_SPREAD)
    reference_line(ax, 1 - result.settings["level"])
    if (design["place"] > 0).all():
        log_ticks(ax, design["place"].tolist())
    ax.set_xticks(design["place"], design["design"])
    _slant_crowded_labels(ax)
    label = plotted_measure(result, measure).label
    ax.set(title=wrapped(group, 30), xlabel=varied_factor(result), ylabel=label, ylim=(0, 1.04))


def _slant_crowded_labels(ax: Axes) -> None:
    """Slant the labels of the x axis if two neighbours would touch."""
    labels = ax.get_xticklabels()
    lengths = np.array([max(map(len, label.get_text().split("\n"))) for label in labels])
    widths = lengths * _CHARACTER_WIDTH * labels[0].get_fontproperties().get_size_in_points()
    scale = ax.xaxis.get_transform()
    left, right = scale.transform(ax.get_xlim())
    gaps = np.diff(scale.transform(ax.get_xticks())) / (right - left) * 72 * width_in_inches(ax)
    if np.any(abs(gaps) < (widths[1:] + widths[:-1]) / 2):
        for label in labels:
            label.set(rotation=45, ha="right", rotation_mode="anchor")


def plot_nested_loop(
    result: ResultTables,
    *,
    measure: str = "coverage",
    estimators: Sequence[str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw every scenario in a row, process by process, under a key to the run lengths.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    measure : str, optional
        One of the scores' measures.
    estimators : sequence of str, optional
        By default yours and the featured baselines.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import simcover
    >>> from matplotlib.figure import Figure
    >>> from simcover.processes import Normal
    >>> from simcover.studies.benchmarking import Scenario
    >>> from simcover.studies.figures import plot_nested_loop
    >>> suite = [Scenario(Normal(), n, label="normal") for n in (10, 40)]
    >>> result = simcover.benchmark(suite=suite, baselines=["t"], replications=50, cores=1)
    >>> plot_nested_loop(result, measure="bias", ax=Figure().subplots()).get_ylabel()
    'bias'
    """
    check_choice("measure", measure, result.scores["measure"].unique().tolist())
    groups = result.scenarios["group"].unique().tolist()
    return draw_nested_loop(
        result, groups, measure, plotted_methods(result, estimators), given_or_new(ax)
    )


def draw_nested_loop(
    result: ResultTables,
    groups: Sequence[str],
    measure: str,
    lines: Sequence[PlottedMethod],
    ax: Axes,
) -> Axes:
    design = designs_in_order(result, groups)
    edges = group_edges(design)
    x = _separated(np.arange(len(design)), edges)
    for one, found in _scores(result, measure, lines, design):
        look = one.look | {"markersize": 3, "elinewidth": 0.4}
        values, errors = _separated(found["value"], edges), _separated(2 * found["se"], edges)
        label = plot_label(one.display_name)
        ax.errorbar(x, values, errors, label=label, **look)
    spread_error_bars(ax, within=72 * width_in_inches(ax) / (2 * len(design)))
    shown = plotted_measure(result, measure)
    if shown.reference is not None:
        reference_line(ax, shown.reference)
    if shown.is_cost:
        ax.set_yscale("log", nonpositive="mask")
        ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        plain_log_labels(ax.yaxis)
    closest = np.diff(edges[1:] + edges[:-1]).min(initial=2 * len(design)) / 2
    is_crowded = width_in_inches(ax) * closest / len(design) < _MIN_SLANTED_SPACING
    ax.set_xticks(
        (edges[1:] + edges[:-1] - 1) / 2,
        [plot_label(group) for group in groups],
        rotation=90 if is_crowded else 35,
        ha="right",
        va="center" if is_crowded else "top",
        rotation_mode="anchor",
    )
    ax.set(xlim=(-0.5, len(design) - 0.5), ylabel=shown.label)
    key = _draw_key(ax, design, varied_factor(result))
    for left, right in zip(edges[:-1:2] - 0.5, edges[1::2] - 0.5, strict=True):
        for strip in ax, key:
            strip.axvspan(left, right, color="#F1F1F1", linewidth=0, zorder=-1)
    return ax


def _draw_key(ax: Axes, design: pd.DataFrame, varied: str) -> Axes:
    """Draw steps above the plot that show each scenario's design."""
    steps = design.sort_values(["runs", "place"])["design"].unique().tolist()
    heights = [steps.index(one) for one in design["design"]]
    labelled = range(len(steps))[:: math.ceil(len(steps) / MAX_STEP_LABELS)]
    key = ax.inset_axes((0, 1.03, 1, _KEY_HEIGHT_PER_STEP * len(labelled)))
    key.stairs(heights, np.arange(len(heights) + 1) - 0.5, baseline=None, color=GREY)
    key.set_yticks(labelled, [steps[step] for step in labelled])
    key.set(xlim=ax.get_xlim(), ylim=(-0.5, len(steps) - 0.5), xticks=[])
    key.set_ylabel(varied.replace(" ", "\n", 1))
    key.spines["bottom"].set_visible(False)
    return key


def _separated(values: "np.ndarray | pd.Series", edges: np.ndarray) -> np.ndarray:
    """Insert NaN between groups, so that no line joins two processes."""
    return np.insert(np.asarray(values, float), edges[1:-1], np.nan)


def designs_in_order(result: ResultTables, groups: Sequence[str]) -> pd.DataFrame:
    """List each group's scenarios by the kind's factor, which is the column `place`."""
    factor = kind_of_result(result).factor
    if factor in result.scores:
        by_name = result.scores.drop_duplicates("scenario").set_index("scenario")[factor]
        places = by_name[result.scenarios["scenario"]].to_numpy()
    else:  # the design is the number itself, or a dash
        texts = result.scenarios["design"].str.replace("\N{MINUS SIGN}", "-")
        places = np.nan_to_num(np.asarray(pd.to_numeric(texts, errors="coerce"), float))
    design = result.scenarios.assign(place=places)
    ordered = design.sort_values(["runs", "place"], kind="stable")
    return pd.concat(ordered.loc[ordered["group"] == group] for group in groups)


def group_edges(design: pd.DataFrame) -> np.ndarray:
    """Return the row of `designs_in_order` at which each group begins, and the number of rows."""
    return np.cumsum([0, *design.groupby("group", sort=False).size()])


def _scores(
    result: ResultTables, measure: str, lines: Sequence[PlottedMethod], design: pd.DataFrame
) -> list[tuple[PlottedMethod, pd.DataFrame]]:
    scores = result.scores.loc[result.scores["measure"] == measure].set_index("scenario")
    return [
        (one, scores.loc[scores["estimator"] == one.name].reindex(design["scenario"]))
        for one in lines
    ]


def _group_of(result: ResultTables, process: str) -> str:
    scenarios = result.scenarios
    groups = scenarios.loc[scenarios["process"] == process, "group"].unique().tolist()
    if len(groups) == 1:
        return groups[0]
    return check_choice("process", process, groups or scenarios["group"].unique().tolist())


def varied_factor(result: ResultTables) -> str:
    """Name what tells the scenarios of one process apart."""
    factor = kind_of_result(result).factor
    if factor != "n":
        return "relative precision" if factor == "precision" else factor
    return "sample size" if (result.scenarios["runs"] == 1).all() else "runs × length"
