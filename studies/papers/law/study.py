"""Law's paper: what it concludes, and what had to be assumed to reproduce it."""

from collections.abc import Iterable

from ..claims import Claim, Contrast, mean_of
from ..design import Citation, PaperStudy, testing
from ..keys import Check, Key
from . import experiments
from .experiments import ABSOLUTE, MODELS, PRECISIONS, SIZES, absolute_key, fixed_key, relative_key
from .tables import tables


def fixed_coverage(model: str) -> Contrast:
    return mean_of(fixed_key("coverage", model, n) for n in SIZES)


def relative_coverage(procedure: str, n0: int) -> Contrast:
    return mean_of(
        relative_key("coverage", model, procedure, n0, gamma)
        for model in MODELS
        for gamma in PRECISIONS[model]
    )


def absolute(statistic: str, procedure: str, models: Iterable[str]) -> Contrast:
    return mean_of(
        absolute_key(statistic, model, name, n0, gamma)
        for model in models
        for gamma in PRECISIONS[model]
        for name, _, n0 in ABSOLUTE
        if name == procedure
    )


def claims() -> list[Claim]:
    queue, inventory, reliability = map(fixed_coverage, MODELS)
    first = relative_coverage("relative", 5)
    nadas = relative_coverage("nadas", 5)
    first_loss = first - relative_coverage("relative", 2)
    nadas_loss = nadas - relative_coverage("nadas", 2)
    sequential_size = absolute("sample_size", "chow-robbins", MODELS)
    staged_size = absolute("sample_size", "dudewicz", MODELS)
    sequential = absolute("coverage", "chow-robbins", ["reliability"])
    staged = absolute("coverage", "dudewicz", ["reliability"])
    return [
        Claim(
            "At a fixed sample size, the far-from-normal reliability model loses most coverage.",
            [queue - reliability, inventory - reliability],
            "Mean coverage {:.3f} (queue), {:.3f} (inventory), {:.3f} (reliability).",
            [queue, inventory, reliability],
        ),
        Claim(
            "Nadas's procedure covers better than Procedure 1.",
            [nadas - first],
            "Mean coverage {:.3f} against {:.3f}.",
            [nadas, first],
        ),
        Claim(
            "Starting from 2 observations harms Procedure 1, and more than it harms Nadas's.",
            [first_loss, first_loss - nadas_loss],
            "Mean coverage falls by {:.3f} and by {:.3f}.",
            [first_loss, nadas_loss],
        ),
        Claim(
            "Chow and Robbins need fewer observations than Dudewicz.",
            [staged_size - sequential_size],
            "Mean sample size {:.0f} against {:.0f}.",
            [sequential_size, staged_size],
        ),
        Claim(
            "Chow and Robbins's coverage suffers less from non-normal output.",
            [sequential - staged],
            "On the reliability model, {:.3f} against {:.3f}.",
            [sequential, staged],
        ),
    ]


def check(cell: Key) -> Check:
    return Check.FITTED if cell.factors["model"] == "inventory" else Check.INDEPENDENT


CLAIMS = claims()
PAPER = PaperStudy(
    Citation(
        ["Averill M. Law"],
        "Statistical Analysis of the Output Data from Terminating Simulations",
        "Technical Report 78-4, Department of Industrial Engineering, University of "
        "Wisconsin-Madison, April 1978",
        "DTIC AD-A056 722. According to an index, later in Naval Research Logistics Quarterly "
        "27(1), 131-143, 1980, doi:10.1002/nav.3800270112 (not resolved).",
        "techreport",
        {
            "number": "78-4",
            "institution": "Department of Industrial Engineering, University of Wisconsin-Madison",
            "month": "April",
            "year": "1978",
        },
    ),
    testing(CLAIMS, experiments.EXPERIMENTS),
    tables,
    CLAIMS,
    exact=experiments.exact,
    check=check,
    fitted="The paper only cites its inventory model. We take s = 17, S = 57, costs of 32 an "
    "order, 3 a unit, 1 for holding and 5 for backlog, and Poisson(25) demand, because they give "
    "the printed mean of 99.52. Every inventory number rests on that choice.",
)
