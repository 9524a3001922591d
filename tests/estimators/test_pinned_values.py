"""The exact values of every recommended interval and of `compare`, as release 0.2.0 gave them.

A floor on coverage does not notice a wrong degree of freedom; these do. Run this file as a script
to print the values of the installed simcover.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from simcover import compare
from simcover import estimators as e
from simcover.estimators.registry import ENTRIES
from simcover.processes import AR1, MM1, Normal, WithTransient

PINNED = Path(__file__).with_name("pinned_values.json")

NORMAL = Normal().sample(10, 600, seed=1)
SMOOTH = AR1(0.5).sample(10, 600, seed=2)
QUEUE = MM1(0.9).sample(10, 600, seed=3)
SETTLING = WithTransient(AR1(0.5), height=10).sample(10, 600, seed=4)
APART = SMOOTH[:3] + np.array([[0], [0], [1]])
UNEQUAL = [SETTLING[0], SETTLING[1, :450], SETTLING[2, :30]]
SERVED = 5 + np.abs(NORMAL)
TIMES = np.cumsum(np.exp(NORMAL / 2), axis=1)

REPLICATIONS = {"normal": NORMAL[0, :10], "skewed": np.exp(NORMAL[1, :15]), "four": QUEUE[:4, 300]}
ONE_RUN = {"long": SMOOTH[0], "short": QUEUE[0], "drifting": SETTLING[0]}
SEVERAL_RUNS = {
    "healthy": SMOOTH[:3],
    "settling": SETTLING[:4],
    "many": SMOOTH,
    "many short": QUEUE,
    "apart": APART,
    "unequal": UNEQUAL,
}


def like(x, column):
    """The part of `column` that has the shape of `x`."""
    if np.ndim(x[0]) == 0:
        return column[0, : len(x)]
    return [row[: len(run)] for row, run in zip(column, x, strict=False)]


CALLS = {
    e.replication_interval: (REPLICATIONS | {"binary": NORMAL[0, :30] > 1}, lambda x: [x]),
    e.order_statistic_interval: (REPLICATIONS, lambda x: [x, 0.6]),
    e.ratio_interval: (REPLICATIONS, lambda x: [x, like(x, SERVED)]),
    e.mean_interval: (
        ONE_RUN | {"cycle": NORMAL[0] + 3 * np.sin(np.arange(600) / 4)},
        lambda x: [x],
    ),
    e.share_interval: (ONE_RUN | {"none": np.zeros(100)}, lambda x: [x > 1]),
    e.quantile_interval: (ONE_RUN, lambda x: [x, 0.9]),
    e.run_ratio_interval: (ONE_RUN, lambda x: [x, like(x, SERVED)]),
    e.time_average_interval: (ONE_RUN, lambda x: [x, like(x, TIMES)]),
    e.time_share_interval: (ONE_RUN, lambda x: [x > 1, like(x, TIMES)]),
    e.time_quantile_interval: (ONE_RUN, lambda x: [x, like(x, TIMES), 0.9]),
    e.runs_mean_interval: (SEVERAL_RUNS | {"binary": QUEUE > 25}, lambda x: [x]),
    e.runs_quantile_interval: (SEVERAL_RUNS, lambda x: [x, 0.9]),
    e.runs_ratio_interval: (SEVERAL_RUNS, lambda x: [x, like(x, SERVED)]),
    e.runs_time_average_interval: (SEVERAL_RUNS, lambda x: [x, like(x, TIMES)]),
    e.runs_time_quantile_interval: (SEVERAL_RUNS, lambda x: [x, like(x, TIMES), 0.9]),
}
INTERVALS = {
    f"{function.__name__}: {name}": (function, arguments(x))
    for function, (samples, arguments) in CALLS.items()
    for name, x in samples.items()
}


def systems(rows):
    return {
        name: row + 0.2 * shift for shift, (name, row) in enumerate(zip("abc", rows, strict=True))
    }


def stacked(runs):
    """Two systems with five runs each."""
    index = pd.MultiIndex.from_product([["a", "b"], range(5), range(600)])
    return index.to_frame(index=False, name=["policy", "run", "i"]).assign(y=runs.ravel())


FEW = NORMAL[:3, :12]
COMPARISONS = {
    "paired": (systems(FEW + 3 * NORMAL[3, :12]), {"half_width": 0.3}),
    "independent": (systems([FEW[0], 3 * FEW[1, :8], FEW[2, :10]]), {"half_width": 0.5}),
    "skewed, paired": (systems(np.exp(2 * NORMAL[:3, :18])), {}),
    "skewed, independent": (systems(np.exp(2 * NORMAL[:3, :18])), {"paired": False}),
    "long runs": (systems(QUEUE[:3]), {"precision": 0.2}),
    "long runs with a warm-up": (systems(SETTLING[:3]), {}),
    "quantiles": (systems(NORMAL[:3]), {"quantile": 0.9, "assume": "replications"}),
    "whole runs": (stacked(QUEUE), {"column": "y"}),
    "quantiles of whole runs": (stacked(QUEUE), {"column": "y", "quantile": 0.8}),
    "shares": (stacked(QUEUE), {"column": "y", "above": 5}),
    "ratios": (stacked(QUEUE).assign(x=SERVED.ravel()), {"column": "y", "per": "x"}),
    "steady state": (stacked(SETTLING), {"column": "y", "steady_state": True}),
    "steady state in time": (
        stacked(SETTLING).assign(t=TIMES.ravel()),
        {"column": "y", "clock": "t", "weight": "time", "steady_state": True},
    ),
}


def interval_values(name):
    function, arguments = INTERVALS[name]
    found = function(*arguments, level=0.9)
    fields = found.estimate, found.low, found.high, found.se or 0, found.n, found.dropped
    return [*map(float, fields), int(found.flags)]


def comparison_values(name):
    data, options = COMPARISONS[name]
    values = []
    for best in "min", "max":
        (ranking,) = compare(data, best=best, level=0.9, **options)
        values += [ranking.half_width, len(ranking.candidates), ranking.more_if_spherical or 0]
        values += ranking.systems.drop(columns="system").to_numpy(float).ravel().tolist()
    return values


def pinned(name):
    return pytest.approx(json.loads(PINNED.read_bytes())[name], rel=1e-9, abs=1e-11)


def test_every_recommended_interval_is_pinned():
    assert set(CALLS) == {entry.function for entry in ENTRIES if entry.recommended}


@pytest.mark.parametrize("name", INTERVALS)
def test_an_interval_keeps_its_values(name):
    assert interval_values(name) == pinned(name)


@pytest.mark.parametrize("name", COMPARISONS)
def test_a_comparison_keeps_its_values(name):
    assert comparison_values(name) == pinned(name)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    found = {name: interval_values(name) for name in INTERVALS}
    found |= {name: comparison_values(name) for name in COMPARISONS}
    rounded = {name: [float(f"{x:.12g}") for x in values] for name, values in found.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(values)}" for name, values in rounded.items()]
    print("{\n" + ",\n".join(lines) + "\n}")
