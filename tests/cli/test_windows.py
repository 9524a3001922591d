"""Windows' rules for open files and for quotes, imitated on any platform."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from simcover._runtime import arguments, storage
from simcover.studies.reproduction import progress
from simcover.studies.reproduction.plan import Plan


@pytest.fixture
def keep_open(monkeypatch):
    """Make a number of attempts to replace a file with some suffix fail, as a reader does."""
    replace = os.replace
    monkeypatch.setattr(storage, "_RETRY_SECONDS", [0] * 3)

    def refuse(suffix, attempts):
        refusals = iter([True] * attempts)

        def refusing(source, target):
            if Path(target).suffix == suffix and next(refusals, False):
                raise PermissionError(13, "Access is denied")
            replace(source, target)

        monkeypatch.setattr(os, "replace", refusing)

    return refuse


def test_a_result_waits_for_its_reader_but_not_for_ever(keep_open, tmp_path):
    file = tmp_path / "cells.csv"
    keep_open(".csv", 3)
    storage.write_atomically(file, "first")
    keep_open(".csv", 4)
    with pytest.raises(PermissionError, match=r"cells\.csv"):
        storage.write_atomically(file, "second")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["first"]


def test_an_open_progress_file_stops_no_job(keep_open, tmp_path):
    keep_open(".progress", 100)
    file = tmp_path / Plan().progress_file("law", "0")
    progress.report(file, 2, 1, 2)
    assert not file.exists()


def test_an_open_picture_stops_no_exploration(keep_open, run):
    keep_open(".png", 100)
    outcome = run("explore", "mm1", "--set", "rho=0.5", "--precision", "0.5", "--json")
    assert outcome.json["reached"]
    assert "is in use, and was not updated" in outcome.err


@pytest.mark.parametrize(
    ("word", "quoted"),
    [
        (r"C:\runs\a-1.py:f", r"C:\runs\a-1.py:f"),
        ("M/M/1 rho=0.5", '"M/M/1 rho=0.5"'),
        ("AR(1)", '"AR(1)"'),
        ("a,b", '"a,b"'),
        ("R&D", '"R&D"'),
        ("x>2", '"x>2"'),
        ("it's", '"it\'s"'),
        ("", '""'),
        ('a"b', '"a""b"'),
        ("my runs\\", '"my runs\\\\"'),
    ],
)
def test_a_printed_command_suits_cmd_and_powershell(word, quoted, monkeypatch):
    monkeypatch.setattr(arguments, "sys", SimpleNamespace(platform="win32"))
    assert arguments.shell_words("--replay", word) == f"--replay {quoted}"
