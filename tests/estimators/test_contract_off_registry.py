"""The contract, for the functions and settings that the registry does not list."""

import inspect
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover import estimators as e
from simcover.estimators import Flag
from simcover.estimators.estimands import Mean
from simcover.estimators.registry import ENTRIES, METHODS, PROCEDURES, SELECTION_PROCEDURES
from simcover.estimators.runs import Runs
from simcover.processes import AR1, MM1

N = 2600
RUN = MM1(0.5).sample(1, N, seed=1)[0]


def halves(x):
    return np.reshape(x, (*np.shape(x)[:-1], 2, -1))


INTERVALS = {
    "lp_interval p=3": partial(e.lp_interval, p=3, k=1),
    "area overlapping": partial(e.area, overlapping=True),
    "cramer_von_mises overlapping": partial(e.cramer_von_mises, overlapping=True),
    "after_warmup": partial(e.after_warmup, method=e.batch_means),
}
# A goal in the data's units moves with their scale; a relative goal cannot be shift equivariant.
ABSOLUTE = {
    "chow_robbins": lambda x, unit=1, **options: e.chow_robbins(
        x, half_width=0.2 * unit, unit=unit, **options
    ),
    "dudewicz": lambda x, unit=1, **options: e.dudewicz(x, half_width=0.2 * unit, **options),
    "two_stage_mean": lambda x, unit=1, **options: e.two_stage_mean(
        x, half_width=0.2 * unit, **options
    ),
}
RELATIVE = {
    "relative_width": lambda x, unit=1, **options: e.relative_width(x, precision=0.3, **options),
    "nadas": lambda x, unit=1, **options: e.nadas(x, precision=0.3, unit=unit, **options),
    "law_carson": lambda x, unit=1, **options: e.law_carson(x, precision=0.3, **options),
    "sequential_mean_interval": lambda x, unit=1, **options: e.sequential_mean_interval(
        x, precision=0.3, **options
    ),
}
ALL = INTERVALS | ABSOLUTE | RELATIVE
# Each with the power of the data's scale that its result carries.
STATISTICS = {
    "batch_means_variance": (e.batch_means_variance, 2),
    "lp_variance": (partial(e.lp_variance, p=2), 2),
    "lag1_correlation": (e.lag1_correlation, 0),
    "schruben_test": (e.schruben_test, 0),
    "variance_ratio_test": (partial(e.variance_ratio_test, statistic="both"), 0),
    "geweke_test": (e.geweke_test, 0),
    "chodera": (lambda x: e.chodera(x).cut, 0),
    "window_rule": (lambda x: e.window_rule(x).cut, 0),
    "mser": (lambda x: e.mser(x).cut, 0),
    "confirmed_mser": (lambda x: e.confirmed_mser(x).cut, 0),
    "cut_by_test": (lambda x: e.cut_by_test(x, e.schruben_test, alpha=0.5).cut, 0),
}
COMPARISONS = {
    "compare_with_best": lambda x, unit=1, **options: e.compare_with_best(x, best="max", **options),
    "compare_independent": lambda x, unit=1, **options: e.compare_independent(
        x, best="max", **options
    ),
    "paired_interval": lambda x, unit=1, **options: e.paired_interval(*x, **options),
    "two_stage_paired": lambda x, unit=1, **options: e.two_stage_paired(
        x, half_width=0.2 * unit, **options
    ),
    "two_stage_best": lambda x, unit=1, **options: e.two_stage_best(
        x, half_width=0.2 * unit, best="min", **options
    ),
    "two_stage_spherical": lambda x, unit=1, **options: e.two_stage_spherical(
        x, half_width=0.2 * unit, best="min", **options
    ),
}
CHECKED = ALL | {name: statistic for name, (statistic, _) in STATISTICS.items()}


def each(family):
    return pytest.mark.parametrize("method", family.values(), ids=family)


def ends(result):
    return np.array([result.estimate, result.low, result.high])


def test_no_estimator_escapes_the_contract():
    exported = {name for name in e.__all__ if inspect.isfunction(getattr(e, name))}
    tested = {name.split()[0] for name in CHECKED | COMPARISONS}
    tested |= SELECTION_PROCEDURES.keys()  # in test_selection.py
    for entry in *ENTRIES, *PROCEDURES.values():
        tested.add(getattr(entry.function, "func", entry.function).__name__)
    assert exported - tested == {"lp_constant", "multivariate_t_quantile"}  # these take no data


@each(ALL)
def test_vectorised_equals_one_at_a_time(method):
    x = MM1(0.6).sample(6, N, seed=2)
    together = method(x.reshape(2, 3, N))
    for row, place in enumerate(np.ndindex(2, 3)):
        alone = method(x[row])
        assert type(alone.low) is float
        assert ends(alone) == pytest.approx(ends(together)[:, *place], rel=1e-12)
        assert (alone.n, alone.flags) == (together.n[place], together.flags[place])


@each(ALL)
@pytest.mark.parametrize("value", [0.2345, 0.0])
def test_no_variation(method, value):
    with pytest.warns(e.IntervalWarning) as caught:
        result = method(np.full(N, value))
    assert any("no variation" in str(warning.message) for warning in caught)
    assert result.flags & Flag.NO_VARIATION
    assert result.low <= result.estimate == value <= result.high
    assert result.low == result.high or method not in INTERVALS.values()


@each(INTERVALS | ABSOLUTE)
@pytest.mark.parametrize("offset", [1e9, 1e12])
def test_an_offset_leaves_the_width(method, offset):
    x = np.where(RUN > 0.2, 1.0, -1.0)
    assert ends(method(x + offset)) - offset == pytest.approx(
        ends(method(x)), abs=2 * np.spacing(offset)
    )


@each(ALL)
@pytest.mark.parametrize("factor", [1e-250, 1e200])
def test_extreme_scales(method, factor):
    unit = {} if method in INTERVALS.values() else {"unit": factor}
    assert ends(method(RUN * factor, **unit)) / factor == pytest.approx(ends(method(RUN)), rel=1e-9)


@each(ALL)
def test_reflection(method):
    assert -ends(method(-RUN))[[0, 2, 1]] == pytest.approx(ends(method(RUN)), rel=1e-9)


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6), st.integers(0, 1000))
def test_any_shift_and_scale(shift, scale, seed):
    x = MM1(0.7).sample(1, 1400, seed=seed)[0]
    for method in INTERVALS.values():
        moved = (ends(method(shift + scale * x)) - shift) / scale
        assert moved == pytest.approx(ends(method(x)), abs=1e-5)


@each(ALL)
def test_types_and_layouts(method):
    long = MM1(0.5).sample(1, 120_000, seed=3)[0]
    integers = (np.minimum(long, 2) * 1e9).astype(np.int32)
    for x in integers, long > 0.2, long.astype(np.float32), long[::2], long[::-1], pd.Series(long):
        assert ends(method(x)).tolist() == ends(method(np.array(x, dtype=np.float64))).tolist()
    assert ends(method(RUN.tolist())).tolist() == ends(method(RUN)).tolist()


@each(ALL)
def test_input_is_left_alone(method):
    x = RUN.copy()
    method(x)
    assert np.array_equal(x, RUN)


@each(ALL)
def test_negative_correlation_gives_a_positive_width(method):
    for x in np.arange(N) % 2, AR1(-0.9).sample(50, N, seed=4):
        result = method(x)
        assert np.all(result.high > result.low)


@pytest.mark.parametrize(
    "name", ["batch_means", "geyer", "heidelberger_welch", "overlapping_batch_means"]
)
def test_a_vanishing_variance_is_flagged(name):
    with pytest.warns(e.IntervalWarning, match="fallback"):
        assert METHODS[name].function(np.arange(N) % 2).flags == Flag.FALLBACK


@each(CHECKED)
@pytest.mark.parametrize("n", [0, 1, 2, 3])
def test_too_few_values(method, n):
    with pytest.raises(InputError, match=r"needs at least \d+"):
        method([1.0, 4.0, 2.0][:n])


@each(CHECKED)
@pytest.mark.parametrize(
    ("bad", "word"), [(np.nan, "NaN"), (np.inf, "infinite"), (-np.inf, "infinite")]
)
def test_a_bad_value_is_located(method, bad, word):
    x = RUN.copy()
    x[7] = bad
    with pytest.raises(InputError, match=rf"7\] is {word}"):
        method(x)


@pytest.mark.parametrize(
    "x",
    [
        ["1", "2"],
        [1j, 2],
        [[1, 2], [3]],
        5,
        [1, None],
        np.ma.masked_equal([1, 2, 3], 2),
        [1, pd.NA],
    ],
)
def test_what_is_not_a_series_of_numbers_is_refused(x):
    with pytest.raises(InputError):
        e.t_interval(x)


def test_a_data_frames_series_are_its_columns():
    assert e.t_interval(pd.DataFrame({"a": [1, 2, 3], "b": [4, 5, 9]})).estimate.tolist() == [2, 6]


PLAIN_MEANS = {
    entry.name: entry.function for entry in ENTRIES if entry.suits(Runs.one(RUN), Mean())
}


@each(INTERVALS | PLAIN_MEANS)
def test_the_result_says_what_was_left_out(method):
    x = MM1(0.5).sample(1, N + 18, seed=5)[0]
    result = method(x)
    assert result.n + result.dropped == len(x)
    assert result.estimate == pytest.approx(x[result.dropped :].mean(), rel=1e-12)


@each(ALL)
def test_level_as_a_percentage(method):
    with pytest.raises(InputError, match=r"write 0\.95"):
        method(RUN, level=95)


@each(INTERVALS)
def test_a_higher_level_is_wider(method):
    widths = [method(RUN, level=level).half_width for level in (0.1, 0.5, 0.9, 0.99, 0.9999)]
    assert np.all(np.diff(widths) > 0)


@pytest.mark.parametrize(("statistic", "power"), STATISTICS.values(), ids=STATISTICS)
def test_statistics_are_robust_too(statistic, power):
    x = np.round(RUN * 64)
    for same in x + 1e12, x.astype(np.int32), -x:
        assert statistic(same) == pytest.approx(statistic(x), rel=1e-9)
    assert np.isfinite(statistic(np.full(N, 0.2345)))
    assert statistic(RUN * 1e100) == pytest.approx(statistic(RUN) * 1e100**power)
    for factor in 1e-250, 1e200:
        if power:
            with pytest.raises(InputError, match="does not fit"):
                statistic(RUN * factor)
        else:
            assert statistic(RUN * factor) == pytest.approx(statistic(RUN))


@each(COMPARISONS)
def test_comparisons_are_robust_too(method):
    x = np.round(halves(RUN) * 4) / 4
    expected = ends(method(x))
    assert ends(method(x + 1e12)) == pytest.approx(expected, abs=3e-4)
    assert np.array_equal(ends(method(x.astype(np.float32))), expected)
    for factor in 1e-250, 1e200:
        assert ends(method(x * factor, unit=factor)) / factor == pytest.approx(expected)
    assert method(np.full((2, 100), 0.2345)).flags & Flag.NO_VARIATION
    with pytest.raises(InputError, match=r"write 0\.95"):
        method(x, level=95)
    with pytest.raises(InputError, match="needs at least"):
        method(x[:, :1])
    x[1, 7] = np.nan
    with pytest.raises(InputError, match=r"7\] is NaN"):
        method(x)


@pytest.mark.parametrize("wild", [1e3, 1e15, -1e200])
def test_warmup_is_found_behind_a_wild_first_value(wild):
    x = AR1(0.3).sample(1, 5000, seed=6)[0] + 10 * np.exp(-np.arange(5000) / 200)
    plain = e.mser(x).cut
    x[0] = wild
    assert e.mser(x).cut == e.confirmed_mser(x).cut == plain > 400
