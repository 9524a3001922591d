"""The lag-window estimators against a literal sum over lags."""

import numpy as np
import pytest
from arch.covariance.kernel import Bartlett
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover.estimators import Flag, IntervalWarning, bartlett, tukey_hanning
from simcover.processes import AR1, MM1

X = MM1(0.7).sample(1, 1000, seed=1)[0]
WINDOWS = {bartlett: lambda u: 1 - u, tukey_hanning: lambda u: (1 + np.cos(np.pi * u)) / 2}
each_window = pytest.mark.parametrize("method", WINDOWS)


def literal(method, x, b):
    z = x - x.mean()
    lagged = sum(WINDOWS[method](s / b) * (z[s:] @ z[:-s]) for s in range(1, b))
    return (z @ z + 2 * lagged) / len(z)


def variance(interval):
    return interval.n * interval.se**2


@each_window
@pytest.mark.parametrize("b", [1, 2, 7, 8, 31, 125, 500, 999, 1000])
@pytest.mark.parametrize("offset", [0, 1e12])
def test_it_is_the_sum_over_lags(method, b, offset):
    x = np.round(X * 64) / 64  # on a grid, so that the offset rounds nothing
    found = method(x + offset, batch_size=b)
    assert variance(found) == pytest.approx(literal(method, x, b), rel=1e-11)


@each_window
@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(4, 150), st.data())
def test_every_row_of_any_length_at_any_truncation(method, n, data):
    b = data.draw(st.integers(1, n))
    x = AR1(0.7).sample(3, n, seed=n)
    expected = np.array([literal(method, row, b) for row in x])
    expected = np.where(expected > 0, expected, x.var(axis=1, ddof=1))
    assert variance(method(x, batch_size=b)) == pytest.approx(expected, rel=1e-10)


@each_window
def test_running_sums_do_not_drift_along_a_long_run(method):
    x = AR1(0.999).sample(1, 100_000, seed=2)[0]
    found = method(x, batch_size=2154)
    assert variance(found) == pytest.approx(literal(method, x, 2154), rel=1e-12)


@pytest.mark.parametrize("b", [1, 31, 400])
def test_bartlett_matches_arch(b):
    theirs = Bartlett(X, bandwidth=b - 1).cov.long_run.item()
    assert variance(bartlett(X, batch_size=b)) == pytest.approx(theirs, rel=1e-12)


@pytest.mark.parametrize(("method", "df"), [(bartlett, 37.5), (tukey_hanning, 100 / 3)])
def test_degrees_of_freedom(method, df):
    found = method(X, batch_size=40, level=0.9)
    assert found.half_width / found.se == pytest.approx(stats.t.ppf(0.95, df), rel=1e-12)


@each_window
@pytest.mark.parametrize(("n", "b"), [(4, 2), (899, 29), (900, 30)])
def test_the_default_truncation_is_the_square_root_rounded_down(method, n, b):
    assert method(X[-n:]) == method(X[-n:], batch_size=b)


def test_a_negative_estimate_gives_way_to_the_sample_variance():
    x = np.cos(2.5 * np.pi * np.arange(400) / 10)  # in the window's first negative side lobe
    assert literal(tukey_hanning, x, 10) < 0
    with pytest.warns(IntervalWarning, match="fallback"):
        found = tukey_hanning(x, batch_size=10)
    assert found.flags == Flag.FALLBACK
    assert variance(found) == pytest.approx(x.var(ddof=1))


@each_window
@pytest.mark.parametrize(
    ("b", "message"),
    [
        (0, "batch_size must be at least 1, not 0"),
        (2.5, "batch_size must be a whole number"),
        (1001, "with batch_size=1001 needs at least 1001 values, but got 1000"),
    ],
)
def test_a_bad_truncation_is_refused(method, b, message):
    with pytest.raises(InputError, match=message):
        method(X, batch_size=b)
