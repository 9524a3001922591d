"""The (s, S) inventory model of Law's paper."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import pdtr

from .._runtime.checks import InputError, check_float, check_int
from .._runtime.jit import kernel
from .base import DiscreteProcess, Process, Terminating, run_length
from .distributions import Discrete
from .markov import asymptotic_variance, stationary_distribution
from .streams import Streams, scalar_state
from .variates import uniform

_GUIDE_CELLS = 1024


@dataclass(frozen=True, kw_only=True)
class Inventory(DiscreteProcess):
    """The cost of each period, starting with `order_up_to` in stock.

    If the level is strictly below `reorder_below`, it is ordered up to `order_up_to` and delivered
    at once. Poisson demand follows, and holding or backlog cost is charged on what is left.

    Parameters
    ----------
    reorder_below, order_up_to : int, optional
        The policy's s and S.
    demand : float, optional
        The mean demand in a period.
    setup_cost, unit_cost : float, optional
        The cost of an order, and of each item in it.
    holding_cost, backlog_cost : float, optional
        For each item in stock, or owed, at the end of a period.
    """

    reorder_below: int = 17
    order_up_to: int = 57
    demand: float = 25.0
    setup_cost: float = 32.0
    unit_cost: float = 3.0
    holding_cost: float = 1.0
    backlog_cost: float = 5.0

    def __post_init__(self) -> None:
        top = check_int("order_up_to", self.order_up_to, 0, 1000)
        if check_int("reorder_below", self.reorder_below, -1000) > top:
            raise InputError("reorder_below must not exceed order_up_to")
        check_float("demand", self.demand, above=0, below=1000)
        for name in "setup_cost", "unit_cost", "holding_cost", "backlog_cost":
            check_float(name, getattr(self, name))

    @property
    def mean(self) -> float:
        transitions, costs = self._chain
        return float(stationary_distribution(transitions) @ (transitions * costs).sum(axis=1))

    @property
    def variance_parameter(self) -> float:
        return asymptotic_variance(*self._chain)

    def expected_average(self, n: int) -> float:
        transitions, costs = self._chain
        cost_from = (transitions * costs).sum(axis=1)
        levels = np.eye(len(transitions))[0]
        total = 0.0
        for period in range(run_length(n)):
            total += levels @ cost_from
            before = levels
            levels = levels @ transitions
            if np.abs(levels - before).max() < 1e-15:
                return float(total + (n - period - 1) * (levels @ cost_from)) / n
        return float(total) / n

    def terminating(self, periods: int) -> Process:
        """Independent outputs, each the average cost of the first `periods` of a fresh run.

        Parameters
        ----------
        periods : int
            The length of each run.

        Returns
        -------
        Process
        """
        return Terminating(self, run_length(periods, "periods"), self._fill_averages)

    @cached_property
    def _demand_cdf(self) -> NDArray[np.float64]:
        cdf = pdtr(np.arange(int(self.demand + 10 * self.demand**0.5 + 20)), self.demand)
        cdf[-1] = 1.0
        return cdf

    @cached_property
    def _by_shortfall(self) -> tuple[NDArray, NDArray, NDArray]:
        """Tabulate by shortfall: what is left of it after ordering, and the two costs."""
        tolerated = int(self.order_up_to - self.reorder_below)
        shortfall = np.arange(tolerated + len(self._demand_cdf))
        orders = shortfall > tolerated
        level = self.order_up_to - shortfall
        ordering = np.where(orders, self.setup_cost + self.unit_cost * shortfall, 0.0)
        keeping = np.where(level > 0, self.holding_cost * level, -self.backlog_cost * level)
        return np.where(orders, 0, shortfall), ordering, keeping.astype(float)

    @cached_property
    def _chain(self) -> tuple[NDArray, NDArray]:
        """Transition probabilities between shortfalls, and the cost of each transition."""
        after_ordering, ordering, keeping = self._by_shortfall
        demand = np.diff(self._demand_cdf, prepend=0)
        transitions = np.zeros((len(ordering), len(ordering)))
        for row, start in zip(transitions, after_ordering, strict=True):
            row[start : start + len(demand)] = demand
        return transitions, ordering[:, None] + keeping

    @property
    def _distribution(self) -> Discrete:
        transitions, costs = self._chain
        stationary = stationary_distribution(transitions).clip(0)
        return Discrete.of(costs, stationary[:, None] * transitions)

    def _fill(self, streams: Streams, out: NDArray[np.float64]) -> None:
        self._fill_averages(streams, out, 1, restart=False)

    def _fill_averages(
        self, streams: Streams, out: NDArray[np.float64], periods: int, restart: bool = True
    ) -> None:
        guide = np.searchsorted(self._demand_cdf, np.arange(_GUIDE_CELLS) / _GUIDE_CELLS)
        _costs(streams.states(), out, periods, restart, self._demand_cdf, guide, self._by_shortfall)


@kernel
def _costs(
    states: NDArray,
    out: NDArray,
    periods: int,
    restart: bool,
    cdf: NDArray,
    guide: NDArray,
    by_shortfall: tuple[NDArray, NDArray, NDArray],
) -> None:
    after_ordering, ordering, keeping = by_shortfall
    for row in range(len(out)):
        state = scalar_state(states, row)
        shortfall = 0
        for output in range(out.shape[1]):
            if restart:
                shortfall = 0
            total = 0.0
            for _ in range(periods):
                state, u = uniform(state)
                demand = guide[int(u * _GUIDE_CELLS)]
                while cdf[demand] < u:
                    demand += 1
                following = after_ordering[shortfall] + demand
                total += ordering[shortfall] + keeping[following]
                shortfall = following
            out[row, output] = total / periods
