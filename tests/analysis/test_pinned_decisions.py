"""Totals over many borderline inputs, as release 0.2.0 gave them, so that no threshold can move.

One input pins a formula, but seldom lies near a threshold. Run this file as a script to print the
totals of the installed simcover.
"""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from simcover import analyze
from simcover import estimators as e
from simcover.processes import AR1, Normal

PINNED = Path(__file__).with_name("pinned_decisions.json")
INPUTS = 96


def varied_runs(number, count, n):
    """Runs whose correlation, skewness, transient, spread and ties depend on `number`."""
    noise = Normal().sample(1, count + 3, seed=number, name="settings")[0]
    phi = (-0.35, 0, 0.15, 0.3, 0.6, 0.85, 0.97)[number % 7]
    x = AR1(phi).sample(count, n, seed=number) * np.sqrt(1 - phi**2)
    if number % 3 == 1:
        x = np.exp(x)
    if number % 2:
        x += 2 * noise[0] * np.exp(-np.arange(n) / (n * 0.05 * np.exp(noise[1])))
    if number % 5 == 0:
        x += 0.2 * noise[3:, None]
    if number % 11 == 0:
        x[0, int(n * abs(noise[2]) / 2) :] = x[0, 0]
    return np.round(x) if number % 13 == 0 else x


def table(number, count, n):
    x = varied_runs(number, count, n)
    steps = np.exp(Normal().sample(count, n, seed=number, name="times") / 2)
    frame = pd.DataFrame({"run": np.repeat(range(count), n), "t": steps.cumsum(axis=1).ravel()})
    frame["y"] = x.ravel()
    shortened = (frame["run"] == 1) & (np.tile(range(n), count) > 0.7 * n) & (number % 4 == 0)
    return frame[~shortened]


BY_TIME = {"clock": "t", "weight": "time"}
QUESTIONS = {
    "a few values": (1, 30, {"half_width": 0.3}),
    "more values": (1, 200, {"precision": 0.2}),
    "many values": (1, 1000, {}),
    "values for the t interval": (1, 60, {"method": "t"}),
    "a short run": (1, 40, {"assume": "long-run"}),
    "a proportion of one run": (1, 300, {"above": 1.5, "assume": "long-run"}),
    "a quantile of one run": (1, 300, {"quantile": 0.9, "assume": "long-run"}),
    "a low quantile of a state log": (1, 300, {"quantile": 0.05, **BY_TIME}),
    "a state log": (1, 300, BY_TIME),
    "a state log by another method": (1, 300, {"method": "geyer", **BY_TIME}),
    "three terminating runs": (3, 200, {"half_width": 0.1}),
    "short terminating runs": (20, 12, {}),
    "many terminating runs": (12, 80, {"above": 1}),
    "a quantile of terminating runs": (6, 60, {"quantile": 0.9}),
    "a quantile of terminating logs": (4, 60, {"quantile": 0.3, **BY_TIME}),
    "two steady-state runs": (2, 300, {"steady_state": True, "half_width": 0.1}),
    "eight steady-state runs": (8, 100, {"steady_state": True, "quantile": 0.8}),
    "steady-state logs": (3, 150, {"steady_state": True, **BY_TIME}),
    "steady-state runs by another method": (5, 100, {"steady_state": True, "method": "t"}),
}


def totals_of_analyze(name):
    count, n, options = QUESTIONS[name]
    rows = []
    for number in range(INPUTS):
        columns = ["y", *["run"] * (count > 1), *["t"] * ("clock" in options)]
        (found,) = analyze(table(number, count, n)[columns], column="y", level=0.9, **options)
        ends = np.arctan([found.estimate, found.low, found.high])
        verdicts = found.long_enough is True, found.long_enough is False, len(found.warnings)
        advice = np.log1p(found.more_replications or found.length_factor or 0)
        rows.append([*ends, found.n, found.removed, found.assumed == "long-run", *verdicts, advice])
    return np.sum(rows, axis=0).tolist()


METHODS = {
    "mean_interval": lambda x: e.mean_interval(x[:, 0]),
    "share_interval": lambda x: e.share_interval(x[:, 0] > 2),
    "quantile_interval": lambda x: e.quantile_interval(x[:, 0], 0.97),
    "replication_interval": lambda x: e.replication_interval(x[:, 0, :8]),
    "replication_interval of events": lambda x: e.replication_interval(x[:, 0, :25] > 1),
    "ratio_interval": lambda x: e.ratio_interval(x[:, 0, :10], 1 + x[:, 1, :10]),
    "run_ratio_interval": lambda x: e.run_ratio_interval(x[:, 0], 0.5 + x[:, 1]),
    "runs_mean_interval": lambda x: e.runs_mean_interval(x),
    "runs_quantile_interval": lambda x: e.runs_quantile_interval(x, 0.7),
    "runs_ratio_interval": lambda x: e.runs_ratio_interval(x, 3 + np.abs(x[:, ::-1])),
}


def totals_of_method(name):
    found = METHODS[name](np.array([varied_runs(number, 4, 400) for number in range(2 * INPUTS)]))
    ends = np.arctan([found.estimate, found.low, found.high]).sum(axis=1)
    raised = [np.count_nonzero(found.flags & flag.value) for flag in e.Flag]
    errors = 0 if found.se is None else found.se.sum()
    return np.array([*ends, errors, found.dropped.sum(), *raised]).tolist()


def pinned(name):
    return pytest.approx(json.loads(PINNED.read_bytes())[name], rel=1e-9)


@pytest.mark.parametrize("name", QUESTIONS)
def test_analyze_keeps_its_decisions(name):
    assert totals_of_analyze(name) == pinned(name)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_keeps_its_ends_and_flags(name):
    assert totals_of_method(name) == pinned(name)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    found = {name: totals_of_analyze(name) for name in QUESTIONS}
    found |= {name: totals_of_method(name) for name in METHODS}
    rounded = {name: [float(f"{x:.12g}") for x in values] for name, values in found.items()}
    lines = [f"{json.dumps(name)}: {json.dumps(values)}" for name, values in rounded.items()]
    print("{\n" + ",\n".join(lines) + "\n}")
