import subprocess
import sys
import threading
import warnings

from joblib import parallel_config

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
import gc, os, signal
from joblib import Parallel, delayed, parallel_config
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

os.kill(workers.pop(), signal.SIGTERM)
try:
    ours()  # this call may or may not notice in time
except ValueError:
    pass
assert ours()
"""


def test_the_callers_workers_are_left_alone_and_ours_are_kept_until_one_dies():
    done = subprocess.run(
        [sys.executable, "-c", AFTERWARDS], capture_output=True, text=True, timeout=200
    )
    assert done.returncode == 0, done.stderr
