import itertools
import sys
import threading
from functools import partial

import numpy as np
import pandas as pd
import pytest
from distributed import Client
from joblib import parallel_config
from scipy import stats

from simcover import InputError, benchmark
from simcover.estimators import batch_means, t_interval
from simcover.processes import AR1, MM1, CustomProcess, Normal
from simcover.studies.benchmarking import Method, Scenario, vectorised
from simcover.studies.benchmarking.report.wording import development_note
from simcover.studies.benchmarking.suites import SUITES

SUITE = [
    Scenario(MM1(0.7), 200, label="queue"),
    Scenario(AR1(0.5), 400, label="ar"),
    Scenario(AR1(0.5), 200, label="ar"),
]
study = partial(benchmark, suite=SUITE, replications=200, baselines=["batch_means_20"], cores=1)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def plain(x, level):
    result = batch_means(x, level=level)
    return result.low, result.high


def scores_of(result, estimator, scenario="queue n=200"):
    rows = result.scores.query("estimator == @estimator and scenario == @scenario")
    return {row.measure: (row.value, row.se) for row in rows.itertuples()}


def test_scores_are_what_their_definitions_say():
    truth, x = MM1(0.7).mean, MM1(0.7).sample(200, 200, seed=1, name="queue n=200")
    ci = batch_means(x, level=0.9)
    misses = np.maximum(ci.low - truth, 0) + np.maximum(truth - ci.high, 0)
    expected = {
        "coverage": ci.covers(truth),
        "miss_below": ci.high < truth,
        "miss_above": ci.low > truth,
        "bias_eliminated_coverage": ci.covers(ci.estimate.mean()),
        "half_width": ci.half_width,
        "relative_half_width": ci.half_width / np.quantile(abs(ci.estimate - truth), 0.9),
        "interval_score": 2 * ci.half_width + 20 * misses,
        "bias": ci.estimate - truth,
        "mse": (ci.estimate - truth) ** 2,
    }
    result = study(
        plain, {"fast": vectorised(plain), "object": lambda x, level: batch_means(x, level=level)}
    )
    for name in "plain", "fast", "object", "batch_means_20":
        found = scores_of(result, name)
        for measure, values in expected.items():
            assert found[measure] == pytest.approx((values.mean(), stats.sem(values * 1.0)))
        assert found["half_width_sd"][0] == pytest.approx(ci.half_width.std(ddof=1))
    assert result.paired["difference"].abs().max() < 1e-12
    assert np.array_equal(result.replay("queue n=200", 17), x[17])


@pytest.mark.parametrize("wrap", [Method, vectorised])
@pytest.mark.parametrize(
    ("fault", "reason"),
    [
        (lambda low, high: 1 / 0, "ZeroDivisionError"),
        (lambda low, high: sys.exit(), "SystemExit"),
        (lambda low, high: "no", "not (low, high)"),
    ],
)
def test_failures_are_counted_and_can_be_replayed(wrap, fault, reason):
    def flaky(x, level):
        ends = plain(x, level)
        return fault(*ends) if np.any(x[..., 1] > 1) else ends

    result = study(wrap(flaky), suite=SUITE[:1])
    x = MM1(0.7).sample(200, 200, seed=1, name="queue n=200")
    fine = x[:, 1] <= 1
    found = scores_of(result, "flaky")
    assert found["failures"][0] == pytest.approx(1 - fine.mean())
    assert found["coverage"][0] == (batch_means(x, level=0.9).covers(MM1(0.7).mean) & fine).mean()
    first = result.failures.iloc[0]
    assert reason in first["reason"]
    assert result.replay(first["scenario"], first["replication"])[1] > 1


def test_bad_answers_and_vandalism_harm_no_other_method():
    def vandal(x, level):
        x[:] = 0
        return -1, 1

    bad = {
        "NaN": lambda x, level: (np.nan, 1),
        "reversed": lambda x, level: (1, 0),
        "infinite": lambda x, level: (0, np.inf),
    }
    result = study(vandal, {"block": vectorised(vandal)}, bad, plain)
    assert scores_of(result, "plain") == scores_of(study(plain), "plain")
    assert any("vandal alters its input" in warning for warning in result.warnings)
    for name in bad:
        assert scores_of(result, name)["failures"][0] == 1
        assert name in result.failures.query("estimator == @name")["reason"].iloc[0]
    assert result.scores[["value", "se"]].notna().all(axis=None)


def test_equivariance_is_checked():
    methods = {
        "fixed": lambda x, level: (x.mean() - 1, x.mean() + 1),
        "relative": lambda x, level: sorted([0.9 * x.mean(), 1.1 * x.mean()]),
    }
    with pytest.warns(UserWarning, match="equivariant"):
        result = study(methods, plain, replications=8)
    assert [warning.split(":")[0] for warning in result.warnings] == [
        "fixed is not scale equivariant",
        "relative is not shift equivariant",
    ]


def test_a_variance_estimator():
    result = study(lambda x: x.var(ddof=1), suite=SUITE[1:], baselines=["t_interval"])
    bias, se = scores_of(result, "lambda", "ar n=400")["bias"]
    assert abs(bias - (1 - 2 / 399 - 3)) < 4 * se
    assert scores_of(result, "t_interval", "ar n=400")["bias"] == pytest.approx((bias, se))


def test_a_sequential_procedure_sees_the_baselines_paths():
    def stepwise(draw, level, precision):
        x = draw(10)
        while (ci := t_interval(x, level=level)).half_width > precision * abs(ci.estimate):
            x = np.append(x, draw(1))
        return ci

    def greedy(draw, level, precision):
        return t_interval(np.append(draw(3000), draw(3000)))

    scenario = Scenario(Normal(mu=2), 5000, label="normal", precision=0.2)
    result = study(stepwise, greedy, suite=scenario, baselines=["relative_width"], replications=40)
    mine, theirs = (
        scores_of(result, name, scenario.name) for name in ("stepwise", "relative_width")
    )
    for measure in "coverage", "sample_size", "half_width":
        assert mine[measure] == pytest.approx(theirs[measure])
    assert "cap of 5,000" in result.failures["reason"].iloc[0]


def test_a_users_process_and_a_target_standard_error():
    process = CustomProcess(lambda rng, n: rng.random(n), mean=0.5)
    result = benchmark(suite=Scenario(process, 20), target_se=0.02, cores=1)
    coverage, se = scores_of(result, "t_interval", result.focus.name)["coverage"]
    assert se < 0.02
    assert abs(coverage - 0.9) < 4 * se
    with pytest.raises(InputError, match="variance parameter"):
        benchmark(lambda x: 1.0, suite=process)


@pytest.mark.parametrize("call", [1, 20], ids=["in the probe", "in the study"])
@pytest.mark.parametrize("place", ["plain", "vectorised", "process"])
def test_ctrl_c_in_jitted_code_is_not_a_failure(place, call):
    calls = itertools.count(1)

    def as_numba_does(result):
        if next(calls) == call:
            raise SystemError("returned a result with an exception set") from KeyboardInterrupt()
        return result

    def interval(x, level):
        ends = x.min(axis=-1), x.max(axis=-1)
        return ends if place == "process" else as_numba_does(ends)

    own = CustomProcess(lambda rng, n: as_numba_does(rng.random(n)), mean=0.5)
    suite = [Scenario(own if place == "process" else Normal(), n) for n in range(20, 40)]
    plugin = vectorised(interval) if place == "vectorised" else interval
    with pytest.raises(KeyboardInterrupt):
        benchmark(plugin, suite=suite, baselines=[], replications=8, cores=1)


def test_an_error_that_is_its_own_cause_is_an_ordinary_failure():
    def circular(x, level):
        error = ValueError("again")
        raise error from error

    result = benchmark(circular, suite=SUITE, baselines=[], replications=8, cores=1)
    assert set(result.failures["reason"]) == {"raised ValueError: again"}


def test_any_workers_give_the_same_scores_dask_too():
    def plain(x, level):  # defined here, since workers cannot import this file
        return batch_means(x, level=level)

    alone = study(plain)
    pd.testing.assert_frame_equal(study(plain, cores=2).scores, alone.scores, check_exact=True)
    with Client(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        with parallel_config(backend="dask"):
            spread = study(plain, cores=None)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    pd.testing.assert_frame_equal(spread.scores, alone.scores, check_exact=True)


@pytest.mark.parametrize(
    "suite",
    [
        "quantiles-v1",
        "several-runs-ratios-v1",
        "time-averages-v1",
        "replication-shares-v1",
        "warmup-v1",
        "selection-v1",
    ],
)
def test_dask_scores_every_kind_of_suite_alike(suite, tmp_path, monkeypatch):
    scenarios = sorted(SUITES[suite].scenarios, key=lambda scenario: scenario.size)[:2]
    run = partial(benchmark, suite=scenarios, baselines=SUITES[suite].baselines, replications=16)
    alone = run(cores=1)
    monkeypatch.setenv("SIMCOVER_CACHE", str(tmp_path))  # or the baselines would not run again
    cluster = Client(processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None)
    with cluster, parallel_config(backend="dask"):
        spread = run()
    assert not spread.reused
    pd.testing.assert_frame_equal(spread.scores, alone.scores, check_exact=True)


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_workers_draw_the_same_figures(backend, tmp_path):
    mine = {"mine": partial(batch_means, batches=5)}
    with parallel_config(backend=backend):
        result = study(mine, cores=2, replications=16, out=tmp_path / "workers")
    result.save(tmp_path / "here")
    figures = sorted((tmp_path / "here" / "figures").iterdir())
    assert len(figures) == 18
    for file in figures:
        assert (tmp_path / "workers" / "figures" / file.name).read_bytes() == file.read_bytes()


@pytest.mark.parametrize("backend", ["loky", "threading"])
def test_workers_pass_a_figures_warnings_back(backend, tmp_path, monkeypatch):
    # One figure will do: the font that stands in for a missing glyph is slow to embed.
    monkeypatch.setattr("simcover.studies.benchmarking.report.drawing.KINDS", ["heat-map"])
    unprintable = {"\u5e73": partial(batch_means, batches=5)}
    with parallel_config(backend=backend), pytest.warns(UserWarning, match="Glyph"):
        result = study(unprintable, cores=2, replications=16, out=tmp_path / "workers")
    result.save(tmp_path / "here")
    for name in "figures/heat-map.pdf", "figures/heat-map.png":
        assert (tmp_path / "workers" / name).read_bytes() == (tmp_path / "here" / name).read_bytes()


def test_what_cannot_reach_workers_runs_here():
    lock = threading.Lock()
    with pytest.warns(UserWarning, match="one core is used"):
        result = study({"plain": lambda x, level: lock and plain(x, level)}, cores=2)
    assert scores_of(result, "plain") == scores_of(study(plain), "plain")


def test_stored_work_is_reused_only_if_nothing_changed(tmp_path, no_figures):
    def reused(batches, **options):
        seen = []
        method = lambda x, level: batch_means(x, batches=batches, level=level)  # noqa: E731
        study(
            method,
            out=tmp_path,
            replications=8,
            progress=lambda *count: seen.append(count),
            **options,
        )
        return seen[0][0] / seen[0][1]

    assert [reused(5), reused(5), reused(4), reused(4, seed=2)] == [0, 1, 0.5, 0]


def test_fewer_replications_are_the_start_of_more_and_nothing_is_deleted(tmp_path, no_figures):
    stored = partial(study, plain, suite=SUITE[:1], out=tmp_path)
    few = stored(replications=30)
    shards = set(tmp_path.rglob("*.shard"))
    more = stored(replications=120)
    assert (few.reused, stored(replications=30, seed=2).reused) == ("", "")
    assert "25% for plain, batch_means_20" in repr(more)
    again = stored(replications=30)
    assert "all for plain, batch_means_20" in again.reused
    assert shards < set(tmp_path.rglob("*.shard"))
    pd.testing.assert_frame_equal(again.scores, few.scores, check_exact=True)
    afresh = study(plain, suite=SUITE[:1], replications=120, baselines=[])
    assert scores_of(more, "plain") == scores_of(afresh, "plain")


def test_a_baseline_is_cached_whatever_else_is_run():
    first = study(plain, baselines=["t_interval", "batch_means_20"])
    second = study(baselines=["batch_means_5", "batch_means_20"])
    assert second.reused == "Stored replications reused: all for batch_means_20."
    assert scores_of(second, "batch_means_20") == scores_of(first, "batch_means_20")
    assert study(baselines=["batch_means(batches=7)"]).reused == ""


def test_a_process_that_reads_a_changed_file_meets_no_cached_records(tmp_path):
    file = str(tmp_path / "scale")

    def noise(rng, n):
        return np.loadtxt(file) * rng.normal(size=n)

    widths = []
    for scale in 1, 2:
        np.savetxt(file, [scale])
        suite = Scenario(CustomProcess(noise, mean=0), 20, label="noise")
        result = study(suite=suite, baselines=["t"], replications=8)
        widths.append(scores_of(result, "t", suite.name)["half_width"][0])
    assert widths[1] == pytest.approx(2 * widths[0])


def test_odd_names_stay_text_in_every_file(tmp_path):
    study({"=1+1": plain, "<b>": plain, "50% & more_$^$": plain}, replications=8, out=tmp_path)
    assert "'=1+1" in set(pd.read_csv(tmp_path / "scores.csv")["estimator"])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert r"50\% \& more\_\$\textasciicircum{}\$" in (
        tmp_path / "tables/leaderboard.tex"
    ).read_text("utf-8")
    assert len(list(tmp_path.glob("figures/*.pdf"))) == 6


@pytest.mark.parametrize("name", [name for name in SUITES if "-held-out" not in name])
def test_a_named_suite_runs_cleanly(name, no_coverage_function):
    result = benchmark(suite=name, replications=4, cores=1)
    assert result.failures.empty
    assert set(result.leaderboard["estimator"]) == set(SUITES[name].baselines)
    says_unfitted = any("not fitted" in note for note in development_note(result))
    assert says_unfitted == name.startswith("classic")
