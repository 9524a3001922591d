"""Keeping freed memory in the process, for work that makes and drops large arrays in a loop."""

from functools import cache

import numpy as np

_KEPT_BYTES = 30 * 2**20


@cache
def keep_freed_memory() -> None:
    """Stop glibc from returning each freed block of paths to the system.

    The page faults would take a fifth of a benchmark's time. glibc keeps freed memory once it has
    seen a larger piece freed, of up to 32 MB (see mallopt's manual). This piece is never touched,
    so it costs nothing on any platform.
    """
    np.empty(_KEPT_BYTES, np.uint8)
