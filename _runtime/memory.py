"""Keeping freed memory in the process, for work that makes and drops large arrays in a loop."""

from functools import cache

import numpy as np

_KEPT_BYTES = 30 * 2**20


@cache
def keep_freed_memory() -> None:
    """Without this, every block of paths pays for its pages anew: a fifth of a benchmark's time.

    glibc gives memory back to the system unless it has seen a larger piece freed, of up to 32 MB
    (see mallopt's manual). This piece is never touched, so it costs nothing on any platform.
    """
    np.empty(_KEPT_BYTES, np.uint8)
