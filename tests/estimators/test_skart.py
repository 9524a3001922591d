"""Skart against a slow, literal version of the reconstructed steps, and its coverage."""

import math

import numpy as np
import pytest
from scipy import stats

from simcover.estimators import Flag, IntervalWarning, n_skart, relative_width, skart
from simcover.processes import AR1, MM1, LognormalAR1, Normal


def literal(x, precision, level):
    """The mean, the half-width, the warm-up and the number of values drawn."""

    def means(start, m, k):
        return x[start : start + m * k].reshape(k, m).mean(axis=1)

    def skewness(y):
        return stats.skew(y, bias=False)

    def looks_random(y):
        k = len(y)
        c = 1 - np.sum(np.diff(y) ** 2) / (2 * np.sum((y - y.mean()) ** 2))
        return abs(c) <= stats.norm.ppf(0.9) * math.sqrt((k - 2) / (k**2 - 1))

    k, c = 1280, 0
    m = 16 if abs(skewness(x[256:1280])) > 4 else 1
    while True:
        y = means(0, m, k)
        widest = 3 if abs(skewness(y[k // 5 :])) > 0.5 else 10
        d = next((d for d in range(widest + 1) if looks_random(y[d :: d + 1])), None)
        if d is not None:
            break
        m, k, c = math.ceil(math.sqrt(2) * m), math.ceil(9 * k / 10), c + 1
    drawn, w = m * k, d * m
    k = math.ceil(k // (d + 1) / 0.9**c)
    m = max(m, (drawn - w) // k)
    while True:
        drawn = max(drawn, w + m * k)
        y = means(w, m, k)
        centred = y - y.mean()
        phi = centred[1:] @ centred[:-1] / (centred @ centred)
        se = math.sqrt((1 + phi) / (1 - phi) * y.var(ddof=1) / k)
        step = math.ceil(w / m) + 1
        spaced = y[step - 1 :: step]
        beta = skewness(spaced) / (6 * math.sqrt(len(spaced)))
        t = stats.t.ppf((1 + level) / 2, len(spaced) - 1) * np.array([-1, 1])
        half = se * max(abs((np.cbrt(1 + 6 * beta * (t - beta)) - 1) / (2 * beta)))
        goal = precision * abs(y.mean())
        if half <= goal:
            return y.mean(), half, w, drawn
        k = math.ceil((half / goal) ** 2 * k)
        if k > 1024:
            m, k = math.ceil(m * np.median([1.05, k / 1024, 2])), 1024


@pytest.mark.parametrize(
    ("process", "precision"),
    [
        (Normal(mu=1), 0.5),
        (Normal(mu=-1), 0.02),
        (AR1(0.98, mu=2), 0.1),
        (MM1(0.8, start=50), 0.2),
        (LognormalAR1(0.5, sigma=1.3), 0.1),
    ],
    ids=repr,
)
def test_it_follows_its_steps(process, precision):
    x = process.sample(8, 250_000, seed=1)
    result = skart(x, precision=precision, level=0.9)
    found = [result.estimate, result.half_width, result.dropped, result.n + result.dropped]
    expected = [literal(run, precision, 0.9) for run in x]
    assert np.transpose(found) == pytest.approx(np.array(expected), rel=1e-8)
    assert result.low + result.high == pytest.approx(2 * result.estimate)


def test_it_meets_its_goal_and_covers_where_a_rule_for_independent_values_does_not():
    runs = 400
    queue = MM1(0.6)
    x = queue.sample(runs, 60_000, seed=2)
    result = skart(x, precision=0.1, level=0.9)
    assert result.reached.mean() > 0.95
    assert (result.half_width <= 0.1 * result.estimate)[result.reached].all()
    three_errors = 3 * math.sqrt(0.9 * 0.1 / runs)
    assert abs(result.covers(queue.mean).mean() - 0.9) < three_errors
    naive = relative_width(x, precision=0.1, level=0.9)
    assert naive.covers(queue.mean).mean() < 0.9 - three_errors


def test_an_absolute_goal_is_in_the_units_of_the_data():
    x = AR1(0.5).sample(1, 100_000, seed=3)[0]
    result, scaled = skart(x, half_width=0.02), skart(1e6 + 1000 * x, half_width=20)
    assert 0.015 < result.half_width <= 0.02
    assert (scaled.n, scaled.half_width) == (result.n, pytest.approx(1000 * result.half_width))


def test_a_run_that_ends_too_soon_gets_n_skarts_interval():
    x = np.vstack([Normal(mu=mu).sample(1, 3000, seed=4) for mu in (10, 0.1)])
    with pytest.warns(IntervalWarning, match="not reached"):
        result = skart(x, precision=0.05)
    assert result.reached.tolist() == [True, False]
    assert (result.n + result.dropped).tolist() == [1280, 3000]
    assert (result.low[1], result.high[1]) == (n_skart(x[1]).low, n_skart(x[1]).high)


def test_a_model_that_never_varies_is_run_to_the_cap():
    result = skart(lambda rng: 1.0, precision=0.1, max_samples=5000)
    assert result.flags == Flag.NO_VARIATION | Flag.GOAL_NOT_REACHED
    assert result.n + result.dropped == 5000


def test_a_drift_never_passes_for_steady_output():
    # The run is long enough for the search to come to the fewest batches, and to go on.
    assert not skart(1e9 + np.arange(3.2e7), precision=0.1).reached
