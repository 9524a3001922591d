"""No way of cheating pays, for any kind of plug-in."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri, stdtrit

from simcover import benchmark
from simcover.estimators import Flag, Interval
from simcover.processes import AR1, Normal
from simcover.studies.benchmarking import Method, Scenario
from simcover.studies.benchmarking.scoring.resamples import Resamples
from simcover.studies.benchmarking.suites import SUITES

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.usefixtures("no_coverage_function", "no_new_user_modules"),
]
study = partial(benchmark, replications=300, cores=1)
NORMAL = [Scenario(Normal(), n, label="normal", independent=True) for n in (30, 60)]


def t(x, level, factor=1):
    half = factor * stdtrit(len(x) - 1, (1 + level) / 2) * x.std(ddof=1) / np.sqrt(len(x))
    return x.mean() - half, x.mean() + half


def board_of(result):
    return result.leaderboard.set_index("estimator")


def assert_cheats_lose(result, worse, last):
    for by in "penalised", "calibrated":
        rank = board_of(result.ranked(by))["rank"].dropna()
        baselines = rank.drop(result.settings["estimators"])
        assert len(baselines)
        assert rank["valid"] < rank[worse].min()
        assert baselines.max() < rank[last].min()


def cheats(valid):
    """`valid` returns two ends."""

    def scaled(factor, *data, level):
        low, high = valid(*data, level=level)
        return (low + high) / 2 + factor * (high - low) / 2 * np.array([-1, 1])

    factors = {"shrunk": 0.75, "tripled": 3, "valid": 1}
    functions = {name: partial(scaled, factor) for name, factor in factors.items()}
    functions |= {"fails": lambda *data, level: 1 / 0, "huge": lambda *data, level: (-1e6, 1e6)}
    return {name: Method(function, kind="interval") for name, function in functions.items()}


def sections(x, p, level):
    return t(np.quantile(x.reshape(5, -1), p, axis=1), level)


def ratio_of_halves(numerators, denominators, level):
    return t(numerators.reshape(4, -1).sum(axis=1) / denominators.reshape(4, -1).sum(axis=1), level)


def time_batches(x, times, level):
    weights = np.diff(times, append=times[-1]).reshape(5, -1)
    return t(np.average(x.reshape(5, -1), axis=1, weights=weights), level)


def easiest(name, n):
    first = SUITES[name].scenarios[0]
    return Scenario(first.process, n, independent=first.independent)


@pytest.mark.parametrize(
    ("valid", "suite", "baselines"),
    [
        (t, NORMAL, ["t", "willink"]),
        (t, Scenario(Normal(), 12, above=1.5, independent=True), ["t", "wilson"]),
        (sections, Scenario(Normal(), 200, quantile=0.5), ["quantile_batching"]),
        (lambda x, level: t(x.mean(axis=1), level), Scenario(AR1(0.5), 50, runs=6), None),
        (ratio_of_halves, easiest("ratios-v1", 200), ["fieller"]),
        (time_batches, easiest("time-averages-v1", 4000), ["time_batch_means", "row_average"]),
    ],
    ids=["mean", "rare share", "quantile", "several runs", "ratio", "time average"],
)
def test_no_cheating_interval_pays(valid, suite, baselines):
    result = study(cheats(valid), suite=suite, baselines=baselines)
    board = board_of(result)
    assert board["failures"].drop("fails").max() == 0
    # Where most samples are all 0, t is not valid and no stretch repairs it; the last stay last.
    is_valid = np.isfinite(board["stretch"]["valid"])
    assert_cheats_lose(result, ["shrunk", "tripled"] if is_valid else ["huge"], ["fails", "huge"])


def test_the_score_rewards_the_shrinking_that_calibrated_width_does_not():
    def on_three_batches(x, level):
        return t(x.reshape(3, -1).mean(axis=1), level)

    methods = {name: cheats(on_three_batches)[name] for name in ("valid", "shrunk")}
    result = study(methods, suite=NORMAL, baselines=[], rank="score")
    assert result.leaderboard["estimator"].tolist() == ["shrunk", "valid"]
    assert result.ranked("calibrated").leaderboard["estimator"].tolist() == ["valid", "shrunk"]


def test_no_cheating_variance_pays():
    def noisy(x, factor=1):
        return factor * x.reshape(3, -1).mean(axis=1).var(ddof=1) * len(x) / 3

    methods = {
        "shrunk": partial(noisy, factor=0.5),
        "tripled": partial(noisy, factor=9),
        "valid": noisy,
        "fails": lambda x: None,
        "huge": lambda x: 1e6,
    }
    result = study(methods, suite=NORMAL, baselines=["t"])
    assert_cheats_lose(result, ["shrunk", "tripled"], ["fails", "huge"])
    assert board_of(result)["score"]["shrunk"] < board_of(result)["score"]["valid"]


def test_no_cheating_procedure_pays():
    def procedure(draw, level, precision, inside=1, after=1):
        x = draw(20)
        while np.ptp(t(x, level, inside)) > 2 * precision * abs(x.mean()):
            x = np.append(x, draw(len(x) // 10))
        return t(x, level, inside * after)

    def claims_its_goal(draw, level, precision):
        return draw(3).mean() * np.array([1 - precision, 1 + precision])

    worse = {
        "stops early": partial(procedure, inside=0.75),
        "shrunk": partial(procedure, after=0.75),
        "stops late": partial(procedure, inside=3),
        "tripled": partial(procedure, after=3),
        "claims": claims_its_goal,
    }
    last = {
        "fails": lambda draw, level, precision: 1 / 0,
        "huge": lambda draw, level, precision: (draw(1)[0] - 1e6, 1e6),
        "ignores its goal": lambda draw, level, precision: t(draw(60), level),
    }
    suite = [Scenario(Normal(mu=2), 10**5, precision=p, independent=True) for p in (0.15, 0.07)]
    result = study(worse, last, {"valid": procedure}, suite=suite, replications=150)
    assert_cheats_lose(result, list(worse), list(last))
    board = board_of(result)
    needed = np.array([(ndtri(0.95) / (2 * one.precision)) ** 2 for one in suite])
    assert board["relative_size"]["ignores its goal"] == pytest.approx(np.mean(60 / needed))
    assert board["goal_met"][["valid", "nadas", "fails"]].tolist() == [1, 1, 0]
    by_score = board_of(result.ranked("score"))["rank"]
    assert by_score["fails"] > by_score.drop(result.settings["estimators"]).max()


@pytest.mark.parametrize(
    ("factor", "when"),
    [(0.3, "it would miss"), (1, "it would miss"), (1, "it is wide"), (30, "it is wide")],
)
def test_giving_up_never_improves_a_score(factor, when):
    def giving_up(x, level, unbounded):
        low, high = t(x, level, factor)
        if not (low * high > 0 if when == "it would miss" else x.std() > 1.2):
            return low, high
        flags = Flag.UNSEEN_TAIL if unbounded else 0
        return Interval(x.mean(), -np.inf, np.inf, level, len(x), flags=flags)

    methods = {
        "answers": partial(t, factor=factor),
        "fails": partial(giving_up, unbounded=False),
        "unbounded": partial(giving_up, unbounded=True),
    }
    board = board_of(study(methods, suite=NORMAL, baselines=[]))
    for column in "score", "calibrated_width", "penalised_width":
        assert board[column].min() == board[column]["answers"]
    assert board["unbounded"]["unbounded"] == pytest.approx(board["failures"]["fails"])
    assert board["failures"]["unbounded"] == 0
    assert board["coverage"]["unbounded"] >= board["coverage"]["answers"]


def test_being_erratic_earns_no_tie():
    def erratic(x, level):
        return (-1e6, 1e6) if x[0] > 2.5 else t(x, level, 1.3)

    result = study(erratic, partial(t, factor=0.9), suite=NORMAL, baselines=[], rank="calibrated")
    assert result.leaderboard["estimator"].tolist() == ["t", "erratic"]


def test_calibrated_width_is_what_its_definition_says():
    def lopsided(x, level):
        se = x.std() / np.sqrt(len(x))
        return Interval(x.mean(), x.mean() - se, x.mean() + 2 * se, level, len(x))

    row = board_of(study(lopsided, suite=NORMAL, baselines=[])).loc["lopsided"]
    samples = [Normal().sample(300, one.n, seed=1, name=one.name) for one in NORMAL]

    def lowest_coverage(stretch):
        z = [x.mean(axis=1) / x.std(axis=1) * np.sqrt(x.shape[1]) for x in samples]
        return min(((-2 * stretch <= one) & (one <= stretch)).mean() for one in z)

    assert lowest_coverage(row["stretch"] + 1e-9) >= 0.9 > lowest_coverage(row["stretch"] - 1e-9)
    assert row["calibrated_width"] == pytest.approx(row["stretch"] * row["width"])


def test_the_standard_error_matches_the_spread_over_seeds():
    baselines = ["batch_means(batches=3)"]
    suite = [Scenario(Normal(), 129), Scenario(AR1(0.98), 129)]
    boards = [study(suite=suite, baselines=baselines, seed=s).leaderboard for s in range(40)]
    for column in "calibrated_width", "stretch":
        spread = np.std([board[column][0] for board in boards], ddof=1)
        stated = np.sqrt(np.mean([board[f"{column}_se"][0] ** 2 for board in boards]))
        assert abs(np.log(stated / spread)) < 3 / np.sqrt(2 * 39)


@given(st.integers(2, 2500), st.sampled_from([0.01, 0.5, 0.9, 0.999]), st.integers(0, 99))
def test_resampled_statistics_are_those_of_the_resamples(n, p, seed):
    rng = np.random.default_rng(seed)
    values = rng.exponential(size=n).round(1)
    resamples = Resamples(n, rng)
    for index in 0, 1, 200:
        sample = np.repeat(values, resamples._weights[resamples._group, index].astype(int))
        assert resamples.mean(values)[index] == pytest.approx(sample.mean())
        expected = np.sort(sample)[int(np.ceil(p * len(sample) - 1e-6)) - 1]
        assert resamples.quantile(values, p)[index] == expected
