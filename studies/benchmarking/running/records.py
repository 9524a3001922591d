"""What one method answered in each replication of one scenario, and its form on disk."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ....estimators.core.inputs import Floats
from ..scoring.intervals import covers

ESTIMATE, LOW, HIGH, SIZE, FLAGS, PLAIN = range(6)
"""A record's rows: a `MethodAnswer`, and then the plain estimate, such as the average."""
FAILED = -1
"""Stands in place of the flags of a failure; the estimate and the ends are then 0."""
MAX_FAILURES_KEPT = 5


@dataclass(frozen=True)
class Record:
    fields: Floats
    """A column for each replication."""
    seconds_each: float
    failures: list[tuple[int, str]]
    """The replication and the reason, for the first few failures."""

    def __len__(self) -> int:
        return self.fields.shape[1]

    @cached_property
    def answered(self) -> NDArray[np.bool_]:
        return self.fields[FLAGS] != FAILED

    @property
    def half_widths(self) -> Floats:
        return (self.fields[HIGH] - self.fields[LOW]) / 2

    @cached_property
    def bounded(self) -> NDArray[np.bool_]:
        """Whether each replication gave an interval with two finite ends."""
        return self.answered & np.isfinite(self.half_widths)

    def covering(self, value: float) -> NDArray[np.bool_]:
        """Return whether each replication's interval contains `value`. A failure is a miss."""
        return self.answered & covers(self.fields[LOW], self.fields[HIGH], value)

    def to_bytes(self) -> bytes:
        notes = json.dumps([self.seconds_each, self.failures])
        return notes.encode() + b"\n" + self.fields.astype("<f8").tobytes()

    @classmethod
    def from_bytes(cls, stored: bytes) -> "Record":
        notes, _, numbers = stored.partition(b"\n")
        seconds_each, failures = json.loads(notes)
        return cls(np.frombuffer(numbers, "<f8").reshape(PLAIN + 1, -1), seconds_each, failures)

    @classmethod
    def joined(cls, parts: Sequence["Record"]) -> "Record":
        fields = np.concatenate([part.fields for part in parts], axis=1)
        seconds = sum(part.seconds_each * len(part) for part in parts)
        failures = [failure for part in parts for failure in part.failures]
        return cls(fields, seconds / fields.shape[1], failures[:MAX_FAILURES_KEPT])

    def first(self, replications: int) -> "Record":
        """Keep the first `replications`. The record must begin at replication 0."""
        failures = [(number, why) for number, why in self.failures if number < replications]
        return Record(self.fields[:, :replications], self.seconds_each, failures)
