"""MacNair and Welch's Tables 1 to 3, and our studies of their goal-driven procedures."""

from itertools import product

from ....presentation.tables import Entry, Table
from ....processes import ClosedNetwork
from ..cells import MARKS, Cells
from .experiments import ACCURACIES, STARTS, TABLES, VARIATIONS, coverage_key
from .goals import CPU_TIMES, FITS, RUNS

_MULTIPLIERS = {
    "t": "the usual t multiplier",
    "edelman": "Edelman's multiplier",
    "modified-edelman": "the modified Edelman multiplier",
}
_GOALS = {
    "best": "the best",
    "best-2": "the best two",
    "ranking": "full ranking",
    "kn": "the best, by KN",
}


def tables(cells: Cells) -> dict[str, Table]:
    return {
        **{str(number): _coverage(cells, multiplier) for multiplier, number in TABLES.items()},
        "selection": _selection(cells),
        "fits": _fits(cells),
        "bias": _bias(cells),
    }


def _coverage(cells: Cells, multiplier: str) -> Table:
    note = MARKS
    if multiplier == "modified-edelman":
        note += " The published N₀ = 20 block is illegible in our scan."
    return Table(
        f"Coverage of sequential 95% intervals of relative half-width C, with "
        f"{_MULTIPLIERS[multiplier]}, from N₀ normal outputs on. "
        + cells.sampling(TABLES[multiplier]),
        ["N₀", "σ/μ", *(f"C = {accuracy}" for accuracy in ACCURACIES)],
        [
            [str(n0), str(cv)]
            + [cells[coverage_key(multiplier, n0, cv, c)].entry() for c in ACCURACIES]
            for n0 in STARTS[multiplier]
            for cv in VARIATIONS
        ],
        labels=2,
        note=note,
    )


def _selection(cells: Cells) -> Table:
    columns = {
        "share_right": "right",
        "share_best_kept": "best kept",
        "share_all_intervals_hold": "all intervals hold",
        "sample_size": "mean runs",
    }

    def entry(goal: str, statistic: str) -> Entry | str:
        found = cells.where(statistic, tables=["selection"], goal=goal)
        return found[0].entry(0 if statistic == "sample_size" else 2) if found else ""

    return Table(
        "Selection among the five models of MacNair and Welch's Table 4, at nominal 95% and "
        f"accuracy 0.1. {cells.sampling('selection')}",
        ["goal", *columns.values()],
        [[name, *(entry(goal, s) for s in columns)] for goal, name in _GOALS.items()],
        note="Not in the paper. Right means that exactly the best are left, or that the "
        "estimates end in the true order. KN has an indifference zone of 0.5.",
    )


def _fits(cells: Cells) -> Table:
    return Table(
        "How often the nominal 95% curve and surface cover the exact response time. "
        + cells.sampling("fits"),
        [
            "goal",
            "runs",
            ("covered", "proportion of grid"),
            ("covered", "whole grid"),
            "smooth fit",
            "mean runs",
        ],
        [
            [goal, run, *(c.entry(0 if c.key.statistic == "sample_size" else 2) for c in found)]
            for goal, run in product(FITS, RUNS)
            if (found := cells.where(tables=["fits"], goal=goal, run=run))
        ],
        labels=2,
        note="Not in the paper. Its runs drop 100 responses and keep 400; the longer ones "
        "drop 1,000.",
    )


def _bias(cells: Cells) -> Table:
    return Table(
        "Bias of one run's mean response time, as a proportion of the exact one, with think time "
        f"9. {cells.sampling('bias')}",
        ["cpu time", "exact", ("relative bias", "paper's runs"), ("relative bias", "longer runs")],
        [
            [f"{cpu:.3f}", f"{ClosedNetwork.central_server(cpu=cpu).mean:.5f}"]
            + [cell.entry() for cell in cells.where(tables=["bias"], cpu=cpu)]
            for cpu in CPU_TIMES
        ],
        note="Not in the paper. The exact values are from mean value analysis.",
    )
