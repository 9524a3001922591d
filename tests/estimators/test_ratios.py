"""Intervals for a ratio of totals."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover.estimators import Flag, mean_interval, ratio_interval, t_interval
from simcover.estimators.independent.ratios.classical import delta_ratio, fieller, jackknife_ratio
from simcover.estimators.one_run.ratios import batched_delta_ratio, run_ratio_interval
from simcover.estimators.one_run.regenerative import regenerative
from simcover.processes import AR1, MM1

METHODS = [
    ratio_interval,
    fieller,
    delta_ratio,
    jackknife_ratio,
    run_ratio_interval,
    batched_delta_ratio,
]
X = np.random.default_rng(1).gamma(3, size=40)
Y = X * np.random.default_rng(2).exponential(size=40)


def ends(result):
    return np.array([result.low, result.estimate, result.high])


def test_fiellers_ends_are_where_the_t_test_rejects():
    result = fieller(Y, X)
    for end in result.low, result.high:
        assert stats.ttest_1samp(Y - end * X, 0).pvalue == pytest.approx(0.05)


def test_delta_and_jackknife_follow_their_formulas():
    ratio = Y.sum() / X.sum()
    residual = t_interval(Y - ratio * X)
    assert ends(delta_ratio(Y, X)) == pytest.approx(ratio + ends(residual) / X.mean())
    pseudo = t_interval(40 * ratio - 39 * (Y.sum() - Y) / (X.sum() - X))
    assert ends(jackknife_ratio(Y, X)) == pytest.approx([pseudo.low, ratio, pseudo.high])


def test_fifteen_skewed_pairs_are_covered_where_delta_fails():
    x = np.random.default_rng(3).exponential(size=(3000, 15))
    noise = 3 * np.sqrt(0.09 / 3000)
    assert ratio_interval(x * x, x, level=0.9).covers(2).mean() > 0.9 - noise
    assert delta_ratio(x * x, x, level=0.9).covers(2).mean() < 0.75


def test_a_run_over_constant_denominators_is_a_mean():
    waits = MM1(0.7).sample(1, 3000, seed=1)[0]
    result = run_ratio_interval(waits, np.full(3000, 2.0))
    assert ends(result) == pytest.approx(ends(mean_interval(waits)) / 2)


def test_a_correlated_run_is_covered_where_independence_fails():
    x = 5 + AR1(0.5).sample(500, 1000, seed=1)
    y = 2 * x + AR1(0.8).sample(500, 1000, seed=2)
    assert run_ratio_interval(y, x, level=0.9).covers(2).mean() > 0.9 - 3 * np.sqrt(0.09 / 500)
    assert delta_ratio(y, x, level=0.9).covers(2).mean() < 0.6


@pytest.mark.parametrize("method", METHODS)
def test_a_denominator_near_zero_is_flagged(method):
    assert method(Y, X - X.mean() + 0.01).flags & Flag.SMALL_DENOMINATOR
    assert not method(Y, X).flags & Flag.SMALL_DENOMINATOR
    with pytest.raises(InputError, match="add up to 0"):
        method(Y, np.tile([1, -1], 20))


@pytest.mark.parametrize("denominators", [X - X.mean() + 0.01, np.arange(40) == 7])
def test_a_ratio_that_nothing_bounds_gets_the_whole_line(denominators):
    result = ratio_interval(Y, denominators)
    assert (result.low, result.high) == (-np.inf, np.inf)


@pytest.mark.parametrize("method", METHODS)
def test_proportional_values_have_no_variation(method):
    result = method(0.3 * X, X)
    assert result.flags == Flag.NO_VARIATION
    assert ends(result) == pytest.approx([0.3] * 3)


@given(
    st.floats(-100, 100), st.sampled_from([1e-150, -3.0, 1e150]), st.sampled_from([1e-100, -2.0])
)
def test_a_change_of_units_carries_over(shift, top, bottom):
    for method in METHODS:
        moved = method(top * (Y + shift * X), bottom * X)
        restored = np.sort(ends(moved) * bottom / top) - shift
        assert restored == pytest.approx(ends(method(Y, X)), abs=1e-8)


def test_mismatched_pairs_are_refused():
    with pytest.raises(InputError, match="shape"):
        ratio_interval(Y, X[:-1])
    with pytest.raises(InputError, match=r"denominators\[1\] is NaN"):
        ratio_interval([1, 2], [1, np.nan])


def test_the_regenerative_method_cuts_at_empty_queues():
    result = regenerative([5] + [0, 1, 2] * 4 + [0, 4] * 4)
    totals = np.repeat([3, 4], 4)
    lengths = np.repeat([3, 2], 4)
    se = stats.sem(totals - 1.4 * lengths) / 2.5
    assert ends(result) == pytest.approx(1.4 + stats.norm.ppf([0.025, 0.5, 0.975]) * se)
    assert result.dropped == 1
    assert regenerative(Y).flags == Flag.FALLBACK
