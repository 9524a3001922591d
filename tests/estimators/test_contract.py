"""What every method in the registry owes its users. A new entry is tested with no edit here."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcover import InputError
from simcover.estimators import Flag, IntervalWarning
from simcover.estimators.entry import MethodEntry
from simcover.estimators.estimands import Estimand, Mean, Quantile, Ratio, ShareAbove
from simcover.estimators.registry import ENTRIES, PROCEDURES
from simcover.estimators.runs import Layout, Runs
from simcover.processes import AR1, MM1

RUNS = 3
# n p is never whole for this p, so a sample quantile mirrors exactly.
ESTIMANDS = Mean(), ShareAbove(0.5), Quantile(0.7001), Ratio()


@dataclass(frozen=True)
class Case:
    """A method, with one thing that it estimates."""

    entry: MethodEntry
    estimand: Estimand
    sequential: bool = False

    @property
    def count(self):
        """How many values of the data there are for each value of a run."""
        return RUNS if self.entry.takes is Layout.SEVERAL_RUNS else 1

    @property
    def length(self):
        usual = 200 if self.entry.takes is Layout.REPLICATIONS else 1400
        return max(usual, self.entry.least_length)

    def values(self, rows=None, seed=1, length=None):
        """Delays in a queue: skewed, correlated, and now and then 0."""
        x = MM1(0.6).sample(rows or 1, self.count * (length or self.length), seed=seed)
        return x if rows else x[0]

    def runs(self, values):
        """`values` in the method's layout, with the times or denominators that it needs."""
        n = values.shape[-1] // self.count
        lengths = [1] * n if self.entry.takes is Layout.REPLICATIONS else [n] * self.count
        steps = np.random.default_rng(0).uniform(0.5, 1.5, (self.count, n))
        times = denominators = None
        if self.entry.timed:
            times = np.broadcast_to(steps.cumsum(axis=1).ravel(), values.shape).copy()
        if isinstance(self.estimand, Ratio):
            denominators = np.broadcast_to(steps.ravel(), values.shape).copy()
        return Runs(values, np.array(lengths), times, denominators)

    def apply(self, runs, level=0.9):
        if self.sequential:
            return self.call(*self.estimand.arguments(runs), level=level)
        return self.entry.apply(runs, self.estimand, level)

    def call(self, *arguments, level=0.9):
        goal = {"precision": 0.3} if self.sequential else {}
        return self.entry.function(*arguments, level=level, **goal)

    def __call__(self, values, level=0.9):
        return self.apply(self.runs(values), level)

    def __str__(self):
        kind = "sequential " if self.sequential else ""
        return f"{kind}{self.entry.name}: {type(self.estimand).__name__}"


def cases(entries, sequential=False):
    return [
        Case(entry, estimand, sequential)
        for entry in entries
        for estimand in ESTIMANDS
        if entry.answers(estimand)
    ]


FIXED = cases(ENTRIES)
ALL = FIXED + cases(PROCEDURES.values(), sequential=True)
# Each method once, with the first thing that it estimates.
METHODS = list({id(case.entry): case for case in reversed(ALL)}.values())
# A share has no units. A ratio, and a relative goal, depend on where zero is.
SCALING = [case for case in FIXED if not isinstance(case.estimand, ShareAbove)]
SHIFTING = [case for case in SCALING if not isinstance(case.estimand, Ratio)]


def each(chosen):
    return pytest.mark.parametrize("case", chosen, ids=str)


def ends(result):
    return np.array([result.estimate, result.low, result.high])


def test_no_entry_escapes():
    assert len(METHODS) == len(ENTRIES) + len(PROCEDURES)


@each(ALL)
def test_the_result_is_whole(case):
    runs = case.runs(case.values())
    assert case.entry.suits(runs, case.estimand)
    result = case.apply(runs)
    assert result.low < result.high
    assert result.low <= result.estimate <= result.high
    assert result.level == 0.9
    assert result.n > 0
    assert result.n + result.dropped <= runs.values.size
    assert result.se is None or 0 < result.se < np.inf


@each(FIXED)
def test_the_estimate_is_of_what_was_asked(case):
    runs = case.runs(case.values())
    result = case.apply(runs)
    assert abs(result.estimate - case.estimand.estimate(runs)) < 2 * result.half_width


@each(ALL)
def test_vectorised_equals_one_at_a_time(case):
    x = case.values(rows=4, seed=2)
    together = case(x.reshape(2, 2, -1))
    for row, place in enumerate(np.ndindex(2, 2)):
        alone = case(x[row])
        assert type(alone.low) is float
        assert ends(alone) == pytest.approx(ends(together)[:, *place], rel=1e-12)
        assert (alone.n, alone.flags) == (together.n[place], together.flags[place])
        assert alone.se is None or alone.se == pytest.approx(together.se[place], rel=1e-12)


@each(METHODS)
def test_the_least_length_is_accepted_whatever_the_values(case):
    # Runs of one value each would be replications.
    length = max(case.entry.least_length, 2)
    steady = case.values(rows=20, seed=3, length=length)
    settling = steady + 100 * np.tile(0.8 ** np.arange(length), case.count)
    for x in steady, settling:
        assert not np.isnan(ends(case(x))).any()


@each([case for case in METHODS if case.entry.least_length > 2])
def test_a_shorter_run_is_refused(case):
    # A warm-up rule may cut half the run or nothing, so its entry has to allow for the half.
    least = case.entry.least_length
    length = (least - 1) // 2 if case.entry.removes_warmup else least - 1
    with pytest.raises(InputError, match=r"at least \d"):
        case(case.values(length=length))


@each(ALL)
@pytest.mark.parametrize("value", [0.2345, 0.0])
def test_no_variation(case, value):
    runs = case.runs(np.full(case.count * case.length, value))
    if runs.denominators is not None:
        runs = replace(runs, denominators=np.ones_like(runs.values))
    with pytest.warns(IntervalWarning) as caught:
        result = case.apply(runs)
    assert any("no variation" in str(warning.message) for warning in caught)
    assert result.flags & Flag.NO_VARIATION
    assert result.low <= result.estimate <= result.high
    assert result.estimate == pytest.approx(case.estimand.estimate(runs), rel=1e-12)


@each(SHIFTING)
@pytest.mark.parametrize("offset", [1e9, 1e12])
def test_an_offset_leaves_the_width(case, offset):
    x = np.round(case.values() * 64) / 64
    assert ends(case(x + offset)) - offset == pytest.approx(
        ends(case(x)), abs=2 * np.spacing(offset)
    )


@each(SCALING)
@pytest.mark.parametrize("factor", [1e-250, 1e200])
def test_extreme_scales(case, factor):
    x = case.values()
    assert ends(case(x * factor)) / factor == pytest.approx(ends(case(x)), rel=1e-9)


@each(SHIFTING)
@settings(max_examples=5, deadline=None, derandomize=True)
@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6), st.integers(0, 1000))
def test_any_shift_and_scale(case, shift, scale, seed):
    # On a grid, so that the shift's rounding neither makes a tie nor breaks one.
    x = np.round(case.values(seed=seed) * 64) / 64
    moved = (ends(case(shift + scale * x)) - shift) / scale
    assert moved == pytest.approx(ends(case(x)), abs=1e-5)


@each([case for case in ALL if not isinstance(case.estimand, ShareAbove)])
def test_reflection(case):
    mirror = case
    if isinstance(case.estimand, Quantile):
        mirror = replace(case, estimand=Quantile(1 - case.estimand.p))
    x = case.values()
    result = case(x)
    # A quantile's ends are order statistics, whose ranks may be rounded the other way.
    slack = 0.1 if isinstance(case.estimand, Quantile) else 1e-9
    mirrored = -ends(mirror(-x))[[0, 2, 1]]
    assert mirrored == pytest.approx(ends(result), abs=slack * result.half_width)


@each([case for case in FIXED if isinstance(case.estimand, ShareAbove)])
def test_a_share_and_its_complement_agree(case):
    x = case.values()
    assert 1 - ends(case(1 - x))[[0, 2, 1]] == pytest.approx(ends(case(x)), rel=1e-9)


@each([case for case in ALL if case.entry.timed])
def test_the_clock_has_no_origin_or_unit(case):
    runs = case.runs(case.values())
    moved = replace(runs, times=1000 + 60 * runs.times)
    assert ends(case.apply(moved)) == pytest.approx(ends(case.apply(runs)), rel=1e-9)


@each(METHODS)
def test_types_and_layouts(case):
    x, *others = case.estimand.arguments(case.runs(np.round(case.values())))
    expected = ends(case.call(x, *others)).tolist()
    strided = np.repeat(x, 2, axis=-1)[..., ::2]
    for same in x.astype(np.int32), x.astype(np.float32), strided, x.tolist():
        assert ends(case.call(same, *others)).tolist() == expected


@each(METHODS)
def test_a_data_frames_series_are_its_columns(case):
    rows = None if case.entry.takes is Layout.SEVERAL_RUNS else 2
    arguments = case.estimand.arguments(case.runs(case.values(rows)))
    frames = [pd.DataFrame(part.T) if np.ndim(part) else part for part in arguments]
    assert ends(case.call(*frames)).tolist() == ends(case.call(*arguments)).tolist()


@each([case for case in METHODS if case.entry.takes is Layout.SEVERAL_RUNS])
def test_runs_may_differ_in_length(case):
    runs = case.runs(case.values())
    arguments = case.estimand.arguments(runs)
    shortened = [[part[0, :-1], *part[1:]] if np.ndim(part) else part for part in arguments]
    whole = case.apply(runs)
    assert ends(case.call(*shortened)) == pytest.approx(ends(whole), abs=whole.half_width / 2)


@each(METHODS)
def test_input_is_left_alone(case):
    runs = case.runs(case.values())
    arguments = case.estimand.arguments(runs)
    before = [np.copy(part) for part in arguments]
    case.call(*arguments)
    assert all(map(np.array_equal, arguments, before))


@each([case for case in ALL if isinstance(case.estimand, Mean)])
def test_negative_correlation_gives_a_positive_width(case):
    n = case.count * case.length
    result = case(AR1(-0.9).sample(10, n, seed=4).clip(0))
    assert np.all(result.high > result.low)


@each(METHODS)
@pytest.mark.parametrize(("bad", "word"), [(np.nan, "NaN"), (-np.inf, "infinite")])
def test_a_bad_value_is_located(case, bad, word):
    arguments = case.estimand.arguments(case.runs(case.values()))
    for place in [i for i, part in enumerate(arguments) if np.ndim(part)]:
        spoilt = [np.copy(part) if np.ndim(part) else part for part in arguments]
        spoilt[place].flat[7] = bad
        with pytest.raises(InputError, match=rf"7\] is {word}"):
            case.call(*spoilt)


@each(METHODS)
def test_level_as_a_percentage(case):
    with pytest.raises(InputError, match=r"write 0\.95"):
        case(case.values(), level=95)


@each(FIXED)
def test_a_higher_level_is_wider(case):
    x = case.values()
    widths = [case(x, level=level).half_width for level in (0.5, 0.9, 0.99)]
    assert widths[0] < widths[1] < widths[2]


@each([case for case in FIXED if case.entry.judges_length])
def test_a_method_that_judges_length_flags_a_short_run_and_not_a_long_one(case):
    too_short = (Flag.TOO_SHORT | Flag.RUNS_TOO_SHORT).value

    def proportion_flagged(phi, length):
        x = 0.5 + AR1(phi).sample(20 * case.count, length, seed=5).reshape(20, -1)
        return np.mean(case(x).flags & too_short != 0)

    # These runs are worth about 5 independent values, and about 1,000.
    assert proportion_flagged(0.95, 200) >= 0.7
    assert proportion_flagged(0.3, 2000) <= 0.1


@each([case for case in FIXED if case.entry.judges_length and not case.entry.removes_warmup])
def test_a_method_that_judges_length_flags_a_drift(case):
    noise = AR1(0.3).sample(1, 2000, seed=5)[0]
    assert case(noise + 6 * (np.arange(2000) < 300)).flags & Flag.DRIFTING
    assert not case(noise).flags & Flag.DRIFTING


@each(METHODS)
def test_a_warning_points_at_the_callers_line(case):
    runs = case.runs(np.zeros(case.count * case.length))
    with pytest.warns(IntervalWarning) as caught:
        case.call(*case.estimand.arguments(runs))
    assert {warning.filename for warning in caught} == {__file__}
