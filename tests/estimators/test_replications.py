"""Intervals for independent values: against scipy, exact sums, and known truths."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover.estimators import Flag, order_statistic_interval, replication_interval, t_interval
from simcover.estimators.independent.binomial import wilson
from simcover.estimators.independent.bootstrap import bca, bootstrap_t
from simcover.processes import Reliability

EXPERIMENTS = 4000
NOISE = 3 * np.sqrt(0.9 * 0.1 / EXPERIMENTS)


def every_count(n):
    """One row of 0s and 1s for each number of events."""
    return np.tri(n + 1, n, -1)


def least_coverage(result, n):
    shares = np.linspace(0.002, 0.998, 499)[:, None]
    chances = stats.binom.pmf(np.arange(n + 1), n, shares)
    return (chances * result.covers(shares)).sum(axis=1).min()


def test_ten_skewed_lifetimes_are_covered_where_t_fails():
    model = Reliability()
    x = model.sample(EXPERIMENTS, 10, seed=11)
    assert replication_interval(x, level=0.9).covers(model.mean).mean() > 0.87 - NOISE
    assert t_interval(x, level=0.9).covers(model.mean).mean() < 0.82


def test_sixty_normal_values_cost_little_more_than_t():
    x = np.random.default_rng(1).normal(size=(500, 60))
    ours = replication_interval(x, level=0.9)
    usual = t_interval(x, level=0.9)
    assert np.all((ours.low <= usual.low + 1e-12) & (ours.high >= usual.high - 1e-12))
    assert ours.half_width.mean() < 1.05 * usual.half_width.mean()


def test_the_upper_arm_follows_its_formula():
    x = np.random.default_rng(2).exponential(size=15)
    c = 1.6 * (stats.skew(x) + 6 * stats.lmoment(x, 3)) / 2
    k = stats.t.ppf(0.975, 14) ** 2 / 15
    half_width = x.std(ddof=1) * (k * c + np.sqrt(k * k * c * c + 4 * k)) / 2
    assert replication_interval(x).high == pytest.approx(x.mean() + half_width)


@pytest.mark.parametrize("n", [2, 12, 60])
@pytest.mark.parametrize("level", [0.9, 0.95])
def test_a_share_is_covered_whatever_it_is(n, level):
    result = replication_interval(every_count(n), level=level)
    assert least_coverage(result, n) >= level - 1e-9
    assert least_coverage(wilson(every_count(n), level=level), n) < level
    for events in range(n + 1):
        exact = stats.binomtest(events, n).proportion_ci(level)
        assert exact.low - 1e-9 <= result.low[events] < result.high[events] <= exact.high + 1e-9


def test_blakers_end_is_where_its_test_begins_to_accept():
    def acceptability(share):
        counts = np.arange(21)
        tails = np.minimum(
            stats.binom.cdf(counts, 20, share), stats.binom.sf(counts - 1, 20, share)
        )
        return stats.binom.pmf(counts, 20, share)[tails <= tails[3]].sum()

    result = replication_interval(np.arange(20) < 3)
    assert acceptability(result.low - 1e-7) <= 0.05 < acceptability(result.low + 1e-7)
    assert acceptability(result.high + 1e-7) <= 0.05 < acceptability(result.high - 1e-7)


def test_no_event_gives_a_bound_and_a_flag():
    result = replication_interval(np.zeros(12), level=0.9)
    assert result.low == result.estimate == 0
    assert 0.15 < result.high < 0.25
    assert result.flags == Flag.NO_VARIATION


def test_shares_and_other_values_may_come_together():
    x = np.array([[0, 1, 0, 0, 0], [0, 1, 0, 2, 7.0]])
    assert replication_interval(x).high.tolist() == [replication_interval(row).high for row in x]


def test_wilson_is_scipys():
    result = wilson(np.arange(20) < 3)
    expected = stats.binomtest(3, 20).proportion_ci(method="wilson")
    assert (result.low, result.high) == pytest.approx(tuple(expected))
    with pytest.raises(InputError, match="0 or 1"):
        wilson([0, 1, 2])


@given(st.integers(2, 150), st.floats(0.01, 0.99), st.sampled_from([0.8, 0.9, 0.95, 0.99]))
def test_order_statistics_are_scipys(n, p, level):
    x = np.random.default_rng(n).normal(size=n)
    low, high = stats.quantile_test(x, p=p).confidence_interval(level)
    result = order_statistic_interval(x, p, level=level)
    assert result.low == (-np.inf if np.isnan(low) else low)
    assert result.high == (np.inf if np.isnan(high) else high)
    assert bool(result.flags & Flag.UNSEEN_TAIL) == bool(np.isnan(low) or np.isnan(high))


def test_bca_is_scipys_but_for_the_resampling():
    x = np.random.default_rng(3).lognormal(size=25)
    ours = bca(x, resamples=50_000)
    options = {"n_resamples": 50_000, "rng": 1}
    same = stats.bootstrap((x,), np.mean, method="BCa", **options).confidence_interval
    other = stats.bootstrap((x,), np.mean, method="percentile", **options).confidence_interval
    tolerance = 0.05 * ours.half_width
    assert (ours.low, ours.high) == pytest.approx(tuple(same), abs=tolerance)
    assert abs(ours.high - other.high) > tolerance


def test_bootstrap_t_follows_its_definition():
    x = np.random.default_rng(4).exponential(size=12)
    resampled = x[np.random.default_rng(0).integers(12, size=(999, 12))]
    pivots = np.sort((resampled.mean(axis=1) - x.mean()) / stats.sem(resampled, axis=1))
    result = bootstrap_t(x)
    assert [result.low, result.high] == pytest.approx(x.mean() - pivots[[-25, 24]] * stats.sem(x))


def test_bootstrap_t_says_when_resamples_are_constant():
    assert bootstrap_t(np.arange(10) == 0).flags == Flag.FALLBACK


@pytest.mark.parametrize("n", [3, 4, 5])
def test_a_few_symmetric_values_are_not_taken_for_very_skewed_ones(n):
    x = np.random.default_rng(1).normal(size=(4000, n))
    ours = replication_interval(x, level=0.9).half_width
    students = t_interval(x, level=0.9).half_width
    assert (ours >= students * (1 - 1e-12)).all()
    assert ours.mean() / students.mean() < 1.6  # 2.9 at n = 3 with the skewness at full weight
