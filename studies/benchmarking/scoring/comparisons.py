"""Paired differences between methods over a whole suite, and whether they are clear."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from scipy.special import stdtrit

from .ranking import over_scenarios
from .result_tables import ResultTables, ranking_column
from .suite_means import TIE

_SIGNIFICANCE = 0.05


class Difference(NamedTuple):
    """One method minus another."""

    value: float
    se: float
    is_clear: bool
    low: float = math.nan
    high: float = math.nan
    """The range when the processes are resampled too. Only a default ranking has one."""


Differences = dict[tuple[str, str], dict[str, Difference]]
"""For each pair of methods, the difference in each of some columns of the leaderboard."""


def differences(result: ResultTables) -> Differences:
    """Compare each plug-in, or else the first baseline, with every other method.

    A difference is clear if it passes Bonferroni's test among one method's comparisons, and if its
    range excludes 0.
    """
    others = max(1, len(result.methods) - 1)
    critical = float(-stdtrit(result.settings["replications"] - 1, _SIGNIFICANCE / 2 / others))
    found: Differences = defaultdict(dict)
    numbers = result.paired[["difference", "se"]].to_numpy(float)
    places: Any = result.paired.groupby(["estimator", "baseline", "measure"]).indices
    for (own, other, measure), rows in places.items():
        column = measure.removeprefix("relative_")
        found[own, other][column] = _judged(critical, *over_scenarios(*numbers[rows].T))
    for column, table in (
        ("calibrated_width", result.calibrated_differences),
        ("penalised_width", result.penalised_differences),
        (ranking_column(result), result.ranking_differences),
    ):
        for own, other, *estimate in table.itertuples(index=False):
            found[own, other][column] = _judged(critical, *estimate)
    return dict(found)


def _judged(
    critical: float, value: float, se: float, low: float = math.nan, high: float = math.nan
) -> Difference:
    value, se, low, high = (0.0 if abs(one) < TIE else one for one in (value, se, low, high))
    is_clear = abs(value) > critical * se and not low <= 0 <= high
    return Difference(value, se, bool(is_clear), low, high)
