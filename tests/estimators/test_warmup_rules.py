"""The warm-up rules and bias tests of the registry, and a user's own rule in `after_warmup`."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover import estimators as e
from simcover.estimators.registry import BIAS_TESTS, WARMUP_RULES
from simcover.estimators.warmup.truncation import fixed_cut
from simcover.processes import AR1, WithTransient

RUNS = WithTransient(AR1(0.5), height=5).sample(6, 400, seed=1)
ENTRIES = WARMUP_RULES | BIAS_TESTS
each_entry = pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
each_search = pytest.mark.parametrize("rule", [e.chodera, e.window_rule])


def answer(entry, x):
    found = entry.function(x)
    return getattr(found, "cut", found)


@each_entry
def test_a_block_gives_what_each_run_gives(entry):
    together = answer(entry, RUNS.reshape(2, 3, -1))
    assert together.shape == (2, 3)
    assert together.ravel() == pytest.approx([answer(entry, run) for run in RUNS], rel=1e-9)
    assert type(answer(entry, RUNS[0])) in (int, float)


@each_entry
def test_the_least_length_is_the_true_one(entry):
    assert np.isfinite(answer(entry, RUNS[:, : entry.least_length])).all()
    with pytest.raises(InputError, match=f"at least {entry.least_length} values"):
        entry.function(RUNS[:, : entry.least_length - 1])


def products(kept):
    deviations = kept - kept.mean()
    return np.correlate(deviations, deviations, "full")[len(kept) - 1 :]


def effective_size(kept):
    c = products(kept)
    return len(kept) / (1 + 2 * c[1 : np.argmax(c <= 0)].sum() / c[0])


def variance_of_mean(kept):
    c = products(kept)
    w = round(math.sqrt(len(kept)))
    return max(c[0], c[0] + 2 * sum((1 - lag / w) * c[lag] for lag in range(1, w))) / len(kept) ** 2


@given(st.integers(20, 300), st.floats(-0.9, 0.999), st.floats(-1, 1), st.integers(0, 1000))
def test_the_searches_find_the_cut_of_the_definition(n, phi, slope, seed):
    x = AR1(phi).sample(1, n, seed=seed)[0] + slope * np.minimum(np.arange(n), n // 3)
    assert e.chodera(x).cut == np.argmax([effective_size(x[cut:]) for cut in range(n - 1)])
    variances = [variance_of_mean(x[cut:]) for cut in range(round(0.9 * n) + 1)]
    assert e.window_rule(x).cut == np.argmin(variances)


@each_search
@pytest.mark.parametrize("wild", [1e15, -1e200])
def test_wild_first_values_cost_the_rest_no_digits(rule, wild):
    x = RUNS[0].copy()
    plain = rule(x).cut
    x[:50] = wild
    assert plain > 50
    # To Chodera's rule, one outlier before the rest looks like white noise.
    assert rule(x).cut in (plain, 49 if rule is e.chodera else plain)


@each_search
def test_a_constant_run_is_kept_and_a_trend_has_not_settled(rule):
    assert rule(np.full(100, 0.2345)) == e.Truncation(0, True)
    assert rule(np.arange(100)).settled is False


def test_a_run_that_comes_to_rest():
    x = [9, 7, 5, 3, 1] + [0.1] * 40
    assert e.window_rule(x).cut == e.mser(x).cut == 5
    assert e.chodera(x).cut == 4  # values that do not vary have no effective size


def test_fixed_cuts():
    cuts = {name: WARMUP_RULES[name].function(RUNS[0, :39]) for name in list(WARMUP_RULES)[:4]}
    expected = {"no_cut": 0, "fixed_10": 3, "fixed_25": 9, "fixed_50": 19}
    assert cuts == {name: e.Truncation(cut, True) for name, cut in expected.items()}
    assert fixed_cut(RUNS[0], fraction=0.6) == e.Truncation(240, False)
    for fraction in -0.1, 1, math.nan:
        with pytest.raises(InputError, match="fraction must be"):
            fixed_cut(RUNS, fraction=fraction)


def test_geweke_keeps_its_size_and_finds_a_transient():
    runs = 2000
    bound = 4 * math.sqrt(0.05 * 0.95 / runs)
    steady = AR1(0.5).sample(runs, 5000, seed=2)
    assert abs(np.mean(e.geweke_test(steady) <= 0.05) - 0.05) < bound
    steady[:, :250] += 0.3
    assert np.mean(e.geweke_test(steady) <= 0.05) > 0.05 + bound


def test_geweke_without_variation():
    assert e.geweke_test(np.full(200, 0.2345)) == 1
    assert e.geweke_test(np.repeat([0.1, 0.7], [50, 150])) == 0
    assert e.geweke_test(np.repeat([0.1, 0.7, 0.1], [50, 10, 140])) == 1


def dropped(rule, x=RUNS):
    return np.asarray(e.after_warmup(x, e.t_interval, rule=rule).dropped).tolist()


@pytest.mark.parametrize(
    "rule",
    [
        lambda run: len(run) // 4,
        lambda run: len(run) / 4,
        lambda run: np.argmax(run < run.mean()),
        lambda run: np.array(np.argmin(run[:100])),
        # Given a block, this one would answer with an array of the right shape and wrong values.
        lambda run: np.maximum(e.mser(run).cut, len(run) // 3),
    ],
)
def test_a_rule_for_one_run_is_applied_to_each(rule):
    cuts = [int(rule(run)) for run in RUNS]
    assert dropped(rule) == cuts
    assert dropped(rule, RUNS.reshape(2, 3, -1)) == [cuts[:3], cuts[3:]]
    alone = e.after_warmup(RUNS[1], e.t_interval, rule=rule)
    assert alone.low == e.t_interval(RUNS[1, cuts[1] :]).low


def test_a_rule_for_blocks_may_refuse_one_run():
    def cuts(block):
        return block[:, :100].argmin(axis=1)

    assert dropped(cuts) == cuts(RUNS).tolist()
    assert dropped(lambda block: e.Truncation(cuts(block), True)) == cuts(RUNS).tolist()
    assert dropped(lambda _: [0, 1, 2, 3, 4, 5.0]) == list(range(6))


def test_a_number_above_half_the_run_is_flagged():
    flags = [e.after_warmup(RUNS[0], e.t_interval, rule=lambda _, c=c: c).flags for c in (200, 201)]
    assert flags == [0, e.Flag.DRIFTING]


@pytest.mark.parametrize("x", [RUNS, RUNS[0]], ids=["block", "run"])
@pytest.mark.parametrize(
    ("cut", "message"),
    [
        (-1, "at least 0, not -1"),
        (2.5, "whole number, not 2.5"),
        (np.float64("nan"), "whole number, not nan"),
        (math.inf, "whole number, not inf"),
        (True, "whole number, not True"),
        (None, "whole number, not None"),
        (400, "at most 399, not 400"),
        ([1, 2], "one cut for each run, not 2"),
    ],
)
def test_a_bad_cut_is_refused(x, cut, message):
    with pytest.raises(InputError, match=message):
        dropped(lambda _: cut, x)


def test_one_answer_is_never_applied_to_a_block():
    def fails_on_a_run(x):
        return 1 // (x.ndim - 1)

    with pytest.raises(ZeroDivisionError):
        dropped(fails_on_a_run)
    with pytest.raises(InputError, match="not 1 for 6"):
        dropped(lambda x: e.Truncation(len(x) // 4, True))
