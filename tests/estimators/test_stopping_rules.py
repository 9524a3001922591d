import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover import estimators as e
from simcover.processes import AR1, MM1, Normal


def assert_coverage(covered, level):
    assert stats.binomtest(int(covered.sum()), covered.size, level).pvalue > 1e-4


def first(n0, condition):
    return next(n for n in range(n0, 3000) if condition(n))


@given(st.integers(0, 10_000))
def test_sequential_rules_stop_where_their_definitions_say(seed):
    x = Normal(mu=2).sample(1, 3000, seed=seed)[0]
    sizes = np.arange(3000)
    t, edelman = stats.t.ppf(0.95, sizes - 1), stats.t.ppf(0.95, sizes - 6)
    options = {"level": 0.9, "initial": 8}

    def error(n):
        return x[:n].std(ddof=1) / np.sqrt(n)

    def padded(n):
        return t[n] * np.sqrt((1 / n + x[:n].var()) / n)

    modified = np.where(sizes == 8, t, edelman)
    for name, m in {"t": t, "edelman": edelman, "modified-edelman": modified}.items():
        n = first(8, lambda n, m=m: m[n] * error(n) <= 0.25 * abs(x[:n].mean()))
        result = e.relative_width(x, precision=0.25, multiplier=name, **options)
        assert (result.n, result.half_width) == (n, pytest.approx(m[n] * error(n)))
    n = first(8, lambda n: padded(n) <= 0.2 * abs(x[:n].mean()))
    result = e.nadas(x, precision=0.2, **options)
    assert (result.n, result.high) == (n, pytest.approx(x[:n].mean() / 0.8))
    assert e.chow_robbins(x, half_width=0.3, **options).n == first(8, lambda n: padded(n) <= 0.3)


@given(st.integers(0, 10_000), st.sampled_from([0.5, 0.1, 0.05]), st.sampled_from([0, 5, 12]))
def test_hoad_accepts_the_first_size_from_which_the_goal_holds(seed, precision, look_ahead):
    x = Normal(mu=2).sample(1, 3000, seed=seed)[0]
    t = stats.t.ppf(0.95, np.arange(3000) - 1)

    def half_width(n):
        return t[n] * x[:n].std(ddof=1) / np.sqrt(n)

    def last_look(n):
        return n + look_ahead * max(n, 100) // 100

    def holds(n):
        return half_width(n) <= precision * abs(x[:n].mean())

    n = first(3, lambda n: all(map(holds, range(n, last_look(n) + 1))))
    result = e.hoad(x, precision=precision, level=0.9, look_ahead=look_ahead)
    assert result.n == last_look(n)
    assert (result.estimate, result.half_width) == pytest.approx((x[:n].mean(), half_width(n)))


def test_hoad_has_not_reached_its_goal_until_the_look_ahead_ends():
    x = [10, 11, 9, 10, 11, 9, 10, 11]
    assert e.hoad(x, precision=0.3).estimate == 10
    cut_short = e.hoad(x[:-1], precision=0.3)
    assert not cut_short.reached
    assert cut_short.half_width == pytest.approx(e.t_interval(x[:-1]).half_width)


def test_dudewicz_weights_are_laws():
    x = Normal(mu=2).sample(1, 500, seed=1)[0]
    z = (stats.t.ppf(0.95, 14) * x[:15].std(ddof=1) / 0.3) ** 2
    n = max(16, int(np.ceil(z)))
    a = 15 / n * (1 + np.sqrt(1 - n / 15 * (1 - (n - 15) / z)))
    result = e.dudewicz(x, half_width=0.3, level=0.9)
    assert result.n == n
    assert result.estimate == pytest.approx(a * x[:15].mean() + (1 - a) * x[15:n].mean())


@pytest.mark.parametrize("half_width", [0.3, 5])
def test_two_stage_procedures_are_exact_for_normal_data(half_width):
    x = Normal().sample(20_000, 300, seed=2)
    assert_coverage(e.dudewicz(x, half_width=half_width, level=0.9).covers(0), 0.9)
    if half_width == 5:  # a second stage rounds its size up, which adds a little
        assert_coverage(e.two_stage_mean(x, half_width=half_width, level=0.9).covers(0), 0.9)


PROCEDURES = [
    (e.relative_width, {"precision": 0.05}),
    (e.nadas, {"precision": 0.05}),
    (e.chow_robbins, {"half_width": 0.1}),
    (e.dudewicz, {"half_width": 0.1}),
    (e.two_stage_mean, {"half_width": 0.1}),
    (e.law_carson, {"precision": 0.01}),
    (e.sequential_mean_interval, {"precision": 0.01}),
    (e.skart, {"precision": 0.01}),
    (e.hoad, {"precision": 0.05}),
]


@pytest.mark.parametrize(("procedure", "goal"), PROCEDURES)
def test_a_model_is_run_just_as_often_as_needed(procedure, goal):
    outputs = []

    def model(rng):
        outputs.append(rng.normal(2))
        return outputs[-1]

    result = procedure(model, seed=3, **goal)
    assert result.reached
    assert result.n + result.dropped == len(outputs)
    assert result == procedure([*outputs, 1e6], **goal) == procedure(iter(outputs), **goal)


@pytest.mark.parametrize(("procedure", "goal"), PROCEDURES)
def test_the_cap_is_kept_and_reported(procedure, goal):
    with pytest.warns(e.IntervalWarning, match="not reached"):
        result = procedure(lambda rng: rng.normal(0, 100), max_samples=2000, seed=4, **goal)
    assert not result.reached
    assert result.n + result.dropped == 2000
    assert result.half_width > 1


@pytest.mark.parametrize("output", [np.nan, None, "1", [1, 2]])
def test_a_bad_model_output_is_located(output):
    with pytest.raises(InputError, match="observation 12 of the model"):
        e.relative_width(iter([*range(12), output]), precision=0.001)


def test_a_rare_event_does_not_stop_on_its_first_zeros():
    result = e.relative_width(lambda rng: rng.random() < 0.01, precision=0.5, seed=5)
    assert result.reached
    assert result.n > 500


def test_law_carson_waits_for_uncorrelated_batches():
    sizes = [
        e.law_carson(AR1(phi, mu=100).sample(50, 60_000, seed=6), precision=1).n
        for phi in (0, 0.95)
    ]
    assert set(np.concatenate(sizes)) <= {base * 2**i for base in (800, 1200) for i in range(7)}
    assert np.median(sizes[0]) == 800
    assert sizes[1].min() > 5000


def test_sequential_mean_interval_meets_its_goal_and_covers():
    queue = MM1(0.7)
    result = e.sequential_mean_interval(queue.sample(600, 60_000, seed=7), precision=0.2, level=0.9)
    assert result.reached.all()
    assert (result.half_width <= 0.2 * result.estimate).all()
    assert result.covers(queue.mean).mean() > 0.87 - 3 * np.sqrt(0.09 / 600)
