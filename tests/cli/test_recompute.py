"""`make reproduce` computes the numbers again, and compares them with the committed ones."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from simcover import InputError
from simcover.cli import recompute
from simcover.studies.reproduction.comparison import compare_folders

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests/fixtures/release-0.2.0/reproduce"


@pytest.fixture
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return shutil.copytree(STORED, Path("results"))


def edit(file, old, new):
    assert old.encode() in file.read_bytes()
    file.write_bytes(file.read_bytes().replace(old.encode(), new.encode()))


def test_a_second_run_computes_again_and_names_the_one_number_that_differs(results):
    shutil.copytree(STORED, "reproduced/1")
    row = (results / "cells.csv").read_text("utf-8").splitlines()[1].split(",")
    edit(results / "cells.csv", ",".join(row[:5]), ",".join([*row[:4], "123"]))
    command = [sys.executable, "-m", "simcover.cli.recompute", "matejcik"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert done.returncode == 1, done.stderr
    assert list(Path("reproduced/2").glob(".simcover/shards/*/*.shard"))
    assert "matejcik: 1 of " in done.stdout
    assert f"table {row[1]}, {row[2]}, {row[3]}: value is {row[4]}, was 123" in done.stdout


def test_equal_numbers_other_settings_and_a_missing_row_are_told_apart(results):
    (line,), differs = compare_folders(STORED, results)
    assert ("numbers equal" in line, differs) == (True, False)
    last = (results / "cells.csv").read_text("utf-8").splitlines()[-1]
    edit(results / "cells.csv", last, "")
    assert compare_folders(STORED, results).lines[1].endswith(": new")
    assert compare_folders(results, STORED).lines[1].endswith(": no longer computed")
    edit(results / "manifest.json", '"seed": 1', '"seed": 2')
    (line,), differs = compare_folders(STORED, results)
    assert ("not compared" in line, differs) == (True, False)


def test_a_comparison_with_nothing_is_an_error(tmp_path):
    with pytest.raises(InputError, match="no papers to compare with"):
        compare_folders(STORED, tmp_path)


def test_the_committed_results_are_never_compared_with_themselves(results):
    with pytest.raises(InputError, match="make update-results"):
        recompute.recompute(["--out", "results"])


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_make_reproduce_runs_it():
    planned = subprocess.check_output(["make", "--dry-run", "reproduce"], cwd=ROOT, text=True)
    assert "simcover.cli.recompute" in planned
