"""Score a case's replications, and name the goals that it misses."""

import numpy as np
import pandas as pd

from ..benchmarking.scoring.calibration import RESAMPLES
from ..benchmarking.scoring.intervals import ideal_half_width, relative_width
from ..tally import Estimate
from .cases import LEVEL, AnalyzeCase

# These goals allow 1.3 times the nominal misses, as a benchmark does.
MIN_COVERAGE = 0.87
MAX_SILENT_MISSES = 0.13
MAX_NEEDLESS_WARNINGS = 0.10  # users learn to ignore a warning that is often wrong
_PROPORTIONS = "enough", "right_choice", "wrong_choice", "refused"


def measures(records: pd.DataFrame) -> dict[str, Estimate]:
    """Estimate each measure. A refusal counts as a miss with a warning."""
    events = {
        "coverage": records["covered"],
        "silent_misses": (records["covered"] == 0) & (records["warned"] == 0),
        "warned": records["warned"],
        **{name: records[name].fillna(0) for name in _PROPORTIONS if name in records},
    }
    found = {name: Estimate.of(each.to_numpy(), ddof=0) for name, each in events.items()}
    if "half_width" in records:
        found["width"] = _median_width(records[["half_width", "error"]].dropna().to_numpy())
    if "share_of_goal" in records:
        found["share_of_goal"] = Estimate.of(records["share_of_goal"].dropna().to_numpy())
    return found


def shortfalls(case: AnalyzeCase, found: dict[str, Estimate]) -> list[str]:
    missed = []
    if case.expect != "warning" and found["coverage"].value < MIN_COVERAGE:
        missed.append("coverage")
    if found["silent_misses"].value > MAX_SILENT_MISSES:
        missed.append("silent misses")
    if case.expect == "healthy" and found["warned"].value > MAX_NEEDLESS_WARNINGS:
        missed.append("needless warnings")
    return missed


def _median_width(pairs: np.ndarray) -> Estimate:
    """Bootstrap the relative width. It is a median, since some intervals are unbounded."""

    def width(sample: np.ndarray) -> float:
        half_widths, errors = sample.T
        return relative_width(half_widths, ideal_half_width(errors, LEVEL), average=np.median)

    rng = np.random.default_rng(0)
    resampled = [width(rng.choice(pairs, len(pairs))) for _ in range(RESAMPLES)]
    return Estimate(width(pairs), float(np.std(resampled, ddof=1)))
