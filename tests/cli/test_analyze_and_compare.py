import numpy as np
import pandas as pd
import pytest
from scipy import stats

import simcover
from simcover.estimators import batch_means, compare_with_best, mean_interval, replication_interval
from simcover.estimators.estimands import Mean
from simcover.estimators.registry import METHODS
from simcover.estimators.runs import Layout
from simcover.processes import AR1, MM1, Normal

NOISE = Normal(mu=5).sample(3, 30, seed=1)
WARMING = AR1(0.7).sample(1, 5000, seed=1)[0] + 10 * np.exp(-np.arange(5000) / 100)
ODD_NAMES = ["=1+1", "<b>", "50% & more_", "[red]$x^$", "\x1b[2J"]
FOR_A_SERIES = [
    name
    for name, entry in METHODS.items()
    if entry.answers(Mean())
    and not entry.timed
    and entry.takes is not Layout.SEVERAL_RUNS
    and name != "regenerative"  # it needs a state that recurs
]


def saved(table, name="data.csv"):
    pd.DataFrame(table).to_csv(name, index=False)
    return name


def test_replications_get_their_own_interval_and_t_on_request(run):
    file = saved({"Run": range(30), "scenario": 0, "x": NOISE[0], "note": "ok"})
    (row,) = run("analyze", file, "--json").json
    assert (row["method"], row["estimand"]) == ("replication_interval", "mean")
    assert row["high"] == pytest.approx(replication_interval(NOISE[0]).high)
    outcome = run("analyze", file, "--json", "--method", "t")
    (row,) = outcome.json
    assert (row["low"], row["high"]) == pytest.approx(
        stats.ttest_1samp(NOISE[0], 0).confidence_interval()
    )
    assert (row["column"], row["n"], row["method"], row["warnings"]) == ("x", 30, "t", [])
    assert "Skipped Run (an identifier), scenario (an identifier), note (text)" in outcome.err


def test_a_long_run_loses_its_warmup_unless_a_method_is_named(run):
    (row,) = run("analyze", saved({"x": WARMING}), "--json").json
    assert (row["assumed"], row["long_enough"]) == ("long-run", True)
    assert 150 < row["removed"] < 1000
    assert row["low"] == pytest.approx(mean_interval(WARMING[row["removed"] :]).low)
    (row,) = run("analyze", "data.csv", "--json", "--method", "batch-means").json
    assert (row["removed"], row["low"]) == (0, pytest.approx(batch_means(WARMING).low))
    assert "correlated" in run("analyze", "data.csv", "--assume", "replications").out


def test_a_short_run_is_called_short():
    (result,) = simcover.analyze(MM1(0.9).sample(1, 500, seed=2)[0])
    assert result.long_enough is False
    assert any("too short" in warning for warning in result.warnings)


def test_an_early_rare_event_is_not_cut_away():
    (result,) = simcover.analyze([0] * 50 + [1, 2, 1] + [0] * 947)
    assert result.estimate == pytest.approx(0.004)


def test_stacked_runs_count_once_each(run):
    file = saved({"day": [1, 1, 1, 2, 2, 3, 3, 3, 3], "x": [9, 1, 2, 9, 5, 9, 2, 2, 3]})
    (row,) = run("analyze", file, "--by", "day", "--json").json
    assert (row["n"], row["estimate"], row["assumed"]) == (3, pytest.approx(5), "runs")
    (row,) = run("analyze", file, "--by", "day", "--warmup", "1", "--json").json
    assert (row["removed"], row["estimate"]) == (3, pytest.approx((1.5 + 5 + 7 / 3) / 3))


def test_scenarios_are_never_pooled():
    results = simcover.analyze({"scenario": [1, 1, 2, 2], "x": [1, 3, 10, 30]})
    assert {r.column: r.estimate for r in results} == {"x [scenario=1]": 2, "x [scenario=2]": 20}


def test_lists_arrays_and_pandas_objects_agree():
    x = NOISE[0]
    forms = [
        x,
        list(x),
        tuple(x),
        pd.Series(x, dtype="Float64"),
        pd.DataFrame({"x": x}),
        {"x": x},
        x[None],
    ]
    assert len({simcover.analyze(form)[0].low for form in forms}) == 1
    for gap in [1, np.nan, 3], [1, None, 3], np.ma.masked_equal([1, 2, 3], 2):
        with pytest.raises(simcover.InputError, match="position 1"):
            simcover.analyze(gap)
    with pytest.raises(simcover.InputError, match="position 2"):
        simcover.analyze({"a": [1, 2, np.nan], "b": [1, 2, np.inf]}, column="b")


@pytest.mark.parametrize("method", FOR_A_SERIES)
def test_every_method_can_be_named(method):
    (result,) = simcover.analyze(WARMING[1000:], method=method)
    assert result.low < result.estimate < result.high
    assert result.n + result.removed == 4000


def test_compare_takes_files_columns_and_long_tables_alike(run):
    x = NOISE + np.array([[0], [2], [2.1]])
    expected = compare_with_best(x, best="min")
    files = [
        saved({"rep": range(30), "x": row}, f"{name}.csv")
        for name, row in zip("abc", x, strict=True)
    ]
    long = pd.concat(pd.read_csv(file).assign(policy=file[0]) for file in files)
    wide = saved(dict(zip("abc", x, strict=True)), "wide.csv")
    for sources in files, [wide], [saved(long.sample(frac=1, random_state=1), "long.csv")]:
        (result,) = run("compare", *sources, "--best", "min", "--json").json
        assert (result["best"], result["paired"]) == ("a", True)
        assert result["half_width"] == pytest.approx(expected.half_width)
    (result,) = run("compare", wide, "--best", "max", "--half-width", "0.1", "--json").json
    assert (result["best"], result["candidates"]) == (None, ["b", "c"])
    assert (
        result["systems"][0]["more_replications"]
        == int(30 * (expected.half_width / 0.1) ** 2) + 1 - 30
    )


def test_unequal_samples_are_compared_as_independent():
    data = {"a": NOISE[0], "b": NOISE[1, :20] + 3}
    (result,) = simcover.compare(data, best="max")
    assert (result.best, result.paired, result.systems["n"].tolist()) == ("b", False, [30, 20])
    with pytest.raises(simcover.InputError, match="equally long"):
        simcover.compare(data, best="max", paired=True)


def test_odd_names_stay_text(run, tmp_path):
    file = saved({name: NOISE[0] + NOISE[1] * i for i, name in enumerate(ODD_NAMES)})
    for words in ["analyze", file, "--figure", "a.png"], ["compare", file, "--best", "min"]:
        outcome = run(*words)
        assert outcome.status == 0
        assert all(name in outcome.out for name in ODD_NAMES[:-1])
        assert "\x1b" not in outcome.out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["analyze", "data.csv", "--level", "95"], "write 0.95"),
        (["analyze", "data.csv", "--column", "wiat"], "try 'wait'"),
        (["analyze", "data.csv", "--method", "n_skart"], "at least 1280"),
        (["analyze", "absent.csv"], "no such file"),
        (["compare", "data.csv", "--best", "min"], "number of systems"),
        (["reproduce", "lwa"], "must be one of law"),
        (["reproduce", "--out", "data.csv"], "needs a folder"),
        (["benchmark", "--replications", "1000000000000"], "at most 10,000,000"),
        (["benchmark", "data.csv:f"], "cannot load data.csv, line 1"),
        (["benchmark", "--suite", "fast"], "no suite 'fast'"),
        (["explore", "mm1", "--set", "mu=2"], "its parameters are: rho, customers"),
        (["explore", "mm1", "--best", "min"], "--vary"),
    ],
)
def test_mistakes_get_a_message(run, words, cause):
    saved({"wait": NOISE[0]})
    outcome = run(*words)
    assert outcome.status == 2
    assert cause in outcome.err
