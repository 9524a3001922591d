"""The t interval."""

from numpy.typing import ArrayLike

from ..interval import Interval
from ..series import Series


def t_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """mean ± t(n - 1) s / √n, for independent values."""
    series = Series.of(x, minimum=2, method="t_interval")
    return series.t_interval(series.moments()[0], series.n - 1, level=level)
