"""`explore --common-random-numbers` and `--paper-rules`."""

import json
import shutil
from pathlib import Path

import pytest

from simcover.cli.live import Display

RELEASED = sorted((Path(__file__).parents[1] / "fixtures").glob("*/explore-built-in"))
QUEUES = "explore", "mm1", "--vary", "rho=0.5,0.6", "--best", "min", "--out", "out"
COMMON = "--common-random-numbers"


@pytest.fixture
def no_picture(monkeypatch):
    monkeypatch.setattr(Display, "draw", lambda *_: True)


def files(folder):
    return {file: file.read_bytes() for file in folder.glob("out/data-*.json")}


def test_a_paired_selection_shows_its_differences(run, tmp_path):
    assert "rho=0.6 minus rho=0.5" in run(*QUEUES, COMMON).out
    assert list(tmp_path.glob("out/picture-*.png"))


def test_the_two_kinds_of_data_are_kept_apart(run, tmp_path, no_picture):
    assert f"With {COMMON}" in run(*QUEUES).out
    before = files(tmp_path)
    (independent,) = before
    refused = run(*QUEUES, COMMON, "--resume", independent)
    assert refused.status == 2
    assert f"collected without {COMMON}" in refused.err

    paired = run(*QUEUES, COMMON, "--json")
    assert "not used: they were collected without" in paired.err
    assert paired.json["differences"][0]["low"] > 0
    (common,) = files(tmp_path).keys() - before.keys()
    assert json.loads(common.read_bytes())["common_random_numbers"] is True
    assert common.name in run(*QUEUES, COMMON).err
    assert independent.read_bytes() == before[independent]

    independent.unlink()
    assert f"they were collected with {COMMON}" in " ".join(run(*QUEUES).err.split())


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.parent.name)
def test_released_data_count_as_independent(run, tmp_path, no_picture, folder):
    shutil.copytree(folder, tmp_path / "out", copy_function=shutil.copy)
    before = files(tmp_path)
    assert "collected without" in run(*QUEUES, COMMON).err
    assert before.items() < files(tmp_path).items()


def test_the_papers_rules_give_the_numbers_of_release_0_2_0(run, no_picture):
    (row,) = run("explore", "mm1", "--precision", "0.2", "--paper-rules", "--json").json["rows"]
    assert (row["n"], row["high"]) == (93, 2.4047443816705414)


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["explore", "mm1", "--over", "rho=0.5:0.9", COMMON], f"leave out {COMMON}"),
        ([*QUEUES, "--kn", "1", "--paper-rules"], "give --kn or --paper-rules"),
    ],
)
def test_what_cannot_be_combined_is_refused(run, words, advice):
    outcome = run(*words)
    assert outcome.status == 2
    assert advice in outcome.err
