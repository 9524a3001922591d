"""A run of `reproduce` leaves the other papers in its folder whole."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import simcover
from simcover.processes import Normal
from simcover.studies.benchmarking import Scenario
from simcover.studies.reproduction import folder

FOLDERS = sorted(Path(__file__).parents[1].glob("fixtures/release-*/reproduce"))


@pytest.fixture(params=FOLDERS, ids=lambda folder: folder.parent.name)
def released(request):
    """Matejcik's paper at size paper and seed 1, as a release wrote it."""
    return request.param


@pytest.fixture
def out(released, tmp_path):
    return shutil.copytree(released, tmp_path / "out")


def reproduce(out, *words):
    command = [sys.executable, "-m", "simcover", "reproduce", *words, "--out", str(out)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


def test_the_releases_paper_stays_whole_beside_one_of_another_size_and_seed(released, out):
    is_migrated = (released / "matejcik/summary.json").exists()
    for seed in ["2"] if is_migrated else ["2", "3"]:  # a second run finds the folder migrated
        done = reproduce(out, "law", "--size", "quick", "--seed", seed)
        assert done.returncode == 0, done.stderr
        assert contents(released / "matejcik").items() <= contents(out / "matejcik").items()
        rows = set((released / "cells.csv").read_text("utf-8").splitlines()[1:])
        now = (out / "cells.csv").read_text("utf-8").splitlines()
        assert all(any(line.startswith(row) for line in now) for row in rows)
        for page in "README.md", "report.html":
            text = (out / page).read_text("utf-8")
            assert "matejcik --size paper --seed 1" in text
            assert f"law --size quick --seed {seed}" in text


def test_costly_results_are_not_replaced_by_cheaper_ones(released, out):
    manifest = out / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"size": "paper"', '"size": "precise"'))
    for words in ["--size", "paper"], ["--size", "precise", "--seed", "2"]:
        done = reproduce(out, "matejcik", *words)
        assert (done.returncode, "--out" in done.stderr) == (2, True)
    assert contents(out / "matejcik") == contents(released / "matejcik")


def test_a_paper_that_lacks_a_file_is_named_before_any_work(out):
    (out / "matejcik/table-4.md").unlink()
    done = reproduce(out, "law", "--size", "quick")
    assert (done.returncode, "reproduce matejcik too" in done.stderr) == (2, True)


def test_a_users_paper_joins_the_releases_which_is_not_faulted_for_lacking_one(released, out):
    paper = simcover.Paper(title="Mine", scenarios={"s": Scenario(Normal(), 9)}, methods={"t": "t"})
    simcover.reproduce(paper, out=out, cores=1)
    assert contents(released / "matejcik").items() <= contents(out / "matejcik").items()
    assert list(folder.stored_papers(out)) == ["matejcik", "mine"]
    assert "flegal" not in (out / "report.html").read_text("utf-8").lower()
