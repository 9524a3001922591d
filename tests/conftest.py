from secrets import token_hex

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_real_user_cache(tmp_path_factory):
    """For the fixtures that outlast a test."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SIMCOVER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def empty_user_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SIMCOVER_CACHE", str(tmp_path_factory.getbasetemp() / token_hex()))
