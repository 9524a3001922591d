"""MacNair and Welch: sequential 95% intervals of a given relative width, on normal outputs."""

from functools import partial
from itertools import product

from ....estimators import relative_width
from ....presentation.tables import Table
from ....processes import Normal
from ....processes.streams import Streams
from ..cells import MARKS, Cells, average
from ..design import PRECISE_COVERAGE, Conclusion, Experiment, Measurements, Paper, run_to_goal
from ..keys import key
from . import goals

LEVEL = 0.95
VARIATIONS = 0.5, 0.3, 0.1
ACCURACIES = 0.2, 0.1, 0.05, 0.025
TABLES = {1: ("t", (2, 10, 20)), 2: ("edelman", (10, 20)), 3: ("modified-edelman", (10, 20))}
TITLES = {
    1: "the usual t multiplier",
    2: "Edelman's multiplier",
    3: "the modified Edelman multiplier",
}


def coverage(cv: float, streams: Streams) -> Measurements:
    procedures = {
        key(table, "coverage", multiplier=multiplier, n0=n0, cv=cv, accuracy=accuracy): partial(
            relative_width, precision=accuracy, initial=n0, multiplier=multiplier, level=LEVEL
        )
        for table, (multiplier, starts) in TABLES.items()
        for n0 in starts
        for accuracy in ACCURACIES
    }
    length = round(7500 * cv**2) + 50
    for cell, scores in run_to_goal(
        Normal(mu=1, sigma=cv), streams, length, procedures, lambda _: 1
    ):
        yield cell, scores["coverage"]


def tables(cells: Cells) -> dict[str, Table]:
    return {
        str(table): Table(
            f"Coverage of sequential 95% intervals with {TITLES[table]}",
            ["N₀", "σ/μ", *(f"C = {accuracy}" for accuracy in ACCURACIES)],
            [
                [str(n0), str(cv), *(c.entry() for c in cells.where(tables=[table], n0=n0, cv=cv))]
                for n0, cv in product(starts, VARIATIONS)
            ],
            labels=2,
            note=MARKS
            + (" The published N₀ = 20 block is illegible in our scan." if table == 3 else ""),
        )
        for table, (_, starts) in TABLES.items()
    } | goals.tables(cells)


def conclusions(cells: Cells) -> list[Conclusion]:
    at_once, delayed = (cells.where(tables=[1], n0=n0) for n0 in (2, 10))
    modified = cells.where(tables=[3], n0=10)
    short = cells.below(modified, LEVEL)
    wide = cells(2, "coverage", multiplier="edelman", n0=10, cv=0.1, accuracy=0.2)
    right = cells("selection", "share_right", goal="best").value
    return [
        Conclusion(
            "Stopping from the second observation on covers too little.",
            bool(cells.below(at_once, LEVEL)),
            f"Mean coverage {average(at_once):.3f}; the lowest is "
            f"{min(c.value for c in at_once):.3f}.",
        ),
        Conclusion(
            "Waiting for 10 observations recovers most of the loss.",
            LEVEL - average(delayed) < (LEVEL - average(at_once)) / 2,
            f"Mean coverage {average(delayed):.3f}.",
        ),
        Conclusion(
            "Edelman's multiplier covers too much when the first look already stops.",
            wide.value - 2 * wide.se > LEVEL,
            f"{wide.value:.3f} at σ/μ = 0.1, C = 0.2.",
        ),
        Conclusion(
            "The modified multiplier from 10 observations covers correctly throughout.",
            not short,
            f"{len(short)} of {len(modified)} settings fall significantly short; coverage runs "
            f"from {min(c.value for c in modified):.3f} to {max(c.value for c in modified):.3f}.",
        ),
        Conclusion(
            "Bonferroni intervals find the best of the five models at least 95% of the time.",
            right >= LEVEL,
            f"The best alone was left in {right:.3f} of the experiments.",
        ),
    ]


PAPER = Paper(
    "MacNair and Welch",
    "Toward a Higher Level, Output Analysis Interface",
    [
        *(
            Experiment(f"cv={cv}", partial(coverage, cv), 400, PRECISE_COVERAGE, 10 + 250 * cv**2)
            for cv in VARIATIONS
        ),
        *goals.EXPERIMENTS,
    ],
    tables,
    conclusions,
)
