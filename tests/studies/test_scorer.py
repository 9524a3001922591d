"""The scorer's exact values, on records small enough to score by hand."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from simcover import InputError
from simcover.processes import CustomProcess, Normal
from simcover.processes.streams import Streams
from simcover.studies.benchmarking import Scenario
from simcover.studies.benchmarking.running.records import FAILED, Record
from simcover.studies.benchmarking.scoring import intervals, ranking
from simcover.studies.benchmarking.scoring.calibration import (
    Calibrator,
    MethodCalibration,
    ScenarioCalibration,
    inflation_about_midpoints,
    meets_goal,
    required_inflation,
)
from simcover.studies.benchmarking.scoring.ideal import IdealInterval
from simcover.studies.benchmarking.scoring.measures import measure
from simcover.studies.benchmarking.scoring.resamples import Resamples, bootstrap_estimate
from simcover.studies.pipeline.study import measures as pipeline_measures
from simcover.studies.tally import Estimate, Tally, merge

LEVEL = 0.75
Z = stats.norm.ppf(0.875)
PROCESS = Normal(mu=10, sigma=2)
PLAIN = np.array([10.5, 9, 11.5, 8, 14])  # errors of 0.5, 1, 1.5, 2 and 4: the ideal is 2
FIXED = IdealInterval(Scenario(PROCESS, 16), LEVEL, PLAIN)
SEQUENTIAL = IdealInterval(Scenario(PROCESS, 5000, precision=0.2), LEVEL, PLAIN)
FAILURE = 0, 0, 0, 16, FAILED


def record(*rows):
    """Each row is an estimate, two ends, a sample size and flags."""
    return Record(np.vstack([np.array(rows, float).T, PLAIN[: len(rows)]]), 0.0, [])


MIXED = record(
    (11, 10, 13, 16, 0),  # covers at its lower end
    (8, 7, 8.5, 16, 1),  # misses below, with a warning
    (13, 12, 15, 16, 0),  # misses above
    (9, 8, np.inf, 16, 1),  # unbounded
    FAILURE,
)


def mean_of(*values):
    return approx((np.mean(values), stats.sem(values)))


def resamples(n=5):
    return Resamples(n, np.random.default_rng(1))


def test_a_mean_and_its_error_survive_an_offset():
    values = 1e9 + np.array([1.0, 2, 4, 9])
    tally = Tally.of(values[:1]) + Tally.of(values[1:])
    expected = (1e9 + 4, approx(math.sqrt(38 / 12)))
    assert Estimate.of(values) == expected
    assert (tally.mean, tally.se) == expected
    assert Estimate.of(np.arange(10) < 2, ddof=0) == approx((0.2, math.sqrt(0.016)))
    assert Estimate.of(np.array([3.0])) == (3, 0)
    assert Estimate.of(np.array([1.0, 3])) == (2, 1)


def test_tallies_merge_by_key_and_survive_storage():
    merged = merge([("a", Tally.of([1, 2])), ("b", Tally.of([])), ("a", Tally.of([4]))])
    assert merged == {"a": Tally(3, 7, 21), "b": Tally(0, 0, 0)}
    assert Tally.from_json(merged["a"].to_json()) == merged["a"]
    assert Tally(2, 2, 1.99).sd == 0  # rounding can leave the sum of squares too small


def test_the_array_functions_work_along_the_last_axis():
    assert intervals.covers(1, 2, np.array([0.9, 1, 2, 2.1])).tolist() == [0, 1, 1, 0]
    rows = np.array([[1.0, -2, 9], [3, 4, -5]])
    ideal = intervals.ideal_half_width(rows, 0.5)
    assert ideal.tolist() == [2, 4]
    assert intervals.relative_width(np.abs(rows), ideal).tolist() == [2, 1]
    assert intervals.relative_width(np.abs(rows[0]), 2) == 2


def test_the_pipeline_takes_the_median_width_and_binomial_errors():
    columns = {"covered": [1.0, 1, 0, 0], "warned": [0.0, 0, 0, 1], "error": 4.0}
    found = pipeline_measures(pd.DataFrame(columns | {"half_width": [1, 2, 4, 99]}))
    assert found["width"].value == 0.75
    assert found["coverage"] == (0.5, 0.25)
    assert found["silent_misses"].value == 0.25


def test_the_ideal_interval():
    assert (FIXED.half_width, FIXED.unit) == (2, 2)
    assert FIXED.score == approx(4 + 8 * 2 / 5)
    undefined = IdealInterval(FIXED.scenario, LEVEL, np.array([10.25, np.nan, 9.5]))
    assert undefined.errors.tolist() == [0.25, 0.5, 0.5]
    assert IdealInterval(FIXED.scenario, LEVEL, np.full(2, np.nan)).half_width == 0
    expected = 2 * Z + 8 * 2 * stats.norm.expect(lambda x: x - Z, lb=Z)
    assert FIXED.normal_score(16) == approx(expected * 2 / 4)
    assert FIXED.normal_score(0) == approx(expected * 2)
    assert SEQUENTIAL.relative_sizes(np.array([30.0])) == approx(30 / (Z * 2 / (0.2 * 10)) ** 2)


def test_at_an_atom_the_spread_of_the_values_stands_in():
    atom = IdealInterval(FIXED.scenario, LEVEL, np.full(5, 10.0))
    spread = FIXED.scenario.draw(Streams.of(8, 0, "spread")).values.std()
    assert atom.unit == approx(Z * spread / 4)
    assert atom.score == approx(2 * atom.unit)
    assert "relative_half_width" not in measure(MIXED, "interval", atom).scores


def test_a_process_that_does_not_know_its_variance():
    process = CustomProcess(lambda rng, n: np.full(n, -10.0), mean=-10)
    ideal = IdealInterval(Scenario(process, 100, precision=0.2), LEVEL, -PLAIN)
    assert ideal.normal_score(16) == approx(FIXED.normal_score(16) * 10 / 2)
    assert ideal.relative_sizes(np.array([30.0])) == approx(30 * 2**2 / (Z**2 * 100 * 4.7))
    rare = IdealInterval(Scenario(process, 16), LEVEL, np.array([-10, -10, -10, -10, -7.0]))
    assert rare.unit == approx(Z * 3 / 4)


def test_a_scenario_without_sampling_error_is_refused():
    class Constant(CustomProcess):
        variance_parameter = 0

    process = Constant(lambda rng, n: np.zeros(n), mean=0)
    ideal = IdealInterval(Scenario(process, 100, precision=0.2), LEVEL, np.zeros(5))
    for use in (
        lambda: ideal.unit,
        lambda: ideal.variance_parameter,
        lambda: ideal.normal_score(9),
        lambda: ideal.relative_sizes(PLAIN),
    ):
        with pytest.raises(InputError, match="no sampling error"):
            use()


def test_every_measure_of_an_interval():
    scores, paired = measure(MIXED, "interval", FIXED)
    losses = np.array([3, 1.5 + 8 * 1.5, 3 + 8 * 2, 720, 720])
    half_widths = np.array([1.5, 0.75, 1.5])
    squares = (half_widths - 1.25) ** 2
    assert scores == {
        "failures": mean_of(0, 0, 0, 0, 1),
        "unbounded": mean_of(0, 0, 0, 1, 0),
        "bias": mean_of(1, -2, 3, -1),
        "mse": mean_of(1, 4, 9, 1),
        "sample_size": (16, 0),
        "coverage": mean_of(1, 0, 0, 1, 0),
        "bias_eliminated_coverage": mean_of(1, 0, 0, 1, 0),
        "miss_below": mean_of(0, 1, 0, 0, 0),
        "miss_above": mean_of(0, 0, 1, 0, 0),
        "warned": mean_of(0, 1, 0, 1, 0),
        "coverage_when_warned": mean_of(0, 1),
        "coverage_when_not_warned": mean_of(1, 0, 0),
        "half_width": mean_of(*half_widths),
        "half_width_sd": approx(
            (half_widths.std(ddof=1), stats.sem(squares) / (2 * half_widths.std()))
        ),
        "relative_half_width": mean_of(*half_widths / 2),
        "interval_score": mean_of(*losses),
        "relative_score": mean_of(*losses / 7.2),
    }
    assert list(paired) == ["coverage", "relative_score"]


def test_a_biased_method_misses_on_one_side_and_covers_its_own_mean():
    biased = record((13, 12, 14, 16, 1), (13, 12, 14, 16, 0), (13, 12, 14, 16, 0))
    scores = measure(biased, "interval", FIXED).scores
    assert (scores["miss_above"].value, scores["bias_eliminated_coverage"].value) == (1, 1)
    assert scores["warned"] == mean_of(1, 0, 0)


def test_an_upper_end_at_the_truth_covers_and_equal_widths_have_no_spread():
    scores = measure(record((9, 8, 10, 16, 0), (9, 8, 10, 16, 0)), "interval", FIXED).scores
    assert (scores["miss_below"].value, scores["coverage"].value) == (0, 1)
    assert scores["half_width_sd"] == (0, 0)
    assert "unbounded" not in scores


def test_a_failure_scores_no_better_than_the_worst_answer():
    scores = measure(record((10, -990, 1010, 16, 0), FAILURE), "interval", FIXED).scores
    assert scores["interval_score"] == (2000, 0)


def test_the_scores_of_the_other_kinds():
    variances = record((6, 6, 6, 16, 0), (1, 1, 1, 16, 0), FAILURE)
    scores = measure(variances, "variance", FIXED).scores
    assert scores["bias"] == mean_of(2, -3)
    assert scores["relative_score"] == mean_of(4 / 16, 9 / 16, 100)
    runs = record((10, 9, 11, 10, 0), (10, 8, 12, 40, 0))
    scores = measure(runs, "sequential", SEQUENTIAL).scores
    assert scores["relative_score"].value == approx(3 / FIXED.normal_score(25))
    assert "relative_half_width" not in scores


def test_each_interval_is_inflated_on_the_side_of_the_truth():
    assert required_inflation(MIXED, 10).tolist() == [1, 4, 3, 0, np.inf]
    odd = record((10, 10, 10, 16, 0), (9, 9, 9, 16, 0), (20, 11, 12, 16, 0))
    assert required_inflation(odd, 10).tolist() == [0, np.inf, 2]


def test_the_cost_inflates_about_the_midpoint_and_is_bounded():
    assert inflation_about_midpoints(MIXED, 10) == approx([1, 3, 3.5 / 1.5, 1, np.inf])
    assert inflation_about_midpoints(MIXED, 7.5)[3] == np.inf
    atom = IdealInterval(FIXED.scenario, LEVEL, np.full(5, 10.0))
    for ideal, low, high, cost in [
        (FIXED, 9, 15, 1.5),
        (FIXED, 11, 13, 0.5 * 2**2),
        (FIXED, 11, 11, 100),
        (FIXED, 10, 10, 0.01),
        (atom, 10, 10, 1),
    ]:
        same = record(*[(low, low, high, 16, 0)] * 5)
        assert Calibrator("interval", ideal, resamples()).calibrate(same).cost[0] == approx(cost)


def test_a_cost_is_below_the_ideal_by_three_standard_errors():
    assert ranking.is_below_ideal(np.array([0.59, 0.61]), 0.1).tolist() == [True, False]


def test_the_goal_is_relative_to_the_estimate_or_the_midpoint():
    rows = [(-10, -11, -7), (8.5, 8, 12), (10, 7.999, 12.001), (10, 8, np.inf)]
    found = meets_goal(record(*((*row, 16, 0) for row in rows), FAILURE), 0.2)
    assert found.tolist() == [True, True, False, False, False]
    assert meets_goal(record((3, 3 - 0.6, 3 + 0.6, 16, 0)), 0.2).all()  # but for rounding


def test_the_calibration_of_an_interval():
    bootstrap = resamples()
    found = Calibrator("interval", FIXED, bootstrap).calibrate(MIXED)
    widths = bootstrap.mean(np.array([0.75, 0.375, 0.75, 100, 100]))
    assert found.width == approx(widths * 2 / bootstrap.quantile(FIXED.errors, LEVEL))
    scores = found.scores()
    assert scores["stretch"] == (4, np.inf)
    assert scores["charged_width"] == approx((40.375, found.width[1:].std(ddof=1)))
    assert scores["forfeited"] == mean_of(0, 0, 0, 1, 1)
    huge = record(*[(10, -1e6, 1e6, 16, 0)] * 5)
    atom = IdealInterval(FIXED.scenario, LEVEL, np.full(5, 10.0))
    assert Calibrator("interval", atom, bootstrap).calibrate(huge).width == approx(100)


def test_the_error_of_the_ideal_leaves_the_samples_own_width_alone():
    ideal = IdealInterval(FIXED.scenario, LEVEL, np.random.default_rng(3).normal(10, size=400))
    fields = np.tile([[10.0], [9], [11], [16], [0], [0]], 400)
    found = Calibrator("interval", ideal, resamples(400)).calibrate(Record(fields, 0.0, []))
    assert found.width[0] == approx(1 / ideal.half_width)
    assert found.width[1:].std() > 0


def test_a_variance_is_calibrated_through_its_normal_interval():
    variances = record(*[(64, 64, 64, 16, 0)] * 4, (-1, -1, -1, 16, 0))
    found = Calibrator("variance", FIXED, resamples()).calibrate(variances)
    assert found.inflation[0] == approx(2 / (2 * Z))
    assert found.width[0] == approx(0.8 * 2 * Z / 2)


def test_a_procedure_is_calibrated_through_its_sample_size():
    calibrator = Calibrator("sequential", SEQUENTIAL, resamples())
    runs = record(*[(10, 9, 11, 9 * Z**2, 0)] * 4, (10, 5, 15, 4 * Z**2, 0))
    scores = calibrator.calibrate(runs).scores()
    assert scores["charged_width"].value == approx((4 * 3 + 100) / 5)
    assert scores["goal_met"] == mean_of(1, 1, 1, 1, 0)
    assert scores["forfeited"] == mean_of(0, 0, 0, 0, 1)
    assert scores["relative_size"] == mean_of(9, 9, 9, 9, 4)
    assert calibrator.calibrate(record(*[(10, 9, 11, 1, 0)] * 5)).width == approx(1)


def test_the_worst_scenario_sets_the_inflation_of_all():
    def scenario(inflation, width):
        return ScenarioCalibration(np.array(inflation), np.array(width), np.ones(3), {})

    found = MethodCalibration(
        a=scenario([2, 0.5, np.inf], [1.0, 1, 0]), b=scenario([3, 0.8, 1], [2.0, 4, 0])
    )
    assert found.inflation.tolist() == [3, 1, np.inf]
    assert found.width.tolist() == [4.5, 2.5, np.inf]
    assert bootstrap_estimate(np.array([7.0, 1, 3])) == approx((7, math.sqrt(2)))


@pytest.mark.parametrize(("n", "p"), [(2, 0.5), (10, 0.9), (100, 0.07), (900, 0.5), (2500, 0.9)])
def test_every_resampled_quantile_is_that_of_its_resample(n, p):
    values = np.random.default_rng(2).normal(size=n)
    bootstrap = resamples(n)
    assert bootstrap._weights.shape == (min(n, 1000), 201)
    counts = bootstrap._weights[np.arange(n) % min(n, 1000)].T.astype(int)
    samples = [np.sort(np.repeat(values, each)) for each in counts]
    expected = [sample[math.ceil(round(p * len(sample), 6)) - 1] for sample in samples]
    assert bootstrap.quantile(values, p).tolist() == expected


def row(name, width, se=0.0, **others):
    usual = {"scenarios": 2, "stretch": 1, "score": 1, "forfeited": 0, "failures": 0}
    return (
        usual | {"estimator": name, "calibrated_width": width, "calibrated_width_se": se} | others
    )


def order(*rows):
    return "".join(ranking.leaderboard(list(rows), 2, "calibrated")["estimator"])


@pytest.mark.parametrize(
    ("narrow_se", "wide", "wide_se", "tied"),
    [
        (0.4, 4.99, 0.3, True),
        (0.4, 5.01, 0.3, False),
        (0.3, 4.84, 9, True),  # the wider one's error counts as the narrower one's
        (0.3, 4.86, 9, False),
        (9, 6, 9, True),  # half the narrower width at most
        (9, 6.01, 9, False),
    ],
)
def test_a_tie_goes_to_the_smaller_inflation(narrow_se, wide, wide_se, tied):
    rows = row("n", 4, narrow_se, stretch=2), row("w", wide, wide_se)
    assert order(*rows) == ("wn" if tied else "nw")


def test_wide_methods_follow_by_score_and_failing_ones_come_last():
    rows = [
        row("i", 1, forfeited=0.6, failures=0.6),
        row("h", 1, forfeited=0.6, score=3),
        row("g", 1, forfeited=0.6, score=2),
        row("f", 1, forfeited=0.51, score=9),
        row("e", 1, lowest_goal_met=0.49),
        row("d", 200, score=4),
        row("c", 100, score=3),
        row("b", 300, score=2),
        row("a", 99.9, forfeited=0.5, lowest_goal_met=0.5, score=9),
    ]
    assert order(*rows) == "abcdefghi"


def test_a_method_that_is_not_applicable_everywhere_has_no_rank():
    rows = [row("c", 1, scenarios=1, score=0), row("b", 3, unbounded=0.1), row("a", 2, score=2)]
    board = ranking.leaderboard(rows, 2, "calibrated")
    assert board.columns[0] == "rank"
    assert board["rank"].tolist() == [1, 2, pd.NA]
    assert board["score_rank"].tolist() == [2, 1, pd.NA]
    assert board["unbounded"].tolist() == [0, 0.1, 0]
    short = {key: rows[0][key] for key in ("estimator", "scenarios", "score")}
    columns = ranking.leaderboard([short, rows[2]], 2, "score").columns
    assert columns.tolist() == ["rank", *rows[2], "score_rank"]
    assert ranking.leaderboard(rows, 2, "score")["estimator"].tolist() == ["b", "a", "c"]


def test_the_summary_over_scenarios():
    def table(**measures):
        rows = [
            (place, "m", name, *each)
            for name, values in measures.items()
            for place, each in enumerate(values)
        ]
        return pd.DataFrame(rows, columns=["scenario", "estimator", "measure", "value", "se"])

    scores = table(
        failures=[(0, 0)] * 3,
        coverage=[(0.829, 0.02), (0.831, 0.02), (0.74, 0.01)],
        unbounded=[(0.3, 0.1)],
    )
    calibration = table(goal_met=[(0.9, 0.03), (0.7, 0.04)])
    calibrated = pd.DataFrame([{"estimator": "m", "stretch": 2}])
    [found] = ranking.summaries(scores, calibration, 0.9, calibrated)
    assert found == approx(
        {
            "estimator": "m",
            "scenarios": 3,
            "coverage": 0.8,
            "coverage_se": 0.01,
            "failures": 0,
            "failures_se": 0,
            "lowest_coverage": 0.74,
            "scenarios_short": 2,
            "lowest_scenario": 2,
            "stretch": 2,
            "goal_met": 0.8,
            "goal_met_se": 0.025,
            "lowest_goal_met": 0.7,
            "unbounded": 0.1,
        }
    )
