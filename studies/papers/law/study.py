"""Law (1978): fixed-size, relative-width and absolute-width 90% intervals on three models."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ....estimators import chow_robbins, dudewicz, nadas, relative_width, t_interval
from ....estimators.interval import Interval
from ....presentation.tables import Entry, Table
from ....processes import MM1, Inventory, Process, Reliability
from ....processes.base import paths
from ....processes.streams import Streams
from ..cells import MARKS, Cell, Cells, average, percentile_of
from ..design import PRECISE_COVERAGE, Conclusion, Experiment, Measurements, Paper, run_to_goal
from ..keys import Exact, Key, key
from ..printed import read_published

LEVEL = 0.9
MODELS = {
    "mm1": MM1(0.9).terminating(25),
    "inventory": Inventory().terminating(12),
    "reliability": Reliability(),
}
TITLES = {
    "mm1": "M/M/1 queue, ρ = 0.9, average delay of the first 25 customers",
    "inventory": "(s, S) inventory system, average cost of the first 12 periods",
    "reliability": "reliability model, time to failure",
}
SIZES = 5, 10, 20, 40
PRECISIONS = dict.fromkeys(MODELS, (0.2, 0.1, 0.05)) | {
    "inventory": (0.2, 0.1, 0.05, 0.025, 0.0125, 0.00625)
}
RELATIVE = {"relative": relative_width, "nadas": nadas}
ABSOLUTE = [("chow-robbins", chow_robbins, 5), *(("dudewicz", dudewicz, n0) for n0 in (15, 30, 60))]
FIRST_LENGTH = {"mm1": 900, "inventory": 300, "reliability": 5000}


def table_number(first: int, model: str) -> int:
    return first + list(MODELS).index(model)


def width_label(model: str, precision: float) -> str:
    return f"{precision * MODELS[model].mean:.{2 if model == 'inventory' else 3}f}"


def fixed_size(model: str, process: Process, streams: Streams) -> Measurements:
    x, truth = paths(process, streams, max(SIZES)), MODELS[model].mean
    for n in SIZES:
        interval, cell = (
            t_interval(x[:, :n], level=LEVEL),
            partial(key, table_number(1, model), model=model, n=n),
        )
        yield cell("coverage"), interval.covers(truth)
        yield cell("relative_half_width"), interval.half_width / interval.estimate


def shape(model: str, streams: Streams) -> Measurements:
    """Table 4 is one sample of 1,000 outputs, so it is placed among many such samples."""
    published = read_published("law")
    for block in streams.blocks(1000):
        x = paths(MODELS[model], block, 1000)
        x -= x.mean(axis=1, keepdims=True)
        squares = x * x
        second, third, fourth = (power.mean(axis=1) for power in (squares, squares * x, squares**2))
        for statistic, values in (
            ("skewness", third / second**1.5),
            ("kurtosis", fourth / second**2),
        ):
            cell = key(4, statistic, model=model)
            yield cell, values
            yield percentile_of(cell), values <= published[cell].value


def population_shape(model: str, streams: Streams) -> Measurements:
    """A replication is a sample of 100,000, large enough for its bias to be negligible."""
    for block in streams.blocks(100_000):
        x = paths(MODELS[model], block, 100_000) - MODELS[model].mean
        x /= np.sqrt((x * x).mean(axis=1, keepdims=True))
        yield key(4, "population_skewness", model=model), (x * x * x).mean(axis=1)
        yield key(4, "population_kurtosis", model=model), ((x * x) ** 2).mean(axis=1)


def stopping_rules(model: str, process: Process, streams: Streams) -> Measurements:
    truth = MODELS[model].mean
    procedures: dict[Key, Callable[[NDArray], Interval]] = {}
    for gamma in PRECISIONS[model]:
        for name, procedure in RELATIVE.items():
            for table, n0 in (table_number(5, model), 5), ("text", 2):
                cell = key(table, "", model=model, procedure=name, n0=n0, gamma=gamma)
                procedures[cell] = partial(procedure, precision=gamma, initial=n0, level=LEVEL)
        for name, procedure, n0 in ABSOLUTE:
            cell = key(
                table_number(8, model),
                "",
                model=model,
                procedure=name,
                n0=n0,
                c=width_label(model, gamma),
            )
            procedures[cell] = partial(procedure, half_width=gamma * truth, initial=n0, level=LEVEL)
    for cell, scores in run_to_goal(
        process, streams, FIRST_LENGTH[model], procedures, lambda _: truth
    ):
        for statistic, values in scores.items():
            if statistic != "half_width" or "gamma" in cell.cell:
                yield cell._replace(statistic=statistic), values


def exact() -> dict[Key, Exact]:
    m1, m2, m3, m4 = (Reliability().moment(order) for order in (1, 2, 3, 4))
    variance = m2 - m1**2
    skewness = (m3 - 3 * m1 * m2 + 2 * m1**3) / variance**1.5
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / variance**2
    return {key("text", "true_mean", model=name): Exact(p.mean) for name, p in MODELS.items()} | {
        key(4, "population_skewness", model="reliability"): Exact(skewness),
        key(4, "population_kurtosis", model="reliability"): Exact(kurtosis),
    }


def tables(cells: Cells) -> dict[str, Table]:
    laid_out = {}
    for model, title in TITLES.items():
        number = table_number(1, model)
        laid_out[str(number)] = Table(
            f"Fixed sample size: {title}",
            ["n", "coverage", "half-width / mean"],
            [
                [str(n), *(cell.entry() for cell in cells.where(tables=[number], n=n))]
                for n in SIZES
            ],
            note=MARKS,
        )
    laid_out["4"] = _shape_table(cells)
    for model, title in TITLES.items():
        number = table_number(5, model)
        laid_out[str(number)] = _relative_table(cells, number, model, f"Relative width: {title}")
    for model, title in TITLES.items():
        number = table_number(8, model)
        rows = [
            [
                c,
                name.title(),
                str(n0),
                *map(_entry, _in_order(cells.where(tables=[number], c=c, n0=n0))),
            ]
            for c in (width_label(model, gamma) for gamma in PRECISIONS[model])
            for name, _, n0 in ABSOLUTE
        ]
        columns = ["c", "procedure", "n₀", "mean N", "coverage"]
        laid_out[str(number)] = Table(f"Absolute width: {title}", columns, rows, 3, MARKS)
    laid_out["text"] = _relative_table(
        cells, "text", "mm1", f"Relative width from n₀ = 2: {TITLES['mm1']}"
    )
    means = [[TITLES[model], cells("text", "true_mean", model=model).entry()] for model in MODELS]
    return laid_out | {"truths": Table("The exact means", ["model", "mean"], means, note=MARKS)}


def _in_order(cells: list[Cell]) -> list[Cell]:
    return sorted(
        cells, key=lambda c: ["sample_size", "coverage", "half_width"].index(c.key.statistic)
    )


def _entry(cell: Cell) -> Entry:
    return cell.entry(1 if cell.key.statistic == "sample_size" else 3)


def _relative_table(cells: Cells, number: int | str, model: str, caption: str) -> Table:
    groups = "Procedure 1", "Procedure 2 (Nadas)"
    columns = [(group, name) for group in groups for name in ("mean N", "coverage", "half-width")]
    rows = [
        [str(gamma)]
        + [
            _entry(cell)
            for name in RELATIVE
            for cell in _in_order(
                cells.where(tables=[number], model=model, procedure=name, gamma=gamma)
            )
        ]
        for gamma in PRECISIONS[model]
    ]
    return Table(caption, ["γ", *columns], rows, note=MARKS)


def _shape_table(cells: Cells) -> Table:
    views = {
        "sample": "{}",
        "share below": "{}_share_below_published",
        "population": "population_{}",
    }
    columns = [(statistic, view) for statistic in ("skewness", "kurtosis") for view in views]
    rows = [
        [
            model,
            *(
                cells(4, views[view].format(statistic), model=model).entry(2)
                for statistic, view in columns
            ),
        ]
        for model in MODELS
    ]
    note = (
        "Sample: the mean over many samples of 1,000 outputs, with the paper's single sample in "
        "brackets. Share below: how many of ours lie below the paper's. A normal has 0 and 3."
    )
    return Table(
        "Skewness and kurtosis of the three models' outputs", ["model", *columns], rows, note=note
    )


def conclusions(cells: Cells) -> list[Conclusion]:
    def mean(statistic: str, tables: list[object], **factors: object) -> float:
        return average(cells.where(statistic, tables=tables, **factors))

    queue, inventory, reliability = (mean("coverage", [table]) for table in (1, 2, 3))
    first, second = (mean("coverage", [5, 6, 7], procedure=name) for name in RELATIVE)
    early_first, early_second = (mean("coverage", ["text"], procedure=name) for name in RELATIVE)
    names = "chow-robbins", "dudewicz"
    sequential_n, staged_n = (mean("sample_size", [8, 9, 10], procedure=name) for name in names)
    sequential, staged = (mean("coverage", [10], procedure=name) for name in names)
    return [
        Conclusion(
            "At a fixed sample size, the far-from-normal reliability model loses most coverage.",
            reliability < min(queue, inventory),
            f"Mean coverage {queue:.3f} (queue), {inventory:.3f} (inventory), "
            f"{reliability:.3f} (reliability).",
        ),
        Conclusion(
            "Nadas's procedure covers better than Procedure 1.",
            second > first,
            f"Mean coverage {second:.3f} against {first:.3f}.",
        ),
        Conclusion(
            "Starting from 2 observations harms Procedure 1 more than Nadas's.",
            first - early_first > max(0, second - early_second),
            f"Mean coverage falls by {first - early_first:.3f} and by {second - early_second:.3f}.",
        ),
        Conclusion(
            "Chow and Robbins need fewer observations than Dudewicz.",
            sequential_n < staged_n,
            f"Mean sample size {sequential_n:.0f} against {staged_n:.0f}.",
        ),
        Conclusion(
            "Chow and Robbins's coverage suffers less from non-normal output.",
            sequential > staged,
            f"On the reliability model, {sequential:.3f} against {staged:.3f}.",
        ),
    ]


PAPER = Paper(
    "Law",
    "Statistical Analysis of the Output Data from Terminating Simulations",
    [
        *(
            Experiment(f"fixed {m}", partial(fixed_size, m, p), 500, PRECISE_COVERAGE, 3)
            for m, p in MODELS.items()
        ),
        *(Experiment(f"shape {m}", partial(shape, m), 2000, 20_000, 40) for m in MODELS),
        *(
            Experiment(f"population {m}", partial(population_shape, m), 32, 320, 4000)
            for m in ("mm1", "inventory")
        ),
        *(
            Experiment(f"stopping {m}", partial(stopping_rules, m, p), 500, PRECISE_COVERAGE, cost)
            for (m, p), cost in zip(MODELS.items(), (120, 60, 500), strict=True)
        ),
    ],
    tables,
    conclusions,
    exact,
)
