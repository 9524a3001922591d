"""Law's Tables 1 to 10, and the numbers in his text."""

from itertools import product

from ....presentation.tables import Entry, Table
from ..cells import MARKS, Cell, Cells
from .experiments import (
    ABSOLUTE,
    ABSOLUTE_TABLES,
    FIXED_TABLES,
    MODELS,
    PRECISIONS,
    RELATIVE,
    RELATIVE_TABLES,
    SIZES,
    absolute_key,
    fixed_key,
    relative_key,
)

_NAMES = {"mm1": "M/M/1 queue", "inventory": "(s, S) inventory", "reliability": "reliability"}
_OUTPUTS = {
    "mm1": "the average delay of the first 25 customers of the M/M/1 queue with ρ = 0.9",
    "inventory": "the average cost of the first 12 periods of the (s, S) inventory system",
    "reliability": "the time to failure of the reliability model",
}
_PROCEDURES = {
    "relative": "Procedure 1",
    "nadas": "Procedure 2 (Nadas)",
    "chow-robbins": "Chow–Robbins",
    "dudewicz": "Dudewicz",
}
_FINAL_SIZE = "N is the final sample size."
_STATISTICS = {"sample_size": "mean N", "coverage": "coverage", "half_width": "half-width"}


def tables(cells: Cells) -> dict[str, Table]:
    return {
        **{str(number): _fixed(cells, model) for model, number in FIXED_TABLES.items()},
        "4": _shape(cells),
        **{str(number): _relative(cells, model, 5) for model, number in RELATIVE_TABLES.items()},
        **{str(number): _absolute(cells, model) for model, number in ABSOLUTE_TABLES.items()},
        "text": _relative(cells, "mm1", 2),
        "truths": _truths(cells),
    }


def _entry(cell: Cell) -> Entry:
    return cell.entry(1 if cell.key.statistic == "sample_size" else 3)


def _fixed(cells: Cells, model: str) -> Table:
    statistics = {"coverage": "coverage", "relative_half_width": "half-width / estimate"}
    return Table(
        f"Nominal 90% intervals from n replications, for {_OUTPUTS[model]}. "
        + cells.sampling(FIXED_TABLES[model]),
        ["n", *statistics.values()],
        [[str(n), *(cells[fixed_key(s, model, n)].entry() for s in statistics)] for n in SIZES],
        note=MARKS,
    )


def _relative(cells: Cells, model: str, n0: int) -> Table:
    columns = list(product(RELATIVE, _STATISTICS))
    rows = [
        [str(gamma), *(_entry(cells[relative_key(s, model, p, n0, gamma)]) for p, s in columns)]
        for gamma in PRECISIONS[model]
    ]
    table = relative_key("", model, "", n0, 0).table
    return Table(
        f"Nominal 90% intervals of relative half-width γ, starting from n₀ = {n0}, for "
        f"{_OUTPUTS[model]}. {_FINAL_SIZE} {cells.sampling(table, model=model, n0=n0)}",
        ["γ", *((_PROCEDURES[procedure], _STATISTICS[s]) for procedure, s in columns)],
        rows,
        note=MARKS,
    )


def _absolute(cells: Cells, model: str) -> Table:
    rows = []
    for gamma, (name, _, n0) in product(PRECISIONS[model], ABSOLUTE):
        size = cells[absolute_key("sample_size", model, name, n0, gamma)]
        coverage = cells[absolute_key("coverage", model, name, n0, gamma)]
        c = size.key.factors["c"]
        rows.append([c, _PROCEDURES[name], str(n0), _entry(size), _entry(coverage)])
    return Table(
        f"Nominal 90% intervals of half-width c, starting from n₀, for {_OUTPUTS[model]}. "
        f"{_FINAL_SIZE} {cells.sampling(ABSOLUTE_TABLES[model])}",
        ["c", "procedure", "n₀", "mean N", "coverage"],
        rows,
        labels=2,
        note=MARKS,
    )


def _shape(cells: Cells) -> Table:
    views = {
        "sample": "{}",
        "proportion below": "{}_share_below_published",
        "population": "population_{}",
    }
    columns = list(product(("skewness", "kurtosis"), views))
    statistics = [views[view].format(statistic) for statistic, view in columns]
    return Table(
        "Skewness and kurtosis of the three models' outputs; a normal distribution has 0 and 3. "
        "“Sample” is the mean over many samples of 1,000 outputs. " + cells.sampling(4),
        ["model", *columns],
        [
            [name, *(cells(4, statistic, model=model).entry(2) for statistic in statistics)]
            for model, name in _NAMES.items()
        ],
        note="The value in the paper's single sample is in square brackets. “Proportion below” is "
        "the proportion of our samples that lie below it.",
    )


def _truths(cells: Cells) -> Table:
    rows = [[_NAMES[model], cells("text", "true_mean", model=model).entry()] for model in MODELS]
    return Table("The exact means of the three outputs.", ["model", "mean"], rows, note=MARKS)
