"""From the replications' records to measures with standard errors, and the goals they miss."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from .cases import LEVEL, Case

LEAST_COVERAGE = 0.87
MOST_SILENT_MISSES = 0.13
MOST_NEEDLESS_WARNINGS = 0.10
_RESAMPLES = 200
_SHARES = "enough", "right_choice", "wrong_choice", "refused"


class Measure(NamedTuple):
    measure: str
    estimate: float
    se: float


def measures(records: pd.DataFrame) -> Iterator[Measure]:
    """A refusal counts as a miss with a warning."""
    yield _share("coverage", records["covered"])
    yield _share("silent_misses", (records["covered"] == 0) & (records["warned"] == 0))
    yield _share("warned", records["warned"])
    for name in _SHARES:
        if name in records:
            yield _share(name, records[name].fillna(0))
    if "half_width" in records:
        yield _width(records[["half_width", "error"]].dropna().to_numpy())
    if "share_of_goal" in records:
        reached = records["share_of_goal"].dropna()
        yield Measure("share_of_goal", reached.mean(), reached.sem())


def shortfalls(case: Case, found: dict[str, Measure]) -> list[str]:
    missed = []
    if case.expect != "warning" and found["coverage"].estimate < LEAST_COVERAGE:
        missed.append("coverage")
    if found["silent_misses"].estimate > MOST_SILENT_MISSES:
        missed.append("silent misses")
    if case.expect == "healthy" and found["warned"].estimate > MOST_NEEDLESS_WARNINGS:
        missed.append("needless warnings")
    return missed


def _share(name: str, events: pd.Series) -> Measure:
    share = float(events.mean())
    return Measure(name, share, np.sqrt(share * (1 - share) / len(events)))


def _width(pairs: np.ndarray) -> Measure:
    """The median half-width, over the one fixed half-width that would cover at the level."""

    def relative(sample: np.ndarray) -> float:
        return np.median(sample[:, 0]) / np.quantile(sample[:, 1], LEVEL)

    rng = np.random.default_rng(0)
    resampled = [relative(rng.choice(pairs, len(pairs))) for _ in range(_RESAMPLES)]
    return Measure("width", relative(pairs), float(np.std(resampled, ddof=1)))
