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
