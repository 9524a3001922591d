"""Colours, markers and dashes. All three vary together, so that greyscale loses nothing."""

import zlib
from collections.abc import Iterable
from typing import Any

Look = dict[str, Any]
"""Keywords for `plot` and `errorbar`."""

GREY = "#666666"

# Okabe and Ito's colours. The three lengths share no factor, so combinations are slow to repeat.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>ph"
_OTHER_MARKERS = "PX*d"

# The methods that can meet in one figure, the likeliest first. Only append: order sets the look.
_METHOD_FAMILIES = (
    """mean_interval batch_means_20 lugsail geyer n_skart batch_means_5 gamma_method ar_spectrum
    cosine overlapping_batch_means autocorrelation_batch_means ar2_batch_means heidelberger_welch
    area area_f2 overlapping_area_f2 lp_area cramer_von_mises_g2 overlapping_cramer_von_mises_g2
    cramer_von_mises lp_sup share_interval confirmed_mser+mean_interval
    mser5+mean_interval mser5+batch_means_20 confirmed_mser+batch_means_20 schruben+mean_interval
    schruben+batch_means_20 f_test+mean_interval f_test+batch_means_20""",
    """replication_interval t_interval willink bootstrap_t bca wilson confidence_sequence
    order_statistic_interval""",
    "quantile_interval quantile_sectioning quantile_batching quantile_area quantile_ess_beta",
    "time_average_interval time_batch_means time_geyer row_average time_share_interval",
    "time_quantile_interval time_quantile_sectioning",
    "ratio_interval delta_ratio fieller jackknife_ratio",
    "run_ratio_interval batched_delta_ratio regenerative",
    "runs_mean_interval t_on_run_means replication_deletion replicated_batch_means",
    "runs_quantile_interval t_on_run_quantiles runs_time_quantile_interval",
    "runs_time_average_interval t_on_run_time_averages",
    "runs_ratio_interval delta_on_totals",
    "sequential_mean_interval law_carson relative_width modified_edelman nadas",
)
_PLACES = {name: place for group in _METHOD_FAMILIES for place, name in enumerate(group.split())}


def series_style(index: int) -> Look:
    """The look of the index-th line of a plot whose lines are not methods."""
    return _look(index, _MARKERS)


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
