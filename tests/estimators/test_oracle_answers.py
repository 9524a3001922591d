"""What line-solver 3.0.8 and sim-tools 1.3.0 answered, from `make oracles ARGS=--record`."""

import json
from pathlib import Path

import pytest

from simcover import estimators as e
from simcover import processes

ANSWERS = json.loads(Path(__file__).with_name("oracle_answers.json").read_text("utf-8"))


def answers_of(oracle):
    cases = [case for case in ANSWERS if case["oracle"] == oracle]
    return pytest.mark.parametrize("case", cases, ids=lambda case: f"seed {case['seed']}")


def sample(case):
    name, parameters = case["process"]
    return getattr(processes, name)(**parameters).sample(case["runs"], case["n"], seed=case["seed"])


@answers_of("line-solver")
def test_fquest_and_firquest(case):
    x = sample(case)
    method, data = (e.fquest, x[0]) if len(x) == 1 else (e.firquest, x)
    ours = method(data, case["p"], level=0.9)
    assert ours.n + ours.dropped == x.size
    found = [ours.estimate, ours.low, ours.high, ours.n, int(ours.flags != 0)]
    assert found == pytest.approx(case["answer"], rel=1e-9)


def test_both_kinds_of_interval_were_recorded():
    kinds = {(case["runs"] == 1, case["answer"][-1]) for case in ANSWERS if "p" in case}
    assert len(kinds) == 4


@answers_of("sim-tools")
def test_hoad(case):
    ours = e.hoad(sample(case)[0], precision=case["precision"], level=0.9)
    *interval, replications = case["answer"]
    assert [ours.estimate, ours.low, ours.high] == pytest.approx(interval, rel=1e-9)
    # Beyond 100, sim-tools scales its look-ahead by the replications run, and not those accepted.
    assert replications - ours.n in ((0,) if replications < 120 else (0, 1))
