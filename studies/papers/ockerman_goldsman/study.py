"""Ockerman and Goldsman: how a slight transient biases three estimators of σ²."""

import math
from functools import cache, partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ....estimators import Truncation, cut_by_test, mser, schruben_test, variance_ratio_test
from ....estimators.one_run.lp_norm import EXACT, bridge_norms, lp_constant, mean_norms
from ....estimators.series import Series
from ....presentation.tables import Table
from ....processes import AR1, MA1, Normal, Process, Step, WithTransient
from ....processes.base import paths
from ....processes.streams import Streams
from ..cells import MARKS, Cells, average
from ..design import Conclusion, Experiment, Measurements, Paper
from ..keys import Exact, Key, key
from ..printed import read_published

PROCESSES = {"step": Step(), "ar1": AR1(0.9), "ma1": MA1(-0.9)}
TITLES = {"step": "STEP", "ar1": "AR(1)", "ma1": "MA(1)"}
TABLES = {"step": 2, "ar1": 3, "ma1": 4}
LENGTHS = 64, 256, 1024, 4096, 16384
BATCHES = 4, 8, 16
ESTIMATORS = {"area": "area (1, 1)", "sup": "sup (p = ∞)", "bm": "batch means"}
NORMS = (1, 1), (math.inf, 0)

POWERS = 1, 2, 3, 5, 10, 80
CLOSED_FORMS = (1, 0), *EXACT
SIMULATED = [norm for norm in product(POWERS, (0, 1)) if norm not in CLOSED_FORMS]
GRID = 4096

RULE_LENGTH, RULE_BATCHES = 4096, 8
RULES = {
    "none": lambda x: Truncation(np.zeros(len(x), int), True),
    "schruben": partial(cut_by_test, test=schruben_test),
    **{
        f"f-{name}": partial(cut_by_test, test=partial(variance_ratio_test, statistic=name))
        for name in ("batch-means", "area", "both")
    },
    "mser-5": mser,
}


def unit_transient(n: int) -> NDArray:
    """The bias function, scaled so that k_n, its sample variance, is 1."""
    bias = WithTransient(Step(), height=1).bias(n)
    return bias / bias.std(ddof=1)


@cache
def fitted_size(process: str) -> float:
    """k_n, which the paper does not give, by least squares from its batch-means cells at n = 16384.

    A transient adds exactly m times the variance of its own batch means to that estimator's mean.
    """
    published, n = read_published("ockerman-goldsman"), max(LENGTHS)

    def printed(transient: str, b: int) -> float:
        return published[grid_key(process, transient, n, b, "bm")].value

    added = np.array([printed("yes", b) - printed("no", b) for b in BATCHES])
    per_unit = np.array(
        [n // b * unit_transient(n).reshape(b, -1).mean(1).var(ddof=1) for b in BATCHES]
    )
    return float(f"{(added * per_unit).sum() / (per_unit**2).sum():.3g}")


def transient(process: str, n: int) -> NDArray:
    return math.sqrt(fitted_size(process)) * unit_transient(n)


def grid_key(process: str, biased: str, n: int, b: int, estimator: str) -> Key:
    return key(
        TABLES[process],
        "mean_estimate",
        process=process,
        transient=biased,
        n=n,
        b=b,
        estimator=estimator,
    )


def estimates(x: NDArray, batch_counts: tuple[int, ...]) -> NDArray:
    """Shape (rows, batch counts, estimators). The counts must divide the largest of them."""
    series, most = Series.of(x, minimum=max(batch_counts), method="estimates"), max(batch_counts)
    out = np.empty((len(x), len(batch_counts), 3))
    out[..., :2] = mean_norms(series, batch_counts, NORMS) / [EXACT[norm][0] for norm in NORMS]
    finest = series.batch_means(most)
    for i, b in enumerate(batch_counts):
        out[:, i, 2] = (
            series.n // b * finest.reshape(len(x), b, -1).mean(axis=2).var(axis=1, ddof=1)
        )
    return out / series.frame[:, :1, None] ** 2


def variance_estimates(name: str, process: Process, n: int, streams: Streams) -> Measurements:
    bias, found = transient(name, n), {"no": [], "yes": []}
    for block in streams.blocks(n, 2**18):
        x = paths(process, block, n)
        found["no"].append(estimates(x, BATCHES))
        x += bias
        found["yes"].append(estimates(x, BATCHES))
    for biased, blocks in found.items():
        values = np.concatenate(blocks)
        for (i, b), (j, estimator) in product(enumerate(BATCHES), enumerate(ESTIMATORS)):
            yield grid_key(name, biased, n, b, estimator), values[:, i, j]


def constants(streams: Streams) -> Measurements:
    for block in streams.blocks(GRID):
        norms = bridge_norms(paths(Normal(), block, GRID), SIMULATED)
        for (p, k), values in zip(SIMULATED, norms.T, strict=True):
            yield key(1, "constant", p=p, k=k), values


def rule_then_estimator(name: str, streams: Streams) -> Measurements:
    """The paper's closing question: which test should come before which estimator?"""
    process = PROCESSES[name]
    for block in streams.blocks(RULE_LENGTH, 2**20):
        stationary = paths(process, block, RULE_LENGTH)
        runs = {"no": stationary, "yes": stationary + transient(name, RULE_LENGTH)}
        for (biased, x), (rule, truncate) in product(runs.items(), RULES.items()):
            cuts, ratios = truncate(x).cut, np.empty((len(x), 3))
            for cut in np.unique(cuts):
                ratios[cuts == cut] = estimates(x[cuts == cut, cut:], (RULE_BATCHES,))[:, 0]
            cell = partial(key, "tests", process=name, transient=biased, rule=rule)
            yield cell("share_deleted"), cuts / RULE_LENGTH
            for estimator, ratio in zip(
                ESTIMATORS, ratios.T / process.variance_parameter, strict=True
            ):
                yield cell("relative_estimate", estimator=estimator), ratio
                yield cell("relative_squared_error", estimator=estimator), (ratio - 1) ** 2


def exact() -> dict[Key, Exact]:
    return {key(1, "constant", p=p, k=k): Exact(lp_constant(p, k)) for p, k in CLOSED_FORMS} | {
        key("fit", "transient_size", process=name): Exact(fitted_size(name)) for name in PROCESSES
    }


def tables(cells: Cells) -> dict[str, Table]:
    rows = [[str(p), *(cells(1, "constant", p=p, k=k).entry() for k in (0, 1))] for p in POWERS]
    rows.append(["∞", cells(1, "constant", p="inf", k=0).entry(), ""])
    note = f"{MARKS} Exact at p = 1, p = ∞ and (2, 0); otherwise from bridges of {GRID} points."
    laid_out = {"1": Table("The constants c(p, k)", ["p", "k = 0", "k = 1"], rows, note=note)}
    for name, process in PROCESSES.items():
        laid_out[str(TABLES[name])] = Table(
            f"Mean estimate of σ² = {process.variance_parameter:.3g} for the {TITLES[name]} "
            "process",
            ["b", "estimator", "transient", *(f"n = {n}" for n in LENGTHS)],
            [
                [str(b), label, biased]
                + [
                    c.entry()
                    for c in cells.where(
                        tables=[TABLES[name]], transient=biased, b=b, estimator=estimator
                    )
                ]
                for b, (estimator, label), biased in product(
                    BATCHES, ESTIMATORS.items(), ("yes", "no")
                )
            ],
            labels=3,
            note=f"{MARKS} The transient's size, {fitted_size(name):.3g}, is fitted to the "
            "published batch-means cells at n = 16384.",
        )
    statistics = {"relative_estimate": "mean / σ²", "relative_squared_error": "MSE / σ⁴"}
    laid_out["tests"] = Table(
        f"A warm-up rule, then an estimator: n = {RULE_LENGTH}, b = {RULE_BATCHES}",
        [
            "process",
            "transient",
            "rule",
            "deleted",
            *product(statistics.values(), ("area", "sup", "BM")),
        ],
        [
            [TITLES[name], biased, rule]
            + [
                cell.entry(2)
                for statistic in ("share_deleted", *statistics)
                for cell in cells.where(
                    statistic, tables=["tests"], process=name, transient=biased, rule=rule
                )
            ]
            for name, biased, rule in product(PROCESSES, ("yes", "no"), RULES)
        ],
        labels=3,
        note="Not in the paper. A test at level 0.05 deletes a tenth of the run at a time, up to "
        "half. The f rules are Goldsman, Schruben and Swain's F tests.",
    )
    return laid_out


def conclusions(cells: Cells) -> list[Conclusion]:
    def value(name: str, biased: str, n: int, b: int, estimator: str) -> float:
        cell = cells(
            TABLES[name],
            "mean_estimate",
            process=name,
            transient=biased,
            n=n,
            b=b,
            estimator=estimator,
        )
        return cell.value / PROCESSES[name].variance_parameter

    def inflation(name: str, n: int, b: int, estimator: str) -> float:
        return value(name, "yes", n, b, estimator) - value(name, "no", n, b, estimator)

    def error(estimator: str) -> float:
        settings = list(product(PROCESSES, ["no"], LENGTHS, BATCHES))
        return sum(abs(math.log(value(*place, estimator))) for place in settings) / len(settings)

    def after(rule: str, estimator: str) -> float:
        return average(
            cells.where("relative_squared_error", transient="yes", rule=rule, estimator=estimator)
        )

    long_runs = list(product(PROCESSES, LENGTHS[2:], BATCHES))
    worst = sum(
        inflation(*p, "bm") > max(inflation(*p, "area"), inflation(*p, "sup")) for p in long_runs
    )
    best_rule = min(RULES, key=lambda rule: after(rule, "bm"))
    gains = {e: after("none", e) / min(after(rule, e) for rule in RULES) for e in ESTIMATORS}
    return [
        Conclusion(
            "A transient inflates batch means more than the Lp-norm estimators.",
            worst == len(long_runs),
            f"It does in {worst} of the {len(long_runs)} settings with n ≥ 1024.",
        ),
        Conclusion(
            "Without a transient, batch means is the least biased.",
            error("bm") < min(error("area"), error("sup")),
            "Mean absolute log ratio to σ²: "
            + ", ".join(f"{e} {error(e):.2f}" for e in ESTIMATORS)
            + ".",
        ),
        Conclusion(
            "Batch means has the most to gain from a bias test beforehand.",
            gains["bm"] == max(gains.values()),
            "The best rule divides the mean squared error by "
            + ", ".join(f"{gain:.1f} ({e})" for e, gain in gains.items())
            + f"; for batch means that rule is {best_rule}.",
        ),
    ]


PAPER = Paper(
    "Ockerman and Goldsman",
    "The Impact of Transients on Simulation Variance Estimators",
    [
        Experiment("constants", constants, 10_000, 100_000, 200),
        *(
            Experiment(
                f"{name} n={n}",
                partial(variance_estimates, name, process, n),
                10_000,
                100_000,
                1 + n / 250,
            )
            for (name, process), n in product(PROCESSES.items(), LENGTHS)
        ),
        *(
            Experiment(f"tests {name}", partial(rule_then_estimator, name), 1000, 10_000, 500)
            for name in PROCESSES
        ),
    ],
    tables,
    conclusions,
    exact,
)
