"""`simcover.confidence_interval` gives what the function for each question gives."""

from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError, confidence_interval
from simcover import estimators as e
from simcover.estimators.registry import ENTRIES
from simcover.processes import MM1

X = MM1(0.6).sample(3, 300, seed=1)
PER = 1 + MM1(0.3).sample(3, 300, seed=2)
TIMES = PER.cumsum(axis=1)
GRID = [
    ("replications", {}, e.replication_interval, [X]),
    ("replications", {"above": 1}, e.replication_interval, [X > 1]),
    ("replications", {"quantile": 0.8}, e.order_statistic_interval, [X, 0.8]),
    ("replications", {"per": PER}, e.ratio_interval, [X, PER]),
    ("long-run", {}, e.mean_interval, [X]),
    ("long-run", {"above": 1}, e.share_interval, [X > 1]),
    ("long-run", {"quantile": 0.8}, e.quantile_interval, [X, 0.8]),
    ("long-run", {"per": PER}, e.run_ratio_interval, [X, PER]),
    ("long-run", {"times": TIMES}, e.time_average_interval, [X, TIMES]),
    ("long-run", {"times": TIMES, "above": 1}, e.time_share_interval, [X > 1, TIMES]),
    ("long-run", {"times": TIMES, "quantile": 0.8}, e.time_quantile_interval, [X, TIMES, 0.8]),
    ("runs", {}, e.runs_mean_interval, [X]),
    ("runs", {"above": 1}, e.runs_mean_interval, [X > 1]),
    ("runs", {"quantile": 0.8}, e.runs_quantile_interval, [X, 0.8]),
    ("runs", {"per": PER}, e.runs_ratio_interval, [X, PER]),
    ("runs", {"times": TIMES}, e.runs_time_average_interval, [X, TIMES]),
    ("runs", {"times": TIMES, "above": 1}, e.runs_time_average_interval, [X > 1, TIMES]),
    ("runs", {"times": TIMES, "quantile": 0.8}, e.runs_time_quantile_interval, [X, TIMES, 0.8]),
]


def assert_same(found, expected):
    np.testing.assert_equal(astuple(found), astuple(expected))


def changed(options, change):
    return {key: change(value) if np.ndim(value) else value for key, value in options.items()}


def test_the_grid_holds_every_recommended_function():
    assert {row[2] for row in GRID} == {entry.function for entry in ENTRIES if entry.recommended}


@pytest.mark.parametrize(("design", "options", "function", "arguments"), GRID)
def test_it_is_the_recommended_function(design, options, function, arguments):
    expected = function(*arguments, level=0.8)
    options = {"design": design, "level": 0.8, **options}
    assert_same(confidence_interval(X, **options), expected)
    assert_same(confidence_interval(X.T, axis=0, **changed(options, np.transpose)), expected)
    as_frames = changed(options, lambda column: pd.DataFrame(column.T))
    assert_same(confidence_interval(pd.DataFrame(X.T), **as_frames), expected)
    assert_same(confidence_interval(X.tolist(), **changed(options, np.ndarray.tolist)), expected)


@pytest.mark.parametrize(("design", "options", "function", "arguments"), GRID[-7:])
def test_runs_may_differ_in_length(design, options, function, arguments):
    def shortened(column):
        return [column[0], column[1, :250], column[2, :100]] if np.ndim(column) else column

    found = confidence_interval(shortened(X), design=design, **changed(options, shortened))
    assert_same(found, function(*map(shortened, arguments)))


@given(
    st.sampled_from([0, 1, 2, -1, -2, -3]), st.sampled_from(["replications", "long-run", "runs"])
)
def test_the_values_may_lie_along_any_axis(axis, design):
    x = X.reshape(2, 3, 150)
    found = confidence_interval(np.moveaxis(x, -1, axis), design=design, axis=axis)
    assert_same(found, confidence_interval(x, design=design))


@pytest.mark.parametrize("design", ["long-run", "runs"])
def test_one_clock_serves_all_the_series(design):
    found = confidence_interval(X.T, design=design, times=TIMES[0], axis=0)
    assert_same(found, confidence_interval(X, design=design, times=TIMES[[0, 0, 0]]))


def test_the_items_of_a_list_are_the_runs_even_if_each_holds_several_experiments():
    assert_same(confidence_interval([X, PER], design="runs"), e.runs_mean_interval([X, PER]))
    found = confidence_interval(list(X), design="runs", times=TIMES[0])
    assert_same(found, e.runs_time_average_interval(X, TIMES[[0, 0, 0]]))


def test_times_may_be_dates_or_durations():
    seconds = np.round(1000 * TIMES)
    durations = seconds.astype("m8[s]")
    dates = np.datetime64("2026-01-01") + durations
    expected = confidence_interval(X[0], design="long-run", times=seconds[0])
    for times in durations[0], dates[0], pd.Series(dates[0]).dt.tz_localize("Asia/Tokyo"):
        assert_same(confidence_interval(X[0], design="long-run", times=times), expected)
    expected = confidence_interval(X, design="runs", times=seconds)
    for times in dates, list(dates), pd.DataFrame(dates.T):
        assert_same(confidence_interval(X, design="runs", times=times), expected)


def test_a_named_method_is_used():
    assert confidence_interval(X[0], design="long-run", method="geyer") == e.geyer(X[0])
    assert confidence_interval(X[0], design="long-run", method="t") == e.t_interval(X[0])
    found = confidence_interval(X, design="runs", method="Replication-Deletion")
    assert found == e.replication_deletion(X)


def test_booleans_that_never_occur_still_get_a_bound():
    assert confidence_interval(np.zeros(100, bool), design="long-run").high > 0.1
    assert confidence_interval(np.zeros(100), design="long-run").high == 0


def test_a_warning_points_at_the_callers_line():
    with pytest.warns(e.IntervalWarning, match="too short") as caught:
        confidence_interval(MM1(0.95).sample(1, 300, seed=1)[0], design="long-run")
    assert caught[0].filename == __file__


def test_the_design_is_never_guessed():
    with pytest.raises(TypeError, match="design"):
        confidence_interval(X)


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (X, {"design": "run"}, "design must be one of replications, long-run, runs"),
        (X, {"quantile": 0.5, "above": 1}, "not both"),
        (X, {"quantile": 0.5, "per": PER}, r"\(per=\) has no quantile"),
        (X, {"quantile": 95}, r"write 0\.95"),
        (X, {"quantile": [0.5, 0.9]}, "must be a finite number"),
        (X, {"times": TIMES, "per": PER}, "leave out times="),
        (X, {"times": TIMES, "design": "replications"}, "not weighted by time"),
        (X, {"per": PER[:2]}, "shape"),
        (X, {"axis": 2}, r"axis=2 does not exist in x"),
        (X, {"axis": 0.5}, "whole number"),
        (X, {"method": "gayer"}, "did you mean 'geyer'"),
        (X, {"method": "geyer", "quantile": 0.5}, "leave out method="),
        (X, {"method": "geyer", "times": TIMES}, "takes no times="),
        (X, {"method": "time_geyer"}, "needs times="),
        (X, {"method": "geyer", "design": "runs"}, "is for design='long-run'"),
        (X, {"method": "t_on_run_means"}, "needs several runs"),
        (X[0], {"design": "runs"}, "at least 2 runs"),
        ([1, np.nan, 3], {"above": 2, "design": "replications"}, r"x\[1\] is NaN"),
        ([X[0], [1, np.nan]], {"above": 2, "design": "runs"}, r"run 1 of x\[1\] is NaN"),
        ([X[0], X[1, :99]], {"design": "runs", "axis": 0}, "last axis"),
        ([X[0], X[1, :99]], {}, "equal length"),
        (pd.DataFrame(X), {"axis": 1}, "its columns"),
        (np.ma.masked_greater(X, 1), {"above": 2}, "masked"),
        (X.T, {"design": "runs"}, "transpose the array"),
        (pd.Series(X[0]), {"per": pd.Series(PER[0])[::-1]}, "different orders"),
        (pd.DataFrame(X.T), {"per": pd.DataFrame(PER.T)[[2, 1, 0]]}, "different orders"),
        (X[0], {"times": np.full(300, "NaT", "M8[s]")}, r"times\[0\] is NaN"),
        (None, {}, "single number"),
    ],
)
def test_bad_input_is_refused_in_pythons_words(x, options, cause):
    with pytest.raises(InputError, match=cause) as caught:
        confidence_interval(x, **{"design": "long-run", **options})
    assert "--" not in str(caught.value)


def test_a_sequential_procedure_is_no_method_for_a_fixed_sample():
    with pytest.raises(InputError, match="skart is a sequential procedure"):
        confidence_interval(np.arange(2000), design="long-run", method="Skart")
