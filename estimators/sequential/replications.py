"""Add independent observations until the interval is narrow enough (Law; MacNair and Welch).

`source` is an array of recorded observations, an iterator, or a function `model(rng)` that returns
the next one. A model is run at most `max_samples` times (a million by default), with a Generator
made from `seed`. If the goal is not met by then, the result is the t interval of the whole sample,
and its `reached` is false.
"""

from functools import lru_cache, partial

import numpy as np
from scipy.special import stdtrit

from ..._runtime.checks import choice, confidence_level, count, number
from ..independent.beyond_t import anytime_multiplier
from ..inputs import Floats
from ..interval import Flag, Interval, checked_interval
from ..series import t_multiplier
from .stopping import Moments, Rule, run_until
from .supply import Source, Supply

_FEWEST = {"t": 2, "edelman": 7, "modified-edelman": 6, "anytime": 10}
_ANYTIME_TIGHTEST_AT = 1000


def relative_width(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    initial: int = 10,
    multiplier: str = "t",
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Stop when s > 0 and the half-width m s / √n is at most `precision` times |mean|.

    The `multiplier` m is "t", on n - 1 degrees of freedom; "edelman", on n - 6; "modified-edelman",
    which is "t" at the first look and "edelman" afterwards; or "anytime", that of
    `confidence_sequence`, tightest at n = 1,000.
    """
    initial = count("initial", initial, _FEWEST[choice("multiplier", multiplier, _FEWEST)])
    rule = Rule(initial, relative=number("precision", precision, above=0))
    table = partial(_multipliers, multiplier, confidence_level(level), initial)
    supply = Supply(
        source, minimum=initial, method="relative_width", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, table)
    half = table(1 << int(sample.n.max()).bit_length())[sample.n] * sample.sd / np.sqrt(sample.n)
    return concluded(sample, sample.mean - half, sample.mean + half, level)


def nadas(
    source: Source,
    *,
    precision: float,
    level: float = 0.95,
    initial: int = 10,
    unit: float = 1.0,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Stop when t v / √n ≤ `precision` |mean|; the interval is mean / (1 ± `precision`).

    v² = (`unit`² + Σ (x - mean)²) / n. The published rule has unit 1, whatever the data's scale.
    """
    precision = number("precision", precision, above=0, below=1)
    rule = Rule(
        count("initial", initial, 2), relative=precision, unit=number("unit", unit, above=0)
    )
    supply = Supply(
        source, minimum=rule.initial, method="nadas", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, partial(_multipliers, "t", confidence_level(level), 0))
    ends = sample.mean / (1 + precision), sample.mean / (1 - precision)
    return concluded(sample, np.minimum(*ends), np.maximum(*ends), level)


def chow_robbins(
    source: Source,
    *,
    half_width: float,
    level: float = 0.95,
    initial: int = 10,
    unit: float = 1.0,
    max_samples: int | None = None,
    seed: int | None = None,
) -> Interval:
    """Stop when t v / √n ≤ `half_width`, with v as in `nadas`; the interval is mean ± that."""
    half = number("half_width", half_width, above=0)
    rule = Rule(count("initial", initial, 2), absolute=half, unit=number("unit", unit, above=0))
    supply = Supply(
        source, minimum=rule.initial, method="chow_robbins", max_samples=max_samples, seed=seed
    )
    sample = run_until(supply, rule, partial(_multipliers, "t", confidence_level(level), 0))
    return concluded(sample, sample.mean - half, sample.mean + half, level)


def concluded(sample: Moments, low: Floats, high: Floats, level: float) -> Interval:
    """The procedure's interval where it stopped; the t interval where the data ran out."""
    if not sample.stopped.all():
        half = t_multiplier(level, sample.n - 1) * sample.sd / np.sqrt(sample.n)
        low = np.where(sample.stopped, low, sample.mean - half)
        high = np.where(sample.stopped, high, sample.mean + half)
    flags = (
        ~sample.stopped * Flag.GOAL_NOT_REACHED.value | (sample.sd == 0) * Flag.NO_VARIATION.value
    )
    return checked_interval(sample.mean, low, high, level, sample.n, 0, flags)


@lru_cache(maxsize=128)
def _multipliers(kind: str, level: float, initial: int, size: int) -> Floats:
    n = np.arange(size)
    if kind == "anytime":
        return anytime_multiplier(np.maximum(n, 1), level, _ANYTIME_TIGHTEST_AT)
    plain = (kind == "t") | ((kind == "modified-edelman") & (n == initial))
    return -stdtrit(np.maximum(np.where(plain, n - 1, n - 6), 1), (1 - level) / 2)
