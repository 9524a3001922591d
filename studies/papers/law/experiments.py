"""Law's experiments: fixed-size, relative-width and absolute-width 90% intervals, three models."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....estimators import chow_robbins, dudewicz, nadas, relative_width, t_interval
from ....estimators.core.interval import Interval
from ....processes import MM1, Inventory, Process, Reliability
from ....processes.base import paths
from ....processes.streams import Streams
from ..cells import percentile_of
from ..design import PRECISE_COVERAGE, Measurements, PaperExperiment
from ..keys import Exact, Key, key
from ..printed import read_published
from ..stopping import run_to_goal

LEVEL = 0.9
MODELS = {
    "mm1": MM1(0.9).terminating(25),
    "inventory": Inventory().terminating(12),
    "reliability": Reliability(),
}
SIZES = 5, 10, 20, 40
PRECISIONS = {
    "mm1": (0.2, 0.1, 0.05),
    "inventory": (0.2, 0.1, 0.05, 0.025, 0.0125, 0.00625),
    "reliability": (0.2, 0.1, 0.05),
}
RELATIVE = {"relative": relative_width, "nadas": nadas}
ABSOLUTE = [("chow-robbins", chow_robbins, 5), *(("dudewicz", dudewicz, n0) for n0 in (15, 30, 60))]

FIXED_TABLES = {"mm1": 1, "inventory": 2, "reliability": 3}
RELATIVE_TABLES = {"mm1": 5, "inventory": 6, "reliability": 7}
ABSOLUTE_TABLES = {"mm1": 8, "inventory": 9, "reliability": 10}

_FIRST_LENGTH = {"mm1": 900, "inventory": 300, "reliability": 5000}
_STOPPING_MICROSECONDS = {"mm1": 120, "inventory": 60, "reliability": 500}

Procedures = dict[Key, Callable[[NDArray], Interval]]


def fixed_key(statistic: str, model: str, n: int) -> Key:
    return key(FIXED_TABLES[model], statistic, model=model, n=n)


def relative_key(statistic: str, model: str, procedure: str, n0: int, gamma: float) -> Key:
    """The tables start from 5 observations; the text reports starting from 2."""
    table = RELATIVE_TABLES[model] if n0 == 5 else "text"
    return key(table, statistic, model=model, procedure=procedure, n0=n0, gamma=gamma)


def absolute_key(statistic: str, model: str, procedure: str, n0: int, gamma: float) -> Key:
    """The half-width c is γ times the true mean."""
    decimals = 2 if model == "inventory" else 3
    c = f"{gamma * MODELS[model].mean:.{decimals}f}"
    return key(ABSOLUTE_TABLES[model], statistic, model=model, procedure=procedure, n0=n0, c=c)


def fixed_size(model: str, process: Process, streams: Streams) -> Measurements:
    """Tables 1 to 3: the t interval from n replications."""
    x = paths(process, streams, max(SIZES))
    for n in SIZES:
        interval = t_interval(x[:, :n], level=LEVEL)
        yield fixed_key("coverage", model, n), interval.covers(MODELS[model].mean)
        yield fixed_key("relative_half_width", model, n), interval.half_width / interval.estimate


def shape(model: str, streams: Streams) -> Measurements:
    """Table 4 describes one sample of 1,000 outputs, so rank it among many such samples."""
    published = read_published("law")
    for block in streams.blocks(1000):
        x = paths(MODELS[model], block, 1000)
        x -= x.mean(axis=1, keepdims=True)
        squares = x * x
        variance = squares.mean(axis=1)
        statistics = {
            "skewness": (squares * x).mean(axis=1) / variance**1.5,
            "kurtosis": (squares**2).mean(axis=1) / variance**2,
        }
        for statistic, values in statistics.items():
            cell = key(4, statistic, model=model)
            yield cell, values
            yield percentile_of(cell), values <= published[cell].value


def population_shape(model: str, streams: Streams) -> Measurements:
    """A replication is a sample of 100,000, large enough for its bias to be negligible."""
    for block in streams.blocks(100_000):
        x = paths(MODELS[model], block, 100_000) - MODELS[model].mean
        x /= np.sqrt((x * x).mean(axis=1, keepdims=True))
        yield key(4, "population_skewness", model=model), (x * x * x).mean(axis=1)
        yield key(4, "population_kurtosis", model=model), ((x * x) ** 2).mean(axis=1)


def stopping_rules(model: str, process: Process, streams: Streams) -> Measurements:
    """Tables 5 to 10: every sequential procedure, on the same replications."""
    procedures: Procedures = {}
    for gamma in PRECISIONS[model]:
        procedures |= _relative_procedures(model, gamma) | _absolute_procedures(model, gamma)
    truth = MODELS[model].mean
    found = run_to_goal(process, streams, _FIRST_LENGTH[model], procedures, lambda _: truth)
    for cell, scores in found:
        if "gamma" not in cell.factors:
            del scores["half_width"]  # it is c
        for statistic, values in scores.items():
            yield cell._replace(statistic=statistic), values


def _relative_procedures(model: str, gamma: float) -> Procedures:
    return {
        relative_key("", model, name, n0, gamma): partial(
            procedure, precision=gamma, initial=n0, level=LEVEL
        )
        for name, procedure in RELATIVE.items()
        for n0 in (5, 2)
    }


def _absolute_procedures(model: str, gamma: float) -> Procedures:
    return {
        absolute_key("", model, name, n0, gamma): partial(
            procedure, half_width=gamma * MODELS[model].mean, initial=n0, level=LEVEL
        )
        for name, procedure, n0 in ABSOLUTE
    }


def exact() -> dict[Key, Exact]:
    m1, m2, m3, m4 = (Reliability().moment(order) for order in (1, 2, 3, 4))
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    means = {key("text", "true_mean", model=name): Exact(p.mean) for name, p in MODELS.items()}
    return means | {
        key(4, "population_skewness", model="reliability"): Exact(skewness),
        key(4, "population_kurtosis", model="reliability"): Exact(kurtosis),
    }


EXPERIMENTS = [
    *(
        PaperExperiment(f"fixed {name}", partial(fixed_size, name, model), 500, PRECISE_COVERAGE, 3)
        for name, model in MODELS.items()
    ),
    *(PaperExperiment(f"shape {name}", partial(shape, name), 2000, 20_000, 40) for name in MODELS),
    *(
        PaperExperiment(f"population {name}", partial(population_shape, name), 32, 320, 4000)
        for name in ("mm1", "inventory")
    ),
    *(
        PaperExperiment(
            f"stopping {name}",
            partial(stopping_rules, name, model),
            500,
            PRECISE_COVERAGE,
            _STOPPING_MICROSECONDS[name],
        )
        for name, model in MODELS.items()
    ),
]
