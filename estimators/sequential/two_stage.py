"""Let a first sample decide how many observations a given half-width needs.

`source`, `max_samples` and `seed` are as for the sequential procedures.
"""

import numpy as np
from numpy.typing import NDArray

from ..._runtime.checks import count, number
from ..inputs import Floats
from ..interval import Interval
from ..series import t_multiplier
from .replications import concluded
from .stopping import first_values
from .supply import Source, Supply


def two_stage_mean(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 10,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Stein's procedure, as Matejcik states it.

    If the first half-width h1 is small enough it is kept; otherwise the sample grows to
    ⌊initial (h1 / half_width)²⌋ + 1.
    """
    goal, initial = number("half_width", half_width, above=0), count("initial", initial, 2)
    supply = Supply(
        source, minimum=initial, method="two_stage_mean", max_samples=max_samples, seed=seed
    )
    first = t_multiplier(level, initial - 1) * first_values(supply.take(initial), initial).sd
    first = first / np.sqrt(initial)
    values, n, reached = second_stage(supply, stein_size(first, goal, initial))
    sample, half = first_values(values, n)._replace(stopped=reached), np.minimum(first, goal)
    return concluded(sample, sample.mean - half, sample.mean + half, level)


def dudewicz(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 15,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """A weighted mean of the two stages ± `half_width`, exact for normal observations.

    With z = (t s / half_width)², the sample grows to N = max(initial + 1, ⌈z⌉), and the weights
    make the estimate's variance σ² / z. When z is far below N, one weight is negative.
    """
    goal, initial = number("half_width", half_width, above=0), count("initial", initial, 2)
    supply = Supply(source, minimum=initial, method="dudewicz", max_samples=max_samples, seed=seed)
    first = first_values(supply.take(initial), initial)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        z = (t_multiplier(level, initial - 1) * first.sd / goal) ** 2
        values, n, reached = second_stage(supply, np.maximum(initial + 1, np.ceil(z)))
        sample = first_values(values, n)
        # Law's a1 X + a2 Y, written around the plain mean.
        tilt = np.sqrt(initial / (n - initial) * (n / z - 1))
        mean = sample.mean + np.where(reached & (z > 0), tilt * (first.mean - sample.mean), 0.0)
    return concluded(sample._replace(mean=mean, stopped=reached), mean - goal, mean + goal, level)


def stein_size(first_half_width: Floats, goal: float, initial: int) -> Floats:
    with np.errstate(over="ignore"):
        grown = np.floor(initial * np.square(first_half_width / goal)) + 1
    return np.where(first_half_width <= goal, initial, grown)


def second_stage(supply: Supply, needed: Floats) -> tuple[Floats, NDArray[np.int64], NDArray]:
    """The observations, how many of them each series uses, and whether those are enough."""
    values = supply.take(int(np.fmin(needed.max(), supply.limit)))
    available = values.shape[-1]
    return values, np.fmin(needed, available).astype(np.int64), np.asarray(needed <= available)
