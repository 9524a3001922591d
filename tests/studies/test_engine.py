"""The engine loses nothing, and runs nothing twice."""

import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from simcover._runtime import user_cache
from simcover.studies.engine import Experiment, Store, complete, deal


def numbers(streams):
    return streams.replications.tobytes()


EXPERIMENT = Experiment(
    "count", numbers, depends_on="", seed=1, replications=20, shard_size=8, divisible=True
)
SHARED = replace(EXPERIMENT, shared=True)


def study(store, experiment):
    """The replications that had to be run, after checking that all come back in order."""
    shards = store.shards(experiment)
    run = [shard for shard in shards if not store.has(shard)]
    complete(shards, store, cores=1)
    assert all(map(store.has, shards))
    read = np.frombuffer(b"".join(map(store.read, shards)), np.int64).tolist()
    assert read[: experiment.replications] == list(range(experiment.replications))
    return [number for shard in run for number in shard.numbers]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(1, 40), st.integers(1, 16)), min_size=1, max_size=4))
def test_studies_of_any_sizes_run_each_replication_once(tmp_path_factory, designs):
    store = Store(tmp_path_factory.mktemp("store"))
    experiments = [replace(EXPERIMENT, replications=n, shard_size=size) for n, size in designs]
    run = [number for experiment in experiments for number in study(store, experiment)]
    assert run == list(range(max(n for n, _ in designs)))


@pytest.mark.parametrize("change", [{"seed": 2}, {"name": "other"}, {"depends_on": "an edit"}])
def test_a_change_meets_no_old_shard_and_deletes_none(tmp_path, change):
    store = Store(tmp_path)
    study(store, EXPERIMENT)
    assert len(study(store, replace(EXPERIMENT, **change))) == 20
    assert study(store, EXPERIMENT) == []


def test_only_shared_work_serves_another_folder(tmp_path):
    study(Store(tmp_path / "a"), EXPERIMENT)
    assert len(study(Store(tmp_path / "b"), SHARED)) == 20
    assert study(Store(tmp_path / "c"), SHARED) == []


def test_a_damaged_or_vanished_shard_is_made_again(tmp_path):
    study(Store(tmp_path / "a"), SHARED)
    store = Store(tmp_path / "b")
    shards = store.shards(SHARED)
    first, second, third = sorted(user_cache.folder().glob("*/*.shard"))
    first.write_bytes(first.read_bytes()[:-1] + b"\1")
    second.write_bytes(b"")
    third.unlink()
    assert b"".join(map(store.read, shards)) == np.arange(20).tobytes()


def test_a_cache_that_cannot_be_written_stops_nothing(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SIMCOVER_CACHE", str(tmp_path / "file"))
    assert len(study(Store(tmp_path / "a"), SHARED)) == 20


def test_the_cache_is_bounded_and_keeps_what_was_used_last(tmp_path, monkeypatch):
    study(Store(tmp_path / "a"), SHARED)
    for file in user_cache.folder().glob("*/*.shard"):
        os.utime(file, (0, 0))
    one_study = sum(file.stat().st_size for file in user_cache.folder().glob("*/*.shard"))
    monkeypatch.setattr(user_cache, "MAX_BYTES", one_study)
    newer = replace(SHARED, seed=2)
    study(Store(tmp_path / "a"), newer)
    assert [folder.name for folder in user_cache.folder().iterdir()] == [newer.identity]
    assert study(Store(tmp_path / "a"), SHARED) == []


def test_jobs_are_of_equal_cost():
    shards = replace(EXPERIMENT, replications=96, seconds_each=1).shards()
    jobs = deal(shards, 3)
    assert [shard for job in jobs for shard in job] == shards
    assert [sum(shard.seconds for shard in job) for job in jobs] == [32, 32, 32]
