"""The look of every figure, and how it is saved. Global matplotlib settings are never changed."""

import io
import math
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from .options import DEFAULT_STYLE, ONE_COLUMN, TWO_COLUMNS, FigureStyle
from .text import csv_text

Look = dict[str, Any]
"""Keywords for `plot` and `errorbar`."""

GREY = "#666666"

# Colour, marker and dashes vary together, so that greyscale loses nothing.
# Okabe and Ito's colours. The three lengths share no factor, so combinations are slow to repeat.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>ph"
_OTHER_MARKERS = "PX*d"
_BRIGHT_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_BRIGHT_MARKERS = 7  # it shares no factor with the number of bright colours
_GREYS = ("#444444", "#8C8C8C")

# The methods that can meet in one figure, the likeliest first. Only append: order sets the look.
_METHOD_FAMILIES = (
    """mean_interval batch_means_20 lugsail geyer n_skart batch_means_5 gamma_method ar_spectrum
    cosine overlapping_batch_means autocorrelation_batch_means ar2_batch_means heidelberger_welch
    area area_f2 overlapping_area_f2 lp_area cramer_von_mises_g2 overlapping_cramer_von_mises_g2
    cramer_von_mises lp_sup share_interval confirmed_mser+mean_interval
    mser5+mean_interval mser5+batch_means_20 confirmed_mser+batch_means_20 schruben+mean_interval
    schruben+batch_means_20 f_test+mean_interval f_test+batch_means_20 bartlett tukey_hanning
    lbatch abatch scpc""",
    """replication_interval t_interval willink bootstrap_t bca wilson confidence_sequence
    order_statistic_interval""",
    """quantile_interval quantile_sectioning quantile_batching quantile_area quantile_ess_beta
    fquest""",
    "time_average_interval time_batch_means time_geyer row_average time_share_interval",
    "time_quantile_interval time_quantile_sectioning",
    "ratio_interval delta_ratio fieller jackknife_ratio",
    "run_ratio_interval batched_delta_ratio regenerative",
    "runs_mean_interval t_on_run_means replication_deletion replicated_batch_means",
    "runs_quantile_interval t_on_run_quantiles runs_time_quantile_interval firquest",
    "runs_time_average_interval t_on_run_time_averages",
    "runs_ratio_interval delta_on_totals",
    "sequential_mean_interval law_carson relative_width modified_edelman nadas skart hoad",
)
_PLACES = {name: place for group in _METHOD_FAMILIES for place, name in enumerate(group.split())}


def series_style(index: int) -> Look:
    """The look of the index-th line of a plot whose lines are not methods."""
    return _look(index, _MARKERS)


def prominent_style(index: int) -> Look:
    """The look of the index-th series that a figure is about: thick, filled, and on top."""
    return {
        "color": _BRIGHT_COLOURS[index % len(_BRIGHT_COLOURS)],
        "marker": _MARKERS[index % _BRIGHT_MARKERS],
        "linestyle": _DASHES[index // len(_BRIGHT_COLOURS) % len(_DASHES)],
        "linewidth": 1.6,
        "markersize": 4.5,
        "zorder": 4,
    }


def muted_style(index: int) -> Look:
    """The look of the index-th series that stands behind the prominent ones: thin, grey, hollow."""
    return series_style(index) | {
        "color": _GREYS[index % len(_GREYS)],
        "linewidth": 0.7,
        "markerfacecolor": "white",
        "markeredgewidth": 0.7,
    }


def method_style(name: str) -> Look:
    """The look of a method, in every figure. Users' methods have markers of their own."""
    return method_styles([name])[name]


def method_styles(names: Iterable[str]) -> dict[str, Look]:
    """Style methods as `method_style` does, keeping up to 20 users' methods distinct in grey.

    Give all the names of a study, so that its figures agree with each other.
    """
    looks, taken = {}, set()
    distinct_in_grey = len(_OTHER_MARKERS) * len(_DASHES)
    for name in sorted(set(names)):
        if name in _PLACES:
            looks[name] = series_style(_PLACES[name])
            continue
        place = zlib.crc32(name.encode(errors="backslashreplace"))
        while place % distinct_in_grey in taken and len(taken) < distinct_in_grey:
            place += 1
        taken.add(place % distinct_in_grey)
        looks[name] = _look(place, _OTHER_MARKERS)
    return looks


def _look(index: int, markers: str) -> Look:
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": markers[index % len(markers)],
        "linestyle": _DASHES[index % len(_DASHES)],
    }


_DPI = 200
_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "figure.titlesize": 8,
    "figure.labelsize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "pdf.fonttype": 42,
    "svg.hashsalt": "simcover",
}
# Both faces come with matplotlib, so a figure is the same on every machine.
_SERIF: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "mathtext.fontset": "stix",
}


def reference_line(
    ax: Axes, value: float, label: str | None = None, *, vertical: bool = False
) -> None:
    """Draw a dashed line at the nominal level or the truth."""
    draw = ax.axvline if vertical else ax.axhline
    draw(value, color=GREY, linewidth=0.7, linestyle=(0, (4, 2)), zorder=0, label=label)


def width_in_inches(ax: Axes) -> float:
    return ax.bbox.width / ax.figure.dpi


def legend_above(figure: Figure, ax: Axes, columns: int = 3) -> None:
    """Move the legend of `ax` above the figure, in as many of `columns` as fit."""
    if own := ax.get_legend():
        own.remove()
    entries = ax.get_legend_handles_labels()
    for tried in range(columns, 0, -1):
        legend = figure.legend(*entries, loc="outside upper center", ncols=tried)
        if tried == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()


@contextmanager
def journal_figure(
    width: float, height: float, style: FigureStyle = DEFAULT_STYLE
) -> Iterator[Figure]:
    """A figure, `width` inches wide unless `style` says otherwise. Render it inside the block."""
    with matplotlib.style.context(["default", _SETTINGS, _SERIF if style.serif else {}]):
        yield Figure(figsize=(style.inches(width), height), layout="constrained")


@contextmanager
def journal_panels(
    count: int,
    columns: int,
    panel_height: float,
    style: FigureStyle = DEFAULT_STYLE,
    *,
    narrow_columns: int = 1,
    extra_height: float = 0.4,
    **subplots: Any,
) -> Iterator[tuple[Figure, list[Axes]]]:
    """Make `count` panels in `columns` columns, or in `narrow_columns` at one-column width."""
    columns = min(count, narrow_columns if style.narrow else columns)
    rows = math.ceil(count / columns)
    natural = ONE_COLUMN if count == 1 else TWO_COLUMNS
    with journal_figure(natural, extra_height + rows * panel_height, style) as figure:
        axes = list(figure.subplots(rows, columns, squeeze=False, **subplots).flat)
        for spare in range(count, len(axes)):
            axes[spare].remove()
            axes[spare - columns].tick_params(labelbottom=True)
        yield figure, axes[:count]


def png(figure: Figure, dpi: int = _DPI) -> bytes:
    """Encode the figure with 256 colours, which takes a third of the size and looks the same."""
    raw, packed = io.BytesIO(), io.BytesIO()
    figure.savefig(raw, format="tiff", dpi=dpi)  # uncompressed, so next to free
    image = Image.open(raw).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT)
    image.save(packed, format="png", dpi=(dpi, dpi))
    return packed.getvalue()


def render(
    figure: Figure,
    style: FigureStyle = DEFAULT_STYLE,
    data: Iterable[Mapping[Any, Any]] | None = None,
) -> dict[str, bytes]:
    """A figure's files, by extension: the same bytes on every run, and fonts embedded.

    There is always a "png" and a "pdf"; an "svg" if `style` asks; a "csv" of the rows in `data`.
    """
    _freeze_layout(figure)
    files = {"png": png(figure), "pdf": _saved(figure, "pdf", {"CreationDate": None})}
    if style.svg:
        files["svg"] = _saved(figure, "svg", {"Date": None})
    if data is not None:
        files["csv"] = csv_text(data).encode()
    return files


def lay_out(figure: Figure) -> None:
    """Place the figure's parts now, as they will be in its files."""
    if engine := figure.get_layout_engine():
        figure.set_dpi(_DPI)
        engine.execute(figure)


def _freeze_layout(figure: Figure) -> None:
    """Lay the figure out once. While it has a layout engine, matplotlib draws it twice a file."""
    if figure.get_layout_engine():
        lay_out(figure)
        figure.set_layout_engine(None)


def _saved(figure: Figure, extension: str, metadata: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=extension, metadata=metadata)
    return file.getvalue()


def given_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only here, so that a script without a display never needs it

    return plt.subplots(layout="constrained")[1]
