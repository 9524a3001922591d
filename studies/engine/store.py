"""Shards on disk, as IDENTITY/FIRST-STOP.shard. Nothing in a study's own folder is ever deleted."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..._runtime import storage, user_cache
from .experiments import Experiment, Shard

_NAME = re.compile(r"(\d+)-(\d+)\.shard")


@dataclass(frozen=True)
class Store:
    """The shards in `folder`, and those of shared experiments in the user's cache."""

    folder: Path

    def shards(self, experiment: Experiment) -> list[Shard]:
        """Shards that cover the experiment in order, and use what is stored as far as they can.

        The last may reach beyond the experiment's replications, if it is divisible.
        """
        if not experiment.divisible:
            return experiment.shards()
        stops = self._stored_stops(experiment)
        shards, start = [], 0
        while start < experiment.replications:
            stop = stops.get(start) or _next_boundary(experiment, start, stops)
            shards.append(Shard(experiment, range(start, stop)))
            start = stop
        return shards

    def has(self, shard: Shard) -> bool:
        return any(file.exists() for file in self._files(shard))

    def read(self, shard: Shard) -> bytes:
        """Return a shard's record. If it is damaged or has left the cache, compute it again."""
        own, *cached = self._files(shard)
        if (record := _read_if_intact(own)) is not None:
            return record
        for file in cached:
            if (record := _read_if_intact(file)) is not None:
                user_cache.mark_used(file)
                return record
        record = shard.run()
        self.write(shard, record)
        return record

    def write(self, shard: Shard, record: bytes) -> None:
        own, *cached = self._files(shard)
        contents = storage.digest(record).encode() + b"\n" + record
        storage.write_atomically(own, contents, durable=False)  # the checksum guards it
        for file in cached:
            user_cache.keep(file, contents)

    def _folders(self, experiment: Experiment) -> list[Path]:
        roots = [self.folder, user_cache.folder()] if experiment.shared else [self.folder]
        return [root / experiment.identity for root in roots]

    def _files(self, shard: Shard) -> list[Path]:
        name = f"{shard.numbers.start}-{shard.numbers.stop}.shard"
        return [folder / name for folder in self._folders(shard.experiment)]

    def _stored_stops(self, experiment: Experiment) -> dict[int, int]:
        """Map the first replication of each stored shard to the end of the longest one."""
        names = []
        for folder in self._folders(experiment):
            with suppress(OSError):
                names += [file.name for file in folder.iterdir()]
        matches = filter(None, map(_NAME.fullmatch, names))
        spans = sorted((int(match[1]), int(match[2])) for match in matches)
        return {start: stop for start, stop in spans if start < stop}


def _next_boundary(experiment: Experiment, start: int, stops: dict[int, int]) -> int:
    regular = (start // experiment.shard_size + 1) * experiment.shard_size
    stored = (later for later in stops if later > start)
    return min(regular, experiment.replications, *stored)


def _read_if_intact(file: Path) -> bytes | None:
    try:
        expected, _, record = file.read_bytes().partition(b"\n")
    except OSError:
        return None
    return record if expected == storage.digest(record).encode() else None
