"""Which columns hold measurements, which is the clock, and whether rows are states or records."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...estimators.core.inputs import Floats
from . import names
from .column_table import Codes, ColumnTable
from .names import is_called, mentions

_GLANCE = 20_000
CLOCK = "a clock"
COUNTER = "a counter"
CONSTANT = "constant"
INFINITE = "infinite in places"
FIXED_IN_RUNS = "fixed within each run"


class Weighting(NamedTuple):
    by_time: bool
    reason: str
    settled: bool = True


class Roles:
    """Of a sheet whose runs, or groups of replications, lie together and begin at `starts`."""

    def __init__(
        self, sheet: ColumnTable, starts: Codes, group_starts: Codes, numbered: bool
    ) -> None:
        self.sheet = sheet
        self.starts = starts
        self.numbered = numbered
        self.group_starts = group_starts
        self._within = np.ones(min(len(sheet), _GLANCE) - 1, bool)
        self._within[starts[(starts > 0) & (starts <= len(self._within))] - 1] = False

    def why_skipped(self, name: str) -> str:
        """Empty for a measurement."""
        cells = self.sheet[name]
        gaps = pd.isna(cells)
        if gaps.all():
            return "empty"
        if self.sheet.is_text(name):
            return "text"
        if self._is_identifier(name):
            return "an identifier"
        if not self.sheet.is_plain(name):
            return ""
        if self._is_clock(name):
            return CLOCK
        if self._counts_up(name):
            return COUNTER
        if gaps.any() and gaps.mean() > 0.5 and gaps[: np.flatnonzero(~gaps)[-1]].any():
            return "mostly empty"
        if reason := self._why_a_setting(name):
            return reason
        return INFINITE if np.isinf(cells).any() else ""

    @cached_property
    def clock(self) -> str | None:
        """The likeliest of the columns that only move forward, restarts aside."""
        plain = filter(self.sheet.is_plain, self.sheet.names)
        clocks = [name for name in plain if self._is_clock(name) and self._advances(name, 3)]
        return min(clocks, key=lambda name: not is_called(name, names.CLOCK), default=None)

    def weighting(self, name: str, called: str) -> Weighting:
        """For a column beside a clock with uneven steps."""
        if self._moves_by_one(name):
            return Weighting(True, "it moves up and down by one like a count")
        if entity := self._entity:
            return Weighting(False, f"column {entity!r} shows a row for each one")
        if mentions(called, names.DURATION):
            return Weighting(False, "its name says that each row is one observation")
        if self._never_repeats(name):
            return Weighting(True, "there is a row only where it changes")
        is_state = mentions(called, names.STATE)
        if self._is_state_log:
            counts = not np.any(self._steps(name) % 1)
            return Weighting(True, "other columns show a row for each event", is_state or counts)
        if is_state:
            return Weighting(True, "its name is that of a state", settled=False)
        return Weighting(False, "nothing shows that it is a state", settled=False)

    def may_be_swept(self, name: str) -> bool:
        """Of a column that only rises: whether nothing tells it from a setting with few values."""
        if not self.sheet.is_plain(name) or name in self.sheet.dates:
            return False
        named = is_called(name, names.CLOCK, names.UNNAMED) or mentions(name, names.CLOCK_WORD)
        counts_by_one = np.isin(self._steps(name), (0, 1)).all()
        return not named and not counts_by_one and len(np.unique(self._glance(name))) <= 50

    def _glance(self, name: str) -> Floats:
        return self.sheet[name][:_GLANCE].astype(float)

    def _steps(self, name: str) -> Floats:
        """From each row to the next of the same run."""
        with np.errstate(invalid="ignore", over="ignore"):
            steps = np.diff(self._glance(name))[self._within]
        return steps[np.isfinite(steps)]

    def _is_identifier(self, name: str) -> bool:
        if not is_called(name, names.RUN, names.SYSTEM, names.IDENTIFIER, names.ENTITY):
            return False
        if not self.sheet.is_plain(name):
            return True
        if is_called(name, names.SYSTEM):
            return not self._steps(name).any() or self._counts_up(name)
        if is_called(name, names.ENTITY) or not names.words(name) or "nnamed" in name:
            return bool(np.all(np.nan_to_num(self._glance(name)) % 1 == 0))
        return True

    def _advances(self, name: str, fewest: int, restarts: float = 0.05) -> bool:
        steps = self._steps(name)
        if len(steps) < fewest or np.mean(steps > 0) <= 0.3:
            return False
        return bool(np.sum(steps < 0) <= (restarts * len(steps)))

    def _is_clock(self, name: str) -> bool:
        """A service time is not a clock, whatever its name, as it goes back too often."""
        if name in self.sheet.dates:
            return True
        if is_called(name, names.CLOCK):
            return self._advances(name, 3)
        if mentions(name, names.CLOCK_WORD):
            return self._advances(name, 10) or self._follows_the_rows(name)
        if self.numbered or not self._advances(name, 20, restarts=0.02):
            return False
        steps = self._steps(name)
        leads = name == self.sheet.names[0]
        if steps.min() < 0:
            return bool(leads and np.mean(steps > 0) > 0.9)
        return bool(np.any(steps % 1) or (leads and np.ptp(steps) > 1))

    def _follows_the_rows(self, name: str) -> bool:
        """As arrival times do in a log that is written at departures."""
        end = self.starts[1] if len(self.starts) > 1 else len(self.sheet)
        cells = self._glance(name)[:end]
        cells = cells[np.isfinite(cells)]
        if len(cells) < 10 or np.ptp(cells) == 0:
            return False
        return np.corrcoef(cells / np.abs(cells).max(), np.arange(len(cells)))[0, 1] > 0.95

    def _counts_up(self, name: str) -> bool:
        steps = self._steps(name)
        if not len(steps) or steps.min() < 0:
            return False
        from_the_start = self._glance(name)[0] in (0, 1)
        unnamed = is_called(name, names.UNNAMED)
        if from_the_start and (steps == 1).all() and len(steps) >= (1 if unnamed else 5):
            return True
        if len(steps) >= 8 and steps.min() > 0 and np.ptp(steps) <= 1e-9 * steps.min():
            return True
        # Numbered replications may have been sorted by a measurement.
        return bool(not self.numbered and len(steps) >= 12 and np.count_nonzero(steps) >= 10)

    def _why_a_setting(self, name: str) -> str:
        """A column of zeros is no setting: it may count an event that has not yet happened."""
        cells = self.sheet[name]
        if len(self.sheet) < 3 or self._steps(name).any() or not cells.any():
            return ""
        if (cells == cells[0]).all():
            return CONSTANT
        changes = np.flatnonzero(cells[1:] != cells[:-1]) + 1
        if not np.isin(changes, self.starts).all() or len(self.sheet) < 3 * len(self.starts):
            return ""
        return CONSTANT if np.isin(changes, self.group_starts).all() else FIXED_IN_RUNS

    @cached_property
    def _entity(self) -> str | None:
        """A column that names a different customer on each row."""
        for name in self.sheet.names:
            if is_called(name, names.ENTITY):
                first = self.sheet[name][: self.starts[1] if len(self.starts) > 1 else _GLANCE]
                if len(pd.unique(first)) == len(first):
                    return name
        return None

    @cached_property
    def _is_state_log(self) -> bool:
        return any(self._moves_by_one(name) for name in self.sheet.names)

    def _moves_by_one(self, name: str) -> bool:
        if not self.sheet.is_plain(name):
            return False
        steps = self._steps(name)
        moves = steps[steps != 0]
        if (
            len(moves) < 6
            or np.mean(np.abs(moves) == 1) < 0.98
            or not 0.3 < np.mean(moves > 0) < 0.7
        ):
            return False
        # Any series of 0s and 1s moves by one; only a log of changes does so on every row.
        every_row = len(moves) >= 0.95 * len(steps)
        wide = len(pd.unique(self._glance(name))) > 2
        return every_row or (wide and len(moves) >= 0.25 * len(steps) and len(moves) >= 30)

    def _never_repeats(self, name: str) -> bool:
        """Whether no row equals the last, although chance would have made many do so."""
        if not self.sheet.is_plain(name):
            return False
        steps = self._steps(name)
        counts = np.unique(self._glance(name), return_counts=True)[1]
        expected = np.sum(counts * (counts - 1)) / counts.sum()
        return expected >= 10 and np.sum(steps == 0) <= 0.02 * expected + 1
