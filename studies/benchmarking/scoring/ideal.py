"""The ideal interval of a scenario, which every method is measured against."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ...._runtime.checks import InputError
from ....estimators.core.inputs import Floats
from ....processes.streams import Streams
from ..running.samplers import first_draw, first_size
from ..scenario import Scenario
from .intervals import ideal_half_width, interval_score

FAILURE_PENALTY = 100.0
"""The width or score of a replication without a usable answer, in units of the ideal."""


@dataclass(frozen=True)
class IdealInterval:
    """The plain estimate ± the one fixed half-width with which it covers at the nominal level."""

    scenario: Scenario
    level: float
    estimates: Floats
    """The plain estimate of each replication, such as its average."""

    @cached_property
    def truth(self) -> float:
        return self.scenario.truth

    @cached_property
    def z(self) -> float:
        return float(ndtri((1 + self.level) / 2))

    @cached_property
    def errors(self) -> Floats:
        """The absolute errors. An undefined estimate, such as 0/0, gets the largest of them."""
        errors = np.abs(self.estimates - self.truth)
        finite = np.isfinite(errors)
        return np.where(finite, errors, errors[finite].max(initial=0))

    @cached_property
    def half_width(self) -> float:
        """The quantile of the absolute errors at the nominal level."""
        return float(ideal_half_width(self.errors, self.level))

    @cached_property
    def unit(self) -> float:
        """The ideal half-width; or, where that is 0 as at an atom, z·s/√n of the values."""
        if self.half_width:
            return self.half_width
        runs = first_draw(self.scenario, Streams.of(8, 0, "spread"))
        spread = float(runs.values.std()) or float(self.errors.max())
        require_sampling_error(self.scenario, spread)
        return self.z * spread / math.sqrt(self.scenario.size)

    @property
    def scores(self) -> Floats:
        """The ideal interval's score in each replication."""
        low, high = self.errors - self.half_width, self.errors + self.half_width
        return interval_score(low, high, 0, self.level)

    @cached_property
    def score(self) -> float:
        """The mean interval score of the ideal interval."""
        return float(self.scores.mean()) or 2 * self.unit

    def normal_score(self, size: float) -> float:
        """Return the expected score of a known-variance normal interval on `size` values."""
        sigma = self._known_sigma
        if sigma is None:  # any constant of the scenario ranks the methods alike
            sigma = abs(self.truth)
        require_sampling_error(self.scenario, sigma)
        density = math.exp(-self.z * self.z / 2) / math.sqrt(2 * math.pi)
        return 4 * density / (1 - self.level) * sigma / math.sqrt(max(size, 1))

    def relative_sizes(self, sizes: Floats) -> Floats:
        """Divide by (zσ/γμ)², the size at which a known-variance interval meets precision γ."""
        assert self.scenario.precision
        sigma = self._known_sigma
        if sigma is None:
            sigma = math.sqrt(first_size(self.scenario) * np.mean(self.errors**2))
        require_sampling_error(self.scenario, sigma)
        return sizes * (self.scenario.precision * self.truth / (self.z * sigma)) ** 2

    @cached_property
    def variance_parameter(self) -> float:
        require_sampling_error(self.scenario, self.scenario.process.variance_parameter)
        return self.scenario.process.variance_parameter

    @cached_property
    def _known_sigma(self) -> float | None:
        try:
            return math.sqrt(self.scenario.process.variance_parameter)
        except InputError:
            return None


def require_sampling_error(scenario: Scenario, size: float) -> None:
    """Refuse a scenario in which an error or a spread of this `size` is 0."""
    if not size:
        raise InputError(f"{scenario.name} has no sampling error, so there is nothing to score")
