"""Matejcik: the worked examples of six 95% procedures, and the coverage study the paper lacks."""

import math
from collections.abc import Callable
from functools import partial
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from .... import estimators
from ....estimators.comparisons.best import Comparison, one_sided_t
from ....presentation.tables import Table
from ....processes import CorrelatedSystems
from ....processes.streams import Streams
from ..cells import MARKS, Cells, average
from ..design import Conclusion, Experiment, Measurements, Paper, run_to_goal
from ..keys import Exact, Key, key

LEVEL = 0.95
# Table 1. The paper takes FIFO and SPT from Pegden, Shannon and Sadowski's textbook.
EXAMPLE = {
    "FIFO": np.array([8.87, 31.52, 14.14, 14.11, 16.72, 27.78, 34.05, 22.96, 10.98, 11.66]),
    "SPT": np.array([9.19, 19.18, 12.3, 13.04, 17.79, 11.49, 21.61, 10.5, 13.27, 8.5]),
    "EDD": np.array([9.853, 30.97, 15.002, 15.2, 18.713, 25.671, 33.723, 21.518, 12.765, 11.878]),
}
DIFFERENCES = {f"{a}-{b}": EXAMPLE[a] - EXAMPLE[b] for a, b in combinations(EXAMPLE, 2)}
GOALS = {"max": 2, "min": 3}
FREEDOMS = *range(1, 21), 25, 30, 60, 120, math.inf

SYSTEMS, INITIAL, HALF_WIDTH = range(2, 11), 10, 0.4
STRUCTURES = list(product(("equal", "unequal"), ("yes", "no")))
PROCEDURES = {
    "mean": "two-stage mean",
    "paired": "paired, one stage",
    "paired-two-stage": "paired, two stages",
    "best": "k systems, one stage",
    "best-two-stage": "k systems, two stages",
    "spherical": "large k",
}


def systems(k: int, variances: str, sphericity: str) -> CorrelatedSystems:
    """The means lie far apart, the least favourable case: every interval can then miss."""
    sd = np.ones(k) if variances == "equal" else np.linspace(1, 1.5, k)
    if sphericity == "yes":
        # ψ_i + ψ_j, plus τ² on the diagonal: unequal variances, but equal ones for differences.
        psi = (sd**2 - 0.5) / 2
        covariance = psi[:, None] + psi + 0.5 * np.eye(k)
    else:
        covariance = np.outer(sd, sd) * 0.8 ** np.abs(np.subtract.outer(range(k), range(k)))
    return CorrelatedSystems(100.0 * np.arange(k), covariance)


def coverage(k: int, variances: str, sphericity: str, streams: Streams) -> Measurements:
    """One system is the last; a pair is the last and the first."""
    model, staged = (
        systems(k, variances, sphericity),
        {"half_width": HALF_WIDTH, "initial": INITIAL},
    )

    def one_stage(x: NDArray, best: str) -> Comparison:
        return estimators.compare_with_best(x[..., :INITIAL], best=best)

    procedures: dict[tuple[str, str], Callable[[NDArray], object]] = {
        ("mean", "none"): lambda x: estimators.two_stage_mean(x[:, -1], **staged),
        ("paired", "none"): lambda x: estimators.paired_interval(
            x[:, -1, :INITIAL], x[:, 0, :INITIAL]
        ),
        ("paired-two-stage", "none"): lambda x: estimators.two_stage_paired(
            x[:, [-1, 0]], **staged
        ),
    }
    for best in GOALS:
        procedures["best", best] = partial(one_stage, best=best)
        procedures["best-two-stage", best] = partial(estimators.two_stage_best, best=best, **staged)
        procedures["spherical", best] = partial(estimators.two_stage_spherical, best=best, **staged)
    truths = {best: model.differences_from_best(best) for best in GOALS}

    def truth(result: object) -> NDArray | float:
        # The first mean is 0, so the last mean is also the pair's difference.
        return truths[result.best] if isinstance(result, Comparison) else model.means[-1]

    for (name, best), scores in run_to_goal(model, streams, 32 * k, procedures, truth):
        cell = partial(
            key, "study", variances=variances, sphericity=sphericity, k=k, procedure=name, best=best
        )
        yield cell("coverage"), scores["coverage"]
        if name in ("best-two-stage", "spherical") and best == "max":
            yield cell("sample_size"), scores["sample_size"]


def example(best: str) -> Comparison:
    return estimators.compare_with_best(list(EXAMPLE.values()), best=best)


def exact() -> dict[Key, Exact]:
    # The paper reads t from its table, to two decimals.
    allowance = 0.005 * DIFFERENCES["FIFO-SPT"].std(ddof=1) / math.sqrt(10)
    upper = estimators.paired_interval(EXAMPLE["FIFO"], EXAMPLE["SPT"]).high
    numbers = {key("text", "upper", pair="FIFO-SPT"): Exact(upper, allowance)}
    for pair, d in DIFFERENCES.items():
        numbers[key(1, "mean_difference", pair=pair)] = Exact(d.mean())
        numbers[key(1, "sd_difference", pair=pair)] = Exact(d.std(ddof=1))
    for (best, table), (i, system) in product(GOALS.items(), enumerate(EXAMPLE)):
        result, cell = example(best), partial(key, table, best=best, system=system)
        numbers[cell("difference")] = Exact(result.estimate[i])
        numbers[cell("lower")] = Exact(result.low[i], allowance)
        numbers[cell("upper")] = Exact(result.high[i], allowance)
    for df, k in product(FREEDOMS, range(2, 8)):
        numbers[key(4, "t_quantile", df=df, k=k)] = Exact(one_sided_t(LEVEL, k, df))
    return numbers


def tables(cells: Cells) -> dict[str, Table]:
    data = EXAMPLE | DIFFERENCES
    rows = [[str(i + 1), *(f"{column[i]:.3f}" for column in data.values())] for i in range(10)]
    summaries = [
        [
            label,
            "",
            "",
            "",
            *(cells(1, f"{label}_difference", pair=pair).entry() for pair in DIFFERENCES),
        ]
        for label in ("mean", "sd")
    ]
    upper = ["upper end", "", "", "", cells("text", "upper", pair="FIFO-SPT").entry(), "", ""]
    laid_out = {
        "1": Table(
            "Three priority rules for material handling",
            ["run", *data],
            [*rows, *summaries, upper],
            note=MARKS,
        )
    }
    for best, number in GOALS.items():
        laid_out[str(number)] = Table(
            f"95% intervals for each mean minus the {'largest' if best == 'max' else 'smallest'} "
            "of the others",
            ["system", "difference", "lower", "upper"],
            [
                [name, *(c.entry(2) for c in cells.where(best=best, system=name))]
                for name in EXAMPLE
            ],
            note=MARKS,
        )
    laid_out["4"] = Table(
        "t(1 − 0.05 / (k − 1), ν)",
        ["ν", *(f"k = {k}" for k in range(2, 8))],
        [
            [str(df).replace("inf", "∞"), *(c.entry() for c in cells.where(df=df))]
            for df in FREEDOMS
        ],
        note=MARKS,
    )
    columns = [("mean", "2 stages"), ("paired", "1 stage"), ("paired", "2 stages")]
    columns += [
        *product(("k, 1 stage", "k, 2 stages", "large k"), GOALS),
        ("mean N", "k"),
        ("mean N", "large k"),
    ]
    laid_out["study"] = Table(
        "Coverage of the six procedures at nominal 95%",
        ["variances", "spherical", "k", *columns],
        [
            [variances, sphericity, str(k)]
            + [
                cell.entry(3 if statistic == "coverage" else 1)
                for statistic, name in [
                    *product(["coverage"], PROCEDURES),
                    ("sample_size", "best-two-stage"),
                    ("sample_size", "spherical"),
                ]
                for cell in cells.where(
                    statistic,
                    tables=["study"],
                    variances=variances,
                    sphericity=sphericity,
                    k=k,
                    procedure=name,
                )
            ]
            for (variances, sphericity), k in product(STRUCTURES, SYSTEMS)
        ],
        labels=3,
        note=f"Not in the paper. Normal systems with means far apart; a first stage of {INITIAL}, "
        f"a half-width of {HALF_WIDTH}. Without sphericity, systems i and j have correlation 0.8 "
        "to the power |i − j|.",
    )
    return laid_out


def conclusions(cells: Cells) -> list[Conclusion]:
    def keeps_level(claim: str, names: list[str], **factors: str) -> Conclusion:
        found = [c for name in names for c in cells.where("coverage", procedure=name, **factors)]
        short = cells.below(found, LEVEL)
        lowest = min(cell.value for cell in found)
        evidence = (
            f"{len(short)} of {len(found)} settings fall significantly short; the lowest is "
            f"{lowest:.3f}."
        )
        return Conclusion(claim, not short, evidence)

    bonferroni, pooled = (
        average(cells.where("sample_size", k=max(SYSTEMS), procedure=name))
        for name in ("best-two-stage", "spherical")
    )
    return [
        keeps_level("The first five procedures cover at least 95%.", list(PROCEDURES)[:5]),
        keeps_level(
            "Under sphericity, so does the large-k procedure.", ["spherical"], sphericity="yes"
        ),
        keeps_level(
            "The large-k procedure keeps 95% without sphericity too.",
            ["spherical"],
            sphericity="no",
        ),
        Conclusion(
            "With many systems, the large-k procedure needs fewer observations.",
            pooled < bonferroni,
            f"At k = {max(SYSTEMS)}, a mean of {pooled:.0f} against {bonferroni:.0f}.",
        ),
    ]


PAPER = Paper(
    "Matejcik",
    "Improvements and Extensions to Simulation Interval Procedures",
    [
        Experiment(
            f"k={k} {variances} {sphericity}",
            partial(coverage, k, variances, sphericity),
            2000,
            91_000,  # a standard error of 0.001 at a coverage of 0.9, and none is lower
            8 * k,
        )
        for (variances, sphericity), k in product(STRUCTURES, SYSTEMS)
    ],
    tables,
    conclusions,
    exact,
)
