"""Numerators and denominators whose ratio of totals is known."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from .._runtime.checks import InputError, check_float
from .._runtime.jit import kernel
from .base import ColumnProcess, Columns, Process, paths, require_plain
from .streams import Streams, scalar_state
from .variates import exponential


class Paired(ColumnProcess):
    """A process of pairs. Its `mean` is that of the numerators."""

    @property
    def paired(self) -> bool:
        return True

    def expected_average(self, n: int) -> float:
        raise InputError("the transient mean of pairs is not known")


@dataclass(frozen=True)
class Pairs(Paired):
    """Pairs for a ratio of totals, made from two independent processes.

    Parameters
    ----------
    numerator, denominator : Process
        The denominator's mean must not be 0.
    slope : float, optional
        This multiple of each denominator is added to its numerator, which correlates the two.

    Examples
    --------
    >>> from simcover.processes import Normal, Pairs
    >>> Pairs(Normal(mu=1), Normal(mu=4), slope=2).ratio
    2.25
    """

    numerator: Process
    denominator: Process
    _: KW_ONLY
    slope: float = 0.0

    def __post_init__(self) -> None:
        require_plain(self.numerator, "numerator")
        require_plain(self.denominator, "denominator")
        check_float("slope", self.slope)

    @property
    def mean(self) -> float:
        return self.numerator.mean + self.slope * self.denominator.mean

    @property
    def ratio(self) -> float:
        if self.denominator.mean == 0:
            raise InputError("the denominator's mean is 0, so there is no ratio")
        return self.mean / self.denominator.mean

    def _columns(self, streams: Streams, n: int) -> Columns:
        denominators = paths(self.denominator, streams.child("denominator"), n)
        numerators = paths(self.numerator, streams.child("numerator"), n)
        return Columns(numerators + self.slope * denominators, denominators=denominators)


@dataclass(frozen=True)
class PerDelayed(Paired):
    """Pairs whose ratio is the mean delay of those who wait: a delay, and 1 if it is positive."""

    queue: Process

    @property
    def mean(self) -> float:
        return self.queue.mean

    @property
    def ratio(self) -> float:
        return self.mean / self.queue.share_above(0)

    def _columns(self, streams: Streams, n: int) -> Columns:
        delays = paths(self.queue, streams, n)
        return Columns(delays, denominators=(delays > 0).astype(float))


@dataclass(frozen=True)
class BusyCycles(Paired):
    """The total delay and the number of customers in each busy cycle of an M/M/1 queue."""

    rho: float

    def __post_init__(self) -> None:
        check_float("rho", self.rho, above=0, below=1)

    @property
    def mean(self) -> float:
        return self.ratio / (1 - self.rho)

    @property
    def ratio(self) -> float:
        return self.rho**2 / (1 - self.rho)

    def _columns(self, streams: Streams, n: int) -> Columns:
        delays, customers = np.zeros((2, len(streams), n))
        _cycles(streams.states(), delays, customers, float(self.rho))
        return Columns(delays, denominators=customers)


@kernel
def _cycles(states: NDArray, delays: NDArray, customers: NDArray, rho: float) -> None:
    for row in range(len(delays)):
        state = scalar_state(states, row)
        for cycle in range(delays.shape[1]):
            delay = 0.0
            while delay >= 0:
                delays[row, cycle] += delay
                customers[row, cycle] += 1
                state, service = exponential(state)
                state, interarrival = exponential(state)
                delay += rho * service - interarrival
