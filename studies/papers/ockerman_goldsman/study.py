"""Ockerman and Goldsman's paper: what it concludes, and what had to be fitted to reproduce it."""

from itertools import product

from ..claims import Claim, Contrast, mean_of
from ..design import Citation, PaperStudy, testing
from ..keys import Check, Key
from .experiments import (
    BATCHES,
    ESTIMATORS,
    EXPERIMENTS,
    LENGTHS,
    PROCESSES,
    RULES,
    exact,
    grid_key,
    rule_key,
)
from .tables import tables

NORMS = "area", "sup"
# Short batches miss covariances: positive ones in the AR(1), and negative ones in the MA(1).
BIAS_SIGNS = {"ar1": -1, "ma1": 1}


def inflation(name: str, n: int, b: int, estimator: str) -> Contrast:
    """What the transient adds to the mean estimate, over σ²."""
    biased = mean_of([grid_key(name, "yes", n, b, estimator)])
    stationary = mean_of([grid_key(name, "no", n, b, estimator)])
    return (biased - stationary) * (1 / PROCESSES[name].variance_parameter)


def bias(name: str, estimator: str) -> Contrast:
    """The size of the relative bias without a transient, averaged over lengths and batches."""
    mean = mean_of(grid_key(name, "no", n, b, estimator) for n, b in product(LENGTHS, BATCHES))
    return (mean * (1 / PROCESSES[name].variance_parameter) - 1) * BIAS_SIGNS[name]


def gain(estimator: str) -> Contrast:
    """How far a warm-up rule lowers MSE / σ⁴, averaged over the rules and the processes."""

    def error(rules: list[str]) -> Contrast:
        return mean_of(
            rule_key("relative_squared_error", name, "yes", rule, estimator=estimator)
            for name, rule in product(PROCESSES, rules)
        )

    return error(["none"]) - error([rule for rule in RULES if rule != "none"])


def claims() -> list[Claim]:
    long_runs = product(PROCESSES, LENGTHS[2:], BATCHES)
    return [
        Claim(
            "A transient inflates batch means more than the Lₚ-norm estimators.",
            [
                inflation(*setting, "bm") - inflation(*setting, norm)
                for setting, norm in product(long_runs, NORMS)
            ],
            "Tested in every setting with n ≥ 1024.",
        ),
        Claim(
            "Without a transient, batch means is the least biased on the correlated processes.",
            [bias(name, norm) - bias(name, "bm") for name, norm in product(BIAS_SIGNS, NORMS)],
            "Mean relative bias of area, supremum and batch means: {:.2f}, {:.2f} and {:.2f} on "
            "the AR(1); {:.1f}, {:.1f} and {:.1f} on the MA(1).",
            [bias(name, estimator) for name, estimator in product(BIAS_SIGNS, ESTIMATORS)],
        ),
        Claim(
            "Batch means has the most to gain from a warm-up rule beforehand.",
            [gain("bm") - gain(norm) for norm in NORMS],
            "On average a rule lowers MSE / σ⁴ by {:z.2f} (area), {:z.2f} (supremum) and {:z.2f} "
            "(batch means).",
            [gain(estimator) for estimator in ESTIMATORS],
            ours=True,
        ),
    ]


def check(cell: Key) -> Check:
    return Check.FITTED if cell.factors.get("transient") == "yes" else Check.INDEPENDENT


CLAIMS = claims()
PAPER = PaperStudy(
    Citation(
        ["Daniel H. Ockerman", "David Goldsman"],
        "The Impact of Transients on Simulation Variance Estimators",
        remark="Inferred, not confirmed: Winter Simulation Conference, 1997.",
    ),
    testing(CLAIMS, EXPERIMENTS),
    tables,
    CLAIMS,
    exact=exact,
    check=check,
    fitted="The paper does not give the size of its transient. We fit one number for each process, "
    "by least squares, to the printed batch-means cells at n = 16384. Every number with a "
    "transient rests on it; those without are independent checks.",
)
