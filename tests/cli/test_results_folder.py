"""A run of `reproduce` leaves the other papers in its folder whole."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[1] / "fixtures/release-0.1.0/reproduce"


@pytest.fixture
def out(tmp_path):
    """Matejcik's paper at size paper and seed 1, as the release wrote it."""
    return shutil.copytree(RELEASED, tmp_path / "out")


def reproduce(out, *words):
    command = [sys.executable, "-m", "simcover", "reproduce", *words, "--out", str(out)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_the_releases_paper_stays_whole_beside_one_of_another_size_and_seed(out):
    for seed in "2", "3":  # the second run finds the folder migrated
        done = reproduce(out, "law", "--size", "quick", "--seed", seed)
        assert done.returncode == 0, done.stderr
        assert contents(RELEASED / "matejcik").items() <= contents(out / "matejcik").items()
        rows = set((RELEASED / "cells.csv").read_text("utf-8").splitlines()[1:])
        now = (out / "cells.csv").read_text("utf-8").splitlines()
        assert all(any(line.startswith(row) for line in now) for row in rows)
        for page in "README.md", "report.html":
            text = (out / page).read_text("utf-8")
            assert "matejcik --size paper --seed 1" in text
            assert f"law --size quick --seed {seed}" in text


def test_costly_results_are_not_replaced_by_cheaper_ones(out):
    manifest = json.loads((out / "manifest.json").read_text())
    (out / "manifest.json").write_text(json.dumps(manifest | {"size": "precise"}))
    for words in ["--size", "paper"], ["--size", "precise", "--seed", "2"]:
        done = reproduce(out, "matejcik", *words)
        assert (done.returncode, "--out" in done.stderr) == (2, True)
    assert contents(out / "matejcik") == contents(RELEASED / "matejcik")


def test_a_paper_that_lacks_a_file_is_named_before_any_work(out):
    (out / "matejcik/table-4.md").unlink()
    done = reproduce(out, "law", "--size", "quick")
    assert (done.returncode, "reproduce matejcik too" in done.stderr) == (2, True)
