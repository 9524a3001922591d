import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from simcover import InputError
from simcover import processes as p
from simcover.processes.artop import Artop
from simcover.processes.central_server import CentralServer
from simcover.processes.lifo import LifoMM1
from simcover.processes.markov import asymptotic_variance
from simcover.processes.tandem import TandemDelays
from simcover.processes.transformed import Rescaled
from simcover.processes.transient import AR1FromState, WarmedUp

LOOP = p.ClosedNetwork(
    customers=5, service_times=[2, 0.3, 0.5], routing=[[0.1, 0.6, 0.3], [0.2, 0.3, 0.5], [1, 0, 0]]
)
STATIONARY = [
    p.MM1(0.5, start="steady"),
    p.MM1(0.8).terminating(5),
    p.MM1(0.8, start=3).terminating(5),
    p.Inventory().terminating(12),
    p.AR1(0.8, mu=2),
    p.AR1(-0.5),
    p.MA1(0.7, mu=-1),
    p.Step(),
    p.Normal(mu=3, sigma=2),
    p.Reliability(),
    p.Reliability(shape=2, scale=3),
    p.ExponentialAR1(0.7),
    p.LognormalAR1(0.6, sigma=0.5),
    p.TwoStateChain(up=0.1, down=0.3),
    p.Sum([p.AR1(0.5, mu=1), p.AR1(0.8)], weights=[2, 0.5]),
    Rescaled(p.AR1(0.5, mu=1), scale=3, shift=-2),
    WarmedUp(p.MM1(0.5, start=20), 400),
    p.CustomProcess(lambda rng, n: rng.random(n), mean=0.5, variance_parameter=1 / 12),
]
WITH_TRANSIENT = [
    p.MG1(0.5, scv=0),
    p.MG1(0.5, scv=0.5),
    p.MG1(0.3, scv=4),
    p.Inventory(),
    LOOP,
    TandemDelays(0.5, 0.6),
    LifoMM1(0.5),
    AR1FromState(0.8, mu=100, start=0),
    Artop(0.7, shape=5, start=3.4),
    CentralServer((1, 0.5, 0.4, 0.3), (0.5, 0.3, 0.2), (1, 0, 2, 1)),
]


def assert_mean(values, truth):
    assert abs(values.mean() - truth) <= 4 * values.std() / np.sqrt(len(values)) + 1e-12


@pytest.mark.parametrize("process", STATIONARY + WITH_TRANSIENT, ids=repr)
def test_a_replication_replays_alone_and_extends(process):
    x = process.sample(19, 150, seed=5, name="s")
    assert x.shape == (19, 150)
    assert x.dtype == np.float64
    assert np.array_equal(process.sample([17, 2], 67, seed=5, name="s"), x[[17, 2], :67])
    assert not np.array_equal(process.sample(19, 150, seed=6, name="s"), x)


@given(st.integers(1, 20), st.integers(1, 140), st.integers(0, 2**70))
def test_any_shape_is_a_corner_of_a_larger_sample(rows, n, seed):
    for process in p.MM1(0.9), p.AR1(0.5):
        whole = process.sample(24, 192, seed=seed)
        assert np.array_equal(process.sample(rows, n, seed=seed), whole[:rows, :n])


@pytest.mark.parametrize("process", STATIONARY, ids=repr)
def test_stationary_from_the_first_value(process):
    x = process.sample(20_000, 40, seed=1)
    assert_mean(x[:, 0], process.mean)
    assert_mean(x[:, 0] ** 2 - x[:, -1] ** 2, 0)


@pytest.mark.parametrize("process", STATIONARY + WITH_TRANSIENT, ids=repr)
def test_long_run_mean_and_variance(process):
    averages = process.sample(3000, 2200, seed=2)[:, 200:].mean(axis=1)
    assert_mean(averages, process.mean)
    if process is not LOOP and not hasattr(process, "length"):
        assert_mean(2000 * (averages - process.mean) ** 2, process.variance_parameter)


def test_known_truths():
    assert p.MM1(0.9).expected_average(25) == pytest.approx(2.124489, abs=5e-7)
    assert p.MM1(0.9).variance_parameter == pytest.approx(29079.81)
    assert p.MG1(0.8, scv=1).variance_parameter == pytest.approx(1264.64)
    assert p.Inventory().expected_average(12) == pytest.approx(99.521808, abs=5e-7)
    assert p.Inventory().mean == pytest.approx(112.107630, abs=5e-7)
    assert p.Inventory().expected_average(10**8) == pytest.approx(112.10763, abs=1e-5)
    assert p.Reliability().mean == pytest.approx(7 / 9)
    responses = [p.ClosedNetwork.central_server(cpu=cpu).mean for cpu in (0.005, 0.015, 0.025)]
    assert responses == pytest.approx([0.17098, 0.45398, 3.50579], abs=5e-6)
    moves, rewards = np.array([[0.9, 0.1], [0.3, 0.7]]), np.array([[0, 1], [0, 1]])
    chain = p.TwoStateChain(up=0.1, down=0.3)
    assert asymptotic_variance(moves, rewards) == pytest.approx(chain.variance_parameter)


@pytest.mark.parametrize(
    "queue", [p.MM1(0.9), p.MM1(0.7, start=10), p.MM1(0.7, start="steady"), p.MM1(1.5)], ids=repr
)
def test_mm1_transient_truths(queue):
    x = queue.sample(100_000, 25, seed=3)
    for customer in 0, 1, 24:
        assert_mean(x[:, customer], queue.expected_delays(25)[customer])
    for limit in 0, 2.5:
        assert_mean((x <= limit).mean(axis=1), queue.proportion_at_most(limit, 25))


def test_transient_is_added_to_the_same_paths():
    biased = p.WithTransient(p.MM1(0.5), height=2)
    added = biased.sample(3, 100, seed=1) - p.MM1(0.5).sample(3, 100, seed=1)
    assert added == pytest.approx(np.tile(2 * 0.9 ** np.arange(100), (3, 1)))
    assert_mean(biased.sample(20_000, 100, seed=1).mean(axis=1), biased.expected_average(100))


def test_correlated_systems_have_their_covariance():
    covariance = [[1, 0.5, 0.2], [0.5, 2, -0.3], [0.2, -0.3, 3]]
    systems = p.CorrelatedSystems([1, 2, 4], covariance)
    x = systems.sample(20_000, 3, seed=1)[:, :, 2] - systems.means
    for i, j in np.ndindex(3, 3):
        assert_mean(x[:, i] * x[:, j], covariance[i][j])
    assert systems.differences_from_best("max").tolist() == [-3, -2, 2]
    assert systems.differences_from_best("min").tolist() == [-1, 1, 3]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: p.MM1(-1), "rho must be above 0"),
        (lambda: p.MM1(1.2).mean, "below 1"),
        (lambda: p.MM1(0.5, start="full"), "start"),
        (lambda: p.AR1(1), "phi"),
        (lambda: p.AR1(float("nan")), "finite"),
        (lambda: p.Step().sample(0, 5), "replications"),
        (lambda: p.Step().sample(2, 2.5), "whole number"),
        (lambda: p.Step().sample(2, 5, seed=-1), "seed"),
        (lambda: p.Step().sample([-1], 5), "from 0 up"),
        (lambda: p.Step().sample(10**8, 10**8), "limit"),
        (
            lambda: p.ClosedNetwork(customers=1, service_times=[1, 1], routing=[[0, 1]] * 2),
            "no way",
        ),
        (lambda: p.ClosedNetwork(customers=1, service_times=[1, 1], routing=[[1, 1]] * 2), "sum"),
        (lambda: p.CorrelatedSystems([0, 0], [[1, 2], [2, 1]]), "positive definite"),
        (lambda: p.CustomProcess(lambda rng, n: [1], mean=0).sample(1, 2), "shape"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()


@pytest.mark.parametrize(
    ("shape", "wanted"),
    [
        ("shift", [1, 1, 1, 1]),
        ("linear", [1, 0.75, 0.5, 0.25]),
        ("quadratic", [1, 0.5625, 0.25, 0.0625]),
        ("exponential", [1, 0.005**0.25, 0.005**0.5, 0.005**0.75]),
        ("oscillating", [1, -0.75, 0.5, -0.25]),
    ],
)
def test_a_shaped_transient_adds_its_formula_to_the_same_paths(shape, wanted):
    biased = p.ShapedTransient(p.AR1(0.5, mu=2), height=-3, shape=shape, length=0.4)
    added = biased.sample(2, 10, seed=1) - p.AR1(0.5, mu=2).sample(2, 10, seed=1)
    assert added[1] == pytest.approx([*(-3 * np.array(wanted)), *[0] * 6])
    assert biased.expected_average(10) == pytest.approx(2 + added.mean())
    assert biased.mean == 2
