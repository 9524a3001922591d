"""The test processes of the steady-state literature, at that literature's parameters."""

from functools import partial

import numpy as np
import pytest
from scipy import integrate, special

from simcover import InputError
from simcover import processes as p
from simcover.processes.artop import Artop, _to_pareto
from simcover.processes.central_server import CentralServer
from simcover.processes.distributions import phase_type_tail
from simcover.processes.lifo import LifoMM1
from simcover.processes.streams import TILE
from simcover.processes.tandem import TandemDelays
from simcover.processes.transformed import Rescaled
from simcover.processes.transient import AR1FromState
from simcover.processes.variates import MAX_NORMAL

CROWDED = Rescaled(p.MM1(0.9, start=113), scale=1 / 0.9)
LIFO = LifoMM1(0.8)
TANDEM = TandemDelays(0.8, 0.8)
AUTOREGRESSION = AR1FromState(0.995, mu=100, start=0)
ARTOP = Artop(0.995, shape=2.1, start=3.4)
CENTRAL = CentralServer((1, 0.45, 0.05), (0.9, 0.1), (5, 1, 2))
MEANS = {
    Rescaled(p.MM1(0.9), scale=1 / 0.9): 9,
    CROWDED: 9,
    Rescaled(p.MM1(0.8), scale=1 / 0.8): 4,
    LIFO: 3.2,
    p.MG1(0.8, scv=8): 14.4,
    TANDEM: 6.4,
    AUTOREGRESSION: 100,
    ARTOP: 1.9091,
    CENTRAL: 18.280,
}


def agrees(independent, truth):
    return abs(independent.mean() - truth) <= 4 * independent.std() / np.sqrt(len(independent))


def after_warm_up(process):
    return process.sample(64, 45_000, seed=1)[:, 5000:]


@pytest.mark.parametrize(("process", "published"), MEANS.items(), ids=repr)
def test_means_and_quantiles(process, published):
    assert process.mean == pytest.approx(published, abs=5e-5)
    x = after_warm_up(process)
    assert agrees(x.mean(axis=1), process.mean)
    assert not agrees(x.mean(axis=1), 1.15 * process.mean)
    for level in 0.3, 0.9, 0.99:
        above = (x > process.quantile(level)).mean(axis=1)
        assert agrees(above, 1 - level)
        assert not agrees(above, (1 - level) ** 0.85)


@pytest.mark.parametrize(
    ("process", "values"),
    [
        (CROWDED, [104.33237772394726, 5.148248858693357]),
        (LIFO, [3.8342125940888914, 0.2866028097372464]),
        (TANDEM, [5.319816057563829, 9.328440626204026]),
        (AUTOREGRESSION, [4.071664057686135, 89.11615322256966]),
        (ARTOP, [29.65192229642604, 1.0860483422817362]),
        (CENTRAL, [9.768370144250682, 1.5101049076329218]),
    ],
    ids=repr,
)
def test_paths_never_change(process, values):
    assert process.sample([3], 1000, seed=1)[0, [9, 999]].tolist() == values


def test_lifo_delays_are_not_distributed_as_fifo_delays():
    x = after_warm_up(LIFO)
    assert agrees((x == 0).mean(axis=1), 1 - LIFO.share_above(0))
    for level in 0.5, 0.99:
        assert not agrees((x <= p.MM1(0.8).quantile(level)).mean(axis=1), level)


@pytest.mark.parametrize("rho", [0.01, 0.8, 0.99])
@pytest.mark.parametrize("level", [0.995, 1 - 1e-9])
def test_the_lifo_tail_integrates_the_bessel_density(rho, level):
    root = rho**-0.5

    def density_of_logarithm(log_time):
        time = np.exp(log_time)
        return root * special.i1e(2 * root * time) * np.exp(-((root - 1) ** 2) * time)

    lower = np.log(LifoMM1(rho).quantile(level))
    tail, _ = integrate.quad(density_of_logarithm, lower, lower + 15, epsabs=0, epsrel=1e-11)
    assert rho * tail == pytest.approx(1 - level, rel=1e-9, abs=0)


def test_a_deep_lifo_stack_loses_nobody():
    rho, n = 0.999, 30_000
    # Independent exponentials are -log(u) of the very uniforms that the queue draws.
    uniforms = np.exp(-p.ExponentialAR1(0).sample([2], 3 * n, seed=1)[0])
    cut = rho / (1 + rho)
    times = -cut * np.log(np.where(uniforms < cut, uniforms / cut, (1 - uniforms) / (1 - cut)))
    stack, delays, deepest = [], [0.0], 0
    for now, arrival in zip(times.cumsum().tolist(), uniforms < cut, strict=True):
        if arrival:
            stack.append(now)
            deepest = max(deepest, len(stack))
        else:
            delays.append(now - stack.pop() if stack else 0.0)
        if len(delays) == n:
            break
    assert deepest > 4 * TILE  # twice the first capacity
    assert np.allclose(LifoMM1(rho).sample(9, n, seed=1)[2], delays, rtol=0, atol=1e-6)


@pytest.mark.parametrize("loads", [(0.8, 0.8), (0.3, 0.7), (0.7, 0.3)])
def test_the_two_tandem_delays_are_dependent(loads):
    tandem = TandemDelays(*loads)
    first, second = loads
    ending = 1 / np.array(loads) - 1
    independent = partial(
        phase_type_tail,
        np.array([first, (1 - first) * second]),
        np.diag([ending[0] * second], 1) - np.diag(ending),
    )
    x = after_warm_up(tandem)
    for threshold in 0, 0.1, 1, 10:
        assert agrees((x > threshold).mean(axis=1), tandem.share_above(threshold))
    for threshold in 0, 0.1:
        assert not agrees((x > threshold).mean(axis=1), independent(threshold))
    assert integrate.quad(tandem.share_above, 0, np.inf)[0] == pytest.approx(tandem.mean)


@pytest.mark.parametrize(
    "model",
    [
        CENTRAL,
        CentralServer([2, 1], [1], [0, 1]),
        CentralServer(np.array([1, 2, 0.3, 0.1]), (0.2, 0.7, 0.1), np.array([0, 4, 0, 1])),
    ],
    ids=repr,
)
def test_the_tagged_job_agrees_with_mean_value_analysis(model):
    start, rates = model._tagged_job()
    assert np.linalg.solve(-rates.T, start).sum() == pytest.approx(model.mean, rel=1e-12)
    assert 1 - 1e-12 < model.share_above(0) <= 1


def test_the_central_servers_variance_parameter():
    # One job's responses are independent sums of two exponentials.
    assert CentralServer([2, 1], [1], [0, 1]).variance_parameter == pytest.approx(1 / 4 + 1)
    averages = CENTRAL.sample(2000, 4200, seed=1)[:, 200:].mean(axis=1)
    scaled = 4000 * (averages - CENTRAL.mean) ** 2
    assert agrees(scaled, CENTRAL.variance_parameter)
    assert not agrees(scaled, 1.25 * CENTRAL.variance_parameter)


def test_the_autoregression_steps_from_its_start():
    x = AUTOREGRESSION.sample(3, 500, seed=1)
    before = np.column_stack([np.zeros(3), x[:, :-1]])
    innovations = (x - 100) - 0.995 * (before - 100)
    assert np.allclose(innovations, p.Normal().sample(3, 500, seed=1), rtol=0, atol=1e-12)


@pytest.mark.parametrize("process", [AUTOREGRESSION, CROWDED], ids=repr)
@pytest.mark.parametrize("n", [1, 40])
def test_expected_averages(process, n):
    averages = process.sample(20_000, n, seed=1).mean(axis=1)
    assert agrees(averages, process.expected_average(n))
    assert not agrees(averages, process.expected_average(n + 20))


def test_artop_maps_an_autoregression_from_its_start():
    innovations = np.sqrt(1 - 0.995**2) * p.Normal().sample(3, 501, seed=1)
    z = np.full(3, 3.4)
    expected = np.empty((3, 501))
    for i in range(501):
        z = 0.995 * z + innovations[:, i]
        expected[:, i] = special.ndtr(-z) ** (-1 / 2.1)
    assert np.allclose(ARTOP.sample(3, 501, seed=1), expected, rtol=1e-12, atol=0)


@pytest.mark.parametrize("shape", [1.001, 2.1, 50.0])
def test_the_map_to_pareto_is_accurate(shape):
    z = np.linspace(-MAX_NORMAL, MAX_NORMAL, 200_003)
    values = z[None].copy()
    _to_pareto(values, shape)
    assert np.allclose(values[0], np.exp(-special.log_ndtr(-z) / shape), rtol=1e-12, atol=0)


@pytest.mark.parametrize("phi", [0.995, -0.5])
def test_artops_variance_parameter_adds_up_its_covariances(phi):
    """The tail is too heavy for a simulation to check it, so integrate at each lag."""
    nodes, weights = special.roots_hermitenorm(60)
    # Two normals with correlation r are a U + b V and a U - b V. Where r is near 1 the integrand
    # is wide in U, so its nodes are spread out.
    u, v = 3 * nodes[:, None], nodes
    log_weights = np.log(3 * np.outer(weights, weights) / (2 * np.pi)) - 4 * nodes[:, None] ** 2

    def covariance(r):
        a, b = np.sqrt((1 + r) / 2), np.sqrt((1 - r) / 2)
        log_tails = special.log_ndtr(-a * u - b * v) + special.log_ndtr(-a * u + b * v)
        return np.exp(log_weights - log_tails / 2.1).sum() - ARTOP.mean**2

    smooth = np.polynomial.Chebyshev.interpolate(np.vectorize(covariance), 60)
    total = 2.1 / (1.1**2 * 0.1) + 2 * (smooth(phi ** np.arange(1, 5000)) - smooth(0)).sum()
    assert Artop(phi, shape=2.1, start=0).variance_parameter == pytest.approx(total, rel=1e-4)


def test_a_tandem_with_one_instant_station_has_the_variance_parameter_of_the_other():
    for loads in (0.8, 1e-7), (1e-7, 0.8):
        found = TandemDelays(*loads).variance_parameter
        assert found == pytest.approx(p.MM1(0.8).variance_parameter, rel=1e-5)


def test_rescaling_maps_the_same_paths():
    rescaled = Rescaled(p.AR1(0.5), scale=3, shift=-2)
    assert np.array_equal(rescaled.sample(3, 50, seed=1), 3 * p.AR1(0.5).sample(3, 50, seed=1) - 2)
    # It is still known to be normal, and so can be mapped to another distribution.
    uniforms = [p.WithMarginal(x, "uniform").sample(3, 50, seed=1) for x in (rescaled, p.AR1(0.5))]
    assert np.allclose(*uniforms)


def test_a_rescaled_atom_is_not_above_itself():
    for scale, shift in np.random.default_rng(1).uniform(0.01, 9, (50, 2)):
        step = Rescaled(p.Step(), scale=scale, shift=shift)
        assert [step.share_above(step.quantile(level)) for level in (0.25, 0.75)] == [0.5, 0]


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Rescaled(LIFO, scale=0), "scale must be above 0"),
        (lambda: Rescaled(LIFO, shift=np.inf), "shift must be a finite"),
        (lambda: Rescaled(p.MM1(0.5).state_log()), "plain values"),
        (lambda: Rescaled(LIFO).expected_average(5), "transient mean"),
        (lambda: LifoMM1(1), "rho must be below 1"),
        (lambda: TandemDelays(0.5, 1), "second must be below 1"),
        (lambda: TandemDelays(0.99, 0.99).variance_parameter, "such high loads"),
        (lambda: TANDEM.expected_average(5), "transient mean"),
        (lambda: AR1FromState(1, mu=0, start=0), "phi must be below 1"),
        (lambda: Artop(0.5, shape=1, start=0), "shape must be above 1"),
        (lambda: Artop(0.5, shape=3, start=40), "start must be below 20"),
        (lambda: Artop(0.5, shape=2, start=0).variance_parameter, "finite variance"),
        (lambda: Artop(0.999, shape=2.001, start=0).variance_parameter, "too near 2"),
        (lambda: ARTOP.expected_average(5), "transient mean"),
        (lambda: CentralServer(1, [1], [1, 1]), "service_rates must be a list"),
        (lambda: CentralServer([1], [], [1]), "at least one unit"),
        (lambda: CentralServer([1, 0], [1], [1, 1]), "service rate must be above 0"),
        (lambda: CentralServer([1, 1], [0.5, 0.5], [1, 1]), "routing needs"),
        (lambda: CentralServer([1, 1], [0.9], [1, 1]), "sum to 1"),
        (lambda: CentralServer([1, 1], [1], [1]), "start needs"),
        (lambda: CentralServer([1, 1], [1], [1, 0.5]), "whole number"),
        (lambda: CentralServer([1, 1], [1], [0, 0]), "number of jobs must be at least 1"),
        (lambda: CentralServer([1, 1], [1], [500, 0]).quantile(0.5), "fewer jobs"),
        (lambda: CentralServer([1, 1], [1], [500, 0]).variance_parameter, "fewer jobs"),
        (lambda: CENTRAL.expected_average(5), "transient mean"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()
