"""The usual intervals for a time average, and the usual mistake."""

from dataclasses import replace

from numpy.typing import ArrayLike

from ...core.inputs import as_series, require_length
from ...core.interval import Interval
from ...core.steps import Steps, time_bins
from ..batches.batch_means import batch_means
from ..low_frequency.mean import MINIMUM_LENGTH, mean_interval
from ..spectrum.spectral import geyer

_BATCHES = 20
_MAX_BINS = 4096


def time_batch_means(x: ArrayLike, times: ArrayLike, *, level: float = 0.95) -> Interval:
    """The t interval on the averages over 20 equal bins of time."""
    rows = _rows(x, "time_batch_means")
    result = batch_means(time_bins(x, times, _BATCHES), batches=_BATCHES, level=level)
    return _with_row_count(result, rows)


def time_geyer(x: ArrayLike, times: ArrayLike, *, level: float = 0.95) -> Interval:
    """`geyer` on the averages over equal bins of time: one for each row, up to 4,096."""
    rows = _rows(x, "time_geyer")
    result = geyer(time_bins(x, times, min(rows - 1, _MAX_BINS)), level=level)
    return _with_row_count(result, rows)


def row_average(x: ArrayLike, times: ArrayLike, *, level: float = 0.95) -> Interval:
    """`mean_interval` on the rows, however long each holds. It shows the bias of doing so."""
    Steps.of(x, times, minimum=MINIMUM_LENGTH, method="row_average")
    return mean_interval(x, level=level)


def _rows(x: ArrayLike, method: str) -> int:
    values = as_series(x)
    require_length(values, MINIMUM_LENGTH, method)
    return values.shape[-1]


def _with_row_count(result: Interval, rows: int) -> Interval:
    """Set `n` to the number of rows, in place of the number of bins."""
    return replace(result, n=result.dropped + rows)
