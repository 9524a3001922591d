import errno
import json
import os

import pytest

from simcover import InputError
from simcover._runtime import storage, user_cache


def publish(folder, files, kind="reproduce"):
    with storage.locked(folder):
        storage.publish(folder, kind, files, {})


def test_only_our_own_files_are_replaced_or_removed(tmp_path):
    (tmp_path / "law").mkdir()
    (tmp_path / "law/notes.txt").write_text("mine")
    publish(tmp_path, {"cells.csv": "1", "law/old.tex": "1"})
    publish(tmp_path, {"cells.csv": "2"})
    assert [file.name for file in (tmp_path / "law").iterdir()] == ["notes.txt"]
    with pytest.raises(InputError, match="not simcover's"):
        publish(tmp_path, {"cells.csv": "3", "law/notes.txt": "ours"})
    with pytest.raises(InputError, match="simcover reproduce"):
        publish(tmp_path, {"scores.csv": "3"}, "benchmark")
    assert (tmp_path / "cells.csv").read_text() == "2"


def test_a_half_published_folder_is_known_and_finished(tmp_path, monkeypatch):
    files, calls, fsync = {"a": "new", "b": "new"}, iter([True, True, False]), os.fsync
    publish(tmp_path, {"b": "old"})

    def filling(descriptor):
        if not next(calls, True):
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    monkeypatch.setattr(os, "fsync", filling)
    with pytest.raises(OSError, match="No space"):
        publish(tmp_path, files)
    assert (tmp_path / "b").read_text() == "old"
    assert not storage.is_intact(tmp_path)
    publish(tmp_path, files)
    assert storage.is_intact(tmp_path)
    assert not list(tmp_path.rglob("*.partial"))


def test_a_manifest_cannot_reach_outside_or_come_from_the_future(tmp_path):
    (tmp_path / "precious").write_text("mine")
    out = tmp_path / "out"
    publish(out, {"a": "1"})
    manifest = storage.read_manifest(out)
    (out / "manifest.json").write_text(
        json.dumps(manifest | {"files": {"a": "", "../precious": ""}})
    )
    publish(out, {"a": "2"})
    assert (tmp_path / "precious").exists()
    (out / "manifest.json").write_text(json.dumps(manifest | {"format_version": 99}))
    with pytest.raises(InputError, match="newer"):
        publish(out, {"a": "3"})


def test_trimming_survives_a_folder_that_another_run_removes(monkeypatch):
    for name in "gone", "kept":
        user_cache.keep(user_cache.folder() / name / "0-1.shard", b"1234")
    scandir = os.scandir

    def racing(path):
        if os.fspath(path).endswith("gone"):
            raise FileNotFoundError(path)
        return scandir(path)

    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", racing)
        patch.setattr(user_cache, "MAX_BYTES", 0)
        user_cache.trim()
    assert not (user_cache.folder() / "kept").exists()
