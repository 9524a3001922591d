"""Tasks on joblib's workers. Only the process that started them heeds Ctrl-C, and stops them."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from multiprocessing import resource_tracker
from typing import Any, NamedTuple, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from joblib.parallel import get_active_backend

from .checks import InputError
from .collector import collect_seldom
from .interrupts import interrupts_held, on_interrupt, reraise_if_interrupt
from .pickling import Parcel, packing

Result = TypeVar("Result")


class _Undelivered(NamedTuple):
    """In place of the result of a task that could not reach a worker."""

    position: int
    reason: str


def usual_jobs() -> int:
    """As joblib has been configured, or else the whole machine."""
    return get_active_backend()[1] or -1


@contextmanager
def in_parallel(
    function: Callable[..., Result], tasks: Iterable[tuple], jobs: int | None, *, ordered: bool
) -> Iterator[Iterator[Result]]:
    """`function(*task)` for each task, as they finish. Leaving the block cancels the rest.

    A task that cannot be sent to a worker is run here, with a warning.
    """
    calls = [partial(function, *task) for task in tasks]
    if effective_n_jobs(jobs) == 1:
        yield (call() for call in calls)
        return
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # it unblocks Ctrl-C as it starts, so it goes first
    mode = "generator" if ordered else "generator_unordered"
    # Workers that are threads share our warning filters, and may restore them in the wrong order.
    with warnings.catch_warnings(), packing() as pack, ExitStack() as stack:
        with interrupts_held():
            outcomes = Parallel(jobs, return_as=mode, batch_size=1)(
                _dispatched(position, call, pack) for position, call in enumerate(calls)
            )
            stack.callback(_cancel, outcomes)
        yield _results(outcomes, calls)


def _dispatched(position: int, call: Callable[[], Any], pack: Callable[[Any], Parcel]) -> Any:
    try:
        return delayed(_run)(position, pack(call), os.getpid())
    except Exception as error:
        return delayed(_Undelivered)(position, str(error))


def _run(position: int, parcel: Parcel, starter: int) -> Any:
    elsewhere = os.getpid() != starter
    if elsewhere and threading.current_thread() is threading.main_thread():
        # Unlike blocking or ignoring, this is not inherited by programs that a user's model runs.
        on_interrupt(lambda *_: None)
        collect_seldom()
    try:
        call = parcel.open(refresh=elsewhere)
    except Exception as error:
        reraise_if_interrupt(error)
        return _Undelivered(position, str(error))
    return call()


def _results(outcomes: Iterator[Any], calls: list[partial[Result]]) -> Iterator[Result]:
    warned = False
    try:
        for outcome in outcomes:
            if not isinstance(outcome, _Undelivered):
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
