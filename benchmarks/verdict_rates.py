"""How often `reproduce` flags a true table, and a falsified one.

    python benchmarks/verdict_rates.py [TABLES]

Each table is a run of the paper at a seed of its own, printed to three significant digits.
"""

import sys
from dataclasses import replace

import pandas as pd
from joblib import Parallel, delayed

import simcover
from simcover.estimators import batch_means_variance
from simcover.presentation.tables import Table
from simcover.processes import AR1, MM1, Normal
from simcover.studies.benchmarking import Scenario

SCENARIOS = {"AR(1)": Scenario(AR1(0.7), 400), "M/M/1": Scenario(MM1(0.8), 400)}
INTERVALS = simcover.Paper(
    title="intervals",
    scenarios=SCENARIOS,
    methods={"BM": "batch_means(batches=10)", "OBM": "overlapping_batch_means", "G": "geyer"},
)
VARIANCES = replace(
    INTERVALS, methods={"BM": batch_means_variance, "OBM": "overlapping_batch_means"}
)
SEQUENTIAL = simcover.Paper(
    title="sequential",
    scenarios={
        f"{precision}": Scenario(
            Normal(mu=1, sigma=0.5), 5000, precision=precision, independent=True
        )
        for precision in (0.1, 0.2)
    },
    methods={"t": "relative_width", "Nadas": "nadas"},
)
STUDIES = {
    "coverage and misses": replace(INTERVALS, measures=["coverage", "miss_below", "miss_above"]),
    "half-width and its spread": replace(INTERVALS, measures=["half_width", "half_width_sd"]),
    "relative width and score": replace(
        INTERVALS, measures=["relative_half_width", "relative_score"]
    ),
    "bias and mse of a mean": replace(INTERVALS, measures=["bias", "mse"]),
    "bias and variance of σ²": replace(VARIANCES, measures=["relative_bias", "relative_variance"]),
    "sequential coverage and size": replace(SEQUENTIAL, measures=["coverage", "sample_size"]),
}
REPLICATIONS = 200  # few, since the approximations are then at their worst
FALSIFIED_BY = 3, 5  # standard errors of the difference


def printed(cells: pd.DataFrame) -> pd.DataFrame:
    names = cells["cell"].str.extract("scenario=(?P<scenario>.*);method=(?P<method>.*)")
    return names.assign(measure=cells["statistic"], value=cells["value"].map("{:#.3g}".format))


def flagged(paper: simcover.Paper, number: int) -> list[bool]:
    """Whether any number of a true table differs, in two checks; then whether a false one does."""
    theirs = simcover.reproduce(paper, seed=2 * number, cores=1).cells

    def differs(cells: pd.DataFrame) -> pd.Series:
        checked = replace(paper, published=printed(cells))
        return (
            simcover.reproduce(checked, seed=2 * number + 1, cores=1).cells["verdict"] == "differs"
        )

    errors = theirs["se"].map("{:#.2g}".format)
    with_errors = replace(paper, published=printed(theirs).assign(se=errors))
    precise = simcover.reproduce(with_errors, seed=2 * number + 1, size="precise", cores=1)
    found = [differs(theirs).any(), (precise.cells["verdict"] == "differs").any()]
    for shift in FALSIFIED_BY:
        falsified = theirs.copy()
        falsified.loc[0, "value"] -= shift * 2**0.5 * theirs.loc[0, "se"]
        found.append(differs(falsified)[0])
    return found


def main(tables: int) -> None:
    rows = []
    for name, paper in STUDIES.items():
        sized = replace(paper, replications=REPLICATIONS)
        found = Parallel(-1)(delayed(flagged)(sized, number) for number in range(tables))
        rows.append([name, *(f"{rate:.3f}" for rate in pd.DataFrame(found).mean())])
        print(*rows[-1], file=sys.stderr, flush=True)
    powers = [f"power at {shift}" for shift in FALSIFIED_BY]
    columns = ["measures", "false alarms", "with errors, at size precise", *powers]
    print(Table(f"Proportions of {tables} tables", columns, rows).markdown())


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
