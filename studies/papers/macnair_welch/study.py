"""MacNair and Welch's paper: what it concludes, and what had to be assumed to reproduce it."""

from itertools import product

from ..claims import Claim, ProportionExceeds, at_least, mean_of
from ..design import Citation, PaperStudy, testing
from ..keys import Key, key
from . import goals
from .experiments import ACCURACIES, EXPERIMENTS, LEVEL, VARIATIONS, coverage_key
from .tables import tables


def settings(multiplier: str, n0: int) -> list[Key]:
    return [coverage_key(multiplier, n0, *each) for each in product(VARIATIONS, ACCURACIES)]


def claims() -> list[Claim]:
    at_once = mean_of(settings("t", 2))
    delayed = mean_of(settings("t", 10))
    first_look = coverage_key("edelman", 10, cv=0.1, accuracy=0.2)
    modified = settings("modified-edelman", 10)
    right = key("selection", "share_right", goal="best")
    return [
        Claim(
            "Stopping from the second observation on covers too little.",
            [LEVEL - at_once],
            "Mean coverage {:.3f}.",
            [at_once],
        ),
        Claim(
            "Waiting for 10 observations recovers more than half of the loss.",
            [(delayed - at_once) - (LEVEL - at_once) * 0.5],
            "Mean coverage {:.3f}.",
            [delayed],
        ),
        Claim(
            "Edelman's multiplier covers too much when the first look already stops.",
            [ProportionExceeds(first_look, LEVEL)],
            "Coverage {:.3f} at σ/μ = 0.1, C = 0.2.",
            [mean_of([first_look])],
        ),
        Claim(
            "The modified multiplier from 10 observations reaches 95% throughout, to within a "
            "point.",
            at_least(modified, LEVEL),
            "Mean coverage {:.3f}.",
            [mean_of(modified)],
        ),
        Claim(
            "Bonferroni intervals find the best of the five models 95% of the time, to within a "
            "point.",
            at_least([right], LEVEL),
            "The best alone was left in {:.3f} of the experiments.",
            [mean_of([right])],
        ),
    ]


CLAIMS = claims()
PAPER = PaperStudy(
    Citation(
        ["Edward A. MacNair", "Peter D. Welch"],
        "Toward a Higher Level, Output Analysis Interface",
        remark="Inferred, not confirmed: Winter Simulation Conference, 1991 or later.",
    ),
    testing(CLAIMS, [*EXPERIMENTS, *goals.EXPERIMENTS]),
    tables,
    CLAIMS,
    fitted="Nothing that a printed number rests on. Our scan lacks the network's figure, so we "
    "assume a central server: from the cpu to the terminals or one of four disks, 0.2 each.",
)
