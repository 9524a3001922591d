"""What every method in a scenario is measured against."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ..running.draws import first_draw, first_size
from ..scenario import Scenario

FORFEIT = 100.0
"""What a replication without a usable answer is charged, in units of the ideal."""


def interval_score(low: Floats, high: Floats, truth: float, level: float) -> Floats:
    """The width, plus 2/α times the distance of any miss."""
    return high - low + 2 / (1 - level) * ((low - truth).clip(0) + (truth - high).clip(0))


@dataclass(frozen=True)
class Yardstick:
    scenario: Scenario
    level: float
    plain: Floats
    """The plain estimate of each replication."""

    @cached_property
    def truth(self) -> float:
        return self.scenario.truth

    @cached_property
    def z(self) -> float:
        return float(ndtri((1 + self.level) / 2))

    @cached_property
    def errors(self) -> Floats:
        """Of the plain estimate. Where it has none, as for 0/0, the largest stands in."""
        errors = np.abs(self.plain - self.truth)
        finite = np.isfinite(errors)
        return np.where(finite, errors, errors[finite].max(initial=0))

    @cached_property
    def ideal(self) -> float:
        """The half-width with which the plain estimate covers at the nominal level."""
        return float(np.quantile(self.errors, self.level))

    @cached_property
    def unit(self) -> float:
        """The ideal half-width. At an atom that is 0, and z·s/√n of the values stands in."""
        if self.ideal:
            return self.ideal
        runs = first_draw(self.scenario, Streams.of(8, 0, "spread"))
        spread = float(runs.values.std()) or float(self.errors.max())
        self._require_error(spread)
        return self.z * spread / math.sqrt(self.scenario.size)

    @cached_property
    def ideal_score(self) -> float:
        """The mean interval score of the plain estimate ± the ideal half-width."""
        low, high = self.errors - self.ideal, self.errors + self.ideal
        return float(interval_score(low, high, 0, self.level).mean()) or 2 * self.unit

    def normal_score(self, size: float) -> float:
        """The interval score of a known-variance normal interval on so many values."""
        sigma = self._known_sigma
        if sigma is None:  # any constant of the scenario ranks the methods alike
            sigma = abs(self.truth)
        self._require_error(sigma)
        density = math.exp(-self.z * self.z / 2) / math.sqrt(2 * math.pi)
        return 4 * density / (1 - self.level) * sigma / math.sqrt(max(size, 1))

    def relative_sizes(self, sizes: Floats) -> Floats:
        """Over (zσ/γμ)², the size at which a known-variance interval meets the precision γ."""
        assert self.scenario.precision
        sigma = self._known_sigma
        if sigma is None:
            sigma = math.sqrt(first_size(self.scenario) * np.mean(self.errors**2))
        self._require_error(sigma)
        return sizes * (self.scenario.precision * self.truth / (self.z * sigma)) ** 2

    @cached_property
    def variance_parameter(self) -> float:
        self._require_error(self.scenario.process.variance_parameter)
        return self.scenario.process.variance_parameter

    @cached_property
    def _known_sigma(self) -> float | None:
        try:
            return math.sqrt(self.scenario.process.variance_parameter)
        except InputError:
            return None

    def _require_error(self, size: float) -> None:
        if not size:
            raise InputError(
                f"{self.scenario.name} has no sampling error, so there is nothing to score"
            )
