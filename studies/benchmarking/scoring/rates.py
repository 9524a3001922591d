"""A rate that has a nominal value, such as coverage, and whether a method keeps to it."""

from typing import Any, NamedTuple

MAX_EXCESS_MISSES = 0.3  # at nominal 0.90, a scenario is short if it clearly covers under 0.87


def coverage_floor(level: float) -> float:
    """Return the coverage that a scenario must not be clearly under."""
    return level - MAX_EXCESS_MISSES * (1 - level)


def nominal_size(level: float) -> float:
    """Return 1 − level, rounded so that a p-value of 0.1 is rejected at the level 0.9."""
    return float(f"{1 - level:.12g}")


def is_short(coverage: Any, se: Any, level: float) -> Any:
    """Return whether each coverage is clearly under the floor. If not, coverage holds."""
    return coverage + 2 * se < coverage_floor(level)


class Rate(NamedTuple):
    """The measure that a kind of method promises to keep at the nominal level."""

    measure: str
    noun: str
    """Its name in a sentence."""
    counts_errors: bool = False
    """Its nominal value is 1 − level, and it must not be higher."""

    @property
    def words(self) -> str:
        return self.measure.replace("_", " ")

    @property
    def bad(self) -> str:
        return "high" if self.counts_errors else "low"

    @property
    def extreme(self) -> str:
        """The word for its worst value."""
        return f"{self.bad}est"

    @property
    def worst_column(self) -> str:
        """The leaderboard's column for its worst value over the scenarios."""
        return f"{self.extreme}_{self.measure}"

    @property
    def scenario_column(self) -> str:
        """The leaderboard's column for the scenario that has the worst value."""
        return f"{self.extreme}_scenario"

    def as_coverage(self, value: Any) -> Any:
        """Turn the rate into the proportion of successes, or that proportion into the rate."""
        return 1 - value if self.counts_errors else value

    def is_short(self, value: Any, se: Any, level: float) -> Any:
        """Return whether each value is clearly worse than allowed. If not, the rate holds."""
        return is_short(self.as_coverage(value), se, level)


COVERAGE = Rate("coverage", "coverage")
