"""Warm-up rules from molecular simulation, which allow for the autocorrelation of what is kept."""

import numpy as np
from numpy.typing import ArrayLike

from ..core.inputs import Floats
from ..core.series import Series
from .every_cut import largest_effective_size_cuts, least_variance_cuts
from .truncation import Truncation, truncation_at

# In a shorter run the window rule could keep a single value, which has no variance.
MIN_LENGTH = 20
# The variance of a shorter end is so noisy that it would often be the least by chance.
_SEARCHED_PROPORTION = 0.9


def chodera(x: ArrayLike) -> Truncation:
    """Chodera's rule: the cut that maximises the effective sample size of what is kept.

    Parameters
    ----------
    x : array_like
        One run of at least 20 values, along the last axis.

    Returns
    -------
    Truncation
        How many values to delete, and whether the run has settled. It may delete all but two.

    Notes
    -----
    If m values are kept, their effective size is ``m / (1 + 2 Σ r_l)``. The sum takes their
    autocorrelations from lag 1, and stops before the first that is not positive. Every cut is
    tried, except one after which nothing varies.

    References
    ----------
    Chodera (2016), cited at second hand. Checked against pymbar and red.

    Examples
    --------
    >>> from simcover.estimators import chodera
    >>> from simcover.processes import AR1, WithTransient
    >>> chodera(WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0])
    Truncation(cut=931, settled=True)
    """
    series = Series.of(x, minimum=MIN_LENGTH, method="chodera")
    cuts = largest_effective_size_cuts(series.values, _inverse_scales(series))
    return truncation_at(cuts.reshape(series.shape), series.n)


def window_rule(x: ArrayLike) -> Truncation:
    """The window rule: the cut that minimises the estimated variance of the remaining mean.

    Parameters
    ----------
    x : array_like
        One run of at least 20 values, along the last axis.

    Returns
    -------
    Truncation
        How many values to delete, and whether the run has settled. It may delete up to 90%.

    Notes
    -----
    If m values are kept, with autocovariances c, the variance is by Bartlett's window of size
    ``w = round(√m)``, and is never less than for independent values::

        max(c_0, c_0 + 2 Σ (1 - l / w) c_l) / m,  over 0 < l < w

    References
    ----------
    Clark and others, as in their package red, against which it is checked.

    Examples
    --------
    >>> from simcover.estimators import window_rule
    >>> from simcover.processes import AR1, WithTransient
    >>> window_rule(WithTransient(AR1(0.5), height=5).sample(1, 4000, seed=1)[0])
    Truncation(cut=833, settled=True)
    """
    series = Series.of(x, minimum=MIN_LENGTH, method="window_rule")
    last = round(_SEARCHED_PROPORTION * series.n)
    cuts = least_variance_cuts(series.values, _inverse_scales(series), last)
    return truncation_at(cuts.reshape(series.shape), series.n)


def _inverse_scales(series: Series) -> Floats:
    """Scale by the second half, so that its squares do not underflow beside an extreme start."""
    late = Series.of(series.values[:, series.n // 2 :], minimum=2, method="a warm-up rule")
    return np.where(late.constant, series.frame[:, 0], late.frame[:, 0])
