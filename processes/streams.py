"""One random stream for each (seed, scenario name, replication number).

The generator is xoshiro256++ (Blackman and Vigna). BLAKE2b turns the seed and the name into four
words; the replication number steps each along a SplitMix64 sequence, which gives the state.
Changing anything here changes everyone's numbers.
"""

import hashlib
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import MAX_REPLICATIONS, InputError, check_int
from .._runtime.jit import inline, kernel
from .._runtime.simd import LANES, Lanes, load, store, transpose

Replications = int | Sequence[int] | NDArray[np.integer]
State = tuple[Lanes, Lanes, Lanes, Lanes]


@dataclass(frozen=True)
class Streams:
    key: NDArray[np.uint64]
    replications: NDArray[np.int64]

    @classmethod
    def of(cls, replications: Replications, seed: int | None, name: str = "") -> "Streams":
        """`replications` is a count (numbers 0, 1, ...) or the replication numbers themselves."""
        seed = secrets.randbits(128) if seed is None else check_int("seed", seed, 0)
        return cls(_key(f"{seed}:{name}"), _numbers(replications))

    def child(self, label: str | int) -> "Streams":
        """Other, independent streams for the same replications."""
        return Streams(_key(f"{self.key.tolist()}:{label}"), self.replications)

    def __len__(self) -> int:
        return len(self.replications)

    def __getitem__(self, rows: slice | NDArray[np.integer] | NDArray[np.bool_]) -> "Streams":
        return Streams(self.key, np.ascontiguousarray(self.replications[rows]))

    def blocks(self, values_each: int, values: int = 2**16) -> Iterator["Streams"]:
        """Split so that the paths of one block stay in cache."""
        rows = max(1, values // (values_each * LANES)) * LANES
        return (self[start : start + rows] for start in range(0, len(self), rows))

    def states(self) -> NDArray[np.uint64]:
        """Shape (4, replications), padded to whole groups of lanes."""
        states = np.ones((4, -(-len(self) // LANES) * LANES), np.uint64)
        _seed(self.key, self.replications, states)
        return states

    def generators(self) -> Iterator[np.random.Generator]:
        """A NumPy Generator for each replication, for models written in plain Python."""
        for replication in self.replications.tolist():
            yield np.random.default_rng([*self.key.tolist(), replication])


def _key(text: str) -> NDArray[np.uint64]:
    digest = hashlib.blake2b(text.encode(), digest_size=32).digest()
    return np.frombuffer(digest, "<u8").astype(np.uint64)


def _numbers(replications: Replications) -> NDArray[np.int64]:
    if isinstance(replications, range):
        check_int("the number of replications", len(replications), 1, MAX_REPLICATIONS)
        numbers = np.arange(replications.start, replications.stop, replications.step)
    elif np.ndim(replications) == 0:
        return np.arange(
            check_int("replications", replications, 1, MAX_REPLICATIONS), dtype=np.int64
        )
    else:
        numbers = np.asarray(replications)
    if numbers.ndim != 1 or numbers.dtype.kind not in "iu" or not numbers.size or numbers.min() < 0:
        raise InputError("replications must be a count, or a list of whole numbers from 0 up")
    return numbers.astype(np.int64)


@kernel
def _seed(key: NDArray, replications: NDArray, states: NDArray) -> None:
    for word in range(4):
        for row in range(len(replications)):
            z = key[word] + np.uint64(replications[row] + 1) * np.uint64(0x9E3779B97F4A7C15)
            z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
            z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
            states[word, row] = z ^ (z >> np.uint64(31))


@inline
def lane_state(states: NDArray, first: int) -> State:
    """The state of eight replications side by side."""
    width = states.shape[1]
    return (
        load(states, first),
        load(states, width + first),
        load(states, 2 * width + first),
        load(states, 3 * width + first),
    )


@inline
def scalar_state(states: NDArray, row: int) -> State:
    """The state of one replication, for models whose branches do not suit lanes."""
    return states[0, row], states[1, row], states[2, row], states[3, row]


@inline
def _rotate(bits: Lanes, by: int) -> Lanes:
    return (bits << np.uint64(by)) | (bits >> np.uint64(64 - by))


@inline
def next_bits(state: State) -> tuple[State, Lanes]:
    s0, s1, s2, s3 = state
    bits = _rotate(s0 + s3, 23) + s0
    s2 ^= s0
    s3 ^= s1
    return (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << np.uint64(17)), _rotate(s3, 45)), bits


TILE = 64


@inline
def new_tile() -> NDArray[np.float64]:
    """Room for TILE steps of eight replications, step by step."""
    return np.empty(TILE * LANES)


@inline
def put(tile: NDArray, step: int, values: Lanes) -> None:
    store(tile, step * LANES, values)


@inline
def flush(tile: NDArray, out: NDArray, first: int, start: int) -> None:
    """Write a tile to out[first:, start:], as far as `out` goes, one replication to a row."""
    n = out.shape[1]
    rows = min(LANES, out.shape[0] - first)
    steps = min(TILE, n - start)
    whole = steps - steps % LANES if rows == LANES else 0
    for step in range(0, whole, LANES):
        transpose(tile, step * LANES, LANES, out, first * n + start + step, n)
    for row in range(rows):
        for step in range(whole, steps):
            out[first + row, start + step] = tile[step * LANES + row]
