"""How kernels are compiled.

Never with fastmath: it lets the compiler reorder sums, and results would depend on the processor.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from .checks import InputError

if numba.config.DISABLE_JIT:  # pyright: ignore
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but simcover's kernels use vector instructions and cannot run "
        "uncompiled; unset it. To debug a jitted function of your own, use its .py_func"
    )


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper into each kernel that calls it."""
    return numba.njit(forceinline=True, error_model="numpy")(function)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # numba's cache watches only the kernel's own file, so its helpers go into the cache's name.
    files = sorted(_helper_files(function.__globals__, {str(Path(__file__).with_name("simd.py"))}))
    digest = hashlib.sha256(b"".join(sorted(map(_contents, files)))).hexdigest()
    function.__qualname__ += f"_{digest[:8]}"
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(nogil=True, error_model="numpy")(function)


def _helper_files(namespace: dict[str, Any], found: set[str]) -> set[str]:
    for value in list(namespace.values()):
        if isinstance(value, numba.core.dispatcher.Dispatcher):  # pyright: ignore
            file = value.py_func.__code__.co_filename
            if file not in found and file != namespace["__file__"]:
                found.add(file)
                _helper_files(value.py_func.__globals__, found)
    return found


@cache
def _contents(file: str) -> bytes:
    return Path(file).read_bytes()
