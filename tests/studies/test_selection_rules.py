"""The rules of `select`, with and without common random numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from simcover.estimators import replication_interval
from simcover.exploration import Explorer, select, select_kn
from simcover.exploration.selection import select_as_procedure
from simcover.exploration.selection_rules import OverlapRule, PairedRule
from simcover.exploration.snapshot import Goal
from simcover.studies.pipeline.explore_models import rare_cost


def last(snapshots):
    *_, final = snapshots
    return final


def correlated(rng, mean):
    """With common random numbers, two alternatives share the first term only."""
    shared, *own = rng.normal(size=8)
    return mean + shared + own[round(10 * mean) % 7]


@pytest.mark.parametrize("paired", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_benchmarked_procedure_draws_what_select_draws(paired, seed):
    points = [{"mean": mean} for mean in (0, 0.5, 0.6, -1.7, 0.1)]
    explorer = Explorer(correlated, seed=seed, common_random_numbers=paired)
    drawn = [0] * len(points)

    def sample(i, m):
        drawn[i] += m
        return explorer.outputs(points[i], drawn[i])[0, -m:]

    leader = select_as_procedure(sample, len(points), 0.6, 0.9, paired=paired)
    result = last(select(explorer, points, best="max", half_width=0.3, level=0.9))
    assert drawn == [row.n for row in result.rows]
    assert len(set(drawn)) > 1
    contenders = [row.estimate if row.selected else -np.inf for row in result.rows]
    assert leader == np.argmax(contenders)


def common(model, seed=0):
    return Explorer(model, seed=seed, common_random_numbers=True)


QUEUES = [{"rho": rho, "customers": 100} for rho in (0.8, 0.7, 0.9)]


@pytest.mark.parametrize(
    ("top", "message", "runs"),
    [
        (1, "Best: rho=0.7.", [435, 30]),
        (2, "Best: rho=0.8; rho=0.7.", [1000, 45]),
        (None, "rho=0.7 > rho=0.8 > rho=0.9.", [131, 40]),
    ],
)
def test_pairing_gives_the_same_answer_from_fewer_runs(top, message, runs):
    alone, together = (
        last(select(explorer, QUEUES, best="min", top=top, precision=0.1))
        for explorer in (Explorer("mm1"), common("mm1"))
    )
    assert alone.message.endswith(message)
    assert together.message.endswith(message)
    assert [sum(row.n for row in result.rows) for result in (alone, together)] == runs
    assert bool(together.notes) == (len({row.n for row in together.rows}) > 1)
    assert not alone.differences


def test_only_a_slow_selection_suggests_common_random_numbers():
    explorer, points = Explorer("normal"), [{"mean": 10}, {"mean": 10.1}]
    quick, slow = (last(select(explorer, points, best="min", half_width=h)) for h in (2, 0.2))
    assert not quick.notes
    assert "common_random_numbers=True" in slow.notes[0]


def test_a_difference_is_the_recommended_interval_of_the_paired_values():
    explorer = common("mm1")
    first_stage = next(select(explorer, QUEUES, best="min", precision=0.1, level=0.9))
    pair = first_stage.differences[0]
    values = explorer.outputs(QUEUES[0], 10)[0] - explorer.outputs(QUEUES[1], 10)[0]
    expected = replication_interval(values, level=1 - 0.1 / 2)
    assert (pair.first, pair.second, pair.n) == (0, 1, 10)
    assert (pair.low, pair.high) == pytest.approx((expected.low, expected.high))


def test_repeated_looks_do_not_drop_a_best_that_is_all_but_tied(monkeypatch):
    def p_value(trials=150, level=0.8):
        dropped = 0
        for values in np.random.default_rng(1).normal(size=(trials, 2, 1000)):
            rule = PairedRule(2, 1, 1, Goal.of(None, 1e-3, level, 10, 1000), 0.05)
            while rule.wanted:
                rule.observe({i: values[i, :n] for i, n in rule.wanted.items()})
            dropped += not rule.contending[0]
        return stats.binomtest(dropped, trials, 1 - level, alternative="greater").pvalue

    assert p_value() > 1e-3
    monkeypatch.setattr(PairedRule, "_pair_level", 0.6)  # all of α at every look
    assert p_value() < 1e-3


@pytest.mark.parametrize(
    ("shift", "message"), [(0, "lie among: c=0; c=1."), (0.7, "Best: c=0.")], ids=["same", "shift"]
)
def test_a_difference_that_never_varies_still_allows_for_an_unseen_event(shift, message):
    explorer = common(lambda rng, c: rng.normal(5) + c * shift)
    result = last(select(explorer, [{"c": 0}, {"c": 1}], best="min", half_width=0.1))
    assert result.reached
    assert result.message.endswith(message)
    [pair] = result.differences
    allowance = 3 * np.ptp(explorer.outputs({"c": 0}, pair.n)) / pair.n
    assert (pair.low, pair.high) == pytest.approx((shift - allowance, shift + allowance))
    assert allowance <= max(shift, 0.2)


@pytest.mark.parametrize("procedure", ["select", "kn"])
def test_a_small_steady_saving_does_not_hide_a_rare_cost(procedure, monkeypatch):
    def times_dropped():
        points, dropped = [{"insured": False}, {"insured": True}], 0
        for seed in range(40):
            explorer = common(rare_cost(0.1, 10).model, seed)
            if procedure == "kn":
                stages = select_kn(explorer, points, best="min", indifference=0.4, level=0.8)
            else:
                stages = select(explorer, points, best="min", half_width=1, level=0.95)
            dropped += not last(stages).rows[1].selected
        return dropped

    def p_value():
        allowed = 0.2 if procedure == "kn" else 0.05
        return stats.binomtest(times_dropped(), 40, allowed, alternative="greater").pvalue

    assert p_value() > 0.01
    monkeypatch.setattr("simcover.exploration.selection_rules._UNSEEN_EVENTS", 0)
    assert p_value() < 0.01


def test_one_differing_event_decides_nothing():
    samples = {0: np.arange(10) < 5, 1: np.arange(10) < 6}
    rule = PairedRule(2, -1, 1, Goal.of(None, 0.01, 0.95, 10, 100), 0.05)
    rule.observe({i: sample.astype(float) for i, sample in samples.items()})
    assert rule.contending.all()


@pytest.mark.parametrize("noise", [0, 0.1])
def test_a_constant_output_never_meets_a_paired_goal(noise):
    explorer = common(lambda rng, c: c * rng.normal(1, noise))
    stages = select(explorer, [{"c": 0}, {"c": 1}], best="min", precision=1, max_replications=30)
    result = last(stages)
    assert not result.reached
    assert "no variation" in result.message


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    means=st.lists(st.floats(-2, 2), min_size=2, max_size=5),
    top=st.sampled_from([1, 2, None]),
    kind=st.sampled_from([OverlapRule, PairedRule]),
)
def test_a_rule_mirrors_itself_and_keeps_its_leaders(means, top, kind):
    values = np.random.default_rng(0).exponential(size=(len(means), 60)) + np.c_[means]
    outcomes = []
    for sign in 1, -1:
        rule = kind(len(means), sign, top, Goal.of(None, 0.2, 0.9, 10, 60), 0.05)
        while rule.wanted:
            rule.observe({i: sign * values[i, :n] for i, n in rule.wanted.items()})
        assert top is None or rule.contending[rule.order[:top]].all()
        assert sorted(rule.order) == list(range(len(means)))
        outcomes.append(
            (rule.tiers(), rule.contending.tolist(), [d[:3] for d in rule.differences()])
        )
    assert outcomes[0] == outcomes[1]
