"""The look of every figure, and how it is saved. Global matplotlib settings are never changed."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

Drawing = tuple[str, str, dict[str, bytes]]
"""A label, a caption, and what `render` gave."""

ONE_COLUMN, TWO_COLUMNS = 3.4, 7.0  # inches

# Okabe and Ito's colours. Marker and dashes vary with them, so that greyscale loses nothing.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_MARKERS = "os^DvPX<>*h"
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
GREY = "#666666"

_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "pdf.fonttype": 42,
}


def series_style(index: int) -> dict[str, Any]:
    """Colour, marker and dashes of the index-th line of a plot."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
    }


def reference_line(ax: Axes, value: float, label: str | None = None) -> None:
    """The nominal level, or the truth."""
    ax.axhline(value, color=GREY, linewidth=0.7, linestyle=(0, (4, 2)), zorder=0, label=label)


def legend_above(figure: Figure, ax: Axes, columns: int = 3) -> None:
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=columns)
    if own := ax.get_legend():
        own.remove()


@contextmanager
def journal_figure(width: float, height: float) -> Iterator[Figure]:
    """A figure in the house style. Draw and render it inside the block."""
    with style.context(["default", _SETTINGS]):
        yield Figure(figsize=(width, height), layout="constrained")


def png(figure: Figure, dpi: int = 200) -> bytes:
    """With a palette of 256 colours, a third of the size and no different to the eye."""
    raw, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(raw, format="png", dpi=dpi, pil_kwargs={"compress_level": 0})
    image = Image.open(raw).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT)
    image.save(packed, format="png", dpi=(dpi, dpi))
    return packed.getvalue()


def render(figure: Figure) -> dict[str, bytes]:
    """The "png" and the "pdf": the same bytes on every run, and fonts embedded."""
    image, pdf = png(figure), io.BytesIO()
    figure.set_layout_engine("none")  # the layout is settled, and is half the cost of drawing
    figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return {"png": image, "pdf": pdf.getvalue()}


def given_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, so that a script without a display never needs it

    return plt.subplots(layout="constrained")[1]
