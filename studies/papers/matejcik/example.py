"""Matejcik's worked examples (Tables 1 to 3) and his table of t quantiles (Table 4)."""

import math
from itertools import combinations, product

import numpy as np

from ....estimators import compare_with_best, paired_interval
from ....estimators.comparisons.best import Comparison, one_sided_t
from ..keys import Exact, Key, key

LEVEL = 0.95
# Table 1. The paper takes FIFO and SPT from Pegden, Shannon and Sadowski's textbook.
EXAMPLE = {
    "FIFO": np.array([8.87, 31.52, 14.14, 14.11, 16.72, 27.78, 34.05, 22.96, 10.98, 11.66]),
    "SPT": np.array([9.19, 19.18, 12.3, 13.04, 17.79, 11.49, 21.61, 10.5, 13.27, 8.5]),
    "EDD": np.array([9.853, 30.97, 15.002, 15.2, 18.713, 25.671, 33.723, 21.518, 12.765, 11.878]),
}
DIFFERENCES = {f"{a}-{b}": EXAMPLE[a] - EXAMPLE[b] for a, b in combinations(EXAMPLE, 2)}
GOALS = {"max": 2, "min": 3}
EXTREMES = {"max": "largest", "min": "smallest"}
DEGREES_OF_FREEDOM = *range(1, 21), 25, 30, 60, 120, math.inf


def comparison(best: str) -> Comparison:
    return compare_with_best(list(EXAMPLE.values()), best=best)


def exact() -> dict[Key, Exact]:
    # The paper reads t from its table, to two decimals.
    allowance = 0.005 * DIFFERENCES["FIFO-SPT"].std(ddof=1) / math.sqrt(10)
    upper = paired_interval(EXAMPLE["FIFO"], EXAMPLE["SPT"]).high
    numbers = {key("text", "upper", pair="FIFO-SPT"): Exact(upper, allowance)}
    for pair, d in DIFFERENCES.items():
        numbers[key(1, "mean_difference", pair=pair)] = Exact(d.mean())
        numbers[key(1, "sd_difference", pair=pair)] = Exact(d.std(ddof=1))
    for best, table in GOALS.items():
        result = comparison(best)
        for i, system in enumerate(EXAMPLE):
            numbers[key(table, "difference", best=best, system=system)] = Exact(result.estimate[i])
            numbers[key(table, "lower", best=best, system=system)] = Exact(result.low[i], allowance)
            numbers[key(table, "upper", best=best, system=system)] = Exact(
                result.high[i], allowance
            )
    for df, k in product(DEGREES_OF_FREEDOM, range(2, 8)):
        numbers[key(4, "t_quantile", df=df, k=k)] = Exact(one_sided_t(LEVEL, k, df))
    return numbers
