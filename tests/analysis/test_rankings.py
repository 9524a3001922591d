import numpy as np
import pandas as pd
import pytest

from simcover import compare
from simcover.analysis.report.wording import ranking_remarks
from simcover.estimators import compare_independent, compare_with_best
from simcover.estimators.comparisons import pairwise, skew
from simcover.processes import AR1, Normal

NOISE = Normal().sample(3, 12, seed=1)


def only(data, **arguments):
    (ranking,) = compare(data, best="min", **arguments)
    return ranking


def test_a_far_noisy_system_does_not_hide_the_winner():
    x = NOISE * [[0.1], [0.1], [10]] + [[0], [0.5], [50]]
    assert only(dict(zip("abc", x, strict=True))).best == "a"
    assert compare_with_best(x, best="min").candidates.sum() == 2


def test_advice_beyond_every_shown_half_width_is_explained():
    skewed = np.exp(2 * Normal().sample(1, 30, seed=1)[0])
    data = {"a": skewed, "b": Normal().sample(1, 30, seed=2)[0]}
    shown = only(data).systems["half_width"].max()
    ranking = only(data, half_width=1.01 * shown)
    assert (ranking.systems["more_replications"] > 0).all()
    assert any("widest pairwise" in remark for remark in ranking_remarks(ranking).sentences)
    assert not any("widest pairwise" in remark for remark in ranking_remarks(only(data)).sentences)


@pytest.mark.parametrize("best", ["min", "max"])
def test_two_systems_get_the_intervals_of_one_half_width(best):
    x = NOISE[:2] + np.array([[0], [0.3]])
    for paired, wanted in (True, compare_with_best), (False, compare_independent):
        (ranking,) = compare({"a": x[0], "b": x[1]}, best=best, paired=paired)
        assert ranking.systems["low"].to_numpy() == pytest.approx(wanted(x, best=best).low)
        assert ranking.systems["high"].to_numpy() == pytest.approx(wanted(x, best=best).high)


def test_the_intervals_hold_together_and_not_if_narrowed():
    rng = np.random.default_rng(1)
    means = np.array([0.01, 0, 0, 0])
    gaps = np.array([0.01, -0.01, -0.01, -0.01])
    draws = rng.normal(means[:, None], [[1], [2], [3], [4]], (1500, 4, 10))

    def coverage(factor):
        found = [
            pairwise.versus_best(
                x.mean(axis=1), factor * pairwise.welch_half_widths(list(x), 0.9), "max"
            )
            for x in draws
        ]
        return np.mean([((own.low <= gaps) & (gaps <= own.high)).all() for own in found])

    assert coverage(1) > 0.9 - 3 * np.sqrt(0.09 / len(draws)) > coverage(0.7)


def test_replications_are_paired_by_label_and_the_rest_are_named():
    a = pd.DataFrame({"rep": range(12), "y": 10 * NOISE[0]})
    b = pd.DataFrame({"rep": range(12), "y": 10 * NOISE[0] + 1 + NOISE[1] / 10})
    ranking = only({"a": a, "b": b.drop(index=3).iloc[::-1]})
    assert (ranking.best, ranking.paired, list(ranking.systems["n"])) == ("a", True, [11, 11])
    assert "a: left out replication 3" in ranking.warnings[0]
    assert not only({"a": a, "b": b.assign(rep=range(20, 32))}).paired


def test_one_long_run_each_is_not_taken_for_replications():
    runs = dict(zip("ab", AR1(0.9).sample(2, 4000, seed=1), strict=True))
    ranking = only(runs)
    assert not ranking.paired
    assert ranking.half_width > 3 * only(runs, assume="replications").half_width


def test_a_warmup_changes_the_winner():
    runs = AR1(0.5).sample(10, 400, seed=1)
    runs[:5] += 50 * 0.9 ** np.arange(400) - 0.5
    table = pd.DataFrame(
        {
            "policy": np.repeat(["a", "b"], 2000),
            "run": np.tile(np.repeat(np.arange(5), 400), 2),
            "y": runs.ravel(),
        }
    )
    assert only(table).best == "b"
    assert only(table, steady_state=True).best == only(table, warmup=100).best == "a"


def test_state_logs_are_compared_by_time():
    holding = np.random.default_rng(1).exponential(size=(2, 1000))
    state = np.tile([0, 1], 500)
    logs = {
        "idle": {"time": np.cumsum(holding[0] * (1 + 9 * state)), "busy": state},
        "even": {"time": np.cumsum(holding[1]), "busy": state},
    }
    ranking = only(logs)
    assert (ranking.best, ranking.estimand) == ("idle", "time average")


def test_stations_are_ranked_apart_and_ratios_by_their_totals():
    rows = pd.MultiIndex.from_product([["a", "b"], ["in", "out"], range(9)])
    table = rows.to_frame(index=False, name=["policy", "station", "rep"])
    table = table.assign(cost=5 + NOISE.ravel(), served=9 + NOISE.ravel()[::-1])
    rankings = compare(table, best="min", per="served")
    assert [ranking.column for ranking in rankings] == ["cost [station=in]", "cost [station=out]"]
    wanted = table["cost"][:9].sum() / table["served"][:9].sum()
    assert rankings[0].systems["mean"][0] == pytest.approx(wanted)


def test_a_system_that_never_varies_still_competes():
    assert only(pd.DataFrame({"a": NOISE[0], "b": -9.0, "c": NOISE[1]})).best == "b"


def test_skew_is_seen_as_rarely_as_promised_and_lengthens_the_arm_on_its_side():
    normal = Normal().sample(2000, 15, seed=1)
    alarms = np.mean([skew.is_skewed(sample, 2) for sample in normal])
    assert alarms == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 2000))
    assert np.mean([skew.is_skewed(sample, 2) for sample in np.exp(normal[:200])]) > 0.5
    samples = [np.exp(2 * normal[0]), normal[1]]
    for paired in True, False:
        factors = skew.inflation_factors(samples, [True, False], paired, 0.9)
        assert factors[0, 1] > factors[1, 0] == pytest.approx(1)
