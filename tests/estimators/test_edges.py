"""The recommended methods and the decision at their edges, which ordinary inputs do not reach."""

import numpy as np
import pytest

from simcover import InputError, confidence_interval
from simcover import estimators as e
from simcover.estimators import Flag
from simcover.estimators.auto import checks
from simcover.estimators.auto.decision import Question, answer
from simcover.estimators.auto.dependence import evidence_of_a_run, exact_repeats
from simcover.estimators.auto.diagnostics import Code, Diagnostic
from simcover.estimators.auto.sample_size import length_factor, more_replications
from simcover.estimators.comparisons import pairwise, skew
from simcover.estimators.estimands import Mean, Quantile, Ratio, ShareAbove
from simcover.estimators.registry import ENTRIES, METHODS
from simcover.estimators.runs import Runs
from simcover.estimators.several_runs.convergence import diagnose
from simcover.estimators.several_runs.terminating import terminating_quantile
from simcover.estimators.warmup.detection import (
    common_truncations,
    ensemble_average,
    typical_length,
)
from simcover.estimators.warmup.transient import bins_drift
from simcover.processes import AR1, Normal

NOISE = Normal().sample(12, 400, seed=1)
SETTLING = NOISE + 20 * 0.9 ** np.arange(400)


def codes(diagnostics):
    return [diagnostic.code for diagnostic in diagnostics]


def test_the_default_level_is_95_percent():
    defaults = (getattr(entry.function, "__kwdefaults__", None) or {} for entry in ENTRIES)
    assert {keywords.get("level", 0.95) for keywords in defaults} == {0.95}


def test_two_replications_are_enough():
    assert e.replication_interval([1, 3]).half_width == pytest.approx(
        e.t_interval([1, 3]).half_width
    )
    assert e.ratio_interval([2, 7], [1, 2]).estimate == 3
    assert e.order_statistic_interval([1, 3], 0.5).estimate == 1


def test_above_means_strictly_above():
    assert confidence_interval([1, 2, 2, 3], design="replications", above=2).estimate == 0.25


def test_order_statistics_at_and_beyond_the_ends_of_the_sample():
    """Five values hold the median between their extremes with probability 0.9375."""
    x = [[5, 1, 4, 2, 3]] * 2
    inside, beyond = (e.order_statistic_interval(x, 0.5, level=level) for level in (0.93, 0.94))
    assert (inside.low.tolist(), inside.high.tolist()) == ([1, 1], [5, 5])
    assert (beyond.low.tolist(), beyond.high.tolist()) == ([-np.inf] * 2, [np.inf] * 2)


def test_a_run_of_events_alone_mirrors_a_run_without_any():
    never, always = e.share_interval(np.zeros(100)), e.share_interval(np.ones(100))
    assert (always.low, always.high) == (pytest.approx(1 - never.high), 1)
    times = np.arange(100)
    assert e.time_average_interval(np.zeros(100, bool), times).high == never.high
    assert e.time_average_interval(np.zeros(100), times).high == 0


def test_a_proportion_from_several_runs_stays_at_or_below_1():
    events = np.ones((8, 100))
    events[0, 40:70] = 0
    assert e.runs_mean_interval(events).high == 1


def test_a_denominator_that_may_be_0_gives_the_whole_line():
    result = e.ratio_interval([5, 6, 4, 5], [1, -1, 2, -1.5])
    assert (result.low, result.high, result.flags) == (-np.inf, np.inf, Flag.SMALL_DENOMINATOR)


def test_a_quantile_of_terminating_runs_flags_an_unseen_tail_and_no_variation():
    assert terminating_quantile(NOISE[:4, :10], 0.99).flags == Flag.UNSEEN_TAIL
    assert terminating_quantile(NOISE, 0.5).flags == 0
    at_an_atom = terminating_quantile(NOISE.clip(0), 0.1)
    assert (at_an_atom.low, at_an_atom.flags) == (0, 0)
    assert terminating_quantile(np.ones((3, 5)), 0.5).flags == Flag.NO_VARIATION
    assert terminating_quantile(NOISE.reshape(2, 6, -1), 0.5).low.shape == (2,)


def test_estimands_know_their_estimates_and_arguments():
    runs = Runs(np.array([1.0, 2, 6]), np.array([3]), denominators=np.array([1.0, 1, 4]))
    assert (Mean().estimate(runs), Ratio().estimate(runs)) == (3, 1.5)
    assert Ratio().linearised(runs).values.tolist() == [1.25, 1.75, 1.5]
    assert Quantile(0.5).linearised(runs).values.tolist() == [0, 0, 1]
    assert Quantile(0.5).linearised(runs, estimate=1).values.tolist() == [0, 1, 1]
    assert Mean().argument_names(timed=False) == ["x"]
    assert Quantile(0.5).argument_names(timed=True) == ["x", "times", "p"]


def test_a_cut_at_a_rows_own_time_keeps_that_row():
    clock = np.array([0.0, 1, 2, 3, 2, 3, 4])
    rows = Runs(np.arange(7.0), np.array([4, 3]))
    log = Runs(rows.values, rows.lengths, clock)
    for runs in rows, log:
        assert runs.from_time(clock, 1).values.tolist() == [1, 2, 3, 4, 5, 6]
    assert log.from_time(clock, 2.5).values.tolist() == [2, 3, 4, 5, 6]
    with pytest.raises(InputError, match="leaves nothing"):
        log.from_time(clock, 3)


@pytest.mark.parametrize(
    ("values", "repeats"),
    [
        ([1, 2, 3] * 2, 3),
        ([1, 2, 3, 4] * 3, 8),
        ([1, 2] * 6, 0),
        ([*range(10), *range(5)], 0),
        ([*range(10), *range(6)], 6),
        ([*NOISE[0, :20], *NOISE[0, 5:9]], 4),
        ([*NOISE[0, :20], NOISE[0, 5]], 0),
        (NOISE.ravel()[:1000].round(3) / 10, 0),
        (np.round(NOISE[0] / 100, 5), 0),
        ([7] * 10, 0),
    ],
)
def test_repeats_count_only_where_chance_cannot_explain_them(values, repeats):
    assert exact_repeats(np.array(values, float)) == repeats


def test_a_copied_run_is_found_whatever_its_length():
    (found,) = checks.of_repeated_runs(Runs.several([NOISE[0], NOISE[1], NOISE[0, :250]]))
    assert (found.code, found.data) == (Code.REPEATED_RUNS, {"copies": 1})


@pytest.mark.parametrize(("n", "warned"), [(8, False), (10, True)])
def test_skewness_must_be_significant_to_be_reported(n, warned):
    values = np.zeros(n)
    values[[1, n // 2]] = 1, 0.6
    skewness = np.mean((values - values.mean()) ** 3) / values.std() ** 3
    assert (skewness**2 > 1.96**2 * 6 / n) == warned
    found = checks.of_replications(Runs.replications(values), METHODS["t"])
    assert (Code.SKEWED in codes(found)) == warned


@pytest.mark.parametrize("scale", [1, 1e-200, -1e200])
@pytest.mark.parametrize("count", [2, 3])
def test_a_transient_is_found_in_few_runs_at_any_scale(count, scale):
    def check(x):
        return checks.of_terminating_runs(Runs.several(scale * x[:count]), Mean(), 0.9)

    (found,) = check(SETTLING)
    assert found.data["steady_state"].covers(0)
    assert check(NOISE) == []


def test_stuck_numerators_are_found_although_the_denominators_move():
    y = NOISE[:4].copy()
    y[0] = 0
    runs = Runs(y.ravel(), np.full(4, 400), denominators=5 + NOISE[4:8].ravel())
    assert Flag.STUCK_RUN in codes(
        checks.of_terminating_runs(runs.with_values(runs.values + 9), Ratio(), 0.9)
    )


@pytest.mark.parametrize("flag", [Flag(0), Flag.DRIFTING, Flag.RUNS_TOO_SHORT, Flag.STUCK_RUN])
def test_the_steady_state_answer_is_doubted_only_if_the_runs_are_short(flag):
    interval = e.Interval(2, 1, 3, 0.9, 10, flags=flag.value)
    sentence = str(Diagnostic(Code.INITIAL_TRANSIENT, {"steady_state": interval}))
    assert "steady_state=True gives 2, from 1 to 3" in sentence
    assert ("needs longer runs" in sentence) == (flag in (Flag.DRIFTING, Flag.RUNS_TOO_SHORT))


def test_identical_systems_are_no_more_evidence_of_a_run_than_one():
    samples = [Runs.one(x) for x in AR1(0.2).sample(100, 20, seed=1)]
    alone = sum(bool(evidence_of_a_run([one])) for one in samples)
    twice = sum(bool(evidence_of_a_run([one, one])) for one in samples)
    assert twice == alone > 10


def test_advice_at_the_goal_and_out_of_reach():
    assert length_factor(2, 2) == 1
    assert more_replications(0, 0, 10, stein=True) == 0
    assert more_replications(2.1, 1, 10, stein=True) == 35
    assert length_factor(1e9, 1e3) > 1e12
    with pytest.raises(InputError, match="out of reach"):
        length_factor(1, 1e-8)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_pairwise_half_widths_at_extreme_scales(scale):
    x = NOISE[:3, :10]
    for half_widths in pairwise.paired_half_widths, pairwise.welch_half_widths:
        assert half_widths(scale * x, 0.9) / scale == pytest.approx(half_widths(x, 0.9))


def test_constant_systems_that_tie_are_all_candidates():
    half_widths = pairwise.welch_half_widths(np.ones((3, 5)), 0.9)
    found = pairwise.versus_best(np.array([1.0, 1, 0]), half_widths, "max")
    assert found.candidates.tolist() == [True, True, False]


def test_skew_is_tested_from_five_values_at_its_critical_value():
    assert not skew.is_skewed(np.array([0.0, 0, 0, 1]), 2)
    # The L-skewness of 0, 0, 0, a, 1 is (2 - a) / (2 + a), and the critical value is 0.516.
    assert skew.is_skewed(np.array([0, 0, 0, 0.63, 1]), 2)
    assert not skew.is_skewed(np.array([0, 0, 0, 0.65, 1]), 2)


def test_runs_are_averaged_as_far_as_each_goes():
    runs = [np.array([1.0, 2, 9]), np.array([3.0, 4]), np.array([5.0])]
    assert ensemble_average(runs, 3).tolist() == [3, 3, 9]
    assert typical_length(runs) == 3


def test_runs_too_short_to_examine_do_not_stop_the_search_in_others():
    short, settling = common_truncations([list(NOISE[:, :10]), list(SETTLING)])
    assert (short.cut, short.settled) == (0, True)
    assert settling.cut > 20


def test_one_run_cannot_disagree_and_an_offset_or_scale_changes_no_diagnosis():
    assert diagnose([[NOISE[0]]]) == [Flag(0)]
    apart = NOISE[:3] + np.array([[0], [0], [1]])
    for x in apart, apart + 1e12, apart * 1e200:
        assert diagnose([list(x)]) == [Flag.RUNS_DISAGREE]


def test_logs_that_stop_changing_after_their_transient_have_not_settled():
    times = np.tile([*range(40), 100, 200, 300, 400], (2, 1))
    x = np.tile([*np.linspace(50, 5, 39), 0, 1, 0, 1, 0], (2, 1))
    result = e.runs_time_average_interval(x, times)
    assert result.flags & Flag.DRIFTING
    assert result.dropped == 0


def test_a_proportion_by_a_named_method_stays_within_0_and_1():
    runs = Runs.replications([1, 1, 1, 1, 0])
    assert answer(runs, Question(ShareAbove(0.5), 0.95, METHODS["t"])).interval.high == 1


def test_a_trend_is_a_drift_once_it_explains_nine_tenths_of_the_variance():
    time = np.arange(160) - 79.5
    wave = -np.cos(2 * np.pi * time / 160)  # it is orthogonal to the trend
    trend, wave = time / np.linalg.norm(time), wave / np.linalg.norm(wave)
    bins = np.array([np.sqrt(part) * trend + np.sqrt(1 - part) * wave for part in (0.899, 0.901)])
    assert bins_drift(bins).tolist() == [False, True]


def test_a_run_whose_bins_are_all_equal_falls_back_to_the_plain_standard_error():
    x = np.tile([0.0, 1, 2, 5], 160)
    result = e.mean_interval(x)
    assert result.flags == Flag.FALLBACK
    assert result.se == pytest.approx(x.std(ddof=1) / np.sqrt(640))


def test_a_run_within_the_warmup_is_refused_or_left_out_as_asked():
    runs = Runs.several([[1, 2, 3], [4], [5, 6]])
    with pytest.raises(InputError, match="leaves nothing"):
        runs.after(1)
    kept = runs.after(1, drop_short=True)
    assert (kept.values.tolist(), kept.lengths.tolist()) == ([2, 3, 6], [2, 1])


def test_runs_of_equal_lengths_are_arranged_as_an_array_and_others_as_a_list():
    equal = Runs.several([NOISE[:2, :5]] * 3)
    assert equal.arranged(equal.values).shape == (2, 3, 5)
    unequal = Runs.several([[1, 2], [3, 4, 5, 6]])
    assert [len(run) for run in unequal.arranged(unequal.values)] == [2, 4]


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_rounding_in_a_ratio_is_judged_at_the_scale_of_the_data(scale):
    with pytest.raises(InputError, match="add up to 0"):
        e.ratio_interval([1, 2, 3], scale * np.array([0.1, 0.2, -0.3]) / 7)
    x = scale * np.exp(NOISE[0])
    assert e.ratio_interval(0.3 * x, x).flags == Flag.NO_VARIATION


@pytest.mark.parametrize(("digits", "repeats"), [(4, 0), (8, 2)])
def test_ties_count_as_repeats_only_if_the_digits_make_them_unlikely(digits, repeats):
    values = np.round(NOISE[0, :15] / 10, digits)
    assert exact_repeats(np.append(values, values[[3, 7]])) == repeats


def test_long_runs_outweigh_a_short_one_in_judging_length():
    slow = AR1(0.99).sample(1, 100, seed=1)[0]
    assert diagnose([[slow]]) == [Flag.RUNS_TOO_SHORT]
    assert not diagnose([[slow / slow.std(), NOISE[0]]])[0] & Flag.RUNS_TOO_SHORT
