"""Decide which columns are measurements, which is the clock, and whether rows are states.

A step is the difference between consecutive rows of one run. The thresholds are rules of thumb, and
each comment says what its threshold guards against.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...estimators.core.inputs import Floats
from . import names
from .column_table import Codes, ColumnTable
from .names import is_called, mentions

SAMPLED_ROWS = 20_000  # steps are judged on these first rows, so that a long table stays quick
MAX_MISSING_PROPORTION = 0.5  # the mean of a sparser column would describe a minority of the rows
MIN_ROWS_PER_SETTING = 3  # one or two equal values do not show that a column is fixed
MAX_FACTOR_LEVELS = 50  # a rising column with more values is unlikely to be a swept setting

# Clocks. The less a column's name says, the more evidence its values must give.
MIN_CLOCK_STEPS = 3  # for the name of a clock, such as "time"
MIN_TIME_WORD_STEPS = 10  # for a name that could also be a duration's, such as "service time"
MIN_UNNAMED_CLOCK_STEPS = 20  # for any other name
MIN_CLOCK_RISES = 0.3  # a proportion of the steps; it is low because events may share a time
MAX_CLOCK_FALLS = 0.05  # a proportion of the steps; a clock falls at restarts, but seldom
MAX_UNNAMED_CLOCK_FALLS = 0.02  # the same proportion, where the name gives no support
MIN_RESTARTING_CLOCK_RISES = 0.9  # a count that is reset also falls, but it often stands still
MIN_POSITION_CORRELATION = 0.95  # arrival times in order of departure are nearly in order
MIN_CORRELATION_ROWS = 10  # fewer rows may correlate with their position by chance

# Counters. The less regular the steps, the more of them are needed to rule out chance.
MIN_UNIT_STEPS = 5  # for 0, 1, 2, ... or 1, 2, 3, ...
MIN_EQUAL_STEPS = 8  # for equal steps of any size
EQUAL_STEP_TOLERANCE = 1e-9  # relative; it allows for floating-point rounding
MIN_CUMULATIVE_STEPS = 12  # for a column that never falls
MIN_CUMULATIVE_RISES = 10  # a column with fewer rises may be a state that seldom changes

# Counts in a log of events, such as a queue's length. A move is a step that is not 0.
MIN_MOVES = 6  # fewer moves may all be by one by chance
MIN_UNIT_MOVES = 0.98  # a proportion of the moves; simultaneous events cause a few larger ones
UPWARD_MOVES = 0.3, 0.7  # bounds on a proportion; arrivals and departures roughly balance
MIN_MOVING_ROWS = 0.95  # a proportion; a log of one count's changes moves on nearly every row
MIN_SHARED_LOG_MOVING_ROWS = 0.25  # in a log of several counts, each moves on only some rows
MIN_SHARED_LOG_MOVES = 30  # that weaker pattern needs more moves
MIN_EXPECTED_REPEATS = 10  # the absence of repeats says little if chance would give fewer
MAX_REPEAT_RATIO = 0.02  # observed over expected; a log of changes may have a few repeats

# Reasons for skipping a column, as messages give them.
CLOCK = "a clock"
COUNTER = "a counter"
CONSTANT = "constant"
INFINITE = "infinite in places"
FIXED_IN_RUNS = "fixed within each run"


class Weighting(NamedTuple):
    by_time: bool
    reason: str
    settled: bool = True
    """False if the evidence is weak, so that the other weighting should be tried as well."""


class ColumnRoles:
    """The roles of a table's columns. Its runs, or groups of replications, begin at `starts`."""

    def __init__(
        self, table: ColumnTable, starts: Codes, group_starts: Codes, one_row_per_run: bool
    ) -> None:
        self.table = table
        self.starts = starts
        self.one_row_per_run = one_row_per_run
        self.group_starts = group_starts
        self._same_run = np.ones(min(len(table), SAMPLED_ROWS) - 1, bool)
        self._same_run[starts[(starts > 0) & (starts <= len(self._same_run))] - 1] = False

    def why_skipped(self, name: str) -> str:
        """Give the reason why a column is not a measurement, or "" if it is one."""
        cells = self.table[name]
        missing = pd.isna(cells)
        if missing.all():
            return "empty"
        if self.table.is_text(name):
            return "text"
        if self._is_identifier(name):
            return "an identifier"
        if not self.table.is_numeric(name):
            return ""
        if self._is_clock(name):
            return CLOCK
        if self._counts_up(name):
            return COUNTER
        is_sparse = missing.any() and missing.mean() > MAX_MISSING_PROPORTION
        if is_sparse and missing[: np.flatnonzero(~missing)[-1]].any():
            return "mostly empty"
        if reason := self._why_a_setting(name):
            return reason
        return INFINITE if np.isinf(cells).any() else ""

    @cached_property
    def clock(self) -> str | None:
        """The likeliest clock among the columns that rise, apart from restarts."""
        numeric = filter(self.table.is_numeric, self.table.names)
        clocks = [name for name in numeric if self._is_clock(name) and self._advances(name)]
        return min(clocks, key=lambda name: not is_called(name, names.CLOCK), default=None)

    def weighting(self, name: str, display_name: str) -> Weighting:
        """Decide whether to weight a column by time, given that the clock's steps are uneven."""
        if self._moves_by_one(name):
            return Weighting(True, "it moves up and down by one like a count")
        if entity := self._entity:
            return Weighting(False, f"column {entity!r} shows that each row is one entity")
        if mentions(display_name, names.DURATION):
            return Weighting(False, "its name says that each row is one observation")
        if self._never_repeats(name):
            return Weighting(True, "there is a row only where it changes")
        is_state = mentions(display_name, names.STATE)
        if self._is_state_log:
            counts = not np.any(self._steps(name) % 1)
            return Weighting(True, "other columns show a row for each event", is_state or counts)
        if is_state:
            return Weighting(True, "its name is that of a state", settled=False)
        return Weighting(False, "nothing shows that it is a state", settled=False)

    def may_be_design_factor(self, name: str) -> bool:
        """Whether a column that only rises could be a setting with a few levels."""
        if not self.table.is_numeric(name) or name in self.table.dates:
            return False
        named = is_called(name, names.CLOCK, names.UNNAMED) or mentions(name, names.CLOCK_WORD)
        counts_by_one = np.isin(self._steps(name), (0, 1)).all()
        if named or counts_by_one:
            return False
        return len(np.unique(self._sample(name))) <= MAX_FACTOR_LEVELS

    def _sample(self, name: str) -> Floats:
        return self.table[name][:SAMPLED_ROWS].astype(float)

    def _steps(self, name: str) -> Floats:
        """Compute the finite differences between consecutive rows of the same run."""
        with np.errstate(invalid="ignore", over="ignore"):
            steps = np.diff(self._sample(name))[self._same_run]
        return steps[np.isfinite(steps)]

    def _is_identifier(self, name: str) -> bool:
        if not is_called(name, names.RUN, names.SYSTEM, names.IDENTIFIER, names.ENTITY):
            return False
        if not self.table.is_numeric(name):
            return True
        if is_called(name, names.SYSTEM):
            return not self._steps(name).any() or self._counts_up(name)
        if is_called(name, names.ENTITY) or not names.words(name) or "nnamed" in name:
            return bool(np.all(np.nan_to_num(self._sample(name)) % 1 == 0))
        return True

    def _advances(
        self, name: str, min_steps: int = MIN_CLOCK_STEPS, max_falls: float = MAX_CLOCK_FALLS
    ) -> bool:
        steps = self._steps(name)
        if len(steps) < min_steps or np.mean(steps > 0) <= MIN_CLOCK_RISES:
            return False
        return bool(np.sum(steps < 0) <= max_falls * len(steps))

    def _is_clock(self, name: str) -> bool:
        """Whether a column is a clock. A service time is not, because it falls too often."""
        if name in self.table.dates:
            return True
        if is_called(name, names.CLOCK):
            return self._advances(name)
        if mentions(name, names.CLOCK_WORD):
            return self._advances(name, MIN_TIME_WORD_STEPS) or self._correlates_with_position(name)
        if self.one_row_per_run or not self._advances(
            name, MIN_UNNAMED_CLOCK_STEPS, MAX_UNNAMED_CLOCK_FALLS
        ):
            return False
        steps = self._steps(name)
        leads = name == self.table.names[0]
        if steps.min() < 0:
            return bool(leads and np.mean(steps > 0) > MIN_RESTARTING_CLOCK_RISES)
        return bool(np.any(steps % 1) or (leads and np.ptp(steps) > 1))

    def _correlates_with_position(self, name: str) -> bool:
        """Whether a column mostly rises, as arrival times do in a log written at departures."""
        end = self.starts[1] if len(self.starts) > 1 else len(self.table)
        cells = self._sample(name)[:end]
        cells = cells[np.isfinite(cells)]
        if len(cells) < MIN_CORRELATION_ROWS or np.ptp(cells) == 0:
            return False
        correlation = np.corrcoef(cells / np.abs(cells).max(), np.arange(len(cells)))[0, 1]
        return correlation > MIN_POSITION_CORRELATION

    def _counts_up(self, name: str) -> bool:
        steps = self._steps(name)
        if not len(steps) or steps.min() < 0:
            return False
        from_the_start = self._sample(name)[0] in (0, 1)
        unnamed = is_called(name, names.UNNAMED)
        if (
            from_the_start
            and (steps == 1).all()
            and len(steps) >= (1 if unnamed else MIN_UNIT_STEPS)
        ):
            return True
        equal = steps.min() > 0 and np.ptp(steps) <= EQUAL_STEP_TOLERANCE * steps.min()
        if equal and len(steps) >= MIN_EQUAL_STEPS:
            return True
        if self.one_row_per_run:  # the replications may have been sorted by a measurement
            return False
        rises = int(np.count_nonzero(steps))
        return len(steps) >= MIN_CUMULATIVE_STEPS and rises >= MIN_CUMULATIVE_RISES

    def _why_a_setting(self, name: str) -> str:
        """Say how a column is fixed, or "". All zeros may count a rare event, so they are kept."""
        cells = self.table[name]
        if len(self.table) < MIN_ROWS_PER_SETTING or self._steps(name).any() or not cells.any():
            return ""
        if (cells == cells[0]).all():
            return CONSTANT
        changes = np.flatnonzero(cells[1:] != cells[:-1]) + 1
        runs_are_short = len(self.table) < MIN_ROWS_PER_SETTING * len(self.starts)
        if runs_are_short or not np.isin(changes, self.starts).all():
            return ""
        return CONSTANT if np.isin(changes, self.group_starts).all() else FIXED_IN_RUNS

    @cached_property
    def _entity(self) -> str | None:
        """A column that names a different customer on each row."""
        for name in self.table.names:
            if is_called(name, names.ENTITY):
                first = self.table[name][: self.starts[1] if len(self.starts) > 1 else SAMPLED_ROWS]
                if len(pd.unique(first)) == len(first):
                    return name
        return None

    @cached_property
    def _is_state_log(self) -> bool:
        return any(self._moves_by_one(name) for name in self.table.names)

    def _moves_by_one(self, name: str) -> bool:
        if not self.table.is_numeric(name):
            return False
        steps = self._steps(name)
        moves = steps[steps != 0]
        if len(moves) < MIN_MOVES or np.mean(np.abs(moves) == 1) < MIN_UNIT_MOVES:
            return False
        if not UPWARD_MOVES[0] < np.mean(moves > 0) < UPWARD_MOVES[1]:
            return False
        # Any series of 0s and 1s moves by one; only a log of changes does so on every row.
        every_row = len(moves) >= MIN_MOVING_ROWS * len(steps)
        is_binary = len(pd.unique(self._sample(name))) <= 2
        often = len(moves) >= max(MIN_SHARED_LOG_MOVING_ROWS * len(steps), MIN_SHARED_LOG_MOVES)
        return every_row or (often and not is_binary)

    def _never_repeats(self, name: str) -> bool:
        """Whether almost no row equals the previous one, although chance would make many equal."""
        if not self.table.is_numeric(name):
            return False
        steps = self._steps(name)
        counts = np.unique(self._sample(name), return_counts=True)[1]
        expected = np.sum(counts * (counts - 1)) / counts.sum()
        repeats = np.sum(steps == 0)
        return expected >= MIN_EXPECTED_REPEATS and repeats <= MAX_REPEAT_RATIO * expected + 1
