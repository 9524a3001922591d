"""Coverage and width of intervals, for benchmarks, the pipeline study and the fitting scripts.

Every function takes plain arrays, with the replications along the last axis.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ....estimators.core.inputs import Floats

_MEAN = partial(np.mean, axis=-1)


def covers(low: Any, high: Any, truth: Any) -> Any:
    """Return whether each closed interval contains the truth."""
    return (low <= truth) & (truth <= high)


def ideal_half_width(errors: Floats, level: float) -> Any:
    """Return the fixed half-width with which estimates with these errors cover at `level`."""
    return np.quantile(np.abs(errors), level, axis=-1)


def relative_width(half_widths: Floats, ideal: Any, average: Callable[..., Any] = _MEAN) -> Any:
    """Return the `average` of the half-widths, by default their mean, over the ideal one."""
    return average(half_widths) / ideal


def interval_score(low: Floats, high: Floats, truth: float, level: float) -> Floats:
    """Return the width plus 2/α times the distance of any miss."""
    return high - low + 2 / (1 - level) * ((low - truth).clip(0) + (truth - high).clip(0))
