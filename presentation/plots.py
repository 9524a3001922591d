"""Plots of intervals, of coverage, and of one set of numbers against another."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from numpy.typing import ArrayLike

from .style import GREY, given_or_new, reference_line, series_style
from .text import plot_label


def plot_intervals(
    labels: Sequence[str],
    estimate: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    *,
    highlight: ArrayLike = False,
    ax: Axes | None = None,
) -> Axes:
    """A range plot, the first interval on top; those in `highlight` are heavier and filled."""
    ax = given_or_new(ax)
    rows, strong = np.arange(len(labels)), np.broadcast_to(highlight, len(labels))
    colours = [series_style(int(flag))["color"] for flag in strong]
    ax.hlines(rows, low, high, colors=colours, linewidth=np.where(strong, 2.0, 1.0))
    faces = [colour if flag else "white" for colour, flag in zip(colours, strong, strict=True)]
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
    style: int = 0,
    level: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """One line with bars of two standard errors; `style` numbers its colour, marker and dashes."""
    ax = given_or_new(ax)
    errors = 2 * np.asarray(se)
    ax.errorbar(x, coverage, errors, elinewidth=0.6, label=plot_label(label), **series_style(style))
    if level is not None:
        reference_line(ax, level)
    ax.set_ylabel("coverage")
    return ax


def plot_agreement(
    published: ArrayLike,
    reproduced: ArrayLike,
    se: ArrayLike,
    *,
    differs: ArrayLike = False,
    ax: Axes | None = None,
) -> Axes:
    """Reproduced against published values, with bars of two standard errors."""
    ax = given_or_new(ax)
    x, y, error, apart = np.broadcast_arrays(published, reproduced, se, differs)
    for marked, label, marker in (False, "agrees", "o"), (True, "differs", "x"):
        if (chosen := apart == marked).any():
            ax.errorbar(
                x[chosen],
                y[chosen],
                2 * error[chosen],
                fmt=marker,
                color=series_style(marked)["color"],
                markersize=3,
                markerfacecolor="none",
                markeredgewidth=0.6,
                elinewidth=0.4,
                label=f"{label} ({chosen.sum()})",
            )
    ends = [min(x.min(), y.min()), max(x.max(), y.max())]
    ax.plot(ends, ends, color=GREY, linewidth=0.6, zorder=0)
    ax.set(xlabel="published", ylabel="reproduced")
    ax.legend(loc="lower right", handletextpad=0.1, borderaxespad=0)
    return ax


def log_ticks(ax: Axes, values: Sequence[float]) -> None:
    """A logarithmic x axis, marked at the design's own values."""
    ax.set_xscale("log")
    ax.set_xticks(values, [f"{value:g}" for value in values])
    ax.set_xticks([], minor=True)


def plain_log_labels(*axes: Axis) -> None:
    """0.1 and 100 in place of powers of ten, and none on the minor ticks."""
    for axis in axes:
        if axis.get_scale() == "log":
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter("")
