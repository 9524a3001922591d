import hashlib

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from randomgen import Xoshiro256
from scipy import special, stats

from simcover._runtime.simd import store
from simcover.processes import ExponentialAR1, Normal, variates
from simcover.processes.streams import Streams, lane_state, next_bits, scalar_state

MASK = 2**64 - 1


@numba.njit
def lane_bits(states, n):
    out = np.empty((n, 8), np.uint64)
    state = lane_state(states, 0)
    for i in range(n):
        state, bits = next_bits(state)
        store(out, 8 * i, bits)
    return out


@numba.njit
def scalar_bits(states, row, n):
    out = np.empty(n, np.uint64)
    state = scalar_state(states, row)
    for i in range(n):
        state, out[i] = next_bits(state)
    return out


def test_bits_match_the_published_test_vector():
    # xoshiro256++ from state (1, 2, 3, 4), as in the rand_xoshiro crate's tests.
    expected = [
        41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205,
        9973669472204895162, 14011001112246962877, 12406186145184390807,
        15849039046786891736, 10450023813501588000,
    ]  # fmt: skip
    states = np.repeat(np.array([[1], [2], [3], [4]], np.uint64), 8, axis=1)
    assert lane_bits(states, 10)[:, 5].tolist() == expected


def test_every_lane_follows_randomgens_state_sequence():
    # randomgen's generator has the same state and another output function, so apply ++ to it.
    states = Streams.of(8, seed=3).states()
    ours = lane_bits(states, 200)
    for row in range(8):
        other = Xoshiro256(0)
        other.state = other.state | {"s": states[:, row].copy()}
        expected = []
        for _ in range(200):
            first, _, _, last = map(int, other.state["s"])
            total = (first + last) & MASK
            expected.append((((total << 23) | (total >> 41)) + first) & MASK)
            other.random_raw()
        assert ours[:, row].tolist() == expected == scalar_bits(states, row, 200).tolist()


def test_state_is_splitmix_of_the_hashed_seed_and_name():
    digest = hashlib.blake2b(b"7:queue", digest_size=32).digest()
    z = (int.from_bytes(digest[8:16], "little") + 42 * 0x9E3779B97F4A7C15) & MASK
    z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & MASK
    assert Streams.of([41], 7, "queue").states()[1, 0] == z ^ (z >> 31)


@given(st.floats(1e-300, 1e300))
def test_log_is_accurate(x):
    assert variates.log(x) == pytest.approx(np.log(x), rel=1e-15, abs=1e-300)


@given(st.floats(-40, 40))
def test_exp_is_accurate(x):
    assert variates.exp(x) == pytest.approx(np.exp(x), rel=4e-15, abs=0)


def test_the_normal_tail_is_accurate():
    z = np.linspace(-variates.MAX_NORMAL, variates.MAX_NORMAL, 2001)
    tails = [variates.normal_tail(value) for value in z]
    assert tails == pytest.approx(special.ndtr(-z), rel=1e-12, abs=0)
    assert variates.normal_tail(1000.0) == tails[-1]


@pytest.mark.parametrize(
    ("process", "law"), [(Normal(), stats.norm), (ExponentialAR1(0), stats.expon)]
)
def test_variates_have_the_right_body_and_tails(process, law):
    x = process.sample(1000, 10_000, seed=1).ravel()
    assert stats.kstest(x[:500_000], law.cdf).pvalue > 1e-3
    for chance in 1e-2, 1e-3, 1e-4, 1e-5:
        for beyond in (x > law.isf(chance)).sum(), (x < law.ppf(chance)).sum():
            assert stats.binomtest(int(beyond), x.size, chance).pvalue > 1e-4


@pytest.mark.parametrize("neighbour", ["replication", "seed", "name", "step"])
def test_neighbouring_streams_are_independent(neighbour):
    # Early draws are where weak seeding would show.
    x = Normal().sample(50_000, 4, seed=1, name="a")
    y = {
        "replication": lambda: np.roll(x, 1, axis=0),
        "seed": lambda: Normal().sample(50_000, 4, seed=2, name="a"),
        "name": lambda: Normal().sample(50_000, 4, seed=1, name="b"),
        "step": lambda: Normal().sample(50_000, 5, seed=1, name="a")[:, 1:],
    }[neighbour]()
    joint, *_ = np.histogram2d(*stats.norm.cdf([x.ravel(), y.ravel()]), bins=16, range=[[0, 1]] * 2)
    assert stats.chisquare(joint.ravel()).pvalue > 1e-3
