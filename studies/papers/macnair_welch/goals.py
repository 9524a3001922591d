"""How often MacNair and Welch's goal-driven procedures are right; the paper runs each once."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ....exploration import Explorer, Snapshot, fit_response, select, select_kn
from ....exploration.built_in import FIVE_MODELS
from ....presentation.tables import Table
from ....processes import ClosedNetwork
from ....processes.base import paths
from ....processes.streams import Streams
from ..cells import Cells
from ..design import Experiment, Measurements
from ..keys import key

ALTERNATIVES = [{"model": number} for number in FIVE_MODELS]
TRUE_ORDER = sorted(range(5), key=lambda i: FIVE_MODELS[i + 1][0])
SELECTIONS = {
    "best": partial(select, top=1, precision=0.1, growth=0),
    "best-2": partial(select, top=2, precision=0.1),
    "ranking": partial(select, top=None, precision=0.1),
    "kn": partial(select_kn, indifference=0.5),
}
FITS = {
    "curve": partial(fit_response, region={"cpu": (0.005, 0.025)}, resolution=8, precision=0.1),
    "surface": partial(
        fit_response, region={"think": (3, 15), "cpu": (0.005, 0.025)}, resolution=4, precision=0.05
    ),
}
# The paper's runs, and runs that keep as many responses after a longer warm-up.
RUNS = {"paper": {"responses": 500, "discard": 100}, "longer": {"responses": 1400, "discard": 1000}}
CPU_TIMES = 0.005, 0.015, 0.02, 0.025


def explorers(model: str, streams: Streams) -> Iterator[Explorer]:
    for seed in streams.states()[0, : len(streams)].tolist():
        yield Explorer(model, seed=seed)


def selection(streams: Streams) -> Measurements:
    for explorer in explorers("five-models", streams):
        for goal, procedure in SELECTIONS.items():
            *_, last = procedure(explorer, ALTERNATIVES, best="min")
            order = sorted(range(5), key=lambda i: last.rows[i].estimate)
            chosen = {i for i, row in enumerate(last.rows) if row.selected}
            wanted = set(TRUE_ORDER[: 2 if goal == "best-2" else 1])
            right = order == TRUE_ORDER if goal == "ranking" else chosen == wanted
            yield key("selection", "share_right", goal=goal), np.array([right])
            if goal != "ranking":
                yield key("selection", "share_best_kept", goal=goal), np.array([wanted <= chosen])
            yield (
                key("selection", "sample_size", goal=goal),
                np.array([sum(row.n for row in last.rows)]),
            )
            if goal != "kn":
                held = all(
                    row.low <= mean <= row.high
                    for row, (mean, _) in zip(last.rows, FIVE_MODELS.values(), strict=True)
                )
                yield key("selection", "share_all_intervals_hold", goal=goal), np.array([held])


def exact_responses(last: Snapshot) -> list[float]:
    places = (
        {k: v for k, v in row.parameters.items() if k in ("cpu", "think")} for row in last.rows
    )
    return [ClosedNetwork.central_server(**place).mean for place in places]


def fitting(goal: str, run: str, streams: Streams) -> Measurements:
    for explorer in explorers("central-server", streams):
        *_, last = FITS[goal](explorer, parameters=RUNS[run])
        low, high = np.array([(row.low, row.high) for row in last.rows]).T
        if last.fit:
            _, low, high = last.fit(
                **{name: [row.parameters[name] for row in last.rows] for name in last.fit.region}
            )
        truth = exact_responses(last)
        covered, cell = (low <= truth) & (high >= truth), partial(key, "fits", goal=goal, run=run)
        yield cell("share_of_grid_covered"), np.array([covered.mean()])
        yield cell("share_whole_grid_covered"), np.array([covered.all()])
        yield cell("share_smooth"), np.array([last.fit is not None])
        yield cell("sample_size"), np.array([sum(row.n for row in last.rows)])


def run_bias(streams: Streams) -> Measurements:
    for cpu in CPU_TIMES:
        network = ClosedNetwork.central_server(cpu=cpu)
        x = paths(network, streams, RUNS["longer"]["responses"]) / network.mean - 1
        for run, size in RUNS.items():
            yield (
                key("bias", "relative_bias", cpu=cpu, run=run),
                x[:, size["discard"] : size["responses"]].mean(axis=1),
            )


def tables(cells: Cells) -> dict[str, Table]:
    names = {
        "best": "the best",
        "best-2": "the best two",
        "ranking": "full ranking",
        "kn": "the best, by KN",
    }
    statistics = "share_right", "share_best_kept", "share_all_intervals_hold", "sample_size"
    return {
        "selection": Table(
            "Selection among the five models of Table 4, at 95% and accuracy 0.1",
            ["goal", "right", "best kept", "all intervals hold", "replications"],
            [
                [name]
                + [
                    found[0].entry(0 if statistic == "sample_size" else 3) if found else ""
                    for statistic in statistics
                    for found in [cells.where(statistic, tables=["selection"], goal=goal)]
                ]
                for goal, name in names.items()
            ],
            note="Not in the paper. Right means that exactly the best are left, or that the "
            "estimates end in the true order. KN has an indifference zone of 0.5.",
        ),
        "fits": Table(
            "How often the 95% curve and surface cover the exact response time",
            ["goal", "runs", "mean over the grid", "whole grid", "smooth fit", "replications"],
            [
                [goal, run, *(c.entry(0 if c.key.statistic == "sample_size" else 2) for c in found)]
                for goal in FITS
                for run in RUNS
                if (found := cells.where(tables=["fits"], goal=goal, run=run))
            ],
            labels=2,
            note="Not in the paper. Its runs drop 100 responses and keep 400; the longer ones "
            "drop 1,000.",
        ),
        "bias": Table(
            "Relative bias of one run's mean response time, with think time 9",
            ["cpu time", "exact", "paper's runs", "longer runs"],
            [
                [str(cpu), f"{ClosedNetwork.central_server(cpu=cpu).mean:.5f}"]
                + [cell.entry() for cell in cells.where(tables=["bias"], cpu=cpu)]
                for cpu in CPU_TIMES
            ],
            note="Not in the paper. The exact values are from mean value analysis.",
        ),
    }


EXPERIMENTS = [
    Experiment("selection", selection, 100, 1000, 50_000),
    Experiment("run bias", run_bias, 2000, 20_000, 700),
    Experiment("curve paper", partial(fitting, "curve", "paper"), 100, 1000, 30_000),
    Experiment("curve longer", partial(fitting, "curve", "longer"), 40, 400, 60_000),
    Experiment("surface paper", partial(fitting, "surface", "paper"), 20, 200, 200_000),
]
