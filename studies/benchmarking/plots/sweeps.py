"""A plug-in's scores against its parameter."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...._runtime.checks import InputError, check_choice
from ....presentation.plots import log_ticks
from ....presentation.style import given_or_new, reference_line
from ....presentation.text import plot_label
from ..findings import Findings
from ..wording import featured
from .series import series
from .summaries import AXIS_LABELS, with_lowest_error


def plot_sweep(
    result: Findings, *, measure: str = "calibrated_width", ax: Axes | None = None
) -> Axes:
    """Draw a column of the leaderboard against the parameter of a `sweep`.

    The best baseline is a level line.

    Parameters
    ----------
    result : BenchmarkResult
        From `simcover.benchmark` or `simcover.load`.
    measure : str, optional
        Such as "coverage", "lowest_coverage", "width" or "score".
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
    >>> from simcover.estimators import batch_means
    >>> from simcover.processes import AR1
    >>> from simcover.studies.benchmarking import Scenario, sweep
    >>> from simcover.studies.figures import plot_sweep
    >>> swept = sweep(batch_means, batches=[5, 20])
    >>> suite = Scenario(AR1(0.5), 200)
    >>> result = simcover.benchmark(swept, suite=suite, baselines=[], replications=50, cores=1)
    >>> plot_sweep(result, ax=Figure().subplots()).get_xlabel()
    'batches'
    """
    rows = swept_rows(result)
    if rows.empty:
        raise InputError("this benchmark has no sweep")
    check_choice("measure", measure, [one for one in AXIS_LABELS if one in rows])
    ax = given_or_new(ax)
    rows = rows.assign(x=_places(ax, rows["setting"])).sort_values("x", kind="stable")
    for family, members in rows.groupby("family", sort=False):
        finite: Any = members.replace(np.inf, np.nan)
        look = series(result, [members["estimator"].iloc[0]])[0].look
        errors = 2 * finite[f"{measure}_se"]
        label = plot_label(str(family))
        ax.errorbar(finite["x"], finite[measure], errors, elinewidth=0.6, label=label, **look)
    rivals = [name for name in featured(result) if name not in result.settings["estimators"]]
    for one in series(result, rivals[:1]) if rivals else []:
        value = result.leaderboard.set_index("estimator")[measure][one.name]
        ax.axhline(value, label=plot_label(one.display_name), **one.look).set_marker("")
    if measure.endswith("coverage"):
        reference_line(ax, result.settings["level"])
    parameters = plot_label(", ".join(rows["parameter"].unique()))
    ax.set(xlabel=parameters, ylabel=AXIS_LABELS[measure])
    return ax


def swept_rows(result: Findings) -> pd.DataFrame:
    swept = result.methods.loc[result.methods["family"] != ""].drop(columns="style")
    return swept.merge(with_lowest_error(result), on="estimator")


def _places(ax: Axes, settings: pd.Series) -> np.ndarray:
    """Numbers stand at their values, and anything else in the order given."""
    numbers = np.asarray(pd.to_numeric(settings, errors="coerce"), float)
    if not np.isfinite(numbers).all():
        codes, texts = pd.factorize(settings)
        ax.set_xticks(range(len(texts)), [plot_label(text) for text in texts])
        return codes
    if 0 < 4 * numbers.min() <= numbers.max() and len(set(numbers)) <= 8:
        log_ticks(ax, sorted(set(numbers)))
    return numbers
