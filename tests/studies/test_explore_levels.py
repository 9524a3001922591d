"""`estimate` and `fit_response` keep their levels where the paper's rules do not."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd
import pytest

import simcover
from simcover.exploration import Explorer, estimate, fit_response, select
from simcover.processes.streams import Streams
from simcover.studies.pipeline import explore_suites, study
from simcover.studies.pipeline.explore_models import simpy_queue

CASES = {(case.command, case.name): case for case in explore_suites.development()}


def last(snapshots):
    *_, final = snapshots
    return final


def measured(case, replications):
    records = pd.DataFrame(case.records(Streams.of(replications, 1, case.name)))
    return study.measures(records.astype(float))


@pytest.mark.parametrize(
    ("command", "name", "replications"),
    [("estimate", "a queue's daily mean wait, to 20%", 400), ("fit", "1 / (1 - load)", 80)],
)
def test_the_level_is_kept_and_the_papers_rules_miss_it(command, name, replications):
    case = CASES[command, name]
    ours = measured(case, replications)["coverage"]
    papers = measured(replace(case, paper_rules=True), replications)["coverage"]
    assert ours.value + 3 * ours.se > case.level > papers.value + 3 * papers.se


def test_every_procedure_shows_the_interval_that_analyze_gives():
    explorer = Explorer(lambda rng, x: rng.exponential() * (1 + 50 * (x > 0.4)))
    fallback = last(fit_response(explorer, {"x": (0, 1)}, precision=0.3))
    assert fallback.fit is None
    for result, level in (
        (last(estimate(explorer, {"x": 0}, precision=0.3)), 0.95),
        (last(select(explorer, [{"x": 0}, {"x": 1}], best="min", precision=0.3)), 0.975),
        (fallback, 0.95),
    ):
        row = result.rows[0]
        values = explorer.outputs(row.parameters, row.n)[0]
        expected = simcover.confidence_interval(values, design="replications", level=level)
        assert (row.low, row.high) == pytest.approx((expected.low, expected.high))
        assert row.estimate - row.low < row.high - row.estimate <= 0.3 * row.estimate


def test_estimate_says_when_replications_are_not_independent():
    level = [0.0]

    def keeps_state(rng):
        level[0] = 0.9 * level[0] + rng.normal()
        return level[0]

    assert "correlated" in last(estimate(Explorer(keeps_state), half_width=0.3)).notes[0]
    assert not last(estimate(Explorer("normal"), half_width=0.3)).notes


def test_a_bend_too_small_to_detect_is_corrected():
    def model(rng, x):
        return 10 + 0.2 * x**2 + next(noise)

    def error(**rules):
        fit = last(fit_response(Explorer(model), {"x": (0, 1)}, precision=1, **rules)).fit
        assert fit.degree == 1
        return abs(fit(x=1).estimate - 10.2)

    noise = cycle([-1, 1])  # every even sample has the exact mean
    assert error() < 1e-9
    assert error(paper_rules=True) == pytest.approx(0.2 / 8)


def test_the_band_leans_the_way_of_the_skew():
    for sign in 1, -1:
        explorer = Explorer(lambda rng, x, sign=sign: sign * rng.exponential())
        band = last(fit_response(explorer, {"x": (0, 1)}, half_width=0.5)).fit(x=0)
        assert np.sign(band.high + band.low - 2 * band.estimate) == sign


def test_the_simpy_model_has_its_computed_mean():
    known = simpy_queue(servers=2)
    times = Explorer(known.model, workers=1).outputs({"load": 0.5}, 1000)[0]
    se = times.std(ddof=1) / np.sqrt(len(times))
    assert known.mean(load=0.5) == pytest.approx(1 / (1 - 0.5**2))
    assert abs(times.mean() - known.mean(load=0.5)) < 3 * se
    assert abs(times.mean() - known.mean(load=0.55)) > 3 * se


@pytest.mark.parametrize("name", ["three queues", "a ranking of three queues"])
def test_the_study_sees_a_wrong_selection(name):
    case = CASES["select", f"{name}, CRN"]
    assert measured(case, 10)["right_choice"].value == 1
    reversed_truth = case.known._replace(mean=lambda load: -load)
    found = measured(replace(case, known=reversed_truth), 10)
    assert (found["coverage"].value, found["wrong_choice"].value) == (0, 1)
