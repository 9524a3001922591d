"""Matejcik's Tables 1 to 4, and our study of coverage."""

from itertools import product

from ....presentation.tables import Entry, Table
from ..cells import MARKS, Cells, sampling
from .experiments import (
    BONFERRONI,
    DEGREES_OF_FREEDOM,
    DIFFERENCES,
    EXAMPLE,
    EXTREMES,
    GOALS,
    HALF_WIDTH,
    INITIAL,
    LARGE_K,
    SETTINGS,
    SPHERICITY,
    STRUCTURES,
    SYSTEMS,
    Procedure,
    Setting,
    study_key,
)

_COVERAGES = {
    Procedure("mean"): ("mean", "2 stages"),
    Procedure("paired"): ("paired", "1 stage"),
    Procedure("paired-two-stage"): ("paired", "2 stages"),
    **{Procedure("best", best): ("k, 1 stage", best) for best in GOALS},
    **{Procedure("best-two-stage", best): ("k, 2 stages", best) for best in GOALS},
    **{Procedure("spherical", best): ("large k", best) for best in GOALS},
}
_SIZES = {BONFERRONI: "k, 2 stages", LARGE_K: "large k"}


def tables(cells: Cells) -> dict[str, Table]:
    return {
        "1": _data(cells),
        **{str(number): _comparison(cells, best) for best, number in GOALS.items()},
        "4": _quantiles(cells),
        "study": _study(cells),
        "sizes": _sizes(cells),
    }


def _data(cells: Cells) -> Table:
    data = EXAMPLE | DIFFERENCES
    blank = [""] * len(EXAMPLE)
    runs = [[str(i + 1), *(f"{column[i]:.3f}" for column in data.values())] for i in range(10)]
    summaries = [
        [name, *blank, *(cells(1, f"{name}_difference", pair=pair).entry() for pair in DIFFERENCES)]
        for name in ("mean", "sd")
    ]
    upper = ["upper end, 95%", *blank, cells("text", "upper", pair="FIFO-SPT").entry(), "", ""]
    return Table(
        "Ten replications of three priority rules for material handling, and their differences.",
        ["run", *(name.replace("-", " − ") for name in data)],
        [*runs, *summaries, upper],
        note=MARKS,
    )


def _comparison(cells: Cells, best: str) -> Table:
    return Table(
        f"Simultaneous 95% intervals for each mean minus the {EXTREMES[best]} of the others, from "
        "the ten replications.",
        ["system", "difference", "lower", "upper"],
        [[name, *(c.entry(2) for c in cells.where(best=best, system=name))] for name in EXAMPLE],
        note=MARKS,
    )


def _quantiles(cells: Cells) -> Table:
    return Table(
        "The t quantile at 1 − 0.05/(k − 1) with ν degrees of freedom, for 95% intervals among k "
        "systems.",
        ["ν", *(f"k = {k}" for k in range(2, 8))],
        [
            [str(df).replace("inf", "∞"), *(cell.entry() for cell in cells.where(df=df))]
            for df in DEGREES_OF_FREEDOM
        ],
        note=MARKS,
    )


def _study(cells: Cells) -> Table:
    return Table(
        "Coverage of Matejcik's six procedures at nominal 95%. "
        + sampling(cells.where("coverage")),
        ["variances", "spherical", "k", *_COVERAGES.values()],
        [
            [
                *map(str, setting),
                *(cells[study_key("coverage", setting, each)].entry() for each in _COVERAGES),
            ]
            for setting in SETTINGS
        ],
        labels=3,
        note=f"Not in the paper. Normal systems with means far apart; a first stage of {INITIAL}, "
        f"a half-width of {HALF_WIDTH}. Without sphericity, systems i and j have correlation 0.8 "
        "to the power |i − j|.",
    )


def _sizes(cells: Cells) -> Table:
    columns = list(product(STRUCTURES, _SIZES))
    headings = [
        (f"{variances} variances", SPHERICITY[sphericity], _SIZES[procedure])
        for (variances, sphericity), procedure in columns
    ]

    def row(k: int) -> list[Entry]:
        keys = (
            study_key("sample_size", Setting(*each, k), procedure) for each, procedure in columns
        )
        return [Entry(str(k)), *(cells[key].entry(1) for key in keys)]

    return Table(
        "Mean sample size of the two-stage 95% procedures that seek the largest of k means. "
        + sampling(cells.where("sample_size")),
        ["k", *headings],
        list(map(row, SYSTEMS)),
        note="Not in the paper. The systems are those of the study of coverage.",
    )
