"""Writing results so that an interruption loses nothing and no one else's file is harmed."""

import hashlib
import json
import os
import platform
import secrets
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock, Timeout

from .checks import InputError
from .terminal import terminal
from .user_modules import LAYERS
from .version import __version__

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
WORK = ".simcover"
"""The folder, inside an output folder, for shards and locks. Deleting it costs only time."""
_RETRY_SECONDS = 0.01, 0.02, 0.05, 0.1, 0.3, 0.5
"""The waits for a reader to close a file that is to be replaced: about a second in all."""


def write_atomically(
    path: Path, contents: str | bytes, scratch: Path | None = None, *, durable: bool = True
) -> None:
    """Write a file so that readers see either the old one or the whole new one.

    The folder `scratch` holds the unfinished file. Unless `durable`, a power cut may damage it.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = (scratch or path.parent) / f".{secrets.token_hex(8)}.partial"
    try:
        with partial.open("wb") as file:
            file.write(contents.encode() if isinstance(contents, str) else contents)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        _replace(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def _replace(source: Path, target: Path) -> None:
    """Windows refuses to replace a file while another program has it open, so wait and retry."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            os.replace(source, target)
            return
        time.sleep(seconds)
    os.replace(source, target)


def lock(folder: Path, name: str = "lock") -> BaseFileLock:
    """Lock an output folder, after waiting for any other run in it. Unlock it with `release`.

    The system frees the lock when its process ends, however it ends, so none is ever stale.
    """
    (folder / WORK).mkdir(parents=True, exist_ok=True)
    folder_lock = FileLock(folder / WORK / name)
    try:
        folder_lock.acquire(timeout=0)
    except Timeout:
        print(f"Waiting for another run in {terminal(str(folder))}", file=sys.stderr, flush=True)
        folder_lock.acquire()
    return folder_lock


@contextmanager
def locked(folder: Path, name: str = "lock") -> Iterator[None]:
    folder_lock = lock(folder, name)
    try:
        yield
    finally:
        folder_lock.release()


def read_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a folder of results; empty if it has none of ours."""
    return _manifest_in(folder / MANIFEST)


def last_manifest(folder: Path) -> dict[str, Any]:
    """As `read_manifest`; but if publishing was cut short, the manifest from before it."""
    return read_manifest(folder) or _manifest_in(folder / WORK / MANIFEST)


def _manifest_in(file: Path) -> dict[str, Any]:
    try:
        manifest = json.loads(file.read_bytes())
    except (OSError, ValueError):
        return {}
    if not isinstance(manifest, dict) or "simcover" not in manifest.get("versions", ()):
        return {}
    if manifest["format_version"] > FORMAT_VERSION:
        raise InputError(f"{file.parent} was written by a newer simcover; upgrade to use it")
    return manifest


def write_data(path: Path, data: Mapping[str, Any]) -> None:
    write_atomically(path, json.dumps({"format_version": FORMAT_VERSION, **data}))


def read_data(path: Path) -> dict[str, Any]:
    try:
        data = json.loads(path.read_bytes())
        newer = data["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged; move it away to start afresh") from None
    if newer:
        raise InputError(f"{path} was written by a newer simcover; upgrade to use it")
    return data


def require_room(folder: Path, kind: str, names: Iterable[str]) -> None:
    """Refuse a folder that holds another kind of result, or someone else's file among `names`."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; the output needs a folder")
    other = read_manifest(folder).get("kind", kind)
    if other != kind:
        raise InputError(f"{folder} holds the results of `simcover {other}`; choose another folder")
    ours = _our_files(folder)
    for name in [*names, MANIFEST]:
        if name not in ours and (folder / name).exists():
            raise InputError(
                f"{folder / name} is not simcover's and would be overwritten; "
                "move it, or choose another folder"
            )


def publish(
    folder: Path, kind: str, files: Mapping[str, str | bytes], settings: Mapping[str, Any]
) -> None:
    """Replace the previous results in `folder` with `files`, and add their manifest.

    `kind` is the command that makes them. Hold the folder's lock while calling this.
    """
    require_room(folder, kind, files)
    contents = {name: c.encode() if isinstance(c, str) else c for name, c in files.items()}
    manifest = {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        **settings,
        "versions": versions(),
        "files": {name: digest(contents[name]) for name in sorted(contents)},
    }
    before = _our_files(folder)
    # The ledger of file names is written first and the manifest last. So we recognise our files
    # in a half-written folder, but never take that folder for a finished one.
    ledger = folder / WORK / "ledger.json"
    write_atomically(ledger, json.dumps(sorted({*before, *contents, MANIFEST})))
    with suppress(FileNotFoundError):
        _replace(folder / MANIFEST, folder / WORK / MANIFEST)
    for name, data in contents.items():
        write_atomically(folder / name, data, ledger.parent)
    for name in before - {*contents, MANIFEST}:
        (folder / name).unlink(missing_ok=True)
        with suppress(OSError):
            (folder / name).parent.rmdir()
    write_atomically(folder / MANIFEST, json.dumps(manifest, indent=1) + "\n", ledger.parent)
    (folder / WORK / MANIFEST).unlink(missing_ok=True)
    ledger.unlink()


def is_intact(folder: Path) -> bool:
    """Whether every file that the manifest lists is there, unchanged."""
    files = read_manifest(folder).get("files", {})
    return bool(files) and all(
        (folder / name).is_file() and digest((folder / name).read_bytes()) == expected
        for name, expected in files.items()
    )


def _our_files(folder: Path) -> set[str]:
    manifest, ledger = read_manifest(folder), folder / WORK / "ledger.json"
    names = {*manifest["files"], MANIFEST} if manifest else set()
    names |= set(json.loads(ledger.read_bytes())) if ledger.exists() else set()
    return {name for name in names if (folder / name).resolve().is_relative_to(folder.resolve())}


def digest(*parts: str | bytes) -> str:
    joined = b"\0".join(part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(joined).hexdigest()[:16]


@cache
def versions() -> dict[str, str]:
    libraries = "numpy", "numba", "scipy", "pandas", "matplotlib", "joblib", "snakemake"
    return {"simcover": __version__, "python": platform.python_version()} | {
        name: version(name) for name in libraries
    }


def versions_in_words(numbers: Mapping[str, str]) -> str:
    return ", ".join(f"{name} {number}" for name, number in numbers.items())


@cache
def source_digest() -> str:
    """A digest of every source file and library version that a result can depend on."""
    root = Path(__file__).parent.parent
    layers = [root / layer for layer in LAYERS if layer != "cli"]
    kinds = ".py", ".csv", ".css"
    files = [file for layer in layers for file in layer.rglob("*") if file.suffix in kinds]
    sources = sorted((file.relative_to(root).as_posix(), file.read_bytes()) for file in files)
    return digest(json.dumps(versions()), *(part for source in sources for part in source))
