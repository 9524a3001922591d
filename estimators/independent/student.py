"""The t interval."""

from numpy.typing import ArrayLike

from ..core.interval import Interval
from ..core.series import Series


def t_interval(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Student's interval for the mean of independent values; exact if they are normal.

    Parameters
    ----------
    x : array_like
        At least 2 values along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        Symmetric about the sample mean. On few skewed values it covers too seldom:
        see `replication_interval`.

    Notes
    -----
    With ``s`` the sample standard deviation, the interval is ``mean ± t(n - 1) s / √n``.

    References
    ----------
    Student (1908), Biometrika 6, cited at second hand.

    Examples
    --------
    >>> from simcover.estimators import t_interval
    >>> interval = t_interval([1, 2, 3])
    >>> print(f"{interval.estimate} ± {interval.half_width:.3f}")
    2.0 ± 2.484
    """
    series = Series.of(x, minimum=2, method="t_interval")
    variance, _ = series.moments()
    return series.t_interval(variance, series.n - 1, level=level)
