"""Intervals for a quantile of one run: ours, and the baselines against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover.estimators import Flag, IntervalWarning, firquest, fquest, quantile_interval
from simcover.estimators.core.series import Series
from simcover.estimators.one_run.quantiles.batches import (
    quantile_area,
    quantile_batching,
    quantile_sectioning,
)
from simcover.estimators.one_run.quantiles.ess_beta import quantile_ess_beta
from simcover.estimators.one_run.quantiles.running import batch_statistics
from simcover.estimators.one_run.quantiles.samples import UnweightedSample
from simcover.processes import AR1, MM1, Normal

RUN = MM1(0.7).sample(1, 3000, seed=1)[0]
RUNS = 600
THREE_ERRORS = 3 * np.sqrt(0.9 * 0.1 / RUNS)


def quantile(x, p):
    return np.quantile(x, p, axis=-1, method="inverted_cdf")


def ends(found):
    return np.array([found.low, found.estimate, found.high])


def test_it_covers_where_sectioning_does_not():
    queue = MM1(0.8)
    waits = queue.sample(RUNS, 2000, seed=2)
    truth = queue.quantile(0.95)
    assert quantile_interval(waits, 0.95, level=0.9).covers(truth).mean() > 0.9 - THREE_ERRORS
    assert quantile_sectioning(waits, 0.95, level=0.9).covers(truth).mean() < 0.9 - THREE_ERRORS


def test_independent_values_get_nearly_the_asymptotic_width():
    found = quantile_interval(Normal().sample(RUNS, 4000, seed=3), 0.8, level=0.9)
    error = np.sqrt(0.8 * 0.2 / 4000) / stats.norm.pdf(stats.norm.ppf(0.8))
    assert 1 < found.half_width.mean() / (stats.norm.ppf(0.95) * error) < 1.15
    assert not found.flags.any()


def test_a_quantile_deep_inside_an_atom_is_that_atom():
    found = quantile_interval(MM1(0.2).sample(50, 2000, seed=4), 0.5)
    assert not ends(found).any()
    assert not found.flags.any()


@pytest.mark.parametrize("p", [0.49, 0.5, 0.52])
def test_the_edge_of_an_atom_is_covered_without_passing_it(p):
    queue = MM1(0.5)
    found = quantile_interval(queue.sample(RUNS, 2000, seed=5), p, level=0.9)
    assert found.covers(queue.quantile(p)).mean() > 0.9 - THREE_ERRORS
    assert found.low.min() == 0


@pytest.mark.parametrize("p", [0.5, 0.9, 0.95])
def test_whole_numbers_are_covered(p):
    process = AR1(0.9)
    found = quantile_interval(np.ceil(process.sample(RUNS, 2000, seed=6)), p, level=0.9)
    assert found.covers(np.ceil(process.quantile(p))).mean() > 0.9 - THREE_ERRORS


def test_an_unseen_tail_is_flagged_and_reaches_further_with_p():
    x = Normal().sample(1, 100, seed=7)[0]
    with pytest.warns(IntervalWarning, match="tail"):
        highs = [quantile_interval(x, p).high for p in (0.99, 0.999, 0.9999)]
    assert x.max() < highs[0] < highs[1] < highs[2]
    assert not quantile_interval(x, 0.5).flags & Flag.UNSEEN_TAIL


@given(
    st.lists(st.integers(-3, 3) | st.floats(-1e6, 1e6), min_size=20, max_size=200),
    st.floats(1e-6, 1 - 1e-6),
)
def test_any_run_gets_nested_intervals_about_its_quantile(x, p):
    narrow, wide = (quantile_interval(x, p, level=level) for level in (0.5, 0.99))
    assert wide.low <= narrow.low <= narrow.estimate <= narrow.high <= wide.high
    assert narrow.estimate == quantile(x, p)


@pytest.mark.parametrize("p", [0.0501, 0.5001, 0.9501, 0.9991])
def test_a_low_quantile_mirrors_a_high_one(p):
    mirrored = -ends(quantile_interval(-RUN, 1 - p))[::-1]
    assert mirrored == pytest.approx(ends(quantile_interval(RUN, p)))


def test_selection_gives_what_sorting_gives():
    x = MM1(0.6).sample(3, 20_001, seed=8)
    sample = UnweightedSample(x, minimum=1, method="")
    for p in [0.9, 0.3, 1.0, 0.9, 0.0, 0.95, *np.linspace(0.01, 0.99, 30)]:
        assert np.array_equal(sample.quantile(p), quantile(x, p))


@given(st.lists(st.lists(st.floats(0, 1), min_size=8, max_size=8), min_size=1, max_size=4))
def test_each_run_may_ask_for_its_own_ranks_in_any_order(requests):
    x = MM1(0.6).sample(8, 10_001, seed=8)
    sample = UnweightedSample(x, minimum=1, method="")
    for shares in requests:
        expected = [quantile(run[None], p)[0] for run, p in zip(x, shares, strict=True)]
        assert sample.quantile(shares).tolist() == expected


def test_events_are_binned_like_any_series():
    events = RUN[None, :1001] > 1
    series = Series.of(events, minimum=1, method="")
    expected = series.bin_means(160) / series.frame[0, 0] + events.mean()
    found = UnweightedSample(events, minimum=1, method="").bin_proportions(events, 160)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("p", [0, 1, 95, np.nan, "0.5"])
def test_a_bad_p_is_refused(p):
    with pytest.raises(InputError, match="the quantile"):
        quantile_interval(RUN, p)


def test_sectioning_and_batching_follow_their_formulas():
    parts = quantile(RUN.reshape(10, -1), 0.9)
    whole = quantile(RUN, 0.9)
    half = stats.t.ppf(0.975, 9) * np.sqrt(((parts - whole) ** 2).sum() / 90)
    assert ends(quantile_sectioning(RUN, 0.9)) == pytest.approx([whole - half, whole, whole + half])
    low, high = stats.t.interval(0.95, 9, parts.mean(), stats.sem(parts))
    assert ends(quantile_batching(RUN, 0.9)) == pytest.approx([low, parts.mean(), high])


def test_the_area_follows_its_formula():
    areas = []
    for batch in RUN[:400].reshape(10, 40):
        running = np.array([quantile(batch[:k], 0.8) for k in range(1, 41)])
        standardised = np.arange(1, 41) * (running[-1] - running) / np.sqrt(40)
        areas.append(np.sqrt(12) * standardised.mean())
    half = stats.t.ppf(0.975, 10) * np.sqrt(np.mean(np.square(areas)) / 400)
    assert quantile_area(RUN[:400], 0.8).half_width == pytest.approx(half)


@pytest.mark.parametrize("n", [20, 21, 51, 1000, 2999])
@pytest.mark.parametrize("p", [0.5, 0.77, 0.95])
def test_ess_beta_gives_the_standard_error_of_arviz(n, p):
    array_stats = pytest.importorskip("arviz_stats.base").array_stats
    for phi in -0.5, 0.0, 0.99:
        x = AR1(phi).sample(1, n, seed=9)
        found = quantile_ess_beta(x[0], p, level=1 - 2 * 0.1586553)
        assert found.half_width == pytest.approx(array_stats.mcse(x, method="quantile", prob=p))


@given(st.lists(st.integers(-9, 9), min_size=1, max_size=80), st.floats(0.001, 0.999))
def test_the_running_quantile_with_ties(values, p):
    m = len(values)
    running = np.array([sorted(values[:k])[int(np.ceil(k * p)) - 1] for k in range(1, m + 1)])
    area = np.sqrt(12) * np.arange(1, m + 1) @ (running[-1] - running) / m**2
    found = batch_statistics(np.array([values[::-1], values], float), p)
    assert (found.quantiles[1], found.areas[1]) == (running[-1], pytest.approx(area))


def test_fquest_and_firquest_cover_on_long_runs():
    process = AR1(0.7)
    x = process.sample(RUNS, 10_000, seed=8)
    for found in fquest(x, 0.9, level=0.9), firquest(x.reshape(RUNS, 4, -1), 0.9, level=0.9):
        assert abs(found.covers(process.quantile(0.9)).mean() - 0.9) < THREE_ERRORS
        assert found.covers(process.quantile(0.91)).mean() < 0.9 - THREE_ERRORS


def test_firquest_keeps_the_end_of_a_longer_run():
    runs = MM1(0.7).sample(3, 900, seed=9)
    equal, unequal = firquest(runs[:, 200:], 0.8), firquest([runs[0], *runs[1:, 200:]], 0.8)
    assert ends(unequal).tolist() == ends(equal).tolist()
    assert (unequal.n, unequal.dropped) == (equal.n, equal.dropped + 200)
    with pytest.raises(InputError, match="nearly one length, but they have from 100 to 900"):
        firquest([runs[0], runs[1], runs[2, :100]], 0.8)


def test_fquest_of_a_quantile_deep_inside_an_atom_is_that_atom():
    assert not ends(fquest(MM1(0.05).sample(1, 20_000, seed=4)[0], 0.1)).any()
