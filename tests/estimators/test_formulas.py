"""Each method against its definition written out plainly, and against other libraries."""

import numpy as np
import pandas as pd
import pytest
from arch.covariance.kernel import Bartlett
from arviz_stats.base import array_stats
from hypothesis import given, settings
from hypothesis import strategies as st
from kim_convergence.ucl import HeidelbergerWelch, mser_m
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, stats
from statsmodels.tsa.arima_process import arma_acf
from statsmodels.tsa.stattools import acf, acovf

from simcover import InputError
from simcover import estimators as e
from simcover.estimators.one_run.spectrum.spectral import log_spectrum_fit
from simcover.processes import AR1, MM1

X = MM1(0.7).sample(1, 1000, seed=1)[0]
MEANS = X.reshape(20, 50).mean(axis=1)


def variance_behind(interval, df):
    return interval.n * (interval.half_width / stats.t.ppf(0.975, df)) ** 2


def bridges(windows):
    m = windows.shape[1]
    return (np.arange(1, m + 1) * windows.mean(1, keepdims=True) - windows.cumsum(1)) / np.sqrt(m)


def test_t_intervals_match_scipy():
    runs = X.reshape(5, 200)
    for ours, values in [
        (e.t_interval(X), X),
        (e.batch_means(X), MEANS),
        (e.replication_deletion(runs), runs[:, 40:].mean(axis=1)),
    ]:
        assert (ours.low, ours.high) == pytest.approx(
            stats.ttest_1samp(values, 0).confidence_interval()
        )


@pytest.mark.parametrize(("p", "k"), [(1, 0), (1, 1), (2, 0), (2.5, 1), (80, 0), (np.inf, 0)])
def test_lp_variance(p, k):
    t = bridges(X.reshape(8, 125))
    norms = (
        abs(t).max(1) if p == np.inf else abs((np.sign(t) ** k * abs(t) ** p).mean(1)) ** (1 / p)
    )
    assert e.lp_variance(X, p=p, k=k) == pytest.approx((norms**2).mean() / e.lp_constant(p, k))


@pytest.mark.parametrize(("p", "k", "printed"), [(2, 1, 0.1432), (5, 0, 0.2754), (80, 0, 0.6807)])
def test_lp_constants_match_the_paper(p, k, printed):
    assert e.lp_constant(p, k) == pytest.approx(printed, rel=0.01)


def test_lp_constants_rise_to_their_limit():
    constants = [e.lp_constant(p) for p in (80, 81, 1000, 1e8, np.inf)]
    assert constants == sorted(constants)
    assert constants[-2] == pytest.approx(np.pi**2 / 12, rel=1e-5)


@pytest.mark.parametrize("overlapping", [False, True])
def test_weighted_area_and_cramer_von_mises(overlapping):
    series = bridges(sliding_window_view(X, 125)[:: 1 if overlapping else 125])
    t, options = np.arange(1, 126) / 125, {"weight": "quadratic", "overlapping": overlapping}
    area = ((np.sqrt(840) * (3 * t * t - 3 * t + 0.5) * series).mean(1) ** 2).mean()
    df = 2 * 4290 * 49 / (3514 * 8 - 4359) if overlapping else 8
    assert variance_behind(e.area(X, **options), df) == pytest.approx(area)
    squares = ((-24 + 150 * t - 150 * t * t) * series**2).mean()
    df = 2 * 13860 * 49 / (10768 * 8 - 13605) if overlapping else 16 * 70 / 121
    assert variance_behind(e.cramer_von_mises(X, **options), df) == pytest.approx(squares)


def test_overlapping_batch_means():
    df = 6 * 19**4 / (4 * 20**3 - 11 * 400 + 86)
    windows = sliding_window_view(X, 50).mean(axis=1)
    plain = 1000 * 50 / (951 * 950) * ((windows - X.mean()) ** 2).sum()
    assert variance_behind(e.overlapping_batch_means(X), df) == pytest.approx(plain)
    # But for end effects it is Bartlett's window.
    long = AR1(0.8).sample(1, 200_000, seed=2)[0]
    ours = e.overlapping_batch_means(long, batches=2000)
    bartlett = Bartlett(long, bandwidth=99).cov.long_run.item()
    assert variance_behind(ours, 3000) == pytest.approx(bartlett, rel=0.005)


def lugsail_part(m):
    means = X[1000 % m :].reshape(-1, m).mean(axis=1)
    return m * ((means - X.mean()) ** 2).sum() / (len(means) - 1)


def test_lugsail():
    phi = acf(X, nlags=1)[1]
    m = int(1000 ** (1 / 3) * (2 * phi / (1 - phi**2)) ** (2 / 3))
    assert variance_behind(e.lugsail(X), 1000 // m - 1) == pytest.approx(
        2 * lugsail_part(m) - lugsail_part(m // 3)
    )
    # The automatic size is corrected by batches of 2, but not by single values.
    assert e.lugsail(X, r=m / 2) == e.lugsail(X, batch_size=m, r=m / 2)
    assert e.lugsail(X, r=m) == e.lugsail(X, r=2 * m) == e.lugsail(X, batch_size=m, c=0)


@pytest.mark.parametrize(
    ("m", "r", "c", "short"),
    [(30, 3, 0.5, 10), (3, 3, 0.5, 1), (5, 3, 0.5, 1), (47, 2.5, 0.2, 18), (1, 1, 0.9, 1)],
)
def test_lugsail_with_a_batch_size(m, r, c, short):
    expected = lugsail_part(m) / (1 - c) - c * lugsail_part(short) / (1 - c)
    found = e.lugsail(X, batch_size=m, r=r, c=c)
    assert variance_behind(found, 1000 // m - 1) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"batch_size": 2}, "a batch_size of at least r = 3, not 2"),
        ({"batch_size": 0}, "batch_size must be at least 1"),
        ({"batch_size": 501}, "2 or more batches of size 501 needs at least 1002 values"),
        ({"r": 0.9}, "r must be at least 1"),
        ({"c": 1}, "c must be below 1"),
        ({"c": -0.1}, "c must not be negative"),
    ],
)
def test_lugsail_refuses_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        e.lugsail(X, **options)


@pytest.mark.parametrize("phi", [0.5, 0.9, 0.9999])  # the last needs the Fourier route
def test_geyer(phi):
    x = AR1(phi).sample(1, 40_000, seed=3)[0]
    covariances = acovf(x, fft=True)
    pairs = covariances.reshape(-1, 2).sum(axis=1)
    plain = 2 * np.minimum.accumulate(pairs[: np.argmax(pairs < 0)]).sum() - covariances[0]
    ours = variance_behind(e.geyer(x), np.inf)
    assert ours == pytest.approx(plain)
    ess = array_stats.ess(x[None], method="identity")
    assert ours == pytest.approx(len(x) * x.var() / ess, rel=0.01)


def test_cosine():
    basis = np.sqrt(2 / 1000) * np.cos(
        np.pi * np.outer(np.arange(1, 41), np.arange(1000) + 0.5) / 1000
    )
    assert variance_behind(e.cosine(X), 40) == pytest.approx(((basis @ X) ** 2).mean())
    assert variance_behind(e.cosine(X, terms=5), 5) == pytest.approx(((basis[:5] @ X) ** 2).mean())


def test_heidelberger_welch():
    assert log_spectrum_fit(25, 2)[1:] == (pytest.approx(0.881, abs=1e-3), 7)
    assert log_spectrum_fit(50, 2)[1:] == (pytest.approx(0.941, abs=1e-3), 16)
    # kim-convergence keeps the degree with the least residual, which is always the cubic.
    theirs = HeidelbergerWelch().ucl(X, confidence_coefficient=0.95)
    assert e.heidelberger_welch(X, points=50, degree=3).half_width == pytest.approx(
        theirs, rel=0.01
    )


def test_mser_matches_kim_convergence():
    x = AR1(0.5).sample(20, 2000, seed=4) + 5 * np.exp(-np.arange(2000) / 60)
    assert e.mser(x).cut.tolist() == [mser_m(row, ignore_end=199)[1] for row in x]
    assert not e.mser(np.arange(100.0)).settled


def test_willink():
    x, t = X[:30], stats.t.ppf(0.975, 29)
    a = stats.skew(x, bias=False) / (6 * np.sqrt(30))
    ends = [x.mean() - (np.cbrt(1 + 6 * a * (r - a)) - 1) / (2 * a) * stats.sem(x) for r in (t, -t)]
    result = e.willink(x)
    assert [result.low, result.high] == pytest.approx(ends)
    assert result.high - result.estimate > result.estimate - result.low


def test_confidence_sequence():
    nr = 8.211968
    expected = stats.sem(X) * np.sqrt(2 * (nr + 1) / nr * np.log(np.sqrt(nr + 1) / 0.05))
    assert e.confidence_sequence(X).half_width == pytest.approx(expected)


@pytest.mark.parametrize("centred", [True, False])
def test_recursive_ar2_fit_is_ridge_regression(centred):
    y = stats.zscore(MEANS, ddof=1) if centred else MEANS
    lagged = np.column_stack([y[1:-1], y[:-2]])
    a = np.linalg.solve(lagged.T @ lagged + np.eye(2) / 50, lagged.T @ y[2:])
    factor = 1 + 2 * ((1 - np.arange(1, 20) / 20) * arma_acf([1, *-a], [1], 20)[1:]).sum()
    ratio = e.ar2_batch_means(X, centred=centred).half_width / e.batch_means(X).half_width
    assert ratio**2 == pytest.approx(factor)


def test_autocorrelation_method():
    plain = e.batch_means(X).half_width
    printed = e.autocorrelation_batch_means(X, lags=None, as_printed=True).half_width
    assert (plain / printed) ** 2 == pytest.approx(21)
    rho = acovf(MEANS, adjusted=True, nlag=4)[1:] / MEANS.var(ddof=1)
    bias = 1 - 2 * ((1 - np.arange(1, 5) / 20) * rho).sum() / 19
    assert (plain / e.autocorrelation_batch_means(X).half_width) ** 2 == pytest.approx(bias)


def test_jackknifed_check_decides_whether_to_correct():
    r, early, late = (acf(part, nlags=1)[1] for part in (MEANS, MEANS[:10], MEANS[10:]))
    jackknifed = e.lag1_correlation(X)
    assert jackknifed == pytest.approx(2 * r - (early + late) / 2)
    assert e.ar2_batch_means(X, threshold=abs(jackknifed) * 1.01) == e.batch_means(X)
    assert e.ar2_batch_means(X, threshold=abs(jackknifed) * 0.99) == e.ar2_batch_means(X)


@settings(deadline=None, derandomize=True)
@given(st.integers(4, 400), st.integers(1, 30), st.integers(1, 60))
def test_cosine_is_the_same_after_thinning(blocks, step, terms):
    x = np.random.default_rng(blocks).standard_normal(blocks * step)
    terms = min(terms, len(x) - 1)
    plain = (fft.dct(x, norm="ortho")[1 : terms + 1] ** 2).mean()
    assert len(x) * e.cosine(x, terms=terms).se ** 2 == pytest.approx(plain, rel=1e-10)


@settings(deadline=None, derandomize=True)
@given(st.integers(2, 25), st.integers(0, 200), st.booleans())
def test_windows_of_any_number_and_size(batches, extra, overlapping):
    x = X[: 4 * batches + extra]
    m = len(x) // batches
    windows = sliding_window_view(x, m) if overlapping else x[-batches * m :].reshape(-1, m)
    t = bridges(windows)
    for method, plain in (e.area, 12 * t.mean(axis=1) ** 2), (e.cramer_von_mises, 6 * t**2):
        result = method(x, batches=batches, overlapping=overlapping)
        if not result.flags:
            assert result.n * result.se**2 == pytest.approx(plain.mean(), rel=1e-8)


def test_replication_deletion_takes_columns_or_a_list_as_runs():
    runs = X.reshape(5, 200)
    assert e.replication_deletion(pd.DataFrame(runs.T)) == e.replication_deletion(runs)
    result = e.replication_deletion([X[:100], X[100:300], pd.Series(X[300:])])
    means = X[20:100].mean(), X[140:300].mean(), X[440:].mean()
    expected = stats.ttest_1samp(means, 0).confidence_interval()
    assert (result.low, result.high) == pytest.approx(expected)
    assert (result.n, result.dropped) == (800, 200)


def test_a_wrapped_method_keeps_its_standard_error():
    x = X + 20 * 0.98 ** np.arange(1000)
    assert e.after_warmup(x, e.batch_means).se == e.batch_means(x[e.mser(x).cut :]).se
    run = MM1(0.5).sample(1, 50_000, seed=1)[0]
    result = e.law_carson(run, precision=0.3)
    assert result.se == e.batch_means(run[: result.n], batches=40).se
    result = e.relative_width(run, precision=0.3)
    assert result.se == pytest.approx(stats.sem(run[: result.n]))
    assert e.dudewicz(run, half_width=0.2).se == pytest.approx(0.2 / stats.t.ppf(0.975, 14))


def test_a_test_that_gives_no_answer_does_not_pass():
    with pytest.raises(InputError, match="NaN for a p-value"):
        e.cut_by_test(X, lambda x: np.full(len(x), np.nan))
