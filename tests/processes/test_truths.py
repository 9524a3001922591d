"""Quantiles, shares, time averages and ratios against simulation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from simcover import processes as p
from simcover._runtime.checks import InputError
from simcover.processes.artop import Artop
from simcover.processes.central_server import CentralServer
from simcover.processes.lifo import LifoMM1
from simcover.processes.oscillating import PeriodicQueue
from simcover.processes.pairs import PerDelayed
from simcover.processes.state_logs import QueueLog
from simcover.processes.tandem import TandemDelays
from simcover.processes.transformed import Rescaled
from simcover.processes.transient import AR1FromState, StartedAR1

RUNS, LENGTH, WARM_UP = 96, 6000, 1200
NETWORK = p.ClosedNetwork.central_server(customers=8, think=0.5)
CONTINUOUS = [
    p.Normal(mu=1, sigma=2),
    p.AR1(0.8, mu=3),
    p.MA1(0.7),
    p.Sum([p.AR1(0.5), p.MA1(2)], weights=[1, -0.5]),
    StartedAR1(0.8, start=9),
    p.DampedOscillator(30),
    p.Metropolis(2.5, start=5),
    p.MM1(0.6),
    p.MG1(0.6, scv=1),
    p.MG1(0.5, scv=3),
    p.Tandem([0.5, 0.6, 0.5]),
    p.ExponentialAR1(0.5),
    p.LognormalAR1(0.5, sigma=0.7),
    p.Reliability(scale=2),
    p.WithMarginal(p.MA1(0.7, mu=2), "lomax", [5]),
    Rescaled(p.MM1(0.6, start=9), scale=2, shift=-1),
    p.MG1(0.4, scv=8),
    LifoMM1(0.6),
    TandemDelays(0.4, 0.6),
    AR1FromState(-0.8, mu=100, start=0),
    Artop(0.6, shape=4, start=3.4),
    CentralServer((1, 0.5, 0.4, 0.3), (0.5, 0.3, 0.2), (1, 0, 2, 1)),
]
DISCRETE = [
    p.Step(),
    p.TwoStateChain(up=0.1, down=0.2),
    p.Inventory(),
    Rescaled(p.Step(), scale=0.1, shift=0.7),
    p.Indicator(p.MM1(0.6), above=1),
    p.WithMarginal(p.Normal(), "bernoulli", [0.3]),
    PeriodicQueue(0.7, swing=0.8, period=24),
    p.MM1(0.6).state_log(),
    QueueLog(0.7, servers=3),
    *(NETWORK.state_log(station) for station in range(3)),
]


def agrees(numerators, denominators, truth):
    residuals = (numerators - truth * denominators).sum(axis=1)
    return abs(residuals.mean()) <= 4 * residuals.std(ddof=1) / np.sqrt(len(residuals))


def settled(process):
    values, times, _ = process.sample_columns(RUNS, LENGTH + 1, seed=1)
    weights = np.diff(times) if process.timed else np.ones((RUNS, LENGTH))
    return values[:, WARM_UP:-1], weights[:, WARM_UP:]


@pytest.mark.parametrize("process", CONTINUOUS + DISCRETE, ids=repr)
def test_means_and_shares_agree_with_simulation(process):
    values, weights = settled(process)
    assert agrees(values * weights, weights, process.mean)
    assert not agrees(values * weights, weights, process.mean + 0.1 * values.std())
    for threshold in process.mean, process.quantile(0.3):
        above = (values > threshold) * weights
        assert agrees(above, weights, process.share_above(threshold))
        assert not agrees(above, weights, process.share_above(threshold) + 0.04)


@pytest.mark.parametrize("process", CONTINUOUS + DISCRETE, ids=repr)
@settings(max_examples=10, derandomize=True, deadline=None)
@given(share=st.floats(0.001, 0.999))
def test_a_quantile_is_the_least_value_with_its_share_below(process, share):
    quantile = process.quantile(share)
    just_below = quantile - 1e-4 * (abs(quantile) + 1e-3)
    assert process.share_above(quantile) <= 1 - share + 1e-9
    assert process.share_above(just_below) > 1 - share


@pytest.mark.parametrize(
    "process",
    [
        p.MM1(0.5).cycles(),
        PerDelayed(p.MM1(0.5, start="steady")),
        p.Pairs(p.ExponentialAR1(0.5), p.AR1(0.5, mu=2), slope=0.5),
    ],
    ids=repr,
)
def test_ratios_agree_with_simulation(process):
    values, _, denominators = process.sample_columns(RUNS, LENGTH, seed=1)
    assert agrees(values, denominators, process.ratio)
    assert not agrees(values, denominators, 1.1 * process.ratio)
    assert agrees(values, np.ones_like(values), process.mean)


@pytest.mark.parametrize(
    "process",
    [p.DampedOscillator(8, damping=0.8), p.WithCycle(p.AR1(0.5), amplitude=3, period=20)],
    ids=repr,
)
def test_oscillating_variance_parameters(process):
    scaled = 1000 * process.sample(2000, 1000, seed=1).mean(axis=1, keepdims=True) ** 2
    assert agrees(scaled, 1, process.variance_parameter)
    assert not agrees(scaled, 1, 1.3 * process.variance_parameter)


def test_starts():
    started = StartedAR1(0.9, start=10)
    assert agrees(started.sample(2000, 20, seed=1), 1, started.expected_average(20))
    assert not agrees(started.sample(2000, 20, seed=1), 1, started.expected_average(25))
    assert (p.MM1(0.5, start=7).state_log().sample(3, 2, seed=1)[:, 0] == 7).all()
    steady = p.MM1(0.5, start="steady").state_log()
    assert agrees(steady.sample(4000, 1, seed=1), 1, steady.mean)


def test_the_network_log_obeys_littles_law():
    away = NETWORK.customers - NETWORK.state_log(0).mean
    throughput = NETWORK.customers / (0.5 + NETWORK.mean)
    assert away == pytest.approx(throughput * NETWORK.mean)


@pytest.mark.parametrize("process", CONTINUOUS + DISCRETE, ids=repr)
def test_a_replication_replays_alone(process):
    assert (process.sample([9], 50, seed=1) == process.sample(11, 50, seed=1)[9]).all()


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: p.MM1(0.5).quantile(95), "write 0.95"),
        (lambda: p.MM1(1.2).quantile(0.5), "steady state"),
        (lambda: p.MG1(0.5, scv=0).quantile(0.9), "scv of 1 or more"),
        (lambda: p.Sum([p.MM1(0.5)], weights=[1]).quantile(0.5), "not known"),
        (lambda: p.WithTransient(p.MM1(0.5).state_log(), height=1), "plain values"),
        (lambda: p.WithMarginal(p.MM1(0.5), "expon"), "not known to be normal"),
        (lambda: p.WithMarginal(p.Normal(), "cauchy").mean, "no finite mean"),
        (lambda: p.WithMarginal(p.Normal(), "gama", [1]).mean, "no distribution"),
        (lambda: p.WithMarginal(p.Normal(), "gamma").mean, "its shapes are: a"),
        (lambda: p.WithMarginal(p.Normal(), "gamma", [-1]).sample(1, 2), "out of range"),
        (lambda: p.Pairs(p.Normal(), p.Normal()).ratio, "mean is 0"),
        (lambda: p.CustomProcess(print), "needs a truth"),
        (lambda: p.CustomProcess(print, quantiles={0.5: 0}).quantile(0.9), "quantiles=.0.9"),
        (lambda: p.CustomProcess(lambda r, n: r.random(n), ratio=1).sample(1, 2), "two arrays"),
        (
            lambda: p.CustomProcess(lambda r, n: r.random((2, n)), mean=1, timed=True).sample(
                1, 50
            ),
            "times that fall",
        ),
        (
            lambda: p.ClosedNetwork(
                customers=2, service_times=[1, 1, 1], routing=[[0, 1, 0], [1, 0, 0], [1, 0, 0]]
            ).state_log(2),
            "never changes",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(ask, cause):
    with pytest.raises(InputError, match=cause):
        ask()
