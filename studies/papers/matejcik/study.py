"""Matejcik's paper: what it claims. It has worked examples, and no study of coverage."""

from collections.abc import Collection

from ..claims import Claim, at_least, mean_of
from ..design import Citation, PaperStudy, testing
from ..keys import Check, Key
from .experiments import (
    BONFERRONI,
    EXPERIMENTS,
    LARGE_K,
    LEVEL,
    PROCEDURES,
    SETTINGS,
    SYSTEMS,
    exact,
    study_key,
)
from .tables import tables


def keeps_level(claim: str, names: Collection[str], sphericity: Collection[str]) -> Claim:
    cells = [
        study_key("coverage", setting, procedure)
        for setting in SETTINGS
        for procedure in PROCEDURES
        if procedure.name in names and setting.sphericity in sphericity
    ]
    return Claim(claim, at_least(cells, LEVEL), "Mean coverage {:.3f}.", [mean_of(cells)])


def claims() -> list[Claim]:
    largest = [setting for setting in SETTINGS if setting.k == max(SYSTEMS)]
    bonferroni = mean_of(study_key("sample_size", setting, BONFERRONI) for setting in largest)
    large_k = mean_of(study_key("sample_size", setting, LARGE_K) for setting in largest)
    return [
        keeps_level(
            "The first five procedures reach 95% in every setting, to within a point.",
            ["mean", "paired", "paired-two-stage", "best", "best-two-stage"],
            sphericity=["yes", "no"],
        ),
        keeps_level(
            "Under sphericity the large-k procedure reaches 95%, to within a point.",
            ["spherical"],
            sphericity=["yes"],
        ),
        keeps_level(
            "The large-k procedure does so without sphericity too, if no covariance is negative.",
            ["spherical"],
            sphericity=["no"],
        ),
        Claim(
            "With many systems, the large-k procedure needs fewer observations.",
            [bonferroni - large_k],
            f"At k = {max(SYSTEMS)}, a mean of {{:.0f}} against {{:.0f}}.",
            [large_k, bonferroni],
        ),
    ]


def check(cell: Key) -> Check:
    return Check.LOOKUP if cell.statistic == "t_quantile" else Check.INDEPENDENT


CLAIMS = claims()
PAPER = PaperStudy(
    Citation(
        ["Frank J. Matejcik"],
        "Improvements and Extensions to Simulation Interval Procedures",
        remark="Inferred, not confirmed: Winter Simulation Conference, 1995, pages 367-373.",
    ),
    testing(CLAIMS, EXPERIMENTS),
    tables,
    CLAIMS,
    exact=exact,
    check=check,
    fitted="Nothing. The systems of the coverage study are our own choice.",
    differences="The paper's Table 2 prints ±4.71 where its data give ±4.728. It reads t to two "
    "decimals, which the verdicts allow for, but t = 2.26 still gives 4.724. Every end printed in "
    "its Tables 2 and 3 fits a half-width of 4.965 in place of 4.978, so one intermediate value "
    "was probably rounded. No conclusion changes.",
)
