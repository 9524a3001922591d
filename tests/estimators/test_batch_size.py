"""`batch_size` in place of `batches`, in every estimator that takes them."""

import inspect
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

from simcover import InputError, benchmark
from simcover import estimators as e
from simcover.estimators.one_run.quantiles import batches as quantiles
from simcover.estimators.one_run.ratios import batched_delta_ratio
from simcover.estimators.registry import ENTRIES
from simcover.estimators.several_runs.classical import replicated_batch_means
from simcover.processes import AR1
from simcover.studies.benchmarking import Scenario

# 100 // 13 is 7, and 100 // 7 is 14: no number of batches gives this size.
X = AR1(0.5).sample(1, 100, seed=1)[0]
SIZE, NUMBER, DROPPED = 13, 7, 9


def ratio(x, **options):
    return batched_delta_ratio(x, 1 + x**2, **options)


def replicated(x, **options):
    return replicated_batch_means([x, x**2], **options)


# Each method, with its minimum number of batches and its minimum batch size.
ADJACENT = {
    "batch_means": (e.batch_means, 2, 1),
    "batch_means_variance": (e.batch_means_variance, 2, 1),
    "ar2_batch_means": (e.ar2_batch_means, 4, 1),
    "autocorrelation_batch_means": (e.autocorrelation_batch_means, 4, 1),
    "lag1_correlation": (e.lag1_correlation, 4, 1),
    "area": (e.area, 1, 4),
    "cramer_von_mises": (e.cramer_von_mises, 1, 4),
    "lp_interval": (partial(e.lp_interval, p=2), 1, 4),
    "lp_variance": (partial(e.lp_variance, p=2), 1, 4),
    "quantile_sectioning": (partial(quantiles.quantile_sectioning, p=0.7), 2, 2),
    "quantile_batching": (partial(quantiles.quantile_batching, p=0.7), 2, 2),
    "quantile_area": (partial(quantiles.quantile_area, p=0.7), 2, 2),
    "batched_delta_ratio": (ratio, 2, 1),
    "replicated_batch_means": (replicated, 1, 1),
}
ALL = ADJACENT | {
    "overlapping_batch_means": (e.overlapping_batch_means, 2, 2),
    "overlapping area": (partial(e.area, overlapping=True), 2, 4),
    "overlapping cramer_von_mises": (partial(e.cramer_von_mises, overlapping=True), 2, 4),
}


def test_every_registered_method_with_batches_takes_a_batch_size():
    for entry in ENTRIES:
        parameters = inspect.signature(entry.function).parameters
        assert "batches" not in parameters or "batch_size" in parameters, entry.name


@pytest.mark.parametrize("name", ALL)
@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(4, 30), st.integers(4, 30))
def test_a_size_that_divides_the_run_equals_its_number_of_batches(name, number, size):
    method, _, _ = ALL[name]
    x = AR1(0.5).sample(1, number * size, seed=2)[0]
    assert method(x, batch_size=size) == method(x, batches=number)


@pytest.mark.parametrize("name", ADJACENT)
def test_the_size_is_exact_and_the_remainder_is_cut_from_the_start(name):
    method, _, _ = ADJACENT[name]
    found, expected = method(X, batch_size=SIZE), method(X[DROPPED:], batches=NUMBER)
    if isinstance(found, e.Interval):
        runs = 2 if method is replicated else 1
        assert (found.n, found.dropped) == (runs * NUMBER * SIZE, runs * DROPPED)
        found, expected = (found.low, found.high), (expected.low, expected.high)
    assert found == pytest.approx(expected, rel=1e-11)


def test_overlapping_windows_have_the_exact_size_and_drop_nothing():
    windows = sliding_window_view(X, SIZE)
    means = windows.mean(axis=1, keepdims=True)
    bridges = (means - windows).cumsum(axis=1) / np.sqrt(SIZE)
    variances = {
        e.overlapping_batch_means: 100 * SIZE * ((means - X.mean()) ** 2).mean() / (100 - SIZE),
        partial(e.area, overlapping=True): 12 * (bridges.mean(axis=1) ** 2).mean(),
        partial(e.cramer_von_mises, overlapping=True): 6 * (bridges**2).mean(),
    }
    for method, variance in variances.items():
        found = method(X, batch_size=SIZE)
        assert (found.n, found.dropped) == (100, 0)
        assert 100 * found.se**2 == pytest.approx(variance, rel=1e-11)


def test_each_of_several_unequal_runs_loses_its_own_remainder():
    found = replicated_batch_means([X, X[:30]], batch_size=SIZE)
    joined = e.batch_means(np.concatenate([X[DROPPED:], X[4:30]]), batch_size=SIZE)
    assert vars(found) == pytest.approx(vars(replace(joined, dropped=DROPPED + 4)))


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("batches", [8, 10, 20])  # each is the default of some method
def test_giving_both_is_refused(name, batches):
    method, _, _ = ALL[name]
    with pytest.raises(InputError, match="takes batches or batch_size, not both"):
        method(X, batches=batches, batch_size=5)


@pytest.mark.parametrize("name", ALL)
def test_the_limits_of_the_size(name):
    method, min_batches, min_size = ALL[name]
    max_size = 100 // min_batches
    method(X, batch_size=min_size)
    method(X, batch_size=max_size)
    with pytest.raises(InputError, match=f"batch_size must be at least {min_size},"):
        method(X, batch_size=min_size - 1)
    too_few = f"{min_batches} or more batches of size {max_size + 1} needs at least"
    with pytest.raises(InputError, match=too_few):
        method(X, batch_size=max_size + 1)
    with pytest.raises(InputError, match="batch_size must be a whole number"):
        method(X, batch_size=4.5)


def test_a_baseline_takes_a_batch_size():
    def own(x, level):
        return e.batch_means(x, batches=10, level=level)

    names = ["batch_means(batch_size=30)", "tukey_hanning(batch_size=30)", "lugsail(r=2.5)"]
    result = benchmark(
        {"own": own}, suite=Scenario(AR1(0.5), 300), baselines=names, replications=8, cores=1
    )
    values = result.scores.pivot(index="measure", columns="estimator", values="value")
    assert set(values) == {"own", *names}
    assert values[names[0]]["half_width"] == values["own"]["half_width"]
