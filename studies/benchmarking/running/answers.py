"""One answer of a method, and the ways in which it can fail to give one."""

from typing import Any, NamedTuple

import numpy as np

Reasons = dict[int, str]
"""The reason for each failed row."""


class MethodAnswer(NamedTuple):
    """Numbers for one replication, or arrays for a block. A lone number fills the first three."""

    estimate: Any
    low: Any
    high: Any
    size: Any
    flags: Any


class BadResult(Exception):
    """A method returned something that is not an answer."""


class CapReached(BaseException):
    """A procedure asked for too much. It is no `Exception`, so that a retrying loop ends too."""


def failing(condition: Any, reason: str) -> Reasons:
    """Give one reason to every row in which the condition holds."""
    return dict.fromkeys(np.flatnonzero(condition).tolist(), reason)
