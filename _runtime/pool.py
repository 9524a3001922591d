"""simcover's own worker processes.

joblib keeps one pool for the whole program. Our workers ignore Ctrl-C and have other settings for
the garbage collector, so they are kept apart from that pool, which belongs to the caller.
"""

from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future
from typing import Any

from joblib import ParallelBackendBase
from joblib.externals.loky import ProcessPoolExecutor
from joblib.parallel import LokyBackend, get_active_backend

from .collector import reduce_garbage_collection
from .interrupts import on_interrupt

_IDLE_SECONDS = 300
"""As in joblib, an idle worker waits this long, so that the next call need not start it again."""
_pools: dict[str, Any] = {}


def backend(jobs: int) -> Any:
    """The joblib backend to use: ours in place of joblib's default, or else the caller's choice."""
    active = get_active_backend()[0]
    if type(active) is not LokyBackend:
        return active
    options = active.backend_kwargs  # what the caller set with `parallel_config`
    settings = {
        "max_workers": jobs,
        "timeout": options.get("idle_worker_timeout", _IDLE_SECONDS),
        "initializer": _start_worker,
        "initargs": (options.get("initializer"), options.get("initargs", ())),
        "env": active._prepare_worker_env(jobs),  # limits on the threads of numerical libraries
    }
    key = repr(settings)
    if key not in _pools or _pools[key]._flags.shutdown:  # after a crash or a cancellation
        _pools[key] = ProcessPoolExecutor(**settings)
    return _PoolBackend(_pools[key], active.nesting_level)


class _PoolBackend(ParallelBackendBase):
    """Lets `joblib.Parallel` run its tasks on a given pool."""

    supports_retrieve_callback = True

    def __init__(self, pool: Any, nesting_level: int) -> None:
        super().__init__(nesting_level)
        self._pool = pool

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Future:
        try:
            future = self._pool.submit(func)
        except BrokenExecutor as error:  # reported with the results, like a death at any other time
            future = Future()
            future.set_exception(error)
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, out: Future) -> Any:
        return out.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        self._pool.shutdown(kill_workers=True)


def _start_worker(initializer: Callable[..., None] | None, arguments: tuple) -> None:
    # Unlike a blocked or ignored signal, a handler is not inherited by programs that a model runs.
    on_interrupt(lambda *_: None)
    reduce_garbage_collection()
    if initializer:
        initializer(*arguments)
