"""Plug-ins that make a decision, to copy. Each needs the suite of its kind:

simcover benchmark examples/my_decisions.py:my_rule --suite warmup
simcover benchmark examples/my_decisions.py:my_test --suite bias-tests
simcover benchmark examples/my_decisions.py:my_selection --suite selection
"""

from collections.abc import Callable

import numpy as np
from scipy.special import stdtr, stdtrit


def my_rule(x: np.ndarray) -> int:
    """Delete values until the run first crosses the mean of its second half."""
    is_above = x > x[len(x) // 2 :].mean()
    return int(np.argmax(is_above != is_above[0]))


def my_test(x: np.ndarray) -> float:
    """The p-value of a t test of the first of ten batch means against the last five."""
    means = x[: len(x) // 10 * 10].reshape(10, -1).mean(axis=1)
    late = means[5:]
    t = (means[0] - late.mean()) / (late.std(ddof=1) * np.sqrt(1 + 1 / len(late)))
    return 2 * stdtr(len(late) - 1, -abs(t))


def my_selection(
    sample: Callable[[int, int], np.ndarray], systems: int, delta: float, level: float
) -> int:
    """Two stages of equal size for all systems, by Bonferroni's inequality on the differences."""
    first = np.array([sample(i, 10) for i in range(systems)])
    variance = max((first - row).var(axis=1, ddof=1).max() for row in first)
    t = stdtrit(9, 1 - (1 - level) / (systems - 1))
    more = max(0, int(np.ceil(variance * (t / delta) ** 2)) - 10)
    totals = first.sum(axis=1) + [sample(i, more).sum() for i in range(systems)]
    return int(totals.argmax())
