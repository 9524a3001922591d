import time

import numpy as np
import pytest
from scipy import stats

from simcover import InputError
from simcover.estimators import sequential_mean_interval
from simcover.exploration import Explorer, ModelError, estimate, fit_response, select, select_kn

FIVE = [{"model": number} for number in range(1, 6)]


def last(snapshots):
    *earlier, final = snapshots
    assert final.done
    assert not any(snapshot.done for snapshot in earlier)
    return final


def test_every_response_is_estimated_to_the_goal():
    def model(rng, mean):
        return {"steady": rng.normal(mean, 0.1), "noisy": rng.normal(-mean, 2)}

    result = last(estimate(Explorer(model), {"mean": 5}, precision=0.05))
    assert result.reached
    assert [row.response for row in result.rows] == ["steady", "noisy"]
    assert all(row.high - row.estimate <= 0.05 * abs(row.estimate) for row in result.rows)


@pytest.mark.parametrize(
    "model",
    [
        lambda rng, a: a + rng.random(),
        lambda a, g: a + g.random(),
        lambda p, rng: p["a"] + rng.random(),
        lambda rng, **p: p["a"] + rng.random(),
    ],
)
def test_parameters_go_by_name_or_as_a_mapping(model):
    explorer = Explorer(model, seed=4)
    assert explorer.outputs({"a": 2}, 3)[0, 2] == 2 + explorer.rng({"a": 2.0}, 2).random()


@pytest.mark.parametrize(
    ("model", "why"), [(lambda rng: 0.2345, "no variation"), (lambda rng: rng.normal(), "near 0")]
)
def test_hopeless_goals_stop_at_the_cap_and_say_why(model, why):
    explorer, options = (
        Explorer(lambda rng, x=0: model(rng)),
        {"precision": 0.1, "max_replications": 200},
    )
    for snapshots in (
        estimate(explorer, **options),
        select(explorer, [{"x": 0}, {"x": 1}], best="min", **options),
        fit_response(explorer, {"x": (0, 1)}, resolution=4, **options),
    ):
        result = last(snapshots)
        assert not result.reached
        assert why in result.message


def test_a_rare_event_is_waited_for():
    explorer = Explorer(lambda rng, p=0.005: rng.random() < p)
    assert not explorer.outputs({}, 10).any()
    assert last(estimate(explorer, precision=0.5)).rows[0].n > 1000
    for procedure, goal in (select, {"precision": 0.5}), (select_kn, {"indifference": 0.01}):
        result = last(procedure(explorer, [{"p": 0.001}, {"p": 0.03}], best="max", **goal))
        assert [row.selected for row in result.rows] == [False, True]


@pytest.mark.parametrize(
    ("fault", "words"), [(lambda: 1 / 0, "ZeroDivisionError"), (lambda: np.nan, "returned nan")]
)
def test_a_failing_model_is_located_and_its_data_kept(fault, words):
    explorer = Explorer(lambda rng, rate: fault() if (u := rng.random()) < 0.02 else u, seed=7)
    with pytest.raises(ModelError, match=f"{words}.*rate=3, seed 7, replication") as caught:
        last(estimate(explorer, {"rate": 3}, precision=0.001))
    kept = explorer.outputs({"rate": 3}).shape[1]
    assert f"replication {kept})" in str(caught.value)
    assert explorer.rng({"rate": 3}, kept).random() < 0.02


def test_workers_do_not_change_the_result():
    def slow(rng, mean):
        time.sleep(0.002)
        return rng.normal(mean)

    alternatives = [{"mean": 3}, {"mean": 3.5}, {"mean": 6}]
    alone, shared = (
        last(select(Explorer(slow, workers=n), alternatives, best="min", precision=0.1))
        for n in (1, 2)
    )
    assert alone == shared


def test_a_changed_goal_or_region_reuses_the_data():
    calls = []

    def model(rng, x):
        calls.append(x)
        return rng.normal(10 + x, 0.1)

    first, second = Explorer(model), Explorer(model)
    last(fit_response(first, {"x": (0, 1)}, precision=0.1))
    second.restore(first.to_json())
    calls.clear()
    last(fit_response(second, {"x": (0, 2)}, precision=0.1))
    assert calls
    assert not {0, 0.5, 1} & set(calls)


def test_selection_and_ranking():
    explorer, options = Explorer("five-models"), {"best": "min", "precision": 0.05}
    assert last(select(explorer, FIVE, **options)).message == "Best: model=3."
    assert last(select(explorer, FIVE, top=2, **options)).message == "Best: model=2; model=3."
    assert (
        "model=3 > model=2 > model=4 > model=1 > model=5"
        in last(select(explorer, FIVE, top=None, **options)).message
    )
    close = [{"mean": 10}, {"mean": 10.001}]
    assert "lie among" in last(select(Explorer("normal"), close, **options)).message


def test_kn_keeps_its_guarantee_in_the_least_favourable_case():
    alternatives = [{"mean": 0.5}, {"mean": 0.0}, {"mean": 1e-9}]
    results = (
        last(
            select_kn(
                Explorer("normal", seed=s), alternatives, best="max", indifference=0.5, level=0.8
            )
        )
        for s in range(300)
    )
    right = sum(result.rows[0].selected for result in results)
    assert stats.binomtest(right, 300, 0.8, alternative="less").pvalue > 1e-3
    assert right < 300


def test_the_band_and_the_lack_of_fit_test_are_calibrated():
    def line(rng, x):
        return rng.normal(10 + x, 0.2 + x)

    fits = [
        last(fit_response(Explorer(line, seed=s), {"x": (0, 1)}, resolution=4, precision=1)).fit
        for s in range(400)
    ]
    lines = [fit for fit in fits if fit and fit.degree == 1]
    assert (
        stats.binomtest(len(lines), 400, 0.9, alternative="less").pvalue > 1e-3
    )  # two tests at 5%
    assert len(lines) < 400
    covered = sum(bool(band.low <= 10.3 <= band.high) for band in (fit(x=0.3) for fit in lines))
    assert stats.binomtest(covered, len(lines), 0.95).pvalue > 1e-3


@pytest.mark.parametrize(
    ("truth", "resolution", "outcome"),
    [
        (lambda x: 5 + 8 * x**3, 16, "polynomial"),
        (lambda x: 5 + np.sin(14 * x), 32, "local quadratic"),
        (lambda x: 5 + 9 * (x > 0.4), 8, "point by point"),
    ],
)
def test_fitting_falls_back_step_by_step(truth, resolution, outcome):
    explorer = Explorer(lambda rng, x: rng.normal(truth(x), 0.15))
    result = last(fit_response(explorer, {"x": (0, 1)}, resolution=resolution, precision=0.03))
    assert result.reached
    assert outcome in result.message
    if result.fit:
        x = np.linspace(0, 1, 50)
        assert result.fit(x=x).estimate == pytest.approx(truth(x), rel=0.05)


def test_a_surface_over_three_parameters():
    explorer = Explorer(lambda rng, a, b, c: rng.normal(10 + a * b - c * c, 0.1))
    fit = last(
        fit_response(explorer, dict.fromkeys("abc", (0, 1)), resolution=4, precision=0.01)
    ).fit
    assert fit(a=0.3, b=0.6, c=0.9).estimate == pytest.approx(10 + 0.18 - 0.81, rel=0.01)
    with pytest.raises(InputError, match="inside the region"):
        fit(a=2, b=0, c=0)


def test_one_long_run_follows_the_sequential_rule_and_resumes():
    explorer, resumed = Explorer("mm1-run"), Explorer("mm1-run")
    last(estimate(explorer, {"rho": 0.5}, precision=0.3))
    resumed.restore(explorer.to_json())
    (row,) = last(estimate(resumed, {"rho": 0.5}, precision=0.1)).rows
    expected = sequential_mean_interval(
        Explorer("mm1-run").outputs({"rho": 0.5}, 2 * row.n)[0], precision=0.1
    )
    assert (row.n, row.low) == (expected.n, expected.low)
