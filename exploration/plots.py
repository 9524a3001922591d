"""Pictures of a goal-driven procedure at one stage."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from ..presentation.plots import plot_intervals
from ..presentation.style import GREY, given_or_new, series_style
from ..presentation.text import plot_label
from .smoothing import ConfidenceBand
from .snapshot import PairedDifference, Snapshot, SnapshotRow, difference_labels


def plot_snapshot(snapshot: Snapshot, *, ax: Axes | None = None) -> Axes:
    """Plot the intervals of a stage, or for a fit the response against the first parameter.

    With a second parameter there is a curve for each of its values, and on 3-D axes a surface.
    Any further parameters are held at their lowest values. A selection with common random numbers
    shows its paired differences.

    Parameters
    ----------
    snapshot : Snapshot
        Any stage of a procedure.
    ax : Axes, optional
        By default those of a new figure.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from simcover.exploration import Explorer, estimate
    >>> from simcover.studies.figures import plot_snapshot
    >>> *_, last = estimate(Explorer("mm1"), precision=0.2)
    >>> plot_snapshot(last).get_xlabel()
    'delay'
    """
    ax = given_or_new(ax)
    if snapshot.differences:
        _differences(ax, snapshot)
        return ax
    if not snapshot.varied:
        _ranges(ax, snapshot)
        return ax
    held = {name: _parameter_values(snapshot.rows, name).min() for name in snapshot.varied[2:]}
    rows = _rows_at(snapshot.rows, held)
    if ax.name == "3d" and len(snapshot.varied) > 1:
        _surface(ax, snapshot, rows, held)
    else:
        _curves(ax, snapshot, rows, held)
    ax.set_xlabel(plot_label(snapshot.varied[0]))
    return ax


def _parameter_values(rows: Sequence[SnapshotRow], parameter: str) -> NDArray:
    return np.array([row.parameters[parameter] for row in rows])


def _rows_at(rows: Sequence[SnapshotRow], place: dict[str, float]) -> list[SnapshotRow]:
    return [row for row in rows if all(row.parameters[name] == at for name, at in place.items())]


def _intervals(rows: Sequence[SnapshotRow | PairedDifference]) -> ConfidenceBand:
    return ConfidenceBand(*np.array([(row.estimate, row.low, row.high) for row in rows]).T)


def _ranges(ax: Axes, snapshot: Snapshot) -> None:
    rows = snapshot.rows
    labels = [f"{label} (n = {row.n:,})" for label, row in zip(snapshot.labels, rows, strict=True)]
    selected = np.array([row.selected for row in rows])
    plot_intervals(labels, *_intervals(rows), highlight=selected, ax=ax)
    if len({row.response for row in rows}) == 1:
        ax.set_xlabel(plot_label(rows[0].response))


def _differences(ax: Axes, snapshot: Snapshot) -> None:
    pairs = snapshot.differences
    names = zip(difference_labels(snapshot), pairs, strict=True)
    labels = [f"{name} (n = {pair.n:,})" for name, pair in names]
    selected = np.array([snapshot.rows[pair.first].selected for pair in pairs])
    plot_intervals(labels, *_intervals(pairs), highlight=selected, ax=ax)
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.set_xlabel(plot_label(f"difference in {snapshot.rows[0].response}"))


def _curves(ax: Axes, snapshot: Snapshot, rows: list[SnapshotRow], held: dict[str, float]) -> None:
    if len(snapshot.varied) == 1:
        _curve(ax, snapshot, rows, held, series_style(0), label=None)
    else:
        second = snapshot.varied[1]
        for index, value in enumerate(np.unique(_parameter_values(rows, second))):
            place = held | {second: value}
            label = plot_label(f"{second} = {value:.4g}")
            _curve(ax, snapshot, _rows_at(rows, place), place, series_style(index), label)
    ax.set_ylabel(plot_label(rows[0].response))
    if ax.get_legend_handles_labels()[0]:
        ax.legend()


def _curve(
    ax: Axes,
    snapshot: Snapshot,
    rows: list[SnapshotRow],
    held: dict[str, float],
    style: dict[str, Any],
    label: str | None,
) -> None:
    """Draw one curve. Without a `label` it is the only one, and its fit labels it."""
    first = snapshot.varied[0]
    x = _parameter_values(rows, first)
    estimate, low, high = _intervals(rows)
    points: dict[str, Any] = {**style, "linestyle": "none"} if snapshot.fit else style
    ax.errorbar(
        x, estimate, [estimate - low, high - estimate], elinewidth=0.6, label=label, **points
    )
    fine = np.linspace(x.min(), x.max(), 101)
    place = {first: fine} | held
    if snapshot.fit:
        band = snapshot.fit(**place)
        colour = style["color"]
        ax.plot(fine, band.estimate, color=colour, label=None if label else str(snapshot.fit))
        ax.fill_between(fine, band.low, band.high, color=colour, alpha=0.2, linewidth=0)
    if snapshot.rejected and not label:
        curve = snapshot.rejected(**place).estimate
        ax.plot(fine, curve, color=GREY, linestyle="--", label=f"rejected: {snapshot.rejected}")


def _surface(ax: Any, snapshot: Snapshot, rows: list[SnapshotRow], held: dict[str, float]) -> None:
    x, y = (_parameter_values(rows, name) for name in snapshot.varied[:2])
    estimate, low, high = _intervals(rows)
    if fit := snapshot.fit or snapshot.rejected:
        mesh = np.meshgrid(*(np.linspace(axis.min(), axis.max(), 9) for axis in (x, y)))
        height = fit(**dict(zip(snapshot.varied, mesh, strict=False)), **held).estimate
    else:
        *mesh, height = (part.reshape(len(np.unique(x)), -1) for part in (x, y, estimate))
    ax.plot_wireframe(*mesh, height, color=GREY, linewidth=0.4)
    breaks = np.full(len(x), np.nan)
    bars = (np.column_stack([a, b, breaks]).ravel() for a, b in ((x, x), (y, y), (low, high)))
    ax.plot(x, y, estimate, "o", color=series_style(0)["color"], markersize=2)
    # The bars have caps and come last, so that a marker does not hide a short one.
    ax.plot(*bars, color=series_style(1)["color"], marker="_", markersize=5, markeredgewidth=0.6)
    ax.set(ylabel=plot_label(snapshot.varied[1]), zlabel=plot_label(snapshot.rows[0].response))
