"""Pictures of a goal-driven procedure at one stage."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ..presentation.plots import plot_intervals
from ..presentation.style import GREY, given_or_new, series_style
from ..presentation.text import plot_label
from . import Snapshot


def plot_snapshot(snapshot: Snapshot, *, ax: Axes | None = None) -> Axes:
    """A range plot; or, for a fit, the response against the first parameter.

    With a second parameter there is a curve for each of its values, and on 3-D axes a surface.
    Any further parameters are held at their lowest values.
    """
    ax, rows = given_or_new(ax), snapshot.rows
    _, _, _, estimate, low, high, *_, selected = map(np.array, zip(*rows, strict=True))
    if not snapshot.varied:
        labels = [
            f"{label} (n = {row.n:,})" for label, row in zip(snapshot.labels, rows, strict=True)
        ]
        plot_intervals(labels, estimate, low, high, highlight=selected, ax=ax)
        if len({row.response for row in rows}) == 1:
            ax.set_xlabel(plot_label(rows[0].response))
        return ax
    places = {name: np.array([row.parameters[name] for row in rows]) for name in snapshot.varied}
    held = {name: places[name].min() for name in snapshot.varied[2:]}
    shown = np.all(
        [np.ones(len(rows), bool), *(places[name] == at for name, at in held.items())], axis=0
    )
    points = np.array([*(places[name] for name in snapshot.varied[:2]), estimate, low, high])[
        :, shown
    ]
    (_surface if ax.name == "3d" and len(snapshot.varied) > 1 else _curves)(
        ax, snapshot, points, held
    )
    ax.set_xlabel(plot_label(snapshot.varied[0]))
    return ax


def _curves(ax: Axes, snapshot: Snapshot, points: np.ndarray, held: dict[str, float]) -> None:
    first, *second = snapshot.varied[:2]
    fine = np.linspace(points[0].min(), points[0].max(), 101)
    for index, value in enumerate(np.unique(points[1]) if second else [0.0]):
        x, *_, estimate, low, high = points[:, points[1] == value] if second else points
        style, place = series_style(index), {first: fine} | dict.fromkeys(second, value) | held
        label = plot_label(f"{second[0]} = {value:.4g}") if second else None
        joined: dict[str, Any] = {**style, "linestyle": "none"} if snapshot.fit else style
        ax.errorbar(
            x, estimate, [estimate - low, high - estimate], elinewidth=0.6, label=label, **joined
        )
        if snapshot.fit:
            band = snapshot.fit(**place)
            ax.plot(
                fine,
                band.estimate,
                color=style["color"],
                label=None if second else str(snapshot.fit),
            )
            ax.fill_between(fine, band.low, band.high, color=style["color"], alpha=0.2, linewidth=0)
        if snapshot.rejected and not second:
            curve = snapshot.rejected(**place).estimate
            ax.plot(fine, curve, color=GREY, linestyle="--", label=f"rejected: {snapshot.rejected}")
    ax.set_ylabel(plot_label(snapshot.rows[0].response))
    if ax.get_legend_handles_labels()[0]:
        ax.legend()


def _surface(ax: Any, snapshot: Snapshot, points: np.ndarray, held: dict[str, float]) -> None:
    x, y, estimate, low, high = points
    if fit := snapshot.fit or snapshot.rejected:
        mesh = np.meshgrid(*(np.linspace(axis.min(), axis.max(), 9) for axis in (x, y)))
        height = fit(**dict(zip(snapshot.varied, mesh, strict=False)), **held).estimate
    else:
        *mesh, height = (part.reshape(len(np.unique(x)), -1) for part in (x, y, estimate))
    ax.plot_wireframe(*mesh, height, color=GREY, linewidth=0.4)
    gaps = np.full(len(x), np.nan)
    bars = (np.column_stack([a, b, gaps]).ravel() for a, b in ((x, x), (y, y), (low, high)))
    ax.plot(*bars, color=series_style(1)["color"])
    ax.plot(x, y, estimate, "o", color=series_style(0)["color"], markersize=2)
    ax.set(ylabel=plot_label(snapshot.varied[1]), zlabel=plot_label(snapshot.rows[0].response))
