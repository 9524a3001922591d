"""Intervals for a step function, and its warm-up."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover.estimators import (
    Flag,
    mean_interval,
    quantile_interval,
    time_average_interval,
    time_quantile_interval,
)
from simcover.estimators.core.steps import time_bins
from simcover.estimators.estimands import TimeAverage
from simcover.estimators.one_run.quantiles.batches import (
    quantile_sectioning,
    time_quantile_sectioning,
)
from simcover.estimators.one_run.time_averages.baselines import row_average
from simcover.estimators.one_run.time_averages.recommended import time_share_interval
from simcover.estimators.runs import Runs
from simcover.estimators.warmup.detection import find_warmup
from simcover.processes import MM1

RUN = MM1(0.7).sample(1, 2000, seed=1)[0]
LOG = MM1(0.5).state_log()
RUNS = 400
THREE_ERRORS = 3 * np.sqrt(0.9 * 0.1 / RUNS)


def ends(found):
    return np.array([found.low, found.estimate, found.high])


def test_weighting_by_time_covers_where_the_average_of_rows_does_not():
    x, times, _ = LOG.sample_columns(RUNS, 5000, seed=2)
    assert time_average_interval(x, times, level=0.9).covers(1).mean() > 0.9 - THREE_ERRORS
    assert time_share_interval(x > 0, times, level=0.9).covers(0.5).mean() > 0.9 - THREE_ERRORS
    assert row_average(x, times, level=0.9).covers(1).mean() < 0.1


def test_equal_steps_give_the_plain_intervals():
    x = np.append(RUN, 1e9)
    times = 1.7e9 + np.arange(len(x))
    assert ends(time_average_interval(x, times)) == pytest.approx(ends(mean_interval(RUN)))
    assert ends(time_average_interval(x > 2, times)) == pytest.approx(ends(mean_interval(RUN > 2)))
    p = 0.9001
    assert ends(time_quantile_interval(x, times, p)) == pytest.approx(
        ends(quantile_interval(RUN, p))
    )
    assert ends(time_quantile_sectioning(x, times, p)) == pytest.approx(
        ends(quantile_sectioning(RUN, p))
    )


def test_values_that_hold_for_no_time_play_no_part():
    x, times, _ = (one if one is None else one[0] for one in LOG.sample_columns(1, 2000, seed=3))
    doubled = np.stack([np.full(len(x), 1e30), x], axis=1).ravel()
    assert ends(time_average_interval(doubled, times.repeat(2))) == pytest.approx(
        ends(time_average_interval(x, times)), rel=1e-3
    )
    assert ends(time_quantile_interval(doubled, times.repeat(2), 0.9)) == pytest.approx(
        ends(time_quantile_interval(x, times, 0.9))
    )


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(0, 5)), min_size=20, max_size=60))
def test_whole_durations_count_like_repeated_values(steps):
    x, durations = np.array([(1, 1), *steps]).T
    times = durations.cumsum() - durations
    repeated = x[:-1].repeat(durations[:-1])
    found = time_average_interval(x, times)
    assert found.estimate == pytest.approx(repeated.mean(), abs=1e-12)
    assert found.low <= found.estimate <= found.high
    expected = repeated.repeat(7).reshape(7, -1).mean(axis=1)
    assert time_bins(x, times, 7) == pytest.approx(expected, abs=1e-9)
    median = np.quantile(repeated, 0.5001, method="inverted_cdf")
    assert time_quantile_interval(x, times, 0.5001).estimate == median


def test_a_state_never_seen_gets_an_upper_bound():
    found = time_share_interval(np.zeros(400), np.arange(400))
    assert found.low == 0 < found.high < 1
    assert found.flags & Flag.NO_VARIATION
    assert time_average_interval(np.zeros(400, bool), np.arange(400)) == found


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (np.arange(30) % 20, r"times\[20\] is earlier"),
        (np.zeros(30), "no time passes"),
        (np.arange(29), "shape"),
        (np.append(np.arange(29), np.nan), r"times\[29\] is NaN"),
        (np.linspace(-1, 1, 30) * 1.7e308, "does not fit"),
    ],
)
def test_bad_times_are_refused(times, words):
    with pytest.raises(InputError, match=words):
        time_average_interval(RUN[:30], times)


def state_log(x, times):
    return Runs(x, np.array([len(x)]), times)


def test_removing_the_warmup_removes_the_bias():
    log = MM1(0.5, start=100).state_log()
    x, times, _ = log.sample_columns(100, 4000, seed=4)
    kept = [run.after(find_warmup(run, TimeAverage()).length) for run in map(state_log, x, times)]
    errors = np.array([TimeAverage().estimate(run) for run in kept]) - log.mean
    three_errors = 3 * errors.std() / np.sqrt(len(errors))
    assert abs(errors.mean()) < three_errors
    assert time_average_interval(x, times).estimate.mean() - log.mean > three_errors


def test_a_settled_run_keeps_its_start():
    x, times, _ = LOG.sample_columns(100, 4000, seed=5)
    cuts = [find_warmup(run, TimeAverage()).length for run in map(state_log, x, times)]
    assert np.mean(np.equal(cuts, 0)) > 0.8


def test_a_cut_keeps_the_value_that_then_holds():
    x = np.array([5.0, 6, 7, 8])
    times = np.array([0.0, 2, 2, 9])
    kept = state_log(x, times).after(3)
    assert np.array_equal([kept.values, kept.times], [[7, 8], [3, 9]])
    with pytest.raises(InputError, match="leaves nothing"):
        state_log(x, times).after(9)
