from dataclasses import replace

import pandas as pd
import pytest

from simcover.processes.streams import Streams
from simcover.studies.pipeline import run, study, suites

CASES = {case.name: case for case in suites.development()}


def measured(case, replications=40):
    records = pd.DataFrame(case.records(Streams.of(replications, 1, case.name)))
    return study.measures(records.astype(float))


def test_the_study_sees_a_confident_wrong_answer():
    case = CASES["a state log of 20,000"]
    assert measured(case)["coverage"].value > 0.9 - 3 * (0.09 / 40) ** 0.5
    wrong = replace(case, arguments={"weight": "rows"})
    assert study.shortfalls(wrong, measured(wrong)) == ["coverage", "silent misses"]


def test_a_refusal_is_a_miss_but_not_a_silent_one():
    found = measured(replace(CASES["a sweep"], arguments={"warmup": 99}), 10)
    assert [found[name].value for name in ("coverage", "silent_misses", "refused")] == [0, 0, 1]


def test_the_halves_have_the_same_shapes():
    assert list(CASES) == [case.name for case in suites.held_out()]


def test_every_measure_is_written_with_its_error(tmp_path, monkeypatch):
    names = "a sweep", "common random numbers", "5% from 10 symmetric replications"
    monkeypatch.setitem(suites.HALVES, "development", lambda: [CASES[name] for name in names])
    run(tmp_path, replications=20, cores=1, halves=["development"])
    scores = pd.read_csv(tmp_path / "scores.csv")
    assert {"coverage", "width", "right_choice", "enough"} <= set(scores["measure"])
    shares = scores[scores["measure"] == "coverage"]
    wanted = (shares["estimate"] * (1 - shares["estimate"]) / 20) ** 0.5
    assert list(shares["se"]) == pytest.approx(list(wanted), abs=1e-4)
