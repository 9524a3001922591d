"""LBATCH and ABATCH (Fishman and Yarberry): batch means of a size that a series of tests picks."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ...._runtime.jit import inline, kernel
from ...core.inputs import Floats
from ...core.interval import Interval
from ...core.kernels import shifted_sum
from ...core.series import Series
from ...core.summary import Summary, summarise

# LABATCH.2 begins with one of these pairs: a batch size, and a number of batches up to 30. They are
# chosen so that a review uses exactly twice the values of the last, even when both grow by √2 and
# are rounded.
_FIRST_BATCHES = (
    *((1, 3), (5, 7), (5, 21), (7, 15), (7, 25), (8, 11)),
    *((9, 13), (12, 17), (15, 21), (19, 27), (21, 25)),
)
_CRITICAL = float(ndtri(0.9))  # von Neumann's test, one-sided at 0.10


def lbatch(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Batch means by the LBATCH rule, which stops testing once the batch means pass.

    Parameters
    ----------
    x : array_like
        One run of at least 3 values, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the mean of all n values. It removes no warm-up, and does not flag a short run.

    Notes
    -----
    It reviews the start of the run, and twice as much each time. While the batch means fail von
    Neumann's test, one-sided at 0.10, the batch size doubles. From the first pass on, the size and
    the number both grow by √2. If the last review has b batch means of size m, with variance S²::

        mean ± t(b - 1) √(m S² / n)

    References
    ----------
    Fishman and Yarberry's rule, as in Fishman's program LABATCH.2. Written from a second-hand
    statement of the steps.

    Examples
    --------
    >>> from simcover.estimators import lbatch
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = lbatch(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.06, 0.052)
    """
    return _labatch(x, level, "lbatch", keeps_testing=False)


def abatch(x: ArrayLike, *, level: float = 0.95) -> Interval:
    """Batch means by the ABATCH rule, which tests the batch means at every review.

    Parameters
    ----------
    x : array_like
        One run of at least 3 values, along the last axis.
    level : float
        The confidence level.

    Returns
    -------
    Interval
        About the mean of all n values.

    Notes
    -----
    It is `lbatch`, except that a pass does not end the testing. So it tends to end with fewer and
    longer batches, and to cover more often.

    References
    ----------
    Fishman and Yarberry's rule, as in Fishman's program LABATCH.2. Written from a second-hand
    statement of the steps.

    Examples
    --------
    >>> from simcover.estimators import abatch
    >>> from simcover.processes import AR1
    >>> x = AR1(0.5).sample(1, 4000, seed=1)[0]
    >>> interval = abatch(x)
    >>> round(interval.low, 3), round(interval.high, 3)
    (-0.072, 0.064)
    """
    return _labatch(x, level, "abatch", keeps_testing=True)


def _labatch(x: ArrayLike, level: float, method: str, keeps_testing: bool) -> Interval:
    series = Series.of(x, minimum=3, method=method)
    size, batches = _first_batches(series.n)
    variance, df = _last_reviews(series.values, series.frame, size, batches, keeps_testing)
    return series.t_interval(variance, df, level=level)


def _first_batches(n: int) -> tuple[int, int]:
    """The size and number whose last review uses the most of n values; of those, the smallest."""

    def merit(pair: tuple[int, int]) -> tuple[int, int]:
        first = math.prod(pair)
        doublings = (n // first).bit_length() - 1
        return first << doublings, -first

    return max((pair for pair in _FIRST_BATCHES if math.prod(pair) <= n), key=merit)


@inline
def _review(values: Floats, frame: Floats, row: int, size: int, batches: int, y: Floats) -> Summary:
    """Summarise the first batch means of one row. `y` is scratch space."""
    flat = values.ravel()
    for batch in range(batches):
        start = row * values.shape[1] + batch * size
        y[batch] = shifted_sum(flat, start, size, frame[row, 0], frame[row, 1]) / size
    return summarise(y, batches)


@kernel
def _last_reviews(
    values: Floats, frame: Floats, first_size: int, first_batches: int, keeps_testing: bool
) -> Floats:
    """For each series, the last review's estimate of σ² and its degrees of freedom."""
    rows, n = values.shape
    results = np.empty((2, rows))
    y = np.empty(2 * n)
    for row in range(rows):
        size, batches = first_size, first_batches
        # The pair that follows a pass.
        next_size = 3 if size == 1 else round(math.sqrt(2) * size)
        next_batches = round(math.sqrt(2) * batches)
        testing = True
        while 2 * size * batches <= n:
            failed = False
            if testing:
                means = _review(values, frame, row, size, batches, y)
                failed = means.variance == 0 or means.von_neumann >= _CRITICAL
            if size == 1:
                size = 2
            elif failed:
                size, next_size = 2 * size, 2 * next_size
            else:
                size, next_size = next_size, 2 * size
                batches, next_batches = next_batches, 2 * batches
            testing = failed or keeps_testing
        results[0, row] = size * _review(values, frame, row, size, batches, y).variance
        results[1, row] = batches - 1
    return results
