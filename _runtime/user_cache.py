"""The user's cache folder. It only saves time, so an error in it must never stop a run."""

import glob
import os
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from .storage import write_atomically

MAX_BYTES = 500 * 10**6


def folder() -> Path:
    chosen = os.environ.get("SIMCOVER_CACHE")
    return (Path(chosen) if chosen else user_cache_path("simcover")) / "shards"


def keep(file: Path, contents: bytes) -> None:
    with suppress(OSError):
        write_atomically(file, contents, durable=False)


def mark_used(file: Path) -> None:
    with suppress(OSError):
        os.utime(file)


def trim() -> None:
    """Remove the shards that were used longest ago, until the rest fit the limit."""
    stats = {}
    # Another run may be trimming too, and Path.glob would raise if a folder vanished.
    for name in glob.glob("*/*.shard", root_dir=folder()):
        file = folder() / name
        with suppress(OSError):
            stats[file] = file.stat()
    excess = sum(stat.st_size for stat in stats.values()) - MAX_BYTES
    for file in sorted(stats, key=lambda file: stats[file].st_mtime):
        if excess <= 0:
            break
        excess -= stats[file].st_size
        with suppress(OSError):
            file.unlink()
            file.parent.rmdir()
