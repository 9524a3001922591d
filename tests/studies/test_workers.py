import subprocess
import sys
import threading
import warnings
from concurrent.futures import BrokenExecutor

import pytest
from joblib import parallel_config

from simcover import InputError
from simcover._runtime import pool
from simcover._runtime.workers import in_parallel


def test_threads_that_ignore_warnings_leave_the_callers_filters_alone():
    first_in, second_in, first_out = (threading.Event() for _ in range(3))

    def first():
        with warnings.catch_warnings(action="ignore"):
            first_in.set()
            assert second_in.wait(60)
        first_out.set()

    def second():
        assert first_in.wait(60)
        with warnings.catch_warnings(action="ignore"):  # it saves the first one's filters
            second_in.set()
            assert first_out.wait(60)

    # Events cannot be pickled as tasks are, so these threads stand in for the workers.
    before = list(warnings.filters)
    with parallel_config(backend="threading"), in_parallel(print, [], 2, ordered=True):
        threads = [threading.Thread(target=task) for task in (first, second)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert warnings.filters != before
    assert warnings.filters == before


AFTERWARDS = """
import gc, os, signal, time
from joblib import Parallel, delayed, parallel_config
from simcover._runtime import pool
from simcover._runtime.workers import in_parallel

def state():
    blocked = os.name == "posix" and signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])
    heeds_ctrl_c = signal.getsignal(signal.SIGINT) is signal.default_int_handler and not blocked
    return heeds_ctrl_c, gc.get_threshold()

def ours():
    with in_parallel(os.getpid, [()] * 8, 2, ordered=True) as results:
        return set(results)

signal.signal(signal.SIGINT, signal.default_int_handler)
workers = ours()
with Parallel(2) as theirs:
    for _ in range(2):
        assert set(theirs(delayed(state)() for _ in range(8))) == {state()}
        workers |= ours()
assert len(workers) <= 2, "our workers were started again"

killed = workers.pop()
os.kill(killed, signal.SIGTERM)
while not any(each._flags.broken for each in pool._pools.values()):  # until the death is noticed
    time.sleep(0.01)
assert killed not in ours()
"""


def test_the_callers_workers_are_left_alone_and_ours_are_kept_until_one_dies():
    done = subprocess.run(
        [sys.executable, "-c", AFTERWARDS], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr


def test_a_worker_that_dies_before_the_first_task_is_sent_gives_a_clear_error(monkeypatch):
    class Broken:
        def submit(self, task):
            raise BrokenExecutor

        def shutdown(self, kill_workers):
            pass

    monkeypatch.setattr(pool, "backend", lambda jobs: pool._PoolBackend(Broken(), 0))
    killed = pytest.raises(InputError, match="a worker process was killed")
    with killed, in_parallel(print, [()] * 8, 2, ordered=True) as results:
        list(results)
