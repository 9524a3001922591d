"""The report is about the user's methods, and can be printed as it stands."""

import re
import shutil
import subprocess
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import stats

from simcover import InputError, benchmark
from simcover.estimators import batch_means
from simcover.presentation.options import FigureStyle
from simcover.processes import AR1, Normal
from simcover.studies import figures as plots
from simcover.studies.benchmarking import Method, Scenario, sweep, vectorised
from simcover.studies.benchmarking.report import drawing, figures
from simcover.studies.benchmarking.report.files import files
from simcover.studies.benchmarking.report.leaderboard import leaderboard_table
from simcover.studies.benchmarking.report.tables import scenario_tables
from simcover.studies.benchmarking.report.wording import few_replications
from simcover.studies.benchmarking.scoring.rates import is_short

pytestmark = [
    pytest.mark.filterwarnings("ignore::UserWarning"),
    pytest.mark.xdist_group("report"),  # so that only one worker runs the shared studies
]
PROCESSES = {"calm": Normal(), "an autoregression with a long memory": AR1(0.99)}
SUITE = [
    Scenario(process, n, label=label) for label, process in PROCESSES.items() for n in (200, 400)
]
BASELINES = ["mean_interval", "batch_means_20", "batch_means_5", "t_interval"]
study = partial(benchmark, suite=SUITE, replications=400, baselines=BASELINES, cores=1)


@vectorised
def scaled(x, level, batches=10, factor=1):
    found = batch_means(x, batches=batches, level=level)
    return found.estimate - factor * found.half_width, found.estimate + factor * found.half_width


@pytest.fixture(scope="module")
def single():
    return study({"mine": scaled})


@pytest.fixture(scope="module")
def swept():
    return study(
        sweep(Method(scaled.function, vectorised=True), batches=[2, 4, 8, 20], factor=[1, 3])
    )


def text_of(result):
    return " ".join(repr(result).split())


def drawn(result, monkeypatch, width="auto"):
    def kept(figure, *_):
        figure.draw_without_rendering()
        return figure

    monkeypatch.setattr(figures, "render", kept)
    [made] = drawing.drawings([result], FigureStyle(width), cores=1)
    return {name: (caption, figure) for name, caption, figure in made}


def test_the_verdict_says_where_it_holds_and_whom_it_beats(single):
    row = single.leaderboard.set_index("estimator").loc["mine"]
    assert text_of(single).startswith(
        f"mine ranks {row['rank']} of 5 (range {row['rank_low']} to {row['rank_high']}), with a "
        f"penalised width of {row['penalised_width']:.2f}. Its coverage holds in 2 of 4 scenarios. "
        "It holds in every scenario of calm. "
        f"Coverage fails in {SUITE[2].name} and {SUITE[3].name}. "
        f"It is as low as {row['lowest_coverage']:.3f}."
    )
    result = study({"mine": scaled}, suite=SUITE[3], baselines=["t", "mean_interval"])
    assert "It clearly beats t." in text_of(result)
    assert "It clearly loses to mean_interval." in text_of(result)


def test_every_format_opens_with_the_verdict(single, no_figures):
    made = files([single], FigureStyle(), cores=1)
    assert made["README.md"].startswith("# Benchmark\n\n**mine** ranks")
    assert "</h1>\n<section><p><strong>mine</strong> ranks" in made["report.html"]
    assert "\\maketitle\n\n\\textbf{mine} ranks" in made["paper.tex"]


def test_too_few_replications_are_said_to_prove_little(single):
    few = study(replications=40, baselines=["t"])
    lowest = float(re.search(r"as low as (\S+)", next(few_replications(few)))[1])
    coverages = np.array([lowest - 0.01, lowest + 0.01])
    errors = np.sqrt(coverages * (1 - coverages) / 39)
    assert is_short(coverages, errors, 0.9).tolist() == [True, False]
    assert "With only 40" in leaderboard_table(few).caption
    assert not list(few_replications(single))


def test_the_tables_show_every_plug_in_and_the_baselines_chosen(swept):
    plugins = [f"scaled, batches = {b}, factor = {f}" for b in (2, 4, 8, 20) for f in (1, 3)]
    chosen = swept.featuring(["t_interval"])
    [table] = scenario_tables(chosen, ["coverage"]).values()
    assert sorted(table.columns[2:]) == sorted([*plugins, "Student's t"])
    assert all(f"{name} *" in repr(chosen) for name in swept.settings["estimators"])
    assert " batch_means_20  " not in repr(chosen)
    assert " batch_means_20  " in repr(swept)
    with pytest.raises(InputError, match="did you mean 'batch_means_5'"):
        study(scaled, featured=["batch_means5"])


def test_a_sweep_over_two_parameters_has_a_line_for_each_value_of_the_second(swept):
    ax = plots.plot_sweep(swept, measure="width", ax=Figure().subplots())
    assert [one.get_label() for one in ax.containers] == [f"scaled, factor = {f}" for f in (1, 3)]
    narrow, wide = (one.lines[0].get_xydata() for one in ax.containers)
    assert narrow[:, 0].tolist() == [2, 4, 8, 20]
    assert wide[:, 1] == pytest.approx(3 * narrow[:, 1])


@pytest.mark.parametrize("width", ["one-column", "two-column"])
def test_series_differ_and_the_users_stand_out(swept, monkeypatch, width):
    made = drawn(swept, monkeypatch, width)
    assert "the first 6 in rank are shown" in made["coverage-length"][0]
    for name in "sweep", "coverage-length", "coverage-function", "nested-loop":
        series = made[name][1].axes[0].containers
        assert len(series) > 1
        for first, second in combinations((one.lines[0] for one in series), 2):
            assert first.get_marker() != second.get_marker() or first.get_lw() != second.get_lw()
            assert to_hex(first.get_color()) != to_hex(second.get_color())
            assert (
                first.get_transform().transform([1, 1])[0]
                < second.get_transform().transform([1, 1])[0]
            )
        own = [one.lines[0] for one in series if one.get_label().startswith("scaled")]
        for other in {one.lines[0] for one in series} - set(own):
            assert all(
                line.get_lw() > other.get_lw() and line.zorder > other.zorder for line in own
            )


def test_the_rows_and_the_heat_map_hold_the_scores_in_rank_order(single, monkeypatch):
    made = drawn(single, monkeypatch)
    scores = single.scores.set_index(["measure", "estimator"]).sort_index()
    order = single.leaderboard["estimator"]

    def expected(measure):
        by_name = (scores.loc[measure, name].set_index("scenario")["value"] for name in order)
        return [values[[one.name for one in SUITE]].tolist() for values in by_name]

    left, right = made["coverage-width"][1].axes
    for ax, measure in (left, "coverage"), (right, "relative_half_width"):
        assert [line.get_xdata().tolist() for line in ax.lines[:5]] == expected(measure)
    labels = left.get_yticklabels()
    assert [label.get_text()[:2] for label in labels] == ["1.", "2.", "3.", "4.", "5."]
    assert [label.get_weight() == "bold" for label in labels] == (order == "mine").tolist()
    cells = made["heat-map"][1].axes[0].collections[0]
    assert cells.get_array().tolist() == expected("coverage")
    assert cells.norm(0.9) == 0.5


def test_an_estimator_of_the_variance_has_its_bias_and_variance(no_figures):
    scenario = Scenario(AR1(0.5), 200)
    result = study({"naive": vectorised(lambda x: x.var(axis=1))}, suite=scenario, baselines=[])
    estimates = AR1(0.5).sample(400, 200, seed=1, name=scenario.name).var(axis=1)
    truth, scores = AR1(0.5).variance_parameter, result.scores.set_index("measure")[["value", "se"]]
    relative = estimates / truth - 1
    assert scores.loc["relative_bias"].tolist() == pytest.approx(
        [relative.mean(), stats.sem(relative)]
    )
    assert scores["value"]["variance"] == pytest.approx(estimates.var(ddof=1))
    assert scores["se"]["variance"] == pytest.approx(
        stats.sem((estimates - estimates.mean()) ** 2) * 400 / 399
    )
    assert scores["value"]["relative_variance"] == pytest.approx(relative.var(ddof=1))
    assert result.leaderboard.columns.get_loc("score_rank") == 15  # as in 0.2.0
    made = files([result], FigureStyle(), cores=1)
    assert {"tables/relative-bias.tex", "tables/variance.tex"} <= made.keys()
    assert not re.search(r"\(0\.0+\)", made["README.md"])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_leaderboard_fits_a_plain_article(swept, tmp_path):
    long_name = "a_function_with_a_very_long_name_and_no_space_in_it" + "M" * 30
    marked = study(
        {long_name: lambda x, level: None if x[0] > 2 else (-1e-3, 1e-3)},
        {
            "pooled": vectorised(
                lambda x, level: (x.mean() - x.std(axis=1), x.mean() + x.std(axis=1))
            )
        },
        baselines=["n_skart", "overlapping_cramer_von_mises_g2"],
        suite=[*SUITE, Scenario(Normal(), 1300)],
        replications=40,
    )
    sequential = study(
        {long_name: lambda draw, level, precision: None if draw(2)[0] > 3 else (1, 3)},
        suite=[Scenario(Normal(mu=2), 5000, precision=p, independent=True) for p in (0.2, 0.3)],
        baselines=None,
        replications=40,
    )
    tables = [leaderboard_table(one, for_print=True) for one in (swept, marked, sequential)]
    assert "‡" in tables[1].note
    assert "§" in tables[1].note
    assert max(len(table.note) for table in tables) <= 165  # two lines of that page
    body = "".join(table.latex() for table in tables)
    document = (
        rf"\documentclass{{article}}\usepackage{{booktabs}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    log = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout
    assert not re.search(b"Overfull|too large", log)


def test_a_sweep_that_failed_the_audit_is_marked_in_its_figure(monkeypatch):
    def pooled(x, level, factor=1):
        return x.mean() - factor * x.std(axis=1), x.mean() + factor * x.std(axis=1)

    result = study(sweep(vectorised(pooled), factor=[1, 2]), baselines=[], replications=20)
    caption, figure = drawn(result, monkeypatch)["sweep"]
    assert "‡ Failed the audit" in caption
    assert figure.legends[0].get_texts()[0].get_text().startswith("pooled ‡")


@pytest.mark.parametrize(
    ("lengths", "rotation"), [((10, 100, 1000), 0), ((1000, 1100, 1200, 20_000), 45)]
)
def test_run_lengths_are_slanted_only_where_they_would_touch(lengths, rotation, monkeypatch):
    suite = [Scenario(Normal(), n, label="normal") for n in lengths]
    result = study(suite=suite, baselines=["t"], replications=8)
    _, figure = drawn(result, monkeypatch)["coverage-length"]
    assert {label.get_rotation() for label in figure.axes[0].get_xticklabels()} == {rotation}
