import numpy as np
import pytest
from scipy import stats

from simcover import estimators as e
from simcover.processes import CorrelatedSystems

SYSTEMS = CorrelatedSystems([0, 10, 20, 30], 0.5 + 0.5 * np.eye(4))


@pytest.mark.parametrize(
    ("df", "dunnett"),
    [
        (10, [2.15, 2.34, 2.56, 2.81]),
        (20, [2.03, 2.19, 2.39, 2.60]),
        (np.inf, [1.92, 2.06, 2.23, 2.42]),
    ],
)
def test_multivariate_t_matches_dunnetts_table(df, dunnett):
    ours = [e.multivariate_t_quantile(0.95, dimension=d, df=df) for d in (2, 3, 5, 9)]
    assert ours == pytest.approx(dunnett, abs=0.01)


@pytest.mark.parametrize("df", [1, 4, 81, 5000])
def test_multivariate_t_matches_scipy(df):
    g = e.multivariate_t_quantile(0.9, dimension=3, df=df)
    law = stats.multivariate_t(shape=0.5 + 0.5 * np.eye(3), df=df)
    assert law.cdf([g] * 3, maxpts=200_000, random_state=1) == pytest.approx(0.9, abs=2e-4)


def test_spherical_sample_size_is_the_papers():
    x = SYSTEMS.sample(1, 500, seed=1)[0]
    head = x[:, :10]
    residuals = head - head.mean(0) - head.mean(1, keepdims=True) + head.mean()
    variance = 2 * (residuals**2).sum() / (3 * 9)
    g = e.multivariate_t_quantile(0.95, dimension=3, df=27)
    result = e.two_stage_spherical(x, half_width=0.2, best="max")
    assert (result.n, result.half_width) == (int(g * g * variance / 0.04) + 1, 0.2)
    assert result.means == pytest.approx(x[:, : result.n].mean(axis=1))


def test_smallest_is_the_mirror_of_largest():
    x = SYSTEMS.sample(5, 10, seed=2)
    largest, smallest = e.compare_with_best(x, best="max"), e.compare_with_best(-x, best="min")
    assert smallest.low == pytest.approx(-largest.high)
    assert largest.candidates.tolist() == smallest.candidates.tolist() == [[False] * 3 + [True]] * 5


def test_two_independent_systems_give_welchs_bound():
    a, b = [1.0, 2, 4, 3], [7.0, 9, 15, 8, 11, 6]
    welch = stats.ttest_ind(b, a, equal_var=False, alternative="greater").confidence_interval(0.95)
    result = e.compare_independent([a, b], best="max")
    assert result.estimate[1] - result.half_width == pytest.approx(welch.low)


def test_a_model_of_several_systems_is_driven_and_capped():
    def model(rng):
        return rng.normal() + rng.normal([0, 1, 2])

    done = e.two_stage_best(model, half_width=0.2, best="max", seed=3)
    assert done.reached
    assert done.candidates.tolist() == [False, False, True]
    capped = e.two_stage_best(model, half_width=0.2, best="max", seed=3, max_samples=20)
    assert (capped.reached, capped.n) == (False, 20)
    assert capped.half_width == pytest.approx(0.2 * np.sqrt(done.n / 20), rel=0.01)
