"""The selection procedures, against literal versions of their steps and against their promises."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from simcover import InputError
from simcover import estimators as e
from simcover.estimators.registry import SELECTION_PROCEDURES
from simcover.estimators.selection.two_stage import rinott_constant

each = pytest.mark.parametrize(
    "procedure", [entry.function for entry in SELECTION_PROCEDURES.values()]
)
experiments = given(st.integers(2, 6), st.sampled_from([5, 10]), st.integers(0, 10_000))


class BudgetSpentError(Exception):
    pass


class Recorded:
    """A `sample` that replays rows of values."""

    def __init__(self, values):
        self.values = values
        self.drawn = [0] * len(values)
        self.calls = 0

    def __call__(self, i, m):
        assert m > 0
        self.calls += 1
        self.drawn[i] += m
        if self.drawn[i] > self.values.shape[1]:
            raise BudgetSpentError
        return self.values[i, self.drawn[i] - m : self.drawn[i]]


def outputs(systems, seed):
    """Shuffled means 0.7 apart, unequal variances, and common random numbers."""
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(systems, 5000)) + rng.normal(size=5000)
    return 0.7 * rng.permutation(systems)[:, None] + rng.uniform(0.5, 1.5, (systems, 1)) * noise


def tied(systems):
    return np.random.default_rng(1).normal(size=(systems, 5000))


def outcome(procedure, values, delta=1.0, level=0.9, **options):
    """The selected system, and how many values each one gave."""
    sample = Recorded(values)
    return procedure(sample, len(values), delta, level, **options), sample.drawn


def literal_kn(x, delta, level, n0):
    k = len(x)
    eta = ((2 * (1 - level) / (k - 1)) ** (-2 / (n0 - 1)) - 1) / 2
    h2 = 2 * eta * (n0 - 1)
    s2 = [[np.var(x[i, :n0] - x[j, :n0], ddof=1) for j in range(k)] for i in range(k)]
    means = x.cumsum(axis=1) / np.arange(1, x.shape[1] + 1)
    alive, drawn = range(k), [0] * k
    for r in range(n0, x.shape[1]):
        for i in alive:
            drawn[i] = r
        w = np.maximum(0, delta / (2 * r) * (h2 * np.array(s2) / delta**2 - r))
        mean = means[:, r - 1]
        alive = [i for i in alive if all(mean[i] >= mean[j] - w[i, j] for j in alive)]
        if len(alive) == 1:
            return alive[0], drawn


def literal_rinott(x, delta, level, n0, alive=None):
    h = rinott_constant(len(x), n0, level)
    alive = alive or range(len(x))
    drawn = [n0] * len(x)
    for i in alive:
        drawn[i] = max(n0, math.ceil(h**2 * x[i, :n0].var(ddof=1) / delta**2))
    return max(alive, key=lambda i: x[i, : drawn[i]].mean()), drawn


def literal_nsgs(x, delta, level, n0):
    k = len(x)
    half = 1 - (1 - level) / 2
    t = stats.t.ppf(half ** (1 / (k - 1)), n0 - 1)
    mean, s2 = x[:, :n0].mean(axis=1), x[:, :n0].var(axis=1, ddof=1)
    w = [[t * math.sqrt((s2[i] + s2[j]) / n0) for j in range(k)] for i in range(k)]
    alive = [
        i for i in range(k) if all(mean[i] >= mean[j] - max(0, w[i][j] - delta) for j in range(k))
    ]
    return (alive[0], [n0] * k) if len(alive) == 1 else literal_rinott(x, delta, half, n0, alive)


def literal_ocba(x, delta, level, n0):
    n = np.full(len(x), n0)
    while True:
        mean = np.array([row[:size].mean() for row, size in zip(x, n, strict=True)])
        sd = np.array([row[:size].std(ddof=1) for row, size in zip(x, n, strict=True)])
        b = mean.argmax()
        rest = np.arange(len(x)) != b
        trails = mean[b] - mean[rest]
        se = np.sqrt(sd[rest] ** 2 / n[rest] + sd[b] ** 2 / n[b])
        if 1 - stats.norm.sf(trails / se).sum() >= level:
            return b, n.tolist()
        weights = np.zeros(len(x))
        weights[rest] = (sd[rest] / trails) ** 2
        weights[b] = sd[b] * np.sqrt(np.sum((weights / sd) ** 2))
        total = n.sum() + math.ceil(n.sum() / 20)
        full = np.zeros(len(x), bool)
        for _ in x:
            target = np.where(full, n, weights * (total - n[full].sum()) / weights[~full].sum())
            full |= target < n
        n = np.diff(np.floor(target.cumsum() + 0.5), prepend=0).astype(int)


@pytest.mark.parametrize(
    ("procedure", "literal"),
    [
        (e.kn, literal_kn),
        (e.rinott, literal_rinott),
        (e.nsgs, literal_nsgs),
        (e.ocba, literal_ocba),
    ],
)
@experiments
def test_the_choice_and_every_sample_size_are_those_of_the_steps(
    procedure, literal, systems, initial, seed
):
    x = outputs(systems, seed)
    assert outcome(procedure, x, 0.8, initial=initial) == literal(x, 0.8, 0.9, initial)


def test_pinned_outcomes():
    x = tied(4) + np.array([[0], [0.3], [0.1], [-0.5]])
    found = {name: outcome(entry.function, x, 0.5) for name, entry in SELECTION_PROCEDURES.items()}
    assert found == {
        "rinott": (2, [15, 26, 52, 34]),
        "nsgs": (1, [22, 36, 74, 10]),
        "kn": (1, [19, 48, 48, 12]),
        "ocba": (1, [47, 135, 126, 14]),
    }


@pytest.mark.parametrize(
    ("systems", "initial", "level"), [(2, 2, 0.9), (10, 10, 0.95), (100, 10, 0.975), (5, 500, 0.8)]
)
def test_rinotts_constant_solves_its_equation_by_simulation(systems, initial, level):
    df, draws = initial - 1, 10_000
    rng = np.random.default_rng(1)
    best = rng.chisquare(df, (draws, 1))
    others = rng.chisquare(df, (draws, systems - 1))

    def errors_from_level(h):
        correct = stats.norm.cdf(h / np.sqrt(df / best + df / others)).prod(axis=1)
        return abs(correct.mean() - level) / stats.sem(correct)

    h = rinott_constant(systems, initial, level)
    assert errors_from_level(h) < 4 < errors_from_level(0.85 * h)


@pytest.mark.parametrize("initial", [2, 10, 50])
def test_rinotts_constant_for_two_systems_by_another_quadrature(initial):
    """With B = X / (X + Y), a beta variable, Z √(ν/X + ν/Y) is a t on 2ν over √(2B(1 - B))."""
    df = initial - 1
    h = rinott_constant(2, initial, 0.95)

    def integrand(b):
        return stats.t.sf(h * math.sqrt(2 * b * (1 - b)), 2 * df) * stats.beta.pdf(
            b, df / 2, df / 2
        )

    # b = u² removes the pole at 0, and the integrand is symmetric about 1/2.
    half, _ = integrate.quad(lambda u: 2 * u * integrand(u * u), 0, math.sqrt(0.5))
    assert 2 * half == pytest.approx(0.05, rel=1e-7)


@pytest.mark.parametrize("procedure", [e.rinott, e.nsgs, e.kn])
def test_the_promise_is_kept_when_the_best_leads_by_delta_and_not_by_less(procedure):
    rng = np.random.default_rng(3)
    trials = 600

    def proportion_correct(lead):
        def sample(i, m):
            return rng.normal(lead * (i == 2), 1 + i / 3, m)

        return np.mean([procedure(sample, 4, 1, 0.9) == 2 for _ in range(trials)])

    least = 0.9 - 3 * math.sqrt(0.9 * 0.1 / trials)
    assert proportion_correct(lead=1) > least > proportion_correct(lead=0.3)


@each
def test_an_offset_or_a_scale_changes_nothing(procedure):
    x = outputs(5, seed=2)
    expected = outcome(procedure, x)
    assert type(expected[0]) is int
    assert outcome(procedure, x + 1e9) == expected
    for factor in 1e-250, 1e200:
        assert outcome(procedure, x * factor, delta=factor) == expected


@each
def test_a_hopeless_system_hides_no_difference_between_the_others(procedure):
    x = outputs(4, seed=1)
    near, far = (np.vstack([x[:1] - distance, x]) for distance in (1e3, 1e10))
    assert outcome(procedure, far, 0.5) == outcome(procedure, near, 0.5)


@each
def test_systems_that_do_not_vary_need_only_the_first_stage(procedure):
    x = np.repeat([[0.1], [0.7], [0.7]], 50, axis=1)
    assert outcome(procedure, x) == (1, [10, 10, 10])
    assert outcome(procedure, 0 * x) == (0, [10, 10, 10])


def test_ocba_samples_the_best_if_only_that_varies():
    x = np.array([np.zeros(5000), np.tile([1.2, -1], 2500)])
    best, drawn = outcome(e.ocba, x)
    assert (best, drawn[0]) == (1, 10)
    assert drawn[1] > 100


def test_ocba_reaches_a_cap_in_few_steps_on_a_tie():
    sample = Recorded(np.tile([1.0, -1.0], (2, 50_000)))
    with pytest.raises(BudgetSpentError):
        e.ocba(sample, 2, 1, 0.95)
    assert sample.calls <= 2 * math.log(200_000 / 20, 1.05) + 4


@each
def test_an_exception_from_sample_passes_through(procedure):
    with pytest.raises(BudgetSpentError):
        outcome(procedure, tied(3)[:, :11], delta=0.3)
    parts = iter(tied(2)[:, :10])
    with pytest.raises(StopIteration):
        procedure(lambda i, m: next(parts), 3, 1, 0.9)


@each
def test_lists_of_integers_will_do(procedure):
    x = np.round(outputs(3, seed=4)).astype(int)
    sample = Recorded(x)
    best = procedure(lambda i, m: sample(i, m).tolist(), 3.0, 1, 0.9, initial=10.0)
    assert (best, sample.drawn) == outcome(procedure, x.astype(float))


@each
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"systems": 1}, "systems must be at least 2"),
        ({"delta": 0}, "delta must be above 0"),
        ({"level": 95}, r"write 0\.95"),
        ({"initial": 1}, "initial must be at least 2"),
        ({"sample": np.ones((3, 10))}, "sample must be a function"),
        ({"sample": lambda i, m: 1.0}, r"sample\(0, 10\) must be a series"),
        ({"sample": lambda i, m: np.ones(m + i - 1)}, r"shape \(10,\), not \(9,\)"),
        ({"sample": lambda i, m: np.ones((m, 1))}, r"shape \(10,\), not \(10, 1\)"),
        ({"sample": lambda i, m: ["1"] * m}, "must hold real numbers"),
        ({"sample": lambda i, m: np.full(m, [0, np.nan, 0][i])}, r"sample\(1, 10\) gave nan"),
    ],
)
def test_bad_input_is_refused(procedure, change, message):
    arguments = {"sample": lambda i, m: np.ones(m), "systems": 3, "delta": 1, "level": 0.9}
    with pytest.raises(InputError, match=message):
        procedure(**arguments | change)


@each
def test_a_bad_value_after_the_first_stage_is_refused(procedure):
    x = tied(3)
    x[:, 10] = np.inf
    with pytest.raises(InputError, match="gave inf"):
        outcome(procedure, x, delta=0.3)


@pytest.mark.parametrize("procedure", [e.rinott, e.nsgs])
@pytest.mark.parametrize("delta", [1e-6, 1e-310])
def test_a_second_stage_beyond_any_memory_is_refused(procedure, delta):
    with pytest.raises(InputError, match="too small for its variance"):
        outcome(procedure, tied(3), delta)
