"""Levels, sweeps, random methods, other languages, and a stored result drawn again."""

import shutil
import subprocess
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from simcover import InputError, benchmark, load
from simcover.cli.main import main
from simcover.estimators import batch_means
from simcover.presentation.options import FigureStyle
from simcover.processes import AR1, Normal
from simcover.studies import figures as plots
from simcover.studies.benchmarking import (
    Method,
    Scenario,
    export_paths,
    from_table,
    sweep,
    vectorised,
)
from simcover.studies.benchmarking.report import drawing, figures
from simcover.studies.benchmarking.report.plots.focus import zip_rows
from simcover.studies.benchmarking.suites import SUITES

ROOT = Path(__file__).parents[2]
RELEASED = ROOT / "tests/fixtures/release-0.1.0/benchmark"
SUITE = [Scenario(AR1(0.5), n, label="=ar, 1") for n in (130, 260)]
study = partial(benchmark, suite=SUITE, replications=40, baselines=["batch_means_20"], cores=1)
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def batched(x, level, batches=10):
    result = batch_means(x, batches=batches, level=level)
    return result.low, result.high


def flaky(x, level):
    return None if x[0] > 1 else batched(x, level)


def values_of(result, estimator):
    return result.scores.loc[result.scores["estimator"] == estimator, "value"].tolist()


def test_a_random_method_has_its_own_stream_in_each_replication():
    def jittered(x, level, rng):
        half = rng.exponential(size=x.shape[:-1])
        return x.mean(axis=-1) - half, x.mean(axis=-1) + half

    alone = study(jittered)
    together = study({"first": jittered, "block": vectorised(jittered)}, replications=50)
    assert not any("different answers" in warning for warning in alone.warnings)
    ends = together.intervals.query("replication < 40").set_index("estimator")["high"]
    own = alone.intervals.query("estimator == 'jittered'")
    assert ends["first"].tolist() == ends["block"].tolist() == own["high"].tolist()
    assert (own["high"] - own["low"]).nunique() == 40


def test_several_levels_are_the_runs_at_each():
    result = study(batched, level=[0.95, 0.85])
    assert result.levels == [0.95, 0.85]
    pd.testing.assert_frame_equal(result.at(0.85).scores, study(batched, level=0.85).scores)
    with pytest.raises(InputError, match="levels that were run"):
        result.at(0.9)


def test_a_sweep_meets_a_baseline_with_the_same_parameter():
    result = study(sweep(batched, batches=[30, 5]), baselines=["batch_means(batches=30)"])
    own, rival = values_of(result, "batched(batches=30)"), "batch_means(batches=30)"
    assert own == pytest.approx(values_of(result, rival))
    assert own != pytest.approx(values_of(result, "batched(batches=5)"))
    assert result.methods["display_name"].iloc[-1] == "Batch means, batches = 30"
    assert "batched(batches=5)" in set(result.paired["baseline"])
    line = plots.plot_sweep(result, measure="width", ax=Figure().subplots()).lines[0]
    widths = result.leaderboard.set_index("estimator")["width"]
    assert line.get_xydata().tolist() == [[b, widths[f"batched(batches={b})"]] for b in (5, 30)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"baselines": ["batch_means(bathces=3)"]}, "no parameter 'bathces'"),
        ({"baselines": ["batch_means(level=0.5)"]}, "set by the benchmark"),
        ({"baselines": ["batch_means(batches=exit())"]}, "cannot read the baseline"),
        ({"baselines": ["fieller"]}, "a baseline for this suite"),
        ({"suite": "quantiles"}, r"calls f\(x, p, level\)"),
        ({"suite": [SUITE[0], Scenario(Normal(), 50, runs=2)]}, "benchmark them apart"),
        ({"level": []}, "at least one level"),
        ({"rank": "luck"}, "rank must be"),
    ],
)
def test_a_bad_design_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        study(batched, **arguments)


def test_runs_of_unequal_length_come_as_a_list_and_can_be_replayed():
    seen = []

    def extremes(x, p, level):
        seen.append(x)
        return min(x[0]), max(x[1])

    scenario = Scenario(Normal(), runs=[20, 30], quantile=0.5)
    result = study(extremes, suite=scenario, baselines=[], replications=2)
    runs, p = result.replay(scenario.name, 1)
    assert ([len(run) for run in runs], p) == ([20, 30], 0.5)
    assert np.array_equal(seen[-1][1], runs[1])


def exported_intervals(folder):
    index = pd.read_csv(export_paths(folder, suite=SUITE, replications=40, format="csv"))
    rows = []
    for entry in index.to_dict("records"):
        for number, *x in np.loadtxt(folder / entry["values"], delimiter=","):
            rows.append((entry["scenario"], number, *batched(np.array(x), 0.9)))
    return pd.DataFrame(rows, columns=["scenario", "replication", "low", "high"])


def test_a_table_is_scored_as_its_function_is_and_missing_rows_fail(tmp_path, no_figures):
    table = exported_intervals(tmp_path / "paths").sample(frac=1, random_state=0)
    table.to_csv(tmp_path / "whole.csv", index=False)
    holed = from_table(table.query("replication >= 10"), "holed")
    result = study(batched, from_table(tmp_path / "whole.csv"), holed)
    assert values_of(result, "whole") == values_of(result, "batched")
    assert result.leaderboard.set_index("estimator")["failures"]["holed"] == 0.25
    assert set(result.failures["reason"]) == {"has no row in its table"}
    assert {"batched", "whole"} & set(result.timings["estimator"]) == {"batched"}
    for rows in 80, 60:
        edited = study(from_table(table.head(rows)), baselines=[], out=tmp_path / "out")
        assert edited.leaderboard["failures"][0] == pytest.approx(1 - rows / 80)
        assert "µs" in repr(edited)
    with pytest.raises(InputError, match="is in use"):
        export_paths(tmp_path / "paths", suite=SUITE)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"replication": [3, 3]}, "more than one row for replication 3"),
        ({"replication": [1, 40]}, "replication 40 is not among 0 to 39"),
        ({"replication": [0, 0.5]}, "not a whole number"),
        ({"scenario": "other"}, "'other' is not in this suite"),
        ({"seed": 2}, "seed 2 is not"),
        ({"level": 0.95}, "level 0.95 is not"),
        ({"low": "1,5"}, "column 'low'"),
    ],
)
def test_a_bad_table_is_refused(change, message):
    rows = {"scenario": SUITE[0].name, "replication": [0, 1], "low": -1, "high": 1}
    with pytest.raises(InputError, match=message):
        study(from_table(pd.DataFrame(rows | change)))


@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R")
def test_the_r_example_scores_as_its_python_twin(tmp_path, monkeypatch, no_figures):
    monkeypatch.chdir(tmp_path)
    example = ROOT / "examples/my_estimators.py"
    common = ["benchmark", "--suite", f"{example}:my_suite", "--replications", "30"]
    assert main([*common, "--export", "paths"]) == 0
    subprocess.run(["Rscript", ROOT / "examples/my_interval.R", "paths", "r.csv"], check=True)
    rest = ["r.csv", f"{example}:my_interval", "--cores", "1", "--baselines", "none"]
    assert main([*common, *rest]) == 0
    result = load("benchmark-results")
    assert result.failures.empty
    assert values_of(result, "r") == pytest.approx(values_of(result, "my_interval"))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    out = tmp_path_factory.mktemp("stored")
    named = Method(flaky, name="NA", display_name="=50% & $x_1$ ρ")
    style = FigureStyle("one-column", serif=True, svg=True)
    return study(named, baselines=["t"], out=out, figure_style=style), out


@pytest.mark.xdist_group("stored")
def test_a_loaded_result_is_the_one_that_was_stored(stored):
    result, out = stored
    loaded = load(out)
    assert not loaded.absent
    for name in "leaderboard", "intervals", "failures", "methods", "scenarios", "calibration":
        pd.testing.assert_frame_equal(
            getattr(loaded, name), getattr(result, name), check_dtype=False
        )
    assert plots.plot_zip(loaded, "NA", ax=Figure().subplots()).has_data()
    with pytest.raises(InputError, match="your own suite"):
        loaded.replay(SUITE[0].name, 3)
    again = load(out, suite=SUITE).replay(SUITE[0].name, 3)
    assert np.array_equal(again, result.replay(SUITE[0].name, 3))


def test_further_levels_are_stored_and_damage_is_noticed(tmp_path, no_figures):
    result = study(level=[0.9, 0.95], out=tmp_path)
    assert values_of(load(tmp_path).at(0.95), "batch_means_20") == pytest.approx(
        values_of(result.at(0.95), "batch_means_20")
    )
    scores = tmp_path / "scores.csv"
    scores.write_bytes(scores.read_bytes()[:500])
    with pytest.raises(InputError, match="changed or damaged"):
        load(tmp_path)
    with pytest.raises(InputError, match="no finished benchmark"):
        load(tmp_path / "tables")


@pytest.mark.xdist_group("stored")
def test_the_zip_plot_has_a_place_for_every_failure(stored):
    result, _ = stored
    failed = AR1(0.5).sample(40, 130, seed=1, name=SUITE[0].name)[:, 0] > 1
    rows = zip_rows(result, "NA")
    assert sorted(rows["replication"].tail(failed.sum())) == np.flatnonzero(failed).tolist()
    [words] = plots.plot_zip(result, "NA", ax=Figure().subplots()).texts
    assert words.get_text() == f"{failed.mean():.1%} failed"


@pytest.mark.xdist_group("stored")
def test_the_paper_holds_every_table_and_figure_and_compiles(stored, tmp_path):
    _, out = stored
    paper = (out / "paper.tex").read_text("utf-8")
    for file in [*out.glob("tables/*"), *out.glob("figures/*.pdf")]:
        assert file.relative_to(out).as_posix() in paper
    for figure in out.glob("figures/*.pdf"):
        assert figure.with_suffix(".svg").exists()
        assert len(pd.read_csv(figure.with_suffix(".csv")))
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    command = ["pdflatex", "-halt-on-error", f"-output-directory={tmp_path}", "paper.tex"]
    log = subprocess.run(command, cwd=out, capture_output=True, check=True).stdout
    assert b"Overfull" not in log


@pytest.mark.parametrize("answer", [None, (-1e50, 1e50), -1.0])
def test_a_report_is_drawn_of_a_plug_in_that_is_never_of_use(answer, monkeypatch):
    monkeypatch.setattr(figures, "render", lambda figure, *_: figure.draw_without_rendering())
    kind = "variance" if answer == -1.0 else "interval"
    useless = sweep(Method(lambda x, level=0.9, k="": answer, kind=kind), k=["a"])
    result = study(useless, suite=SUITE[:1], baselines=[], replications=4)
    [drawn] = drawing.drawings([result], FigureStyle(), cores=1)
    assert "sweep" in [name for name, *_ in drawn]
    assert "nan" not in repr(result)


def test_a_folder_of_the_first_release_opens_and_says_what_it_lacks(tmp_path, no_figures):
    result = load(RELEASED)
    board = pd.read_csv(RELEASED / "leaderboard.csv")
    pd.testing.assert_frame_equal(result.leaderboard[board.columns], board, check_dtype=False)
    assert "calibrated_width" not in result.leaderboard
    assert {"calibrated", "intervals", "coverage_function"} <= set(result.absent)
    assert "Absent" in repr(result)
    assert result.focus == SUITES["terminating-v1"].scenarios[9]
    assert plots.plot_coverage_against_width(result, ax=Figure().subplots()).has_data()
    with pytest.raises(InputError, match="absent"):
        plots.plot_zip(result, "two_errors")
    result.save(tmp_path / "new")
    assert load(tmp_path / "new").absent == result.absent
    with pytest.raises(InputError, match="cannot redraw"):
        result.save(shutil.copytree(RELEASED, tmp_path / "old"))
