"""Every method, by the name that commands and leaderboards use. Each family lists its own."""

from collections.abc import Iterable

from .entry import MethodEntry
from .independent import entries as independent
from .one_run import entries as one_run
from .quantiles import entries as quantiles
from .ratios import entries as ratios
from .recommended import entries as recommended
from .sequential import entries as sequential
from .several_runs import entries as several_runs
from .warmup import entries as warmup


def _by_name(entries: Iterable[MethodEntry]) -> dict[str, MethodEntry]:
    named = [(name, entry) for entry in entries for name in (entry.name, *entry.aliases)]
    found = dict(named)
    assert len(found) == len(named), "two methods share a name"
    return found


ENTRIES = (
    *independent.ENTRIES,
    *recommended.ENTRIES,
    *one_run.ENTRIES,
    *several_runs.ENTRIES,
    *warmup.ENTRIES,
    *quantiles.ENTRIES,
    *ratios.ENTRIES,
)
"""The methods for a sample of fixed size."""

METHODS = _by_name(ENTRIES)
PROCEDURES = _by_name(sequential.ENTRIES)
"""The sequential procedures, which take a precision and choose their own sample size."""
