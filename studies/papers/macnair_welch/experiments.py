"""MacNair and Welch's experiment: sequential 95% intervals of a given relative width."""

from functools import partial

from ....estimators import relative_width
from ....processes import Normal
from ....processes.streams import Streams
from ..design import PRECISE_COVERAGE, Measurements, PaperExperiment
from ..keys import Key, key
from ..stopping import run_to_goal

LEVEL = 0.95
VARIATIONS = 0.5, 0.3, 0.1
ACCURACIES = 0.2, 0.1, 0.05, 0.025
TABLES = {"t": 1, "edelman": 2, "modified-edelman": 3}
STARTS = {"t": (2, 10, 20), "edelman": (10, 20), "modified-edelman": (10, 20)}


def coverage_key(multiplier: str, n0: int, cv: float, accuracy: float) -> Key:
    table = TABLES[multiplier]
    return key(table, "coverage", multiplier=multiplier, n0=n0, cv=cv, accuracy=accuracy)


def coverage(cv: float, streams: Streams) -> Measurements:
    """Tables 1 to 3: normal outputs with mean 1 and standard deviation `cv`."""
    procedures = {
        coverage_key(multiplier, n0, cv, accuracy): partial(
            relative_width, precision=accuracy, initial=n0, multiplier=multiplier, level=LEVEL
        )
        for multiplier, starts in STARTS.items()
        for n0 in starts
        for accuracy in ACCURACIES
    }
    outputs = Normal(mu=1, sigma=cv)
    length = round(7500 * cv**2) + 50
    for cell, scores in run_to_goal(outputs, streams, length, procedures, lambda _: 1):
        yield cell, scores["coverage"]


EXPERIMENTS = [
    PaperExperiment(f"cv={cv}", partial(coverage, cv), 400, PRECISE_COVERAGE, 10 + 250 * cv**2)
    for cv in VARIATIONS
]
