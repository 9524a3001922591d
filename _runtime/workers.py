"""Tasks on joblib's workers. Only the process that started them heeds Ctrl-C, and stops them."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from typing import Any, TypeVar

from joblib import Parallel, delayed, effective_n_jobs

from .interrupts import interrupts_held, on_interrupt

Result = TypeVar("Result")


@contextmanager
def in_parallel(
    function: Callable[..., Result], tasks: Iterable[tuple], jobs: int | None, *, ordered: bool
) -> Iterator[Iterator[Result]]:
    """`function(*task)` for each task, as they finish. Leaving the block cancels the rest."""
    if sys.platform != "win32" and effective_n_jobs(jobs) > 1:
        resource_tracker.ensure_running()  # it unblocks Ctrl-C as it starts, so it goes first
    mode, starter = "generator" if ordered else "generator_unordered", os.getpid()
    with ExitStack() as stack:
        with interrupts_held():
            results = Parallel(jobs, return_as=mode, batch_size=1)(
                delayed(_run)(starter, function, task) for task in tasks
            )
            stack.callback(_cancel, results)
        yield results


def _run(starter: int, function: Callable[..., Result], task: tuple) -> Result:
    if os.getpid() != starter and threading.current_thread() is threading.main_thread():
        # Unlike blocking or ignoring, this is not inherited by programs that a user's model runs.
        on_interrupt(lambda *_: None)
    return function(*task)


def _cancel(results: Any) -> None:
    with interrupts_held(), warnings.catch_warnings(action="ignore"):  # joblib warns of lost work
        results.close()
