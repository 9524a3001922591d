"""Argument checks and the size limits of the whole product."""

import math
from collections.abc import Collection
from difflib import get_close_matches
from numbers import Integral, Real

MAX_REPLICATIONS = 10**9
MAX_RUN_LENGTH = 10**9
MAX_VALUES_IN_MEMORY = 10**9


class InputError(ValueError):
    """Bad data or a bad argument. The message names the cause."""


def check_int(name: str, value: object, minimum: int = 1, maximum: int | None = None) -> int:
    """Require a whole number within limits. Floats such as 1e6 are accepted."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if isinstance(value, bool) or not whole:
        raise InputError(f"{name} must be a whole number, not {value!r}")
    checked = int(value)  # pyright: ignore[reportArgumentType]
    if checked < minimum:
        raise InputError(f"{name} must be at least {minimum:,}, not {checked:,}")
    if maximum is not None and checked > maximum:
        raise InputError(f"{name} must be at most {maximum:,}, not {checked:,}")
    return checked


def check_float(
    name: str, value: object, above: float = -math.inf, below: float = math.inf
) -> float:
    """Require a finite number strictly between two bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value!r}")
    checked = float(value)
    if checked <= above:
        raise InputError(f"{name} must be above {above:g}, not {checked:g}")
    if checked >= below:
        raise InputError(f"{name} must be below {below:g}, not {checked:g}")
    return checked


def check_level(value: object, name: str = "level") -> float:
    level = check_float(name, value)
    if not 0 < level < 1:
        hint = f"; for {level:g}% write {level / 100:g}" if 1 < level < 100 else ""
        raise InputError(f"{name} must lie between 0 and 1, not {level:g}{hint}")
    return level


def check_choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        hint = suggestion(str(value), options)
        raise InputError(f"{name} must be one of {', '.join(options)}; not {value!r}{hint}")
    return value


def suggestion(typed: str, options: Collection[str]) -> str:
    """Words to append to a message, that name the nearest option if any is near."""
    by_lower_case = {option.lower(): option for option in options}
    nearest = get_close_matches(typed.lower(), by_lower_case, n=1)
    return f" (did you mean {by_lower_case[nearest[0]]!r}?)" if nearest else ""
