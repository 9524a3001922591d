"""Which alternatives are still in contention, and how many replications each needs next."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..estimators.core.inputs import Floats
from .intervals import Intervals, recommended_intervals
from .snapshot import Goal, PairedDifference

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

_UNSEEN_EVENTS = 3
"""The rule of three: at 95%, an event that n replications lack may have a probability of 3 / n."""


def unseen_effect(samples: Floats) -> Floats:
    """How far a mean may be moved by an event that is not yet seen, and as large as a row's range.

    Common random numbers can cancel all the usual noise, which would keep a rule sampling.
    """
    return _UNSEEN_EVENTS * np.ptp(samples, axis=-1) / samples.shape[-1]


class SelectionRule(ABC):
    """Give `observe` the samples that `wanted` asks for, until it asks for none."""

    def __init__(self, count: int, sign: int, top: int | None, goal: Goal, growth: float) -> None:
        self.sign = sign
        self.top = top
        self.growth = growth
        self.goal = replace(goal, level=1 - (1 - goal.level) / count)
        """Its level is that of each alternative's own interval."""
        self.wanted = dict.fromkeys(range(count), goal.initial)
        """The next sample size of each alternative that needs more replications."""
        self.order = np.arange(count)
        """The alternatives, from best to worst."""
        self.contending: Mask = np.ones(count, bool)
        self.unsettled = np.ones(count, bool)
        """The contenders whose goal is not met."""

    @abstractmethod
    def observe(self, samples: Mapping[int, Floats]) -> None:
        """Take the whole sample of each alternative in `wanted`, and plan the next stage."""

    @abstractmethod
    def unresolved(self, first: Indices, second: Indices) -> Mask:
        """For each of `first` and each of `second`, whether either could be the better."""

    def tiers(self) -> list[list[int]]:
        """Cut the order wherever all that come before are clearly better than all that follow."""
        unresolved = self.unresolved(self.order, self.order)
        cuts = [cut for cut in range(1, len(self.order)) if not unresolved[:cut, cut:].any()]
        return [tier.tolist() for tier in np.split(self.order, cuts)]

    def differences(self) -> list[PairedDifference]:
        """The paired differences on which the decision rests, if it rests on any."""
        return []

    def _next_sizes(self, sizes: list[int], half_widths: Floats, goals: Floats) -> list[int]:
        """Grow each sample towards the median size at which the half-widths would meet their goals.

        The paper's small steps take many looks at the data, and each look is a chance to err.
        """
        goal = self.goal
        if goal.paper_rules:
            return [goal.grown(n, self.growth) for n in sizes]
        with np.errstate(all="ignore"):
            needed = np.where(half_widths > 0, sizes * (half_widths / goals) ** 2, np.inf)
        target = int(min(np.sort(needed)[len(needed) // 2], goal.cap)) + 1
        grown = {n: goal.grown_towards(n, target, self.growth) for n in set(sizes)}
        return [grown[n] for n in sizes]


class OverlapRule(SelectionRule):
    """Sample an alternative while its interval is too wide and overlaps a leader's."""

    def __init__(self, count: int, sign: int, top: int | None, goal: Goal, growth: float) -> None:
        super().__init__(count, sign, top, goal, growth)
        self._sizes = np.zeros(count, int)
        self._table = np.zeros((len(Intervals._fields), count))
        self._intervals = Intervals(*self._table)

    def observe(self, samples: Mapping[int, Floats]) -> None:
        sampled = list(samples)
        self._table[:, sampled] = self.goal.intervals(list(samples.values()))
        self._sizes[sampled] = [len(sample) for sample in samples.values()]

        estimates = self._intervals.estimate
        half_widths = self._intervals.half_width
        everyone = np.arange(len(estimates))
        self.order = np.argsort(-self.sign * estimates, kind="stable")
        overlapping = self.unresolved(everyone, self.order[: self.top])
        if self.top is None:
            overlapping &= everyone[:, None] != self.order
        self.contending = np.any(overlapping, axis=1)
        self.unsettled = self.contending & ~self.goal.met(estimates, half_widths)

        growing = np.flatnonzero(self.unsettled & (self._sizes < self.goal.cap))
        self.wanted = {}
        if growing.size:
            goals = self.goal.half_width(estimates[growing])
            sizes = self._next_sizes(self._sizes[growing].tolist(), half_widths[growing], goals)
            self.wanted = dict(zip(growing.tolist(), sizes, strict=True))

    def unresolved(self, first: Indices, second: Indices) -> Mask:
        # An output that has not varied gives an interval of no width, which proves no difference.
        varied = self._intervals.low < self._intervals.high
        low = np.where(varied, self._intervals.low, -np.inf)
        high = np.where(varied, self._intervals.high, np.inf)
        return (low[first, None] <= high[second]) & (low[second] <= high[first, None])


class PairedRule(SelectionRule):
    """Sample the contenders together, while a paired difference that matters is unresolved.

    Means of unequal sizes do not share their random numbers, so whoever leaves never returns.
    """

    def __init__(self, count: int, sign: int, top: int | None, goal: Goal, growth: float) -> None:
        super().__init__(count, sign, top, goal, growth)
        # Only these pairs can be put in the wrong order, and each in one direction only.
        pairs = count * (count - 1) // 2 if top is None else max(1, top * (count - top))
        self._alpha_per_pair = (1 - goal.level) / pairs
        self._looks = 0
        self._sizes = np.zeros((count, count), int)
        self._levels = np.zeros((count, count))
        self._table = np.zeros((len(Intervals._fields), count, count))
        self._intervals = Intervals(*self._table)
        """Entry [i, j] is for i minus j, as it stood when the two were last compared."""
        self._references = np.zeros(count, int)
        """The leader from which each other alternative is least clearly apart."""

    def observe(self, samples: Mapping[int, Floats]) -> None:
        self._looks += 1
        active, values = self._reorder(samples)
        n = values.shape[1]
        ahead, behind = self._pairs(len(active))
        for place in np.unique(ahead).tolist():
            rest = behind[ahead == place]
            found = self._difference_intervals(values[rest], values[place])
            self._record(active[rest], int(active[place]), found, n)

        found = Intervals(*self._table[:, active[behind], active[ahead]])
        unresolved = _is_unresolved(found)
        # Two intervals that meet the goal resolve a difference of the sum of their half-widths.
        own_goals = self.goal.half_width(values.mean(axis=1))
        goals = own_goals[ahead] + own_goals[behind]
        unsettled = unresolved & ~((found.half_width > 0) & (found.half_width <= goals))

        self.contending = self._members(active[ahead[unresolved]], active[behind[unresolved]])
        self.unsettled = self._members(active[ahead[unsettled]], active[behind[unsettled]])
        if self.top:
            self._keep_leaders(active[: self.top], active[self.top :])
        self.wanted = {}
        if unsettled.any() and n < self.goal.cap:
            half_widths = found.half_width[unsettled]
            size, *_ = self._next_sizes([n] * len(half_widths), half_widths, goals[unsettled])
            self.wanted = dict.fromkeys(np.flatnonzero(self.contending).tolist(), size)

    def unresolved(self, first: Indices, second: Indices) -> Mask:
        return _is_unresolved(Intervals(*self._table[:, first[:, None], second]))

    def differences(self) -> list[PairedDifference]:
        behind = self.order[self.top or 1 :]
        ahead = self._references[behind] if self.top else self.order[:-1]
        return [
            PairedDifference(
                i,
                j,
                int(self._sizes[i, j]),
                *self._table[:, i, j].tolist(),
                level=float(self._levels[i, j]),
            )
            for i, j in zip(behind.tolist(), ahead.tolist(), strict=True)
        ]

    @property
    def _pair_level(self) -> float:
        """Look j spends 1 / (j (j + 1)) of a pair's α in each tail; these sum to at most 1."""
        return 1 - 2 * self._alpha_per_pair / (self._looks * (self._looks + 1))

    def _reorder(self, samples: Mapping[int, Floats]) -> tuple[Indices, Floats]:
        """Sort the contenders among the places that they hold. Return them and their samples."""
        places = np.flatnonzero(self.contending[self.order])
        values = np.array([samples[i] for i in self.order[places]])
        ranks = np.argsort(-self.sign * values.mean(axis=1), kind="stable")
        self.order[places] = self.order[places][ranks]
        return self.order[places], values[ranks]

    def _pairs(self, count: int) -> tuple[Indices, Indices]:
        """The places to compare: a leader and a follower or, for a ranking, any two."""
        if self.top is None:
            ahead, behind = np.triu_indices(count, 1)
            return ahead, behind
        ahead, behind = np.indices((self.top, count - self.top)).reshape(2, -1)
        return ahead, behind + self.top

    def _difference_intervals(self, samples: Floats, reference: Floats) -> Intervals:
        """Intervals for each row's mean minus the mean of `reference`."""
        differences = samples - reference
        means = differences.mean(axis=1)
        # Without centring, differences of 0 and 1 would pass for a proportion, which cannot be < 0.
        _, low, high, se = recommended_intervals(differences - means[:, None], self._pair_level)
        least = np.minimum(unseen_effect(samples), unseen_effect(reference))
        low, high = np.minimum(low, -least), np.maximum(high, least)
        # As without pairing, an output that has not varied proves no difference.
        unproven = (np.ptp(samples, axis=1) == 0) | (np.ptp(reference) == 0)
        low[unproven] = high[unproven] = 0
        return Intervals(means, means + low, means + high, se)

    def _record(self, rows: Indices, column: int, found: Intervals, n: int) -> None:
        self._table[:, rows, column] = found
        self._table[:, column, rows] = -found.estimate, -found.high, -found.low, found.se
        self._sizes[rows, column] = self._sizes[column, rows] = n
        self._levels[rows, column] = self._levels[column, rows] = self._pair_level

    def _members(self, ahead: Indices, behind: Indices) -> Mask:
        members = np.zeros(len(self.order), bool)
        members[ahead] = members[behind] = True
        return members

    def _keep_leaders(self, leaders: Indices, followers: Indices) -> None:
        """Keep the leaders in contention, and note the closest of them to each follower."""
        self.contending[leaders] = True
        hopeful_end = self._intervals.high if self.sign > 0 else -self._intervals.low
        closest = hopeful_end[followers[:, None], leaders].argmax(axis=1)
        self._references[followers] = leaders[closest]


def _is_unresolved(difference: Intervals) -> Mask:
    return (difference.low == difference.high) | ((difference.low <= 0) & (difference.high >= 0))
