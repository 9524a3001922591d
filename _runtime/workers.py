"""Running tasks in parallel. Only the calling process handles Ctrl-C, and it stops the workers."""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing import resource_tracker
from typing import Any, NamedTuple, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from joblib.parallel import get_active_backend

from . import pool
from .arguments import on_command_line
from .checks import InputError
from .interrupts import interrupts_held, reraise_if_interrupt
from .pickling import PickledTask, task_pickler
from .terminal import show_warning

Result = TypeVar("Result")


class _Unsent(NamedTuple):
    """Stands for the result of a task that could not be sent to a worker."""

    position: int
    reason: str


class _Caller(NamedTuple):
    """What a worker needs to know about the process that sent its task."""

    pid: int
    on_command_line: bool


def usual_jobs() -> int:
    """The number of jobs that joblib is configured with, or else -1, which means every core."""
    return get_active_backend()[1] or -1


@contextmanager
def in_parallel(
    function: Callable[..., Result], tasks: Iterable[tuple], jobs: int | None, *, ordered: bool
) -> Iterator[Iterator[Result]]:
    """Yield the results of `function(*task)` for each task. Leaving the block cancels the rest.

    A task that cannot be sent to a worker is run in this process, with a warning.
    """
    calls = [partial(function, *task) for task in tasks]
    workers = effective_n_jobs(jobs) or 1
    if workers == 1:
        yield (call() for call in calls)
        return
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # it unblocks Ctrl-C as it starts, so it goes first
    mode = "generator" if ordered else "generator_unordered"
    caller = _Caller(os.getpid(), on_command_line())
    # Workers that are threads share our warning filters, and may restore them in the wrong order.
    with warnings.catch_warnings(), task_pickler() as pickled, ExitStack() as stack:
        with interrupts_held():
            outcomes = Parallel(workers, pool.backend(workers), return_as=mode, batch_size=1)(
                _job(position, call, pickled, caller) for position, call in enumerate(calls)
            )
            stack.callback(_cancel, outcomes)
        yield _results(outcomes, calls)


def _job(
    position: int, call: Callable[[], Any], pickled: Callable[[Any], PickledTask], caller: _Caller
) -> Any:
    try:
        return delayed(_run)(position, pickled(call), caller)
    except Exception as error:
        return delayed(_Unsent)(position, str(error))


def _run(position: int, task: PickledTask, caller: _Caller) -> Any:
    in_other_process = os.getpid() != caller.pid
    if in_other_process and caller.on_command_line:
        warnings.showwarning = show_warning
    try:
        call = task.load(refresh=in_other_process)
    except Exception as error:
        reraise_if_interrupt(error)
        return _Unsent(position, str(error))
    return call()


def _results(outcomes: Iterator[Any], calls: list[partial[Result]]) -> Iterator[Result]:
    warned = False
    try:
        for outcome in outcomes:
            if not isinstance(outcome, _Unsent):
                yield outcome
                continue
            if not warned:
                message = f"your code cannot be sent to other processes ({outcome.reason})"
                warnings.warn(f"{message}, so one core is used for it", stacklevel=2)
                warned = True
            yield calls[outcome.position]()
    except BrokenExecutor as error:
        raise InputError("a worker process was killed, by a crash or for lack of memory") from error


def _cancel(outcomes: Any) -> None:
    with interrupts_held(), warnings.catch_warnings(action="ignore"):  # joblib warns of lost work
        outcomes.close()
