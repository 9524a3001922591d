"""The garbage collector, in the processes that simcover starts."""

import atexit
import gc
from functools import cache


@cache
def collect_seldom() -> None:
    """It would otherwise take a fifth of the time of the imports, and up to a second at exit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
