"""The arguments that `analyze` and `compare` share, checked."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from .._runtime.arguments import argument
from .._runtime.checks import InputError, check_choice, check_float, check_int, check_level
from ..estimators.estimands import Estimand, estimands_asked
from ..estimators.runs import Layout

Note = Callable[[str], None]
Names = str | Sequence[str] | None
Numbers = float | Sequence[float] | None
KINDS = tuple(layout.value for layout in Layout)
WEIGHTS = "time", "rows"
_REPEATABLE = "column", "system", "quantile", "above"


@dataclass(frozen=True, kw_only=True)
class Options:
    """The fields are the arguments of the same names."""

    column: list[str]
    by: str | None
    system: list[str]
    assume: str | None
    warmup: int | None
    level: float
    missing: str
    quantile: list[float]
    above: list[float]
    per: str | None
    weight: str | None
    clock: str | None
    steady_state: bool
    warmup_time: float | None
    precision: float | None
    half_width: float | None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> "Options":
        """Pick the options out of `arguments`. A single name or number becomes a list."""
        given = {field.name: arguments[field.name] for field in fields(cls)}
        for name in _REPEATABLE:
            given[name] = _listed(given[name])
        return cls(**given)

    def __post_init__(self) -> None:
        for name in "by", "per", "clock":
            if not isinstance(getattr(self, name), Hashable):
                raise InputError(f"{argument(name)} must be a column's name, not its values")
        check_level(self.level)
        check_choice("missing", self.missing, ("error", "drop"))
        if self.assume is not None:
            check_choice("assume", self.assume, KINDS)
        if self.weight is not None:
            check_choice("weight", self.weight, WEIGHTS)
        if self.warmup is not None:
            check_int("warmup", self.warmup, 0)
        if self.warmup_time is not None:
            check_float("warmup_time", self.warmup_time)
        if self.precision is not None:
            check_level(self.precision, "precision")
        if self.half_width is not None:
            check_float("half_width", self.half_width, above=0)
        self._refuse_contradictions()

    def _refuse_contradictions(self) -> None:
        if self.by is not None and self.assume not in (None, "runs"):
            raise InputError(
                f"{argument('by')} means stacked runs, which contradicts "
                f"{argument('assume', self.assume)}"
            )
        if self.warmup is not None and self.warmup_time is not None:
            raise InputError("give the warm-up in rows or on the clock, not both")
        if self.precision is not None and self.half_width is not None:
            raise InputError("give a precision or a half-width, not both")
        estimands_asked(self.quantile, self.above, ratio=self.per is not None)
        if self.weight == "time" and self.per is not None:
            raise InputError(f"a ratio of totals ({argument('per')}) is not weighted by time")
        if self.weight == "time" and self.assume == "replications":
            raise InputError("replications are not weighted by time")

    @property
    def estimands(self) -> list[Estimand]:
        return estimands_asked(self.quantile, self.above, ratio=self.per is not None)

    @property
    def warmup_is_given(self) -> bool:
        return self.warmup is not None or self.warmup_time is not None

    def goal(self, estimate: float) -> float | None:
        """The half-width that is wanted, if any."""
        return self.half_width if self.precision is None else self.precision * abs(estimate)


def _listed(given: Names | Numbers) -> list:
    """One value or several, as a list."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
