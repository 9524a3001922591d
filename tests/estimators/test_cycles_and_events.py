"""`mean_interval` on runs that oscillate, and on runs of 0s and 1s."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from simcover import InputError
from simcover.estimators import Flag, mean_interval, share_interval
from simcover.estimators.one_run.low_frequency import half_widths as margins
from simcover.estimators.one_run.low_frequency.events import wilson_half_width
from simcover.estimators.one_run.low_frequency.posterior import transform_variances
from simcover.processes import AR1, MM1, DampedOscillator, WithCycle

RUNS = 1000
THREE_ERRORS = 3 * np.sqrt(0.9 * 0.1 / RUNS)


def relative_width(found, truth):
    return found.half_width.mean() / np.quantile(abs(found.estimate - truth), found.level)


def ignore_cycles(monkeypatch):
    monkeypatch.setattr(margins, "allow_for_oscillation", lambda decaying, _: decaying)


@pytest.mark.parametrize(
    "process", [DampedOscillator(30), WithCycle(AR1(0.5), amplitude=2, period=24)], ids=repr
)
def test_a_cycle_is_not_taken_for_a_long_memory(process, monkeypatch):
    x = process.sample(RUNS, 250, seed=1)
    found = mean_interval(x, level=0.9)
    assert found.covers(process.mean).mean() > 0.9 - THREE_ERRORS
    assert relative_width(found, process.mean) < 2
    ignore_cycles(monkeypatch)
    assert relative_width(mean_interval(x, level=0.9), process.mean) > 2


def test_a_long_memory_is_seldom_taken_for_a_cycle(monkeypatch):
    x = AR1(0.98).sample(RUNS, 1000, seed=2)
    found = mean_interval(x)
    ignore_cycles(monkeypatch)
    assert np.mean(found.se == mean_interval(x).se) > 0.95


@pytest.mark.parametrize("rate", [3.0, 2 - 20j])
def test_the_variances_of_the_transforms_are_exact(rate):
    time = (np.arange(1000) + 0.5) / 1000
    covariances = np.exp(-rate * abs(time[:, None] - time))
    cosines = np.sqrt([[1], *[[2]] * 10]) * np.cos(np.pi * np.arange(11)[:, None] * time) / 1000
    expected = np.diag(cosines @ covariances @ cosines.T)
    assert 2 * rate * transform_variances(np.array([rate]), 10)[0] == pytest.approx(
        expected, abs=1e-5
    )


def test_clustered_events_are_covered_because_they_are_known_to_be_events():
    process = AR1(0.9)
    events = process.sample(RUNS, 2000, seed=3) > process.quantile(0.99)
    assert mean_interval(events, level=0.9).covers(0.01).mean() > 0.9 - THREE_ERRORS
    blurred = events + 1e-9 * process.sample(RUNS, 2000, seed=4)
    assert mean_interval(blurred, level=0.9).covers(0.01).mean() < 0.9 - THREE_ERRORS


def test_the_arm_is_wilsons():
    expected = stats.binomtest(3, 20).proportion_ci(method="wilson")
    z = stats.norm.ppf(0.975)
    assert 0.15 + wilson_half_width(0.15, 20, z) == pytest.approx(expected.high)
    assert 0.15 - wilson_half_width(0.85, 20, z) == pytest.approx(expected.low)


@given(st.lists(st.integers(1, 60), min_size=1, max_size=12), st.floats(0.5, 0.9999))
def test_a_share_has_a_width_inside_0_and_1(spells, level):
    spells = [20, *spells[1:]]
    events = np.repeat(np.arange(len(spells)) % 2, spells)
    found = share_interval(events, level=level)
    assert 0 <= found.low <= found.estimate <= found.high <= 1
    assert found.half_width > 0
    opposite = share_interval(1 - events, level=level)
    assert 1 - opposite.high == pytest.approx(found.low, abs=1e-9)


def test_any_two_values_are_treated_like_0_and_1():
    events = MM1(0.8).sample(1, 500, seed=5)[0] > 5
    plain = mean_interval(events)
    moved = mean_interval(7 - 3 * events)
    assert [moved.low, moved.high] == pytest.approx([7 - 3 * plain.high, 7 - 3 * plain.low])


def test_no_event_gets_a_bound_only_where_the_values_are_known_to_be_events():
    none = np.zeros(400)
    bound = stats.binomtest(0, 20).proportion_ci(method="exact").high
    for found in share_interval(none), mean_interval(none > 0):
        assert [found.low, found.high] == pytest.approx([0, bound])
        assert found.flags & Flag.NO_VARIATION
    assert mean_interval(none).half_width == 0


def test_a_share_needs_0s_and_1s():
    with pytest.raises(InputError, match="0 or 1, but got 2"):
        share_interval(np.arange(30))
