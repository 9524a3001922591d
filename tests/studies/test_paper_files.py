"""One paper's files, and the pages that combine papers."""

import json
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from simcover.presentation.options import FigureStyle
from simcover.studies import papers
from simcover.studies.papers.design import tallied
from simcover.studies.reproduction import bundle, report
from simcover.studies.reproduction.released import released_summary
from simcover.studies.reproduction.summary import score, summary_file

RELEASED = Path(__file__).parents[1] / "fixtures" / "release-0.1.0" / "reproduce"


def assembled(name, size, seed):
    experiments = papers.load(name).experiments
    if size == "quick":
        experiments = [replace(experiment, replications=8) for experiment in experiments]
    plan = SimpleNamespace(size=size, seed=seed, scale=1, style=FigureStyle())
    files = bundle.assemble(name, tallied(name, experiments, seed), plan)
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
    assert "23 of 25 independent checks, 150 of 150 table look-ups" in score(summary)


def test_a_new_folder_is_a_new_paper(tmp_path):
    for folder in "a_newcomer", "matejcik", "law":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "study.py").write_text("raise SystemExit('imported')")
    (tmp_path / "__pycache__").mkdir()
    assert papers.discover(tmp_path) == ("law", "matejcik", "a-newcomer")
