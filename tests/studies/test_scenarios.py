"""Scenarios draw what they describe, and every suite is fit to rank its baselines."""

import numpy as np
import pytest

from simcover import processes as p
from simcover._runtime.checks import InputError
from simcover.estimators.estimands import Mean, Quantile, Ratio, ShareAbove, TimeAverage
from simcover.estimators.registry import METHODS
from simcover.processes.streams import Streams
from simcover.studies.benchmarking import Scenario
from simcover.studies.benchmarking.running.design import BenchmarkDesign
from simcover.studies.benchmarking.suites import SUITES, as_suite, classic, halves

QUEUE = p.MM1(0.5)
USERS_LOG = p.CustomProcess(lambda rng, n: (rng.random(n), np.arange(n)), mean=0.5, timed=True)
USERS_PAIRS = p.CustomProcess(lambda rng, n: rng.random((2, n)) * [[3], [1]], ratio=3)
USERS_UNIFORM = p.CustomProcess(
    lambda rng, n: rng.random(n), quantiles=lambda share: share, shares_above={0.75: 0.25}
)


@pytest.mark.parametrize(
    ("scenario", "estimand"),
    [
        (Scenario(p.Normal(mu=1), 2000, independent=True), Mean()),
        (Scenario(USERS_UNIFORM, 2000, quantile=0.9), Quantile(0.9)),
        (Scenario(USERS_UNIFORM, 1000, runs=3, above=0.75), ShareAbove(0.75)),
        (Scenario(USERS_LOG, runs=[500, 1500]), TimeAverage()),
        (Scenario(QUEUE.state_log(), 4000, runs=2, above=0), ShareAbove(0)),
        (Scenario(USERS_PAIRS, runs=[500, 1500]), Ratio()),
    ],
)
def test_what_is_drawn_estimates_the_truth(scenario, estimand):
    runs = scenario.draw(Streams.of(50, 1, scenario.name))
    assert scenario.estimand == estimand
    assert runs.layout is scenario.layout
    assert runs.values.shape == (50, scenario.size)
    estimates = estimand.estimate(runs)
    allowed = 4 * estimates.std(ddof=1) / np.sqrt(50)
    assert abs(estimates.mean() - scenario.truth) < allowed
    assert abs(estimates.mean() - 1.1 * scenario.truth) > allowed
    recommended = [name for name in as_suite(scenario).baselines if METHODS[name].recommended]
    assert any(METHODS[name].suits(runs, estimand) for name in recommended)


def test_runs_differ_and_a_replication_replays_alone():
    scenario = Scenario(p.Normal(), 10, runs=2)
    values = scenario.draw(Streams.of(12, 1)).values
    assert (values[:, :10] != values[:, 10:]).all()
    assert (scenario.draw(Streams.of([9], 1)).values == values[9]).all()


def test_one_run_is_the_process_s_own_path():
    scenario = Scenario(QUEUE, 20)
    assert (scenario.draw(Streams.of(3, 1)).values == QUEUE.sample(3, 20, seed=1)).all()


def test_names():
    shown = SUITES["steady-state-v1"].scenarios[7]
    assert shown.name == "M/M/1 rho=0.9 n=2560"
    assert shown.display_name == "M/M/1, ρ = 0.9, n = 2,560"
    own = Scenario(QUEUE, runs=[50, 2000], above=0, label="my rho=1")
    assert own.name == "my rho=1 above=0 n=50+2000"
    assert own.display_name == "my rho=1, share above 0, 2 runs, n = 50 to 2,000"
    assert Scenario(QUEUE, runs=[50, 50]) == Scenario(QUEUE, 50, runs=2)


@pytest.mark.parametrize("suite", halves.SUITES, ids=lambda suite: suite.name)
def test_a_suite_asks_one_kind_of_question(suite):
    scenarios = suite.scenarios
    assert len({scenario.display_name for scenario in scenarios}) == len(scenarios)
    assert len({(s.layout, s.timed, type(s.estimand)) for s in scenarios}) == 1
    assert np.isfinite([scenario.truth for scenario in scenarios]).all()
    runs = scenarios[0].draw(Streams.of(1, 1))
    assert all(METHODS[name].suits(runs, scenarios[0].estimand) for name in suite.baselines)


@pytest.mark.parametrize("suite", classic.SUITES, ids=lambda suite: suite.name)
def test_a_classic_suite_has_the_literatures_processes(suite):
    means = {round(scenario.process.mean, 3) for scenario in suite.scenarios}
    assert means - {4} == {9, 3.2, 14.4, 6.4, 100, 1.909, 18.28}
    assert min(scenario.n for scenario in suite.scenarios) >= 10_000
    assert min(scenario.truth for scenario in suite.scenarios) > 0
    assert len({scenario.display_name for scenario in suite.scenarios}) == len(suite.scenarios)


def test_firquest_is_scored_only_on_runs_of_one_length():
    design = BenchmarkDesign.of([], "several-runs-quantiles", None)
    scored = {
        (len(set(task.scenario.lengths)) == 1, "firquest" in task.experiments)
        for task in design.tasks(8, 1, 0.9)
    }
    assert scored == {(True, True), (False, False)}


def test_the_halves_share_no_process():
    developed, held_out = (
        {repr(scenario.process) for suite in half for scenario in suite.scenarios}
        for half in (halves.SUITES[::2], halves.SUITES[1::2])
    )
    assert not developed & held_out


@pytest.mark.parametrize(
    ("process", "arguments", "cause"),
    [
        (QUEUE, {}, "needs n"),
        (QUEUE, {"n": 50, "quantile": 95}, "write 0.95"),
        (QUEUE, {"n": 50, "quantile": 0.5, "above": 1}, "one thing"),
        (USERS_PAIRS, {"n": 50, "quantile": 0.5}, "one thing"),
        (QUEUE, {"n": 50, "runs": [10, 20]}, "leave out n"),
        (QUEUE, {"runs": [10, 1]}, "a run's length"),
        (QUEUE, {"n": 50, "runs": 2, "independent": True}, "independent values"),
        (USERS_LOG, {"n": 50, "precision": 0.1}, "plain mean"),
        (QUEUE, {"n": 10**7, "runs": 2}, "all runs together"),
    ],
)
def test_a_senseless_scenario_is_refused(process, arguments, cause):
    with pytest.raises(InputError, match=cause):
        Scenario(process, **arguments)
