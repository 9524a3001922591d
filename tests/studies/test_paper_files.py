"""One paper's files, and the pages that combine papers."""

import csv
import io
import json
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache
from importlib import import_module
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_hex

from simcover.presentation.options import FigureStyle
from simcover.presentation.tables import Entry
from simcover.presentation.text import csv_text
from simcover.studies import papers
from simcover.studies.papers import drawing
from simcover.studies.papers.cells import Cells
from simcover.studies.papers.design import PaperStudy, tallied
from simcover.studies.reproduction import bundle, report
from simcover.studies.reproduction.plan import Plan
from simcover.studies.reproduction.released import released_summary
from simcover.studies.reproduction.sources import built_in
from simcover.studies.reproduction.summary import score, summary_file

RELEASED = Path(__file__).parents[1] / "fixtures" / "release-0.1.0" / "reproduce"
WRITTEN_OUT = [name for name in papers.NAMES if isinstance(papers.load(name), PaperStudy)]
# They share the assembled papers and their figures, which one worker should make only once.
pytestmark = pytest.mark.xdist_group("papers")


def shortened(name, replications):
    return [replace(each, replications=replications) for each in papers.load(name).experiments]


def assembled(name, size, seed):
    experiments = shortened(name, 8) if size == "quick" else papers.load(name).experiments
    plan = Plan(size, seed)
    files = bundle.assemble(built_in(name).findings(tallied(name, experiments, seed), plan), plan)
    return json.loads(files[f"{name}/summary.json"]), files


@pytest.fixture(scope="module")
def law():
    return assembled("law", "paper", 1)


@pytest.fixture(scope="module")
def quick():
    return assembled("matejcik", "quick", 7)


def test_fitted_checks_are_counted_apart(law):
    summary, _ = law
    inventory = [row for row in summary["rows"] if "inventory" in row[2] and row[7]]
    assert sum(summary["counts"]["fitted"].values()) == len(inventory) == 94
    assert "107 of 107 independent checks, 94 of 94 that rest on a fitted" in score(summary)


def test_a_quick_run_gives_no_verdict(quick):
    summary, files = quick
    assert {row[-1] for row in summary["rows"]} == {"unjudged", "new"}
    assert not summary["conclusions"]
    assert not re.search(r"\d+ of \d+", score(summary))
    assert not any(b"dagger$4" in data for data in files.values())


def test_every_table_has_a_label_and_every_figure_its_data(law):
    summary, files = law
    assert all(path.startswith("law/") for path in files)
    for label in summary["tables"]:
        assert f"\\label{{tab:law-{label}}}".encode() in files[f"law/table-{label}.tex"]
    for label in summary["figures"]:
        assert files[f"law/figure-{label}.csv"].count(b"\n") > 1
    caption = r"Nominal 90%.*From 500 replications; standard errors are at most 0\.016"
    assert re.search(caption, files["law/table-1.md"].decode())


def test_the_combined_page_gives_each_papers_size_and_seed(law, quick):
    made = report.top_files([law[0], quick[0]], law[1] | quick[1])
    assert tuple(made) == report.TOP_FILES
    assert "| Law | paper | 1 | 107 of 107 |" in made["README.md"]
    assert "| Matejcik | quick | 7 |  |" in made["README.md"]
    links = set(re.findall(r'href="#(.*?)"', made["report.html"]))
    assert links <= set(re.findall(r'id="(.*?)"', made["report.html"]))
    assert made["references.bib"].count("year =") == 1  # only Law's is confirmed


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_paper_compiles_with_everything_in_it(law, quick, tmp_path):
    files = law[1] | quick[1]
    paper = report.top_files([law[0], quick[0]], files)["paper.tex"]
    assert all(path in paper for path in files if path.endswith((".tex", ".pdf")))
    for path, data in (files | {"paper.tex": paper.encode()}).items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_bytes(data)
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    log = (tmp_path / "paper.log").read_text(errors="replace")
    assert not re.search("Overfull|too large|multiply", log)
    if shutil.which("pdffonts"):
        assert b"Type 3" not in subprocess.check_output(["pdffonts", "paper.pdf"], cwd=tmp_path)
    assert b"(U+" not in b"".join(file.read_bytes() for file in tmp_path.rglob("*.tex"))


def test_a_paper_that_the_release_stored_keeps_its_rows_and_tables():
    # Every number that Matejcik prints is exact, so its verdicts are the same at any size.
    manifest = json.loads((RELEASED / "manifest.json").read_bytes()) | {"size": "paper"}
    summary = released_summary(RELEASED, "matejcik", manifest)
    made = report.top_files([json.loads(*summary_file(summary).values())], {})
    assert made["cells.csv"] == (RELEASED / "cells.csv").read_text(encoding="utf-8")
    assert list(summary["tables"]) == ["1", "2", "3", "4", "study"]
    assert list(summary["figures"]) == ["intervals", "coverage", "agreement"]
    assert made["report.html"].count('class="marked"') == 2
    assert "(4.71)" in summary["tables"]["2"]
    assert "round brackets" in summary["notice"]
    assert "23 of 25 independent checks, 150 of 150 table look-ups" in score(summary)


@cache
def small_cells(name):
    return Cells(name, tallied(name, shortened(name, 4), seed=1), papers.load(name).exact())


@cache
def drawn(name):
    """Map each label to the caption, the figure and its CSV, at the width with the least room."""

    def kept(figure, style, data):
        figure.draw_without_rendering()
        return figure, csv_text(data)

    module = import_module(f"{papers.package(name)}.figures")
    cells = small_cells(name)
    style = FigureStyle("one-column")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(module, "render", kept)
        patch.setattr(drawing, "render", kept)
        drawings = [*module.figures(cells, 1, style)]
        drawings.append(drawing.agreement(cells, papers.load(name).check, style))
    return {label: (caption, *rendered) for label, caption, rendered in drawings}


def panels(name):
    return [ax for _, figure, _ in drawn(name).values() for ax in figure.axes]


def markers_on_page(container):
    line = container.lines[0]
    return line.get_transform().transform(line.get_xydata())


@pytest.mark.parametrize("name", WRITTEN_OUT)
def test_published_values_stand_in_square_brackets_and_notes_are_short(name):
    for table in papers.load(name).tables(small_cells(name)).values():
        entries = [entry for row in table.rows for entry in row if isinstance(entry, Entry)]
        assert all(entry.is_published for entry in entries if entry.aside)
        assert "in brackets" not in table.caption + table.note
        assert len(table.note) <= 200


def test_a_caption_says_that_n_is_the_whole_run():
    for name in "lee-azadivar", "ockerman-goldsman":
        assert "a run of n " in papers.load(name).tables(small_cells(name))["2"].caption


@pytest.mark.parametrize("name", WRITTEN_OUT)
def test_the_series_of_a_panel_differ_in_colour(name):
    for ax in panels(name):
        lines = [container.lines[0] for container in ax.containers]
        lines = lines or [line for line in ax.lines if not line.get_label().startswith("_")]
        assert len({to_hex(line.get_color()) for line in lines}) == len(lines)


@pytest.mark.parametrize("name", WRITTEN_OUT)
def test_no_marker_is_hidden_by_another_series_or_clipped(name):
    for ax in panels(name):
        point = ax.figure.dpi / 72
        places = [markers_on_page(container)[:, 0] for container in ax.containers]
        for first, second in combinations(places, 2):
            assert np.abs(np.subtract.outer(first, second)).min() > 2 * point
        for x in places:
            assert ax.bbox.x0 + 2 * point < x.min() <= x.max() < ax.bbox.x1 - 2 * point


@pytest.mark.parametrize("count", range(1, 7))
def test_any_number_of_stages_fills_the_grid_of_panels(count, monkeypatch):
    figures = import_module("simcover.studies.papers.macnair_welch.figures")
    monkeypatch.setattr(figures, "render", lambda figure, *_: figure)
    first = next(figures.FITS["curve"](figures.Explorer("central-server", seed=1)))
    *_, figure = figures._curve(dict.fromkeys(range(count), first), FigureStyle())
    rows, columns = figure.axes[0].get_gridspec().get_geometry()
    assert sum(ax.has_data() for ax in figure.axes) == rows * columns


def test_every_interval_of_the_surface_is_longer_than_its_marker():
    _, figure, data = drawn("macnair-welch")["4"]
    lengths = [
        np.ptp(bars.get_transform().transform(ends)[:, 1]) * 72 / figure.dpi
        for ax in figure.axes
        for container in ax.containers
        for bars in container.lines[2]
        for ends in bars.get_segments()
    ]
    assert len(lengths) == data.count("\n") - 1
    assert min(lengths) > 5


def test_the_estimates_over_the_variance_are_named_and_saved_as_plotted():
    caption, figure, data = drawn("ockerman-goldsman")["bias-ar1"]
    plotted = [y for ax in figure.axes for each in ax.containers for y in each.lines[0].get_ydata()]
    saved = [float(row["relative_estimate"]) for row in csv.DictReader(io.StringIO(data))]
    assert sorted(saved) == pytest.approx(sorted(plotted))
    assert caption.startswith("Mean estimate of σ², divided by σ²")
    assert figure.get_supylabel() == "mean estimate / σ²"


def test_a_new_folder_is_a_new_paper(tmp_path):
    for folder in "a_newcomer", "matejcik", "law":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "study.py").write_text("raise SystemExit('imported')")
    (tmp_path / "__pycache__").mkdir()
    assert papers.discover(tmp_path) == ("law", "matejcik", "a-newcomer")
