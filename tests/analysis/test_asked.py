"""Estimands, several runs, advice and reports."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from simcover import InputError, analyze
from simcover.analysis.report.pictures import welch_curve
from simcover.cli.main import main
from simcover.estimators import batch_means
from simcover.estimators.auto.dependence import exact_repeats
from simcover.processes import AR1, MM1, Normal

STEADY = AR1(0.5).sample(4, 500, seed=1)
FAR = STEADY + 20 * 0.95 ** np.arange(500)


def stacked(runs):
    return pd.DataFrame({"run": np.repeat(np.arange(len(runs)), runs.shape[1]), "y": runs.ravel()})


def only(table, **arguments):
    (result,) = analyze(table, **arguments)
    return result


def test_each_estimand_has_its_own_estimate():
    y, x = STEADY.ravel(), 3 + STEADY.ravel()[::-1]
    for table in (
        stacked(STEADY),
        pd.DataFrame({"y": y}),
        pd.DataFrame({"rep": range(2000), "y": y}),
    ):
        found = analyze(table, quantile=[0.5, 0.9], above=1, warmup=0)
        wanted = [*np.quantile(y, [0.5, 0.9], method="inverted_cdf"), np.mean(y > 1)]
        assert [result.estimate for result in found] == pytest.approx(wanted)
        assert all(result.low < result.estimate < result.high for result in found)
        assert only(table.assign(x=x), per="x", warmup=0).estimate == pytest.approx(
            y.sum() / x.sum()
        )


def test_a_quantile_of_whole_runs_covers_where_pooling_the_values_would_not():
    rng = np.random.default_rng(1)
    truth = np.sqrt(2) * stats.norm.ppf(0.75)
    tables = [stacked(rng.normal(size=(12, 1)) + rng.normal(size=(12, 15))) for _ in range(150)]

    def coverage(**arguments):
        found = [only(table, quantile=0.75, level=0.9, **arguments) for table in tables]
        return np.mean([result.low <= truth <= result.high for result in found])

    least = 0.9 - 3 * np.sqrt(0.09 / len(tables))
    assert coverage() > least > coverage(assume="replications")


def test_runs_from_far_off_get_the_steady_state_in_a_warning_or_on_request():
    whole = only(stacked(FAR))
    steady = only(stacked(FAR), steady_state=True)
    assert whole.estimate == pytest.approx(FAR.mean())
    assert f"steady_state=True gives {steady.estimate:.6g}" in whole.warnings[0]
    assert steady.n == 4
    assert steady.low < 0 < steady.high < whole.estimate
    assert only(stacked(STEADY)).warnings == ()


@pytest.mark.parametrize(
    ("runs", "word"),
    [
        (MM1(0.9).sample(30, 500, seed=1), "steady_state=True"),
        (STEADY + np.array([[0], [0], [0], [2]]), "disagree"),
        (STEADY * np.array([[1], [1], [1], [0]]), "stuck"),
        (STEADY[[0, 1, 2, 0]], "repeat"),
    ],
)
def test_unhealthy_runs_are_called_so(runs, word):
    assert word in " ".join(only(stacked(runs)).warnings)


def test_repeats_count_only_beyond_chance():
    values = STEADY[0, :12]
    assert exact_repeats(np.tile(values[:4], 3)) == 8
    assert exact_repeats(values[[0, 1, 2, 3, 4, 1, 5, 6]]) == 1
    for innocent in np.round(STEADY[0], 2), np.maximum(values, 0), np.round(9 * STEADY[0]) / 7:
        assert exact_repeats(innocent) == 0


def test_a_method_for_one_run_sees_the_values_and_t_the_means():
    result = only(stacked(STEADY), by="run", method="batch_means")
    assert (result.n, result.low) == (4, pytest.approx(batch_means(STEADY.ravel()).low))
    wanted = stats.ttest_1samp(STEADY.mean(axis=1), 0).confidence_interval()
    assert only(stacked(STEADY), by="run", method="t").low == pytest.approx(wanted.low)


def test_advice_follows_the_square_root_law_with_a_margin():
    values = Normal(mu=5).sample(1, 20, seed=1)[0]
    first = only(values, assume="replications")
    half = (first.high - first.low) / 2
    assert 60 < only(values, assume="replications", half_width=half / 2).more_replications < 120
    assert only(values, assume="replications", precision=0.5).more_replications == 0
    run = only(STEADY[0])
    assert 4 < only(STEADY[0], half_width=(run.high - run.low) / 4).length_factor < 8


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"quantile": 90}, "write 0.9"),
        ({"weight": "time"}, "needs a clock"),
        ({"warmup_time": 3}, "needs a clock"),
        ({"quantile": 0.5, "method": "t"}, "does not estimate"),
        ({"per": "y", "above": 1}, "no quantile"),
        ({"warmup": 500}, "leaves nothing"),
        ({"precision": 0.1, "half_width": 1}, "not both"),
    ],
)
def test_what_cannot_be_asked_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        analyze(stacked(STEADY), **arguments)


def test_an_unbounded_end_is_null_in_json(tmp_path, capsys):
    pd.DataFrame({"y": STEADY[0, :8]}).to_csv(tmp_path / "a.csv", index=False)
    assert main(["analyze", str(tmp_path / "a.csv"), "--quantile", "0.9", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert row["high"] is None
    assert "tail" in row["warnings"][0]


def test_welchs_window_shrinks_at_the_start():
    _, smooth = welch_curve([np.arange(6.0) ** 2, np.arange(6.0) ** 2 + 2], window=2)
    assert smooth == pytest.approx([1, 8 / 3, 7, 12])


def test_reports_keep_users_text_as_text(tmp_path):
    name = "=<script>50%"
    files = [str(tmp_path / f"{stem}.csv") for stem in "ab"]
    for file, runs in zip(files, (FAR, STEADY), strict=True):
        stacked(runs).rename(columns={"y": name}).to_csv(file, index=False)
    out = tmp_path / "out"
    for words in ["compare", *files, "--best", "min"], ["analyze", files[0]]:
        assert main([*words, "--out", str(out)]) == 0
        page = (out / "report.html").read_text("utf-8")
        assert "<script>" not in page
        assert "--steady-state gives" in page
        assert pd.read_csv(out / "table.csv")["column"][0] == f"'{name}"
        assert r"50\%" in (out / "table.tex").read_text("utf-8")
    assert "Welch" in page
    assert "&lt;script&gt;" in analyze({name: STEADY[0]})._repr_html_()
