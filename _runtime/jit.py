"""How kernels are compiled.

fastmath is never used: it lets the compiler reorder sums, so results would depend on the processor.
"""

import hashlib
import sys
import threading
import time
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

from .arguments import on_command_line
from .checks import InputError

if numba.config.DISABLE_JIT:  # pyright: ignore
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but simcover's kernels use vector instructions and cannot run "
        "uncompiled; unset it. To debug a jitted function of your own, use its .py_func"
    )

# numba would also compile an entry point for C, which nothing calls.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


class _InlineHelper(CPUDispatcher):
    """A function compiled without an entry point for Python, so that it compiles faster."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self._for_python(*args, **kwargs)  # the missing entry point would crash Python

    @cached_property
    def _for_python(self) -> Callable[..., Any]:
        return numba.njit(**_OPTIONS)(self.py_func)


class _CompilationNotice(event.Listener):
    """Explains the wait on a terminal. numba calls it only for what is not in its cache."""

    shown = False

    def on_start(self, event: Any) -> None:
        is_ours = str(event.data["dispatcher"].py_func.__module__).startswith("simcover.")
        if is_ours and not self.shown and on_command_line() and sys.stderr.isatty():
            self.shown = True
            print("Compiling for this machine; later runs will start faster.", file=sys.stderr)

    def on_end(self, event: Any) -> None:
        pass


_NOTICE = _CompilationNotice()
event.register("numba:compile", _NOTICE)


class _CompilationTimer(event.Listener, threading.local):
    """Adds up a thread's time under the lock that numba holds to compile or read its cache."""

    seconds = 0.0
    _depth = 0
    _started = 0.0

    def on_start(self, event: Any) -> None:
        if not self._depth:
            self._started = time.perf_counter()
        self._depth += 1

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if not self._depth:
            self.seconds += time.perf_counter() - self._started


_TIMER = _CompilationTimer()
event.register("numba:compiler_lock", _TIMER)


def clock_without_compilation() -> float:
    """Read a clock, in seconds, that stands still while numba compiles or loads any function."""
    return time.perf_counter() - _TIMER.seconds


def inline(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a helper into each kernel that calls it."""
    options = _OPTIONS | {"nopython": True, "forceinline": True, "no_cpython_wrapper": True}
    return _InlineHelper(function, targetoptions=options)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # numba's cache watches only the kernel's own file, so its helpers go into the cache's name.
    files = sorted(_helper_files(function.__globals__, {str(Path(__file__).with_name("simd.py"))}))
    digest = hashlib.sha256(b"".join(sorted(map(_contents, files)))).hexdigest()
    function.__qualname__ += f"_{digest[:8]}"
    try:
        return numba.njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return numba.njit(nogil=True, **_OPTIONS)(function)


def _helper_files(namespace: dict[str, Any], found: set[str]) -> set[str]:
    for value in list(namespace.values()):
        if isinstance(value, CPUDispatcher):
            file = value.py_func.__code__.co_filename
            if file not in found and file != namespace["__file__"]:
                found.add(file)
                _helper_files(value.py_func.__globals__, found)
    return found


@cache
def _contents(file: str) -> bytes:
    return Path(file).read_bytes()
