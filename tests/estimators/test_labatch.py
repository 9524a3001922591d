"""LBATCH and ABATCH against a slow, literal version of their steps."""

import math

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy import stats

from simcover.estimators import abatch, lbatch
from simcover.processes import AR1, MM1, Normal, TwoStateChain

PAIRS = [(1, 3), (5, 7), (5, 21), (7, 15), (7, 25), (8, 11), (9, 13), (12, 17), (15, 21)]
PAIRS += [(19, 27), (21, 25)]
# The chain begins with long stretches of equal values.
PROCESSES = [Normal(), AR1(0.95), MM1(0.8), TwoStateChain(up=0.03, down=0.2)]


def literal(x, rule, level):
    """The half-width, and the last review's batch size and number."""
    n = len(x)

    def last_length(size, number):
        return size * number * 2 ** math.floor(math.log2(n / (size * number)))

    fitting = [pair for pair in PAIRS if math.prod(pair) <= n]
    size, number = min(fitting, key=lambda pair: (-last_length(*pair), math.prod(pair)))
    last = last_length(size, number)
    reserve_size = 3 if size == 1 else math.floor(math.sqrt(2) * size + 0.5)
    reserve_number = math.floor(math.sqrt(2) * number + 0.5)
    testing = True
    while True:
        means = x[: size * number].reshape(number, size).mean(axis=1)
        if size * number == last:
            break
        p = 0
        if np.ptp(means):
            c = 1 - np.sum(np.diff(means) ** 2) / (2 * np.sum((means - means.mean()) ** 2))
            p = stats.norm.sf(c / math.sqrt((number - 2) / (number**2 - 1)))
        if testing and p <= 0.1:
            reserve_size *= 1 if size == 1 else 2
            size *= 2
            continue
        if size == 1:
            size = 2
        else:
            size, reserve_size = reserve_size, 2 * size
            number, reserve_number = reserve_number, 2 * number
        if rule is lbatch:
            testing = False
    se = math.sqrt(size * means.var(ddof=1) / n)
    return stats.t.ppf((1 + level) / 2, number - 1) * se, size, number


@given(st.integers(3, 30_000), st.sampled_from(PROCESSES), st.integers(0, 1000))
@example(3, Normal(), 1)
@example(3 * 2**12, AR1(0.95), 1)
@example(3 * 2**12 - 1, AR1(0.95), 1)
def test_both_rules_follow_their_steps(n, process, seed):
    x = process.sample(1, n, seed=seed)[0]
    for rule in lbatch, abatch:
        half_width, _, _ = literal(x, rule, 0.9)
        result = rule(x, level=0.9)
        assert (result.n, result.estimate) == (n, pytest.approx(x.mean()))
        if half_width:  # equal batch means get the fallback
            assert result.half_width == pytest.approx(half_width, rel=1e-9)


@pytest.mark.parametrize("pair", PAIRS)
@pytest.mark.parametrize("rule", [lbatch, abatch])
def test_every_first_pair(pair, rule):
    x = MM1(0.7).sample(20, 64 * math.prod(pair), seed=1)
    expected = [literal(run, rule, 0.95)[0] for run in x]
    assert rule(x).half_width == pytest.approx(expected, rel=1e-9)


def test_abatch_ends_with_longer_batches_and_covers_more():
    runs = 4000
    x = AR1(0.95).sample(runs, 2560, seed=1)
    sizes = np.array([[literal(run, rule, 0.9)[1] for rule in (lbatch, abatch)] for run in x[:40]])
    assert (sizes[:, 0] <= sizes[:, 1]).all()
    gain = abatch(x, level=0.9).covers(0) * 1.0 - lbatch(x, level=0.9).covers(0)
    assert gain.mean() > 4 * gain.std() / math.sqrt(runs)
