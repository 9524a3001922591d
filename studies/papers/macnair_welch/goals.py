"""How often MacNair and Welch's goal-driven procedures are right; the paper runs each once."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np

from ....exploration import Explorer, Snapshot, fit_response, select, select_kn
from ....exploration.built_in import FIVE_MODELS
from ....processes import ClosedNetwork
from ....processes.base import paths
from ....processes.streams import Streams
from ..design import Measurements, PaperExperiment
from ..keys import key

ALTERNATIVES = [{"model": number} for number in FIVE_MODELS]
TRUE_ORDER = sorted(range(5), key=lambda i: FIVE_MODELS[i + 1][0])
_select = partial(select, precision=0.1, paper_rules=True)
_fit = partial(fit_response, paper_rules=True)
SELECTIONS = {
    "best": partial(_select, top=1, growth=0),
    "best-2": partial(_select, top=2),
    "ranking": partial(_select, top=None),
    "kn": partial(select_kn, indifference=0.5),
}
FITS = {
    "curve": partial(_fit, region={"cpu": (0.005, 0.025)}, resolution=8, precision=0.1),
    "surface": partial(
        _fit, region={"think": (3, 15), "cpu": (0.005, 0.025)}, resolution=4, precision=0.05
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
            for statistic, value in _selection_scores(goal, last).items():
                yield key("selection", statistic, goal=goal), np.array([value])


def _selection_scores(goal: str, last: Snapshot) -> dict[str, float]:
    if goal == "ranking":
        order = sorted(range(5), key=lambda i: last.rows[i].estimate)
        scores: dict[str, float] = {"share_right": order == TRUE_ORDER}
    else:
        chosen = {i for i, row in enumerate(last.rows) if row.selected}
        wanted = set(TRUE_ORDER[: 2 if goal == "best-2" else 1])
        scores = {"share_right": chosen == wanted, "share_best_kept": wanted <= chosen}
    scores["sample_size"] = sum(row.n for row in last.rows)
    if goal != "kn":
        scores["share_all_intervals_hold"] = all(
            row.low <= mean <= row.high
            for row, (mean, _) in zip(last.rows, FIVE_MODELS.values(), strict=True)
        )
    return scores


def exact_responses(last: Snapshot) -> list[float]:
    places = (
        {k: v for k, v in row.parameters.items() if k in ("cpu", "think")} for row in last.rows
    )
    return [_exact_response(**place) for place in places]


@cache
def _exact_response(**place: Any) -> float:
    return ClosedNetwork.central_server(**place).mean


def fitting(goal: str, run: str, streams: Streams) -> Measurements:
    for explorer in explorers("central-server", streams):
        *_, last = FITS[goal](explorer, parameters=RUNS[run])
        low, high = np.array([(row.low, row.high) for row in last.rows]).T
        if last.fit:
            _, low, high = last.fit(
                **{name: [row.parameters[name] for row in last.rows] for name in last.fit.region}
            )
        truth = exact_responses(last)
        covered = (low <= truth) & (high >= truth)
        cell = partial(key, "fits", goal=goal, run=run)
        yield cell("share_of_grid_covered"), np.array([covered.mean()])
        yield cell("share_whole_grid_covered"), np.array([covered.all()])
        yield cell("share_smooth"), np.array([last.fit is not None])
        yield cell("sample_size"), np.array([sum(row.n for row in last.rows)])


def run_bias(streams: Streams) -> Measurements:
    for cpu in CPU_TIMES:
        network = ClosedNetwork.central_server(cpu=cpu)
        x = paths(network, streams, RUNS["longer"]["responses"]) / network.mean - 1
        for run, size in RUNS.items():
            kept = x[:, size["discard"] : size["responses"]]
            yield key("bias", "relative_bias", cpu=cpu, run=run), kept.mean(axis=1)


EXPERIMENTS = [
    PaperExperiment("selection", selection, 100, 1000, 50_000),
    PaperExperiment("run bias", run_bias, 2000, 20_000, 700),
    PaperExperiment("curve paper", partial(fitting, "curve", "paper"), 100, 1000, 30_000),
    PaperExperiment("curve longer", partial(fitting, "curve", "longer"), 40, 400, 60_000),
    PaperExperiment("surface paper", partial(fitting, "surface", "paper"), 20, 200, 200_000),
]
