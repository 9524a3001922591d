"""Defining properties: coverage where a method's assumptions hold, and the size of each test."""

from functools import partial

import numpy as np
import pytest
from scipy import stats

from simcover import estimators as e
from simcover.estimators import Flag
from simcover.estimators.registry import METHODS
from simcover.processes import AR1, MM1, ExponentialAR1, Normal, WithTransient

NOISE = Normal().sample(4000, 4000, seed=1)


def rate_is(events, chance):
    return stats.binomtest(int(events.sum()), events.size, chance).pvalue > 1e-4


def at_least(events, chance):
    return stats.binomtest(int(events.sum()), events.size, chance, alternative="less").pvalue > 1e-4


@pytest.mark.parametrize(
    "method",
    [
        e.batch_means,
        e.overlapping_batch_means,
        e.lugsail,
        e.bartlett,
        e.tukey_hanning,
        e.geyer,
        e.cosine,
        e.heidelberger_welch,
        e.willink,
        e.gamma_method,
        e.ar_spectrum,
        e.autocorrelation_batch_means,
        partial(e.lp_interval, p=1),
        partial(e.lp_interval, p=3, k=1),
        *(
            partial(method, weight=weight, overlapping=overlapping)
            for method in (e.area, e.cramer_von_mises)
            for weight in ("constant", "quadratic")
            for overlapping in (False, True)
        ),
    ],
)
def test_nominal_coverage_on_white_noise(method):
    assert rate_is(method(NOISE, level=0.9).covers(0), 0.9)


def test_the_check_notices_a_wrong_method():
    assert not rate_is(e.t_interval(AR1(0.15).sample(4000, 400, seed=1), level=0.9).covers(0), 0.9)


def test_n_skart_adapts_to_correlation_and_says_when_it_cannot():
    assert rate_is(e.n_skart(NOISE[:, :3072], level=0.9).covers(0), 0.9)
    assert at_least(e.n_skart(AR1(0.9).sample(1000, 20_000, seed=2), level=0.9).covers(0), 0.89)
    assert (e.n_skart(AR1(0.999).sample(20, 2000, seed=2)).flags == Flag.TOO_SHORT).all()


def test_willink_beats_t_on_skewed_data():
    x = ExponentialAR1(0).sample(20_000, 15, seed=3)
    gain = e.willink(x).covers(1).astype(int) - e.t_interval(x).covers(1)
    assert gain.mean() > 4 * stats.sem(gain)


def test_a_confidence_sequence_survives_peeking():
    def always(method):
        return np.all([method(NOISE[:1000, :n]).covers(0) for n in range(50, 4000, 50)], axis=0)

    assert at_least(always(partial(e.confidence_sequence, tightest_at=500)), 0.95)
    assert not at_least(always(e.t_interval), 0.95)


@pytest.mark.parametrize(
    "test",
    [
        partial(e.schruben_test, start="high"),
        *(
            partial(e.variance_ratio_test, statistic=name)
            for name in ("batch-means", "area", "both")
        ),
    ],
)
def test_bias_tests_have_their_size_and_some_power(test):
    assert rate_is(test(NOISE) <= 0.05, 0.05)
    biased = WithTransient(Normal(), height=2).sample(200, 4000, seed=4)
    assert (test(biased) <= 0.05).mean() > 0.5
    assert np.median(e.cut_by_test(biased, test).cut) > 0


def test_deleting_the_warmup_removes_the_bias_and_most_of_the_width():
    x = WithTransient(AR1(0.5), height=5, decay=20).sample(500, 4000, seed=5)
    whole, cut = e.batch_means(x), e.after_warmup(x, e.batch_means)
    assert cut.estimate.mean() < whole.estimate.mean() / 5
    assert cut.half_width.mean() < whole.half_width.mean() / 3
    assert at_least(cut.covers(0), 0.9)


@pytest.mark.parametrize(
    ("process", "n", "widest"),
    [(MM1(0.9), 2560, 2.0), (MM1(0.5), 640, 2.0), (AR1(0.99), 10_000, 1.4), (Normal(), 1001, 1.1)],
    ids=repr,
)
def test_mean_interval_keeps_its_promise(process, n, widest):
    result = e.mean_interval(process.sample(3000, n, seed=6), level=0.9)
    assert at_least(result.covers(process.mean), 0.87)
    errors = np.abs(result.estimate - process.mean)
    ideal_at_most = np.quantile(errors, 0.9 + 3 * np.sqrt(0.09 / 3000))
    assert result.half_width.mean() <= widest * ideal_at_most


def test_mean_interval_warns_when_it_should():
    def share(x, flag):
        return np.mean(e.mean_interval(x).flags & flag > 0)

    assert share(MM1(0.9).sample(500, 640, seed=7), Flag.TOO_SHORT) > 0.9
    assert share(NOISE + np.linspace(0, 30, 4000), Flag.DRIFTING) > 0.9
    assert share(WithTransient(AR1(0.5), height=5).sample(500, 4000, seed=7), Flag.DRIFTING) > 0.9
    assert share(NOISE, Flag.TOO_SHORT | Flag.DRIFTING) < 0.01


def test_confirming_the_cut_spares_a_steady_queue_but_not_a_full_one():
    queue = MM1(0.8)
    x = queue.sample(2000, 2560, seed=11)
    plain, confirmed = (
        e.after_warmup(x, e.mean_interval, rule=rule, level=0.9).covers(queue.mean)
        for rule in (e.mser, e.confirmed_mser)
    )
    gain = confirmed * 1.0 - plain
    assert gain.mean() > 4 * gain.std() / np.sqrt(len(x))
    full = MM1(0.8, start=100).sample(50, 10240, seed=11)
    assert e.confirmed_mser(full).cut.tolist() == e.mser(full).cut.tolist()


@pytest.mark.parametrize("n", [8, 40, 199, 200, 1000])
@pytest.mark.parametrize("start", ["either", "low"])
def test_schrubens_test_has_its_size_in_short_runs(n, start):
    assert rate_is(e.schruben_test(NOISE[:, :n], start=start) <= 0.05, 0.05)


def test_schrubens_test_as_published_does_not():
    assert not rate_is(e.schruben_test(NOISE[:, :200], asymptotic=True) <= 0.05, 0.05)


def test_schrubens_test_has_its_size_under_correlation():
    x = AR1(0.9).sample(2000, 1000, seed=8)
    assert rate_is(e.schruben_test(x) <= 0.05, 0.05)
    assert not rate_is(e.schruben_test(x, asymptotic=True) <= 0.05, 0.05)


@pytest.mark.parametrize("statistic", ["batch-means", "area", "both"])
@pytest.mark.parametrize("n", [64, 203])
def test_the_f_test_has_its_size_in_short_runs(statistic, n):
    assert rate_is(e.variance_ratio_test(NOISE[:, :n], statistic=statistic) <= 0.05, 0.05)


@pytest.mark.parametrize(
    ("name", "unbiased"),
    [
        ("batch_means_5", True),
        ("overlapping_batch_means", True),
        ("area", True),
        ("overlapping_area_f2", True),
        ("cramer_von_mises", True),
        ("overlapping_cramer_von_mises_g2", True),
        ("lp_area", True),
        ("cosine", True),
        ("heidelberger_welch", True),
        ("ar2_batch_means", False),
        ("lp_sup", False),
    ],
)
def test_variance_estimates_on_white_noise(name, unbiased):
    result = METHODS[name].function(NOISE)
    assert (stats.ttest_1samp(result.n * result.se**2, 1).pvalue > 1e-4) == unbiased


def test_ar2_batch_means_covers_too_little_until_batches_are_many():
    assert not at_least(e.ar2_batch_means(NOISE, level=0.9).covers(0), 0.86)
    assert rate_is(e.ar2_batch_means(NOISE, batches=1000, level=0.9).covers(0), 0.9)


def test_replication_deletion_covers_with_runs_of_any_lengths():
    equal = NOISE[:, :100].reshape(-1, 5, 20)
    unequal = np.split(NOISE[:, :100], [18, 37, 57, 78], axis=1)
    for runs in equal, unequal:
        assert rate_is(e.replication_deletion(runs, level=0.9).covers(0), 0.9)
