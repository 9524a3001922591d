"""Plots of intervals, of coverage, and of one set of numbers against another."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.container import ErrorbarContainer
from matplotlib.transforms import offset_copy
from numpy.typing import ArrayLike

from .style import GREY, given_or_new, method_style, reference_line, series_style
from .text import plot_label

_SPREAD_STEP, MAX_SPREAD = 3.5, 18  # points: enough to part two bars, too little to misread x
NARROW_SPREAD = 6  # points, for a plot in which x is read off the axis
_SPREAD_MARGIN = 0.1  # of the range of x, so that no shifted marker is clipped
SHIFTED = "The series are shifted sideways a little, so that none hides another."
"""For the caption of a figure that calls `spread_error_bars`."""
_POINTS = {"linestyle": "none", "markersize": 3, "markerfacecolor": "none", "markeredgewidth": 0.6}
VERDICT_LOOKS: dict[str, dict[str, Any]] = {
    "agrees": series_style(0) | _POINTS,
    "differs": series_style(1) | _POINTS | {"marker": "x"},
}


def plot_intervals(
    labels: Sequence[str],
    estimate: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    highlight: ArrayLike = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw intervals one above the other, the first on top.

    Parameters
    ----------
    labels : sequence of str
        A name for each interval, shown as it stands.
    estimate, low, high : array_like
        The point estimates and the intervals' ends.
    highlight : array_like of bool, optional
        Which intervals to draw heavier, with a filled marker.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from simcover.studies.figures import plot_intervals
    >>> ax = plot_intervals(["FIFO", "SPT"], [19, 14], [13, 11], [25, 17], ax=Figure().subplots())
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['FIFO', 'SPT']
    """
    ax = given_or_new(ax)
    rows = np.arange(len(labels))
    strong = np.broadcast_to(highlight, len(labels))
    colours = [series_style(1 if flag else 0)["color"] for flag in strong]
    faces = [colour if flag else "white" for colour, flag in zip(colours, strong, strict=True)]
    ax.hlines(rows, low, high, colors=colours, linewidth=np.where(strong, 2.0, 1.0))
    ax.scatter(estimate, rows, s=14, facecolors=faces, edgecolors=colours, linewidths=0.8, zorder=3)
    ax.set_yticks(rows, [plot_label(label) for label in labels])
    ax.set_ylim(len(labels) - 0.5, -0.5)
    return ax


def plot_coverage(
    x: ArrayLike,
    coverage: ArrayLike,
    se: ArrayLike,
    *,
    label: str = "",
    style: int | str | Mapping[str, Any] = 0,
    level: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one line of coverages, with bars of two standard errors.

    Parameters
    ----------
    x : array_like
        What coverage is plotted against, such as the run length.
    coverage, se : array_like
        The coverages and their standard errors.
    label : str, optional
        The line's name in a legend, shown as it stands.
    style : int, str or mapping, optional
        Its colour, marker and dashes: the line's number in the plot, a method's name (which has
        the same look in every figure), or matplotlib's keywords.
    level : float, optional
        The nominal level, drawn as a dashed line.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from simcover.studies.figures import plot_coverage
    >>> ax = Figure().subplots()
    >>> plot_coverage([320, 2560], [0.6, 0.8], 0.01, style="geyer", level=0.9, ax=ax).get_ylabel()
    'coverage'
    """
    ax = given_or_new(ax)
    look = {"elinewidth": 0.6, **_look(style)}
    ax.errorbar(x, coverage, 2 * np.asarray(se), label=plot_label(label), **look)
    if level is not None:
        reference_line(ax, level)
    ax.set_ylabel("coverage")
    return ax


def _look(style: int | str | Mapping[str, Any]) -> Mapping[str, Any]:
    if isinstance(style, Mapping):
        return style
    return method_style(style) if isinstance(style, str) else series_style(style)


def plot_agreement(
    published: ArrayLike,
    reproduced: ArrayLike,
    se: ArrayLike,
    *,
    differs: ArrayLike = False,
    ax: Axes | None = None,
) -> Axes:
    """Draw reproduced against published values, with bars of two standard errors.

    Parameters
    ----------
    published, reproduced : array_like
        The two versions of each number.
    se : array_like
        The standard errors of the reproduced values.
    differs : array_like of bool, optional
        Which numbers to mark as differing.
    ax : matplotlib.axes.Axes, optional
        Where to draw; by default, in a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from simcover.studies.figures import plot_agreement
    >>> ax = Figure().subplots()
    >>> ax = plot_agreement([0.9, 0.2], [0.89, 0.86], 0.02, differs=[False, True], ax=ax)
    >>> [entry.get_text() for entry in ax.get_legend().get_texts()]
    ['agrees (1)', 'differs (1)']
    """
    ax = given_or_new(ax)
    x, y, error, apart = np.broadcast_arrays(published, reproduced, se, differs)
    for marked, (verdict, look) in zip((False, True), VERDICT_LOOKS.items(), strict=True):
        chosen = apart == marked
        if chosen.any():
            label = f"{verdict} ({chosen.sum()})"
            ax.errorbar(
                x[chosen], y[chosen], 2 * error[chosen], elinewidth=0.4, label=label, **look
            )
    ends = [min(x.min(), y.min()), max(x.max(), y.max())]
    ax.plot(ends, ends, color=GREY, linewidth=0.6, zorder=0)
    ax.set(xlabel="published", ylabel="reproduced")
    ax.legend(loc="lower right", handletextpad=0.1, borderaxespad=0)
    return ax


def spread_error_bars(ax: Axes, within: float = MAX_SPREAD) -> None:
    """Move each series a little sideways, so that bars at the same x do not hide each other.

    Call it after drawing them. All the shifts lie `within` so many points, and the data stay.
    """
    series = [one for one in ax.containers if isinstance(one, ErrorbarContainer)]
    step = min(_SPREAD_STEP, within / max(1, len(series)))
    ax.margins(x=_SPREAD_MARGIN)
    figure = ax.get_figure(root=True)
    for place, container in enumerate(series):
        shift = step * (place - (len(series) - 1) / 2)
        for artist in container.get_children():
            artist.set_transform(offset_copy(ax.transData, figure, x=shift, units="points"))


def log_ticks(ax: Axes, values: Sequence[float]) -> None:
    """Make the x axis logarithmic, with ticks at `values`."""
    ax.set_xscale("log")
    ax.set_xticks(values, [f"{value:g}" for value in values])
    ax.set_xticks([], minor=True)


def plain_log_labels(*axes: Axis) -> None:
    """Label logarithmic axes with 0.1 and 100, not powers of ten, and only at major ticks."""
    for axis in axes:
        if axis.get_scale() == "log":
            axis.set_major_formatter("{x:.8g}")
            axis.set_minor_formatter("")
