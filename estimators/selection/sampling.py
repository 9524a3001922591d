"""Checked arguments, and checked values from a user's `sample` function."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._runtime.checks import InputError, check_float, check_int, check_level
from ..core.inputs import Floats, as_floats

Sampler = Callable[[int, int], ArrayLike]
"""``sample(i, m)`` gives m more values of system i."""

# One value gives no variance.
MIN_INITIAL = 2


def first_stage(sample: Sampler, systems: int, delta: float, level: float, initial: int) -> Floats:
    """Check a procedure's arguments, and draw a row of `initial` values for each system."""
    if not callable(sample):
        raise InputError(f"sample must be a function sample(i, m), not a {type(sample).__name__}")
    systems = check_int("systems", systems, 2)
    check_float("delta", delta, above=0)
    check_level(level)
    initial = check_int("initial", initial, MIN_INITIAL)
    return draw(sample, range(systems), [initial] * systems).reshape(systems, initial)


def draw(sample: Sampler, systems: Sequence[int], counts: list[int]) -> Floats:
    """`counts` more values of these systems, joined in one array."""
    # Not `map`, which would take a StopIteration from `sample` for the end of the systems.
    parts = [sample(i, counts[place]) for place, i in enumerate(systems)]
    joined = _joined(parts, counts)
    if joined is None:
        return np.concatenate(list(map(_checked, parts, systems, counts)))
    return joined


def draw_one_each(sample: Sampler, systems: Sequence[int]) -> list[float]:
    """One more value of each system. For so few, Python's floats cost far less than arrays."""
    parts: list[Any] = [sample(i, 1) for i in systems]
    try:
        values = [part.item() for part in parts if type(part) is np.ndarray and part.ndim == 1]
        if len(values) == len(parts) and math.isfinite(sum(values)):
            return values
    except (TypeError, ValueError):
        pass  # the full check names the fault
    return [_checked(part, i, 1).item() for part, i in zip(parts, systems, strict=True)]


def _joined(parts: list, counts: list[int]) -> Floats | None:
    """None unless all is well. Checking each part on its own would cost more than drawing it."""
    try:
        joined = np.concatenate(parts, dtype=np.float64)
    except (TypeError, ValueError):
        return None
    is_plain = type(joined) is np.ndarray and joined.ndim == 1 and list(map(len, parts)) == counts
    return joined if is_plain and np.count_nonzero(np.isfinite(joined)) == len(joined) else None


def _checked(part: ArrayLike, system: int, count: int) -> Floats:
    call = f"sample({system}, {count})"
    values = as_floats(part, f"the result of {call}")
    if values.shape != (count,):
        raise InputError(f"{call} must give an array of shape ({count},), not {values.shape}")
    if not np.isfinite(values).all():
        raise InputError(f"{call} gave {values[~np.isfinite(values)][0]}, not a finite number")
    return values
