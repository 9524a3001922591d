"""The compiled passes against the plain arithmetic that they stand for."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover.estimators.core.series import Series
from simcover.estimators.one_run.spectrum.autocovariance import products_by_blocks
from simcover.estimators.one_run.standardised_series.lp_norm import bridge_norms
from simcover.estimators.sequential.stopping import first_values, mean_and_sd

seeds = st.integers(0, 2**32)


def noise(seed, *shape):
    return np.random.default_rng(seed).standard_normal(shape)


@given(seeds, st.integers(1, 200), st.integers(1, 40))
def test_products_by_blocks_are_the_lagged_products(seed, n, lags):
    z = noise(seed, n)
    expected = [z[: max(0, n - lag)] @ z[lag:] for lag in range(lags)]
    assert products_by_blocks(z, lags) == pytest.approx(expected, abs=1e-11)


@given(seeds, st.integers(5, 200), st.integers(1, 5), st.sampled_from([1, 1e-300, 4e307]))
def test_one_pass_gives_the_frame_and_the_batch_means(seed, n, batches, scale):
    x = scale * noise(seed, n).clip(-4, 4)  # at the largest scale, plain sums overflow
    series, means = Series.batched(x, batches, minimum=1, method="")
    exact = np.array([Fraction(value) * Fraction(series.frame[0, 0]) for value in x])
    centred = (exact - exact.sum() / n).astype(float)
    assert series.standardised()[0] == pytest.approx(centred, abs=1e-13 * np.ptp(centred))
    expected = centred[n % batches :].reshape(batches, -1).mean(axis=1)
    assert means[0] == pytest.approx(expected, abs=1e-13 * np.ptp(centred))


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_one_pass_misses_no_bad_value(bad):
    for place in range(83):
        x = np.ones(83)
        x[place] = bad
        with pytest.raises(InputError, match=rf"x\[{place}\]"):
            Series.batched(x, 3, minimum=1, method="")


def test_one_pass_misses_no_extreme():
    series, _ = Series.batched(1000 * np.eye(83), 3, minimum=1, method="")
    assert (series.frame[:, 0] == 1 / 1024).all()


@given(seeds, st.integers(2, 100), st.sampled_from([1, 2, 2.5, 3, 5, 80]), st.integers(0, 1))
def test_norms_of_whole_and_other_powers(seed, n, p, k):
    x = noise(seed, 1, n)
    bridge = -(x[0] - x.mean()).cumsum() / np.sqrt(n)
    moment = abs((np.sign(bridge) ** k * abs(bridge) ** p).mean())
    assert bridge_norms(x, [(p, k)])[0, 0] == pytest.approx(moment ** (2 / p), rel=1e-6, abs=1e-12)


@given(seeds, st.integers(2, 100))
def test_the_moments_of_one_series_and_of_many_agree(seed, n):
    x = 1e6 + noise(seed, 3, 100)
    many = first_values(x, n)
    assert mean_and_sd(x[1, :n]) == (many.mean[1], many.sd[1])
    assert many.sd == pytest.approx(x[:, :n].std(axis=1, ddof=1))


def test_moments_that_overflow_do_not_pass_for_no_variation():
    _, sd = mean_and_sd(np.array([0, 1e-300, 1e300]))
    assert not np.isfinite(sd)
