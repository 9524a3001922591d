"""Intervals from several runs: their warm-up, their flags and their coverage."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcover import InputError
from simcover.estimators import Flag, batch_means, t_interval
from simcover.estimators.auto.choice import recommended
from simcover.estimators.estimands import Mean, Quantile, Ratio, ShareAbove
from simcover.estimators.registry import ENTRIES
from simcover.estimators.runs import Runs
from simcover.estimators.several_runs.classical import replicated_batch_means, t_on_run_means
from simcover.estimators.several_runs.steady_state import (
    runs_mean_interval,
    runs_quantile_interval,
    runs_ratio_interval,
    runs_time_average_interval,
    runs_time_quantile_interval,
)
from simcover.processes import AR1, MM1, WithTransient

EXPERIMENTS = 200
LEAST_COVERAGE = 0.9 - 3 * np.sqrt(0.09 / EXPERIMENTS)
HEALTHY = AR1(0.5).sample(4, 1000, seed=1)


def experiments(process, runs, n):
    return process.sample(EXPERIMENTS * runs, n, seed=2).reshape(EXPERIMENTS, runs, n)


def ends(result):
    return np.array([result.low, result.estimate, result.high])


def test_runs_started_far_off_are_covered_where_t_fails():
    x = experiments(WithTransient(AR1(0.5), height=10), 4, 600)
    result = runs_mean_interval(x, level=0.9)
    assert result.covers(0).mean() > LEAST_COVERAGE
    assert t_on_run_means(x, level=0.9).covers(0).mean() < 0.1
    assert np.all(result.n + result.dropped == 2400)
    assert result.estimate[0] == pytest.approx(x[0, :, result.dropped[0] // 4 :].mean())


def test_two_healthy_runs_are_covered_narrowly_and_quietly():
    x = experiments(AR1(0.5), 2, 1000)
    result = runs_mean_interval(x, level=0.9)
    assert result.covers(0).mean() > LEAST_COVERAGE
    assert result.half_width.mean() < t_on_run_means(x, level=0.9).half_width.mean() / 2
    assert np.mean(result.flags != 0) < 0.05


def test_starts_on_both_sides_do_not_hide_the_warmup():
    x = HEALTHY + np.outer([30, -30, 15, -15], 0.97 ** np.arange(1000))
    truth = 1.2816 * HEALTHY.std()
    result = runs_quantile_interval(x, 0.9, level=0.99)
    assert result.dropped > 4 * 80
    assert result.covers(truth)
    assert not result.covers(np.quantile(x, 0.9))


def test_runs_that_disagree_are_flagged_and_widen_the_interval():
    x = HEALTHY + np.array([[0], [0], [0], [1]])
    result = runs_mean_interval(x)
    assert result.flags & Flag.RUNS_DISAGREE
    assert result.half_width > 0.9 * t_on_run_means(x).half_width
    assert runs_mean_interval(HEALTHY).flags == 0


@pytest.mark.parametrize("since", [0, 400])
def test_a_run_stuck_at_the_mean_is_flagged(since):
    x = HEALTHY.copy()
    x[2, since:] = 0
    assert runs_mean_interval(x).flags & Flag.STUCK_RUN


def test_rare_events_do_not_look_stuck():
    events = experiments(MM1(0.5), 4, 500) > 4
    result = runs_mean_interval(events)
    assert np.mean(result.flags & Flag.STUCK_RUN != 0) < 0.03
    assert np.all((result.low >= 0) & (result.high > 0) & (result.high <= 1))


def test_many_short_runs_are_flagged():
    assert runs_mean_interval(MM1(0.9).sample(30, 500, seed=3)).flags & Flag.RUNS_TOO_SHORT
    assert runs_mean_interval(MM1(0.3).sample(30, 500, seed=3)).flags == 0


def test_runs_that_never_settle_are_flagged():
    assert runs_mean_interval(HEALTHY + np.linspace(0, 20, 1000)).flags & Flag.DRIFTING


def test_a_run_shorter_than_the_warmup_is_left_out():
    x = HEALTHY + 20 * 0.95 ** np.arange(1000)
    result = runs_mean_interval([x[0], x[1, :700], x[2, :10]])
    cut = (result.dropped - 10) // 2
    assert result.estimate == pytest.approx(np.append(x[0, cut:], x[1, cut:700]).mean())


def test_step_functions_are_weighted_by_time():
    generator = np.random.default_rng(4)
    busy = np.tile([0.0, 1.0], (3, 1000))
    durations = generator.exponential(1 + 2 * busy)
    times = 100 + np.cumsum(durations, axis=1) - durations
    result = runs_time_average_interval(busy, times, level=0.999)
    assert result.covers(0.75)
    assert not result.covers(0.7)
    assert runs_time_quantile_interval(busy, times, 0.4).estimate == 1


def test_the_warmup_of_step_functions_is_found_on_their_clocks():
    times = np.cumsum(np.random.default_rng(5).exponential(size=HEALTHY.shape), axis=1)
    x = HEALTHY + 30 * np.exp(-times / 40)
    assert runs_time_average_interval(x, times, level=0.99).covers(0)


def test_a_ratio_loses_its_warmup():
    served = 10 + HEALTHY
    waited = 2 * served + AR1(0.5).sample(4, 1000, seed=6) + 50 * 0.97 ** np.arange(1000)
    result = runs_ratio_interval(waited, served, level=0.99)
    assert result.covers(2)
    assert not result.covers(waited.sum() / served.sum())


def test_the_baselines_are_what_they_say():
    assert ends(t_on_run_means(HEALTHY)) == pytest.approx(ends(t_interval(HEALTHY.mean(axis=1))))
    expected = batch_means(HEALTHY.ravel(), batches=40)
    assert ends(replicated_batch_means(HEALTHY)) == pytest.approx(ends(expected))


def test_a_data_frames_runs_are_its_columns():
    assert runs_mean_interval(pd.DataFrame(HEALTHY.T)) == runs_mean_interval(HEALTHY)


@pytest.mark.parametrize("estimand", [Mean(), ShareAbove(0), Quantile(0.5), Ratio()])
@pytest.mark.parametrize("lengths", [[1] * 80, [80], [50, 30]])
def test_one_method_is_recommended_for_each_design(estimand, lengths):
    runs = Runs(HEALTHY[0, :80], np.array(lengths), denominators=np.ones(80))
    assert sum(entry.recommended and entry.suits(runs, estimand) for entry in ENTRIES) == 1
    result = recommended(runs.layout, estimand, timed=False).apply(runs, estimand, 0.9)
    assert result.low < result.estimate < result.high


@settings(max_examples=40)
@given(st.lists(st.integers(2, 120), max_size=9), st.integers(0, 1000), st.booleans())
def test_any_lengths_give_a_sound_interval(further, seed, ties):
    generator = np.random.default_rng(seed)
    lengths = [20, 20, *further]
    x = [generator.lognormal(size=n) + 9 * 0.7 ** np.arange(n) for n in lengths]
    if ties:
        x = [run // 4 for run in x]
    times = [np.cumsum(generator.lognormal(0, 2, n)) for n in lengths]
    for result in (
        runs_mean_interval(x),
        runs_quantile_interval(x, 0.8),
        runs_ratio_interval(x, times),
        runs_time_average_interval(x, times),
        runs_time_quantile_interval(x, times, 0.8),
    ):
        assert result.low <= result.estimate <= result.high
        assert result.n + result.dropped == sum(lengths)


@pytest.mark.parametrize(
    ("x", "cause"),
    [
        (HEALTHY[0], "at least 2 runs"),
        ([], "at least 2 runs"),
        ([HEALTHY[0], HEALTHY[1, :5]], "at least 20 values"),
        ([*HEALTHY, []], "run 4 of x is empty"),
        ([*HEALTHY, [1, np.nan]], r"run 4 of x\[1\] is NaN"),
        ([HEALTHY, HEALTHY[0]], "same shape"),
    ],
)
def test_bad_runs_are_refused(x, cause):
    with pytest.raises(InputError, match=cause):
        runs_mean_interval(x)


def test_bad_clocks_are_refused():
    times = np.tile(np.arange(1000), (4, 1))
    with pytest.raises(InputError, match="go backwards"):
        runs_time_average_interval(HEALTHY, -times)
    with pytest.raises(InputError, match="no time passes"):
        runs_time_average_interval(HEALTHY, 0 * times)
