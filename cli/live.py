"""Showing a procedure's progress: a range plot in the terminal, and a picture on disk."""

import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.live import Live
from rich.text import Text

from .._runtime import storage
from .._runtime.interrupts import interrupts_held
from .._runtime.terminal import terminal
from ..exploration.snapshot import PairedDifference, Snapshot, SnapshotRow, difference_labels
from ..presentation.tables import Table
from ..presentation.text import to_width

_REDRAW_SECONDS, _PICTURE_SECONDS, _LOG_SECONDS = 0.1, 3.0, 5.0
_Rows = Sequence[SnapshotRow | PairedDifference]


def range_plot(snapshot: Snapshot, width: int) -> str:
    rows = snapshot.rows
    labels = [label + " *" * row.selected for label, row in zip(snapshot.labels, rows, strict=True)]
    response = rows[0].response
    one_scale = len({row.response for row in rows}) == 1
    heading = response if one_scale and snapshot.labels[0] != response else ""
    # Different responses have different units, so each is then drawn from its own zero.
    scale = _ends(rows) if one_scale and len(rows) > 1 else None
    tables = [_table(heading, labels, rows, scale, width)]
    if pairs := snapshot.differences:
        labels = difference_labels(snapshot)
        tables.append(_table("paired differences", labels, pairs, [0, *_ends(pairs)], width))
    return "\n".join(tables) + "\n".join(map(terminal, [snapshot.message, *snapshot.notes]))


def _ends(rows: _Rows) -> list[float]:
    return [end for row in rows for end in (row.low, row.high)]


def _table(
    heading: str, labels: list[str], rows: _Rows, scale: list[float] | None, width: int
) -> str:
    """Tabulate the intervals with a bar for each, on an axis that spans the values in `scale`."""
    cells = [
        [
            terminal(label),
            f"{row.n:,}",
            *(to_width(v, (row.high - row.low) / 2) for v in (row.estimate, row.low, row.high)),
        ]
        for label, row in zip(labels, rows, strict=True)
    ]
    length = max(
        12,
        min(50, width - 12 - sum(max(8, *map(len, column)) for column in zip(*cells, strict=True))),
    )
    for line, row in zip(cells, rows, strict=True):
        span = scale or [0, row.low, row.high]
        low, middle, high = (
            np.interp([row.low, row.estimate, row.high], [min(span), max(span)], [0, length - 1])
            .round()
            .astype(int)
        )
        bar = [" "] * low + ["-"] * (high - low + 1) + [" "] * (length - high - 1)
        if low < middle < high:
            bar[low], bar[high] = "[", "]"
        bar[middle] = "o"
        line.append("".join(bar))
    return Table(heading, ["", "n", "estimate", "low", "high", ""], cells).plain()


class Display:
    def __init__(self, picture: Path) -> None:
        self._picture = picture
        self._console = Console(stderr=True)
        self._live = Live(console=self._console, auto_refresh=False, transient=True)
        self._shown, self._drawn = 0.0, time.monotonic() - _PICTURE_SECONDS + 1

    def __enter__(self) -> "Display":
        if self._console.is_terminal:
            self._live.start()
        else:
            self._shown = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def update(self, snapshot: Snapshot) -> None:
        now, live = time.monotonic(), self._console.is_terminal
        if now - self._shown > (_REDRAW_SECONDS if live else _LOG_SECONDS):
            text = Text(range_plot(snapshot, self._console.width), no_wrap=True)
            self._live.update(text, refresh=True) if live else self._console.print(text, end="\n\n")
            self._shown = now
        if now - self._drawn > _PICTURE_SECONDS:
            self.draw(snapshot)

    @interrupts_held()  # a last picture follows Ctrl-C, and a half-imported matplotlib cannot draw
    def draw(self, snapshot: Snapshot) -> bool:
        """Replace the picture, and return whether that was possible."""
        from ..exploration.plots import plot_snapshot
        from ..presentation.style import journal_figure, render

        height = 3.6 if snapshot.varied else min(20, 0.9 + 0.25 * len(snapshot.rows))
        with journal_figure(5.5, height) as figure:
            plot_snapshot(snapshot, ax=figure.subplots())
            contents = render(figure)["png"]
        try:
            storage.write_atomically(self._picture, contents)
        except PermissionError:  # on Windows, while a viewer has the picture open
            return False
        finally:
            self._drawn = time.monotonic()
        return True
