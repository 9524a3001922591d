"""How much more data a narrower interval would take."""

import math

import numpy as np
from scipy.special import chdtri

from ..._runtime.checks import InputError
from ..sequential.two_stage import stein_size
from ..several_runs.convergence import DEGREES_PER_RUN

# The present width is itself an estimate, so the square-root rule alone asks for enough data only
# half the time. With the variance at its upper confidence limit, it does so with this probability.
_ASSURANCE = 0.85
# Narrowing an interval further would take over 10^14 times the data.
_MAX_NARROWING = 1e7


def length_factor(half_width: float, goal: float) -> float:
    """How many times as long the runs must be; 1 if the goal is met."""
    return _growth(half_width, goal, DEGREES_PER_RUN)


def more_replications(half_width: float, goal: float, n: int, *, stein: bool = False) -> int:
    """How many replications to add to `n`.

    With `stein` it is the second stage of Stein's procedure, as in Matejcik's comparisons. That
    keeps the first stage's variance, and so needs no allowance for it.
    """
    growth = _growth(half_width, goal, n - 1)
    if stein and growth != 1:
        return int(stein_size(np.asarray(half_width), goal, n)) - n
    return math.ceil(n * growth) - n


def _growth(half_width: float, goal: float, degrees: int) -> float:
    """The factor on the sample size, allowing for a variance with these `degrees` of freedom."""
    if half_width <= goal:
        return 1.0
    if not half_width < _MAX_NARROWING * goal:
        raise InputError(
            f"a half-width of {goal:g} is out of reach from the present {half_width:g}"
        )
    return (half_width / goal) ** 2 * degrees / float(chdtri(degrees, _ASSURANCE))
