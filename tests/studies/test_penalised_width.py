"""Penalised width, the ranges of its ranks, and the verdicts that rest on them."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtri

from simcover import InputError, benchmark, load
from simcover.estimators import Interval
from simcover.processes import AR1, Normal
from simcover.studies.benchmarking import Scenario, vectorised
from simcover.studies.benchmarking.scoring.comparisons import differences
from simcover.studies.benchmarking.scoring.resamples import RESAMPLES
from simcover.studies.benchmarking.scoring.suite_means import SuiteMeans

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.usefixtures("no_coverage_function", "no_new_user_modules"),
]
SUITE = [Scenario(Normal(), n, label="normal", independent=True) for n in (10, 30)]
study = partial(benchmark, suite=SUITE, replications=500, baselines=[], cores=1)


def known_variance(factor):
    def interval(x, level):
        half = factor * ndtri((1 + level) / 2) / np.sqrt(x.shape[1])
        return x.mean(axis=1) - half, x.mean(axis=1) + half

    return vectorised(interval)


def board_of(result):
    return result.leaderboard.set_index("estimator")


def test_too_narrow_costs_as_much_as_too_wide():
    costs = {"exact": 1, "twice": 2, "a third": 3, "a 500th": 100, "500 times": 100}
    factors = dict(zip(costs, [1, 2, 1 / 3, 1 / 500, 500], strict=True))
    board = board_of(study({name: known_variance(f) for name, f in factors.items()}))
    assert board["penalised_width"].round(9).is_monotonic_increasing
    for name, cost in costs.items():
        assert (
            abs(board["penalised_width"][name] - cost)
            <= 3 * board["penalised_width_se"][name] + 1e-9
        )
    assert abs(board["penalised_width"]["a third"] - 1) > 3 * board["penalised_width_se"]["a third"]


def test_it_is_what_its_definition_says_whatever_the_estimate():
    def lopsided(x, level, estimate):
        se = x.std() / np.sqrt(len(x))
        if x[0] > 2.3:
            return None
        return Interval(x.mean() + estimate * se, x.mean() - se, x.mean() + 2 * se, level, len(x))

    board = board_of(study({str(at): partial(lopsided, estimate=at) for at in (0, 1.5)}))
    costs = []
    for scenario in SUITE:
        x = Normal().sample(500, scenario.n, seed=1, name=scenario.name)
        se, failed = x.std(axis=1) / np.sqrt(scenario.n), x[:, 0] > 2.3
        k = np.sort(np.where(failed, np.inf, abs(x.mean(axis=1) + se / 2) / (1.5 * se)))[449]
        w = np.where(failed, 100, 1.5 * se / np.quantile(abs(x.mean(axis=1)), 0.9)).mean()
        assert failed.any()
        costs.append(w * max(1, k) ** 2)
    assert board["penalised_width"].tolist() == pytest.approx([np.sqrt(np.prod(costs))] * 2)
    assert board["calibrated_width"]["0"] != pytest.approx(board["calibrated_width"]["1.5"])
    assert board[["rank_low", "rank_high"]].to_numpy().tolist() == [[1, 2], [1, 2]]


def test_its_standard_error_matches_the_spread_over_seeds():
    suite = [Scenario(Normal(), 129), Scenario(AR1(0.98), 129)]
    run = partial(study, suite=suite, baselines=["batch_means(batches=3)"], replications=300)
    rows = pd.concat(run(seed=seed).leaderboard for seed in range(40))
    ratio = np.sqrt((rows["penalised_width_se"] ** 2).mean()) / rows["penalised_width"].std()
    tolerance = 3 / np.sqrt(2 * 39)
    assert abs(np.log(ratio)) < tolerance < abs(np.log(2 * ratio))


def widths_of(costs, processes, noise=0.0):
    rng = np.random.default_rng(1)
    statistics = {
        name: {
            str(place): cost * np.exp(np.append(0, rng.normal(0, noise, RESAMPLES)))
            for place, cost in enumerate(own)
        }
        for name, own in costs.items()
    }
    return SuiteMeans(statistics, {str(i): one for i, one in enumerate(processes)}, rng)


def ranges(costs, processes, noise=0.0):
    return {row[0]: row[3:] for row in widths_of(costs, processes, noise).rows(list(costs))}


def test_a_range_resamples_processes_and_replications():
    costs = {"a": [1, 1, 1.5, 1.5], "b": [2, 2, 1, 1], "c": [9, 9, 9, 9]}
    assert ranges(costs, "ppqq") == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}
    assert ranges(costs, "pqpq") == {"a": (1, 1), "b": (2, 2), "c": (3, 3)}
    assert ranges(costs, "pppp", noise=0.3) == {"a": (1, 2), "b": (1, 2), "c": (3, 3)}


def test_a_difference_is_over_the_scenarios_in_common():
    widths = widths_of({"all": [2, 8, 50], "some": [1, 9], "none": []}, "pqr")
    highest = (2 * 2 * 8) ** (1 / 3) - 9 ** (1 / 3)  # with p drawn twice, and q once
    assert widths.difference("all", "some") == pytest.approx((1, 0, -1, highest))
    assert widths.difference("all", "none") is None


@given(st.lists(st.lists(st.sampled_from([1, 1.1, 3]), min_size=3, max_size=3), min_size=1))
def test_every_range_holds_its_rank(costs):
    rows = widths_of(dict(enumerate(costs)), "ppq", noise=0.1).rows(range(len(costs)))
    for rank, (*_, low, high) in enumerate(sorted(rows, key=lambda row: row[1]), 1):
        assert 1 <= low <= rank <= high <= len(costs)


def test_a_win_that_rests_on_one_process_is_not_clear():
    def by_length(x, level):
        return known_variance(1.0 if x.shape[1] == 10 else 1.6)(x, level)

    methods = {"uneven": vectorised(by_length), "even": known_variance(1.5)}
    one_process = differences(study(methods))["uneven", "even"]["penalised_width"]
    apart = [Scenario(Normal(), n, label=str(n), independent=True) for n in (10, 30)]
    two_processes = differences(study(methods, suite=apart))["uneven", "even"]["penalised_width"]
    assert two_processes.value < -5 * two_processes.se
    assert (one_process.is_clear, two_processes.is_clear) == (True, False)


def test_the_released_orders_remain_and_have_no_ranges(tmp_path, no_figures):
    result = study({str(f): known_variance(f) for f in (0.4, 1.2, 1.8)}, out=tmp_path)
    assert result.leaderboard["estimator"].tolist() == ["1.2", "1.8", "0.4"]
    calibrated = load(tmp_path).ranked("calibrated")
    assert calibrated.leaderboard["estimator"].tolist() == ["0.4", "1.2", "1.8"]
    assert calibrated.leaderboard[["rank_low", "rank_high"]].isna().all(axis=None)
    assert calibrated.ranked("penalised").leaderboard["rank_low"].tolist()[0] == 1
    assert "calibrated width of" in repr(calibrated)


def test_a_folder_of_the_second_release_keeps_its_order_and_columns(tmp_path, request):
    folder = request.config.rootpath / "tests/fixtures/release-0.2.0/benchmark"
    stored, result = pd.read_csv(folder / "leaderboard.csv"), load(folder)
    assert result.leaderboard["estimator"].tolist() == stored["estimator"].tolist()
    columns = study(known_variance(1), baselines=["t"]).leaderboard.columns
    assert columns[: len(stored.columns)].tolist() == stored.columns.tolist()
    with pytest.raises(InputError, match="penalised widths are absent"):
        result.ranked("penalised")
    result.save(tmp_path)
    assert load(tmp_path).absent == ["penalised", "penalised_differences", "audit"]
    assert (tmp_path / "figures/heat-map.pdf").exists()
