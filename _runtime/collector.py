"""Garbage-collector settings for the processes that simcover starts."""

import atexit
import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 50_000


def reduce_garbage_collection() -> None:
    """By default, collection takes a fifth of the import time, and up to a second at exit."""
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
