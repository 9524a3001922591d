import gc
import os
import sys
from secrets import token_hex

import pytest
from hypothesis import settings

from simcover._runtime.collector import reduce_garbage_collection

# The tests already fill every core, and OpenBLAS's threads spin while they wait for one.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
reduce_garbage_collection()

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    """To simcover a loaded test file is a user's code, which every study reads and fingerprints."""
    sys.modules.pop(item.module.__name__, None)


def pytest_collection_finish():
    gc.freeze()  # or each full collection would visit every library and every test


@pytest.fixture(scope="module", autouse=True)
def own_file_loaded(request):
    """A test file is loaded only while its own tests run."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, request.module.__name__, request.module)
        yield


@pytest.fixture(scope="session", autouse=True)
def no_real_user_cache(tmp_path_factory):
    """For the fixtures that outlast a test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIMCOVER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def empty_user_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SIMCOVER_CACHE", str(tmp_path_factory.getbasetemp() / token_hex()))
