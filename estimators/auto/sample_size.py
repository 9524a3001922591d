"""How much more data a narrower interval would take."""

from scipy.special import chdtri

from ..._runtime.checks import InputError

ASSURANCE = 0.85
DEGREES_OF_A_RUN = 10
"""A run's estimate of its own variance is worth about as much as that of ten batches."""


def growth(half_width: float, goal: float, degrees: int) -> float:
    """The factor by which the data should grow; 1 if the goal is met.

    The square-root law alone is enough only half the time, as the present width is itself an
    estimate. So the variance is taken at its upper confidence limit.
    """
    if half_width <= goal:
        return 1.0
    if not half_width < 1e7 * goal:
        raise InputError(
            f"a half-width of {goal:g} is out of reach from the present {half_width:g}"
        )
    return (half_width / goal) ** 2 * degrees / float(chdtri(degrees, ASSURANCE))
