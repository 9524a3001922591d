"""SCPC against its definition, and its exact level on Gaussian data."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import integrate, linalg, optimize, special, stats

from simcover import InputError
from simcover.estimators import scpc
from simcover.estimators.one_run.spectrum.scpc import _chosen_components
from simcover.processes import AR1


def correlations(n, rate):
    return linalg.toeplitz(np.exp(-rate * np.arange(n)))


@cache
def rate_at(n, mean_correlation):
    lags = np.arange(1, n)

    def excess(rate):
        return np.average(np.exp(-rate * lags), weights=n - lags) - mean_correlation

    return optimize.brentq(excess, 1e-6, 50, xtol=1e-14)


def literal_components(n):
    centring = np.eye(n) - 1 / n
    return np.linalg.eigh(centring @ correlations(n, rate_at(n, 0.03)) @ centring)[1].T[::-1]


def miss_probability(components, multiplier, rate):
    """Imhof's inversion, which shares no step with the estimator's own formula."""
    q, n = components.shape
    projections = np.vstack([np.full(n, n**-0.5), components])
    covariance = projections @ correlations(n, rate) @ projections.T
    form = np.append(1, np.full(q, -(multiplier**2) / q))
    eigenvalues = np.linalg.eigvals(covariance * form).real / covariance[0, 0]

    def integrand(u):
        angle = np.arctan(eigenvalues * u).sum() / 2
        return math.sin(angle) / (u * np.prod(1 + (eigenvalues * u) ** 2) ** 0.25)

    return 0.5 + integrate.quad(integrand, 0, np.inf, limit=200)[0] / math.pi


def as_applied(n, level):
    """The weights that `scpc` puts on n values, and its multiplier."""
    weights = _chosen_components(n).weights
    bins = weights.shape[1]
    edges = np.arange(bins + 1)[:, None] * n / bins
    overlaps = np.diff(np.clip(edges - np.arange(n), 0, 1), axis=0)
    components = weights @ overlaps * math.sqrt(bins / n)
    x = AR1(0.5).sample(1, n, seed=1)[0]
    result = scpc(x, level=level)
    assert result.se == pytest.approx(math.sqrt(np.mean((components @ x) ** 2) / n))
    return components, result.half_width / result.se


# Bins that split values make the covariances approximate; 300 is about the worst length for that.
@pytest.mark.parametrize(("n", "error"), [(12, 1e-7), (200, 1e-7), (300, 5e-4), (1024, 1e-7)])
@pytest.mark.parametrize("level", [0.9, 0.99])
def test_the_level_is_exact_at_the_bound_and_holds_within_it(n, error, level):
    components, multiplier = as_applied(n, level)
    misses = {
        correlation: miss_probability(components, multiplier, rate_at(n, correlation))
        for correlation in (0.04, 0.03, 0.02, 0.003, 1e-5)
    }
    assert misses.pop(0.04) > 1.05 * (1 - level)
    assert misses.pop(0.03) == pytest.approx(1 - level, abs=error)
    assert max(misses.values()) < 1 - level


@pytest.mark.parametrize("n", [30, 100])
def test_a_short_run_follows_the_definition(n):
    components = literal_components(n)

    def multiplier(q):
        def excess(value):
            return miss_probability(components[:q], value, rate_at(n, 0.03)) - 0.05

        return optimize.brentq(excess, 1.9, 6)

    def expected_width(q):
        return multiplier(q) * special.gamma((q + 1) / 2) / (math.sqrt(q) * special.gamma(q / 2))

    q = min(range(4, 21), key=expected_width)
    x = AR1(0.5).sample(1, n, seed=2)[0]
    se = math.sqrt(np.mean((components[:q] @ x) ** 2) / n)
    assert scpc(x).half_width == pytest.approx(multiplier(q) * se, rel=1e-6)


def test_a_level_near_0_is_exact_or_refused():
    components, multiplier = as_applied(50, 0.011)
    rates = rate_at(50, 0.03) * 1.2 ** np.arange(20)
    misses = [miss_probability(components, multiplier, rate) for rate in rates]
    assert max(misses) == pytest.approx(0.989, abs=1e-5)
    with pytest.raises(InputError, match=r"level of scpc must be above 0\.01"):
        scpc(np.arange(50), level=1e-17)


def test_bins_hardly_change_the_interval():
    n = 700
    components, _ = as_applied(n, 0.95)
    x = AR1(0.9).sample(50, n, seed=3)
    projections = x @ literal_components(n)[: len(components)].T
    assert scpc(x).se == pytest.approx(np.sqrt(np.mean(projections**2, axis=1) / n), rel=0.01)


def test_simulation_gives_the_level_at_the_bound_alone():
    n, runs = 1000, 10_000

    def keeps_level(mean_correlation):
        x = AR1(math.exp(-rate_at(n, mean_correlation))).sample(runs, n, seed=4)
        covered = scpc(x, level=0.9).covers(0).sum()
        return stats.binomtest(int(covered), runs, 0.9).pvalue > 1e-4

    assert keeps_level(0.03)
    assert not keeps_level(0.06)
    assert not keeps_level(0.003)
