"""Ockerman and Goldsman's Tables 1 to 4, and our study of warm-up rules."""

from itertools import product

from ....presentation.tables import Table
from ..cells import MARKS, Cells
from .experiments import (
    BATCHES,
    ESTIMATORS,
    GRID,
    LENGTHS,
    POWERS,
    PROCESSES,
    RULE_BATCHES,
    RULE_LENGTH,
    TABLES,
    TITLES,
    fitted_size,
    grid_key,
    rule_key,
)

_RULES = {
    "none": "none",
    "schruben": "Schruben",
    "f-batch-means": "F, batch means",
    "f-area": "F, area",
    "f-both": "F, both",
    "mser-5": "MSER-5",
}


def tables(cells: Cells) -> dict[str, Table]:
    return {
        "1": _constants(cells),
        **{str(number): _estimates(cells, name) for name, number in TABLES.items()},
        "tests": _rules(cells),
    }


def _constants(cells: Cells) -> Table:
    rows = [[str(p), *(cells(1, "constant", p=p, k=k).entry() for k in (0, 1))] for p in POWERS]
    rows.append(["∞", cells(1, "constant", p="inf", k=0).entry(), ""])
    return Table(
        f"The constants c(p, k) of the Lₚ-norm estimators. They are exact at p = 1, p = ∞ and "
        f"(2, 0), and otherwise from bridges of {GRID} points. {cells.sampling(1)}",
        ["p", "k = 0", "k = 1"],
        rows,
        note=MARKS,
    )


def _estimates(cells: Cells, name: str) -> Table:
    return Table(
        f"Mean estimate of σ² = {PROCESSES[name].variance_parameter:.3g} from a run of n "
        f"observations of the {TITLES[name]} process, divided into b batches of n/b. The "
        f"transient's size, {fitted_size(name):.3g}, is fitted to the published batch-means cells "
        f"at n = 16384. {cells.sampling(TABLES[name])}",
        ["b", "estimator", "transient", *(f"n = {n}" for n in LENGTHS)],
        [
            [str(b), label, biased]
            + [cells[grid_key(name, biased, n, b, estimator)].entry() for n in LENGTHS]
            for b, (estimator, label), biased in product(BATCHES, ESTIMATORS.items(), ("yes", "no"))
        ],
        labels=3,
        note=MARKS,
    )


def _rules(cells: Cells) -> Table:
    statistics = {"relative_estimate": "mean / σ²", "relative_squared_error": "MSE / σ⁴"}
    columns = list(product(statistics, ESTIMATORS))
    rows = []
    for name, biased, rule in product(PROCESSES, ("yes", "no"), _RULES):
        keys = [rule_key("share_deleted", name, biased, rule)]
        keys += [rule_key(s, name, biased, rule, estimator=estimator) for s, estimator in columns]
        rows.append([TITLES[name], biased, _RULES[rule], *(cells[key].entry(2) for key in keys)])
    return Table(
        f"A warm-up rule on a run of n = {RULE_LENGTH} observations, then an estimator of σ² from "
        f"b = {RULE_BATCHES} batches of the rest. A test at level 0.05 deletes a tenth of the run "
        f"at a time, up to half. {cells.sampling('tests')}",
        [
            "process",
            "transient",
            "rule",
            "proportion deleted",
            *((statistics[statistic], ESTIMATORS[estimator]) for statistic, estimator in columns),
        ],
        rows,
        labels=3,
        note="Not in the paper. Schruben's test is in its asymptotic form, with no correction of "
        "its size. The F tests are Goldsman, Schruben and Swain's.",
    )
