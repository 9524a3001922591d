"""What other libraries answered, from `make oracles ARGS=--record`.

They were line-solver 3.0.8, sim-tools 1.3.0, red 0.2.0 and pymbar 4.0.3.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from simcover import estimators as e
from simcover import processes

ANSWERS = json.loads(Path(__file__).with_name("oracle_answers.json").read_text("utf-8"))


def answers_of(oracle):
    cases = [case for case in ANSWERS if case["oracle"] == oracle]
    return pytest.mark.parametrize("case", cases, ids=lambda case: f"seed {case['seed']}")


def sample(case):
    name, parameters = case["process"]
    process = getattr(processes, name)(**parameters)
    if case.get("height"):
        process = processes.WithTransient(process, height=case["height"])
    return process.sample(case["runs"], case["n"], seed=case["seed"])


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


@answers_of("red, window")
def test_window_rule(case):
    assert [e.window_rule(sample(case)[0]).cut] == case["answer"]


@answers_of("red, Chodera")
def test_chodera(case):
    assert [e.chodera(sample(case)[0]).cut] == case["answer"]


def effective_sizes(kept):
    """By the definition; and with pymbar's two changes, three lags at least and one more value."""
    m = len(kept)
    deviations = kept - kept.mean()
    products = np.append(np.correlate(deviations, deviations, "full")[m - 1 : -1], 0)
    if products[0] == 0:
        return 1, 1
    ends = np.flatnonzero(products <= 0)
    lags = ends[0], min(ends[ends > 3], default=m)
    ours, theirs = (max(1, 2 * products[:stop].sum() / products[0] - 1) for stop in lags)
    return m / ours, (m + 1) / theirs


@answers_of("pymbar")
def test_two_changes_account_for_every_difference_from_pymbar(case):
    x = sample(case)[0]
    ours, theirs = np.argmax([effective_sizes(x[cut:]) for cut in range(len(x) - 1)], axis=0)
    assert ours == e.chodera(x).cut
    assert [theirs] == case["answer"]
