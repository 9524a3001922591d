"""Find the design factors: the columns that the experimenter set, which split a table.

A factor's distinct values are its levels, and a block is a series of consecutive rows at one
level. The thresholds are rules of thumb, and each comment says what its threshold guards against.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from . import names
from .column_table import Codes, ColumnTable, block_starts, codes_of
from .names import is_called

# The cost of the search.
SAMPLED_ROWS = 2000  # the quick checks read only these first rows
MAX_COLUMNS_SEARCHED = 50  # a wide table would otherwise take quadratic time

# Levels.
MIN_ROWS_PER_LEVEL = 2  # values that do not repeat are measurements
MAX_LABELS = 50  # more values are likelier to be identifiers than stations or classes
MAX_ROTATING_LEVELS = 10  # a column that counts through more values is a step number
MIN_COUNTER_CHANGES = 0.9  # a row number changes on nearly all rows
MIN_COUNTER_RISES = 0.8  # a row number falls only where a run begins

# Patterns that a loop writes.
MIN_PATTERN_ROWS = 8  # fewer rows often form a pattern by chance
MIN_REPEATS = 3  # pairs of equal values often occur by chance
MIN_BLOCK_SIZE_RATIO = 0.75  # the smallest block over the largest; a few runs may have failed
MIN_ROTATIONS = 2  # one pass through the levels shows no repetition
MIN_CROSSED_PROPORTION = 0.7  # of all pairs of a run and a level; a sweep may be incomplete
MIN_BALANCED_ROWS = 16  # fewer rows often fill the runs and levels equally by chance
BALANCE_SIGNIFICANCE = 0.002  # strict, because a false factor splits one system into several
MIN_FRACTIONAL_LEVELS = 3  # measured fractions seldom tie, so this many need no test of balance

# State variables, which repeat their values as factors do.
MAX_BLOCKS_PER_LEVEL = 2  # a state returns to its values more often than this
MAX_COUNT_RATIO = 2  # the commonest level over the rarest; a design is roughly balanced
MIN_CLOCK_ROWS = 16  # a shorter column may be in order by chance
MIN_CLOCK_ORDER = 0.9  # the proportion of steps that do not fall; a clock falls between runs
MIN_CLOCK_ADVANCES = 0.6  # a proportion; time passes when a state changes, unlike a factor

# Logs of several stations, with their rows interleaved.
MAX_INTERLEAVED_LOGS = 10  # with more stations, the sample holds few rows of each
MIN_LOG_ROWS = 40  # a shorter log has too few events at each station
MIN_COUNT_VALUES = 3  # any column of 0s and 1s moves by one
MIN_COUNT_STEPS = 10  # a few falls or jumps could be chance

# Possible labels, which only cause a warning.
MAX_UNORDERED_LABELS = 8  # unordered numbers with more values are likelier to be counts
MIN_ROWS_PER_LABEL = 8  # the mean of fewer rows is too noisy to compare
MAX_LABEL_COUNT_RATIO = 3  # the commonest over the rarest; a measured count has rare values
MIN_EXPLAINED_VARIANCE = 0.25  # a proportion; a weaker effect does not justify a warning
CHANCE_VARIANCE_MARGIN = 2  # chance alone explains a proportion of about levels / rows

_NUMBERED = re.compile(r"(\D*)\d+")


@dataclass
class ExperimentalDesign:
    systems: list[str] = field(default_factory=list)
    """Columns that name systems, or hold swept settings."""
    labels: list[str] = field(default_factory=list)
    """Columns that tell apart the records of one system, such as its stations."""
    pooled: list[str] = field(default_factory=list)
    """Columns that may be systems or labels, but by which the table is not split."""


def find_design(
    table: ColumnTable, run: str | None, known: list[str], excluded: set[str], split: bool
) -> ExperimentalDesign:
    """Find the factors other than the `known` ones. The `excluded` columns are never factors.

    Each factor is sought within the largest group of the earlier ones, so that nested sweeps are
    found one by one. Without `split`, the factors that are found are only reported as pooled.
    """
    design = ExperimentalDesign()
    candidates = [name for name in table.names if name not in excluded and _repeats(table, name)]
    if not candidates or len(table.names) == 1:
        return design
    group = table
    for name in known:
        group = _largest_group(group, name)
    while found := _next_factor(group, run, candidates):
        is_label = is_called(found, names.LABEL) and not is_called(found, names.SYSTEM)
        if not split:
            design.pooled.append(found)
        elif is_label:
            design.labels.append(found)
        else:
            design.systems.append(found)
        candidates.remove(found)
        group = _largest_group(group, found)
    remaining = candidates[:MAX_COLUMNS_SEARCHED]
    design.pooled += [name for name in remaining if _may_be_labels(group, name)]
    return design


def _repeats(table: ColumnTable, name: str) -> bool:
    """Whether the first values repeat enough for a factor. This rules out most measurements."""
    if name in table.dates or is_called(name, names.RUN, names.CLOCK, names.ENTITY):
        return False
    sample = table[name][:SAMPLED_ROWS]
    levels = len(pd.unique(sample))
    if is_called(name, names.SYSTEM):
        return levels < len(sample)
    return MIN_ROWS_PER_LEVEL * levels <= len(sample) + 1 and not pd.isna(sample).any()


def _largest_group(table: ColumnTable, name: str) -> ColumnTable:
    codes = codes_of(table.labels(name))
    return table.take(codes == np.bincount(codes).argmax())


def _next_factor(table: ColumnTable, run: str | None, candidates: list[str]) -> str | None:
    if not candidates:
        return None
    runs = None if run is None else codes_of(table[run])
    by_name = sorted(candidates, key=lambda name: not is_called(name, names.SYSTEM))
    for name in by_name:
        codes = codes_of(table[name])
        if not 0 < codes.max() < len(table) - 1:
            continue
        if _is_named_as_factor(table, name, codes):
            return name
        if codes.min() < 0:  # a missing value
            continue
        if is_design_factor(table, name, codes, run, runs) and _leaves_variation(table, codes, run):
            return name
        if _separates_interleaved_logs(table, codes):
            return name
    return None


def _leaves_variation(table: ColumnTable, codes: Codes, run: str | None) -> bool:
    """Whether anything varies within a level. If not, the levels are just repeated replications."""
    first_level = codes == 0
    others = (name for name in table.names if name != run and not table.is_text(name))
    return any(len(pd.unique(table[name][first_level])) > 1 for name in others)


def _is_named_as_factor(table: ColumnTable, name: str, codes: Codes) -> bool:
    if is_called(name, names.SYSTEM):
        # In a state log, `system` is the number in the system.
        return table.is_text(name) or not is_state_variable(table, name, codes)
    return is_called(name, names.LABEL) and codes.max() < MAX_LABELS


def is_state_variable(table: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether the column keeps returning to its values, unequally often or as time passes."""
    counts = np.bincount(codes[codes >= 0])
    returns = len(block_starts(codes)) > MAX_BLOCKS_PER_LEVEL * len(counts)
    unbalanced = counts.max() > MAX_COUNT_RATIO * counts.min()
    return table.is_numeric(name) and returns and (unbalanced or _changes_with_time(table, codes))


def is_design_factor(
    table: ColumnTable, name: str, codes: Codes, run: str | None, runs: Codes | None
) -> bool:
    """Whether the values follow a pattern that random output is unlikely to produce."""
    if np.median(np.bincount(codes)) < MIN_ROWS_PER_LEVEL or _is_row_number(table, name, codes):
        return False
    if run is None or runs is None or runs.min() < 0 or runs.max() == 0:
        sample = table[name][:SAMPLED_ROWS]
        fractional = table.is_numeric(name) and bool(np.any(sample.astype(float) % 1))
        balanced = _is_balanced(codes, fractional) and not _changes_with_time(table, codes)
        return balanced or _is_in_blocks_or_rotation(table, codes)
    if runs.max() + 1 == len(table):
        # Runs are written as they finish, but numbered as they were planned.
        planned = codes[np.argsort(table.labels(run), kind="stable")]
        return _is_in_blocks_or_rotation(table, codes) or _is_in_blocks_or_rotation(table, planned)
    return _is_nested_or_crossed(table, codes, runs)


def _is_nested_or_crossed(table: ColumnTable, codes: Codes, runs: Codes) -> bool:
    """Whether each run has one level, or the same run numbers recur at each level."""
    levels = codes.max() + 1
    run_count = runs.max() + 1
    cells = codes_of(runs.astype(np.int64) * levels + codes)
    sizes = np.bincount(cells)
    if len(sizes) == run_count:  # fixed within each run
        return levels < run_count and sizes.min() >= MIN_ROWS_PER_LEVEL
    crossed = len(sizes) >= MIN_CROSSED_PROPORTION * run_count * levels
    one_row_each = sizes.max() == 1
    balanced = sizes.min() == sizes.max() and len(table) >= MIN_BALANCED_ROWS
    if crossed and (one_row_each or balanced) and not _changes_with_time(table, codes):
        return True
    one_block_each = len(block_starts(cells)) == len(sizes) and sizes.min() >= MIN_ROWS_PER_LEVEL
    run_numbers_recur = len(block_starts(runs)) > run_count
    if len(block_starts(codes)) == levels and run_numbers_recur:
        return True
    return crossed and one_block_each and not _changes_with_time(table, codes)


def _is_row_number(table: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether the column numbers the rows of each run: 1, 2, 3, ..., or patient1, patient2, ..."""
    if is_called(name, names.IDENTIFIER) and not table.is_text(name):
        return True
    few_levels = codes.max() < MAX_ROTATING_LEVELS
    if few_levels or len(block_starts(codes)) < MIN_COUNTER_CHANGES * len(codes):
        return False
    if not table.is_numeric(name):
        return table.is_text(name) and _has_numbered_labels(table, name)
    return np.mean(np.diff(table[name].astype(float)) > 0) > MIN_COUNTER_RISES


def _has_numbered_labels(table: ColumnTable, name: str) -> bool:
    matches = [_NUMBERED.fullmatch(str(label)) for label in table[name][:SAMPLED_ROWS].unique()]
    return len(matches) > MAX_ROTATING_LEVELS and all(matches)


def _is_balanced(codes: Codes, fractional: bool) -> bool:
    """Whether every level occurs equally often, and chance is unlikely to have caused that."""
    counts = np.bincount(codes)
    if np.ptp(counts) or counts[0] < MIN_REPEATS:
        return False
    levels = len(counts)
    log_probability = math.lgamma(len(codes) + 1) - levels * math.lgamma(counts[0] + 1)
    log_probability -= len(codes) * math.log(levels)
    significant = log_probability < math.log(BALANCE_SIGNIFICANCE)
    return significant or (fractional and levels >= MIN_FRACTIONAL_LEVELS)


def _is_in_blocks_or_rotation(table: ColumnTable, codes: Codes) -> bool:
    """Whether the levels come in blocks of similar size, or take turns in a fixed order."""
    if len(codes) < MIN_PATTERN_ROWS or _changes_with_time(table, codes):
        return False
    levels = codes.max() + 1
    starts = block_starts(codes)
    sizes = np.diff(starts, append=len(codes))
    if len(starts) == levels:
        similar = sizes.min() >= max(MIN_REPEATS, MIN_BLOCK_SIZE_RATIO * sizes.max())
        return bool(similar or _a_counter_restarts(table, starts))
    turns = codes[starts]
    rotates = np.array_equal(turns[levels:], turns[:-levels])
    return rotates and len(turns) >= MIN_ROTATIONS * levels and np.ptp(sizes[:-1]) == 0


def _numeric_columns(table: ColumnTable) -> Iterator[str]:
    return filter(table.is_numeric, table.names[:MAX_COLUMNS_SEARCHED])


def _a_counter_restarts(table: ColumnTable, starts: Codes) -> bool:
    """Whether some counter or clock goes back at these rows, and nowhere else."""
    for name in _numeric_columns(table):
        rises = table[name][1:] > table[name][:-1]
        if np.array_equal(np.flatnonzero(~rises) + 1, starts[1:]):
            return len(table) >= MIN_REPEATS * len(starts)
    return False


def _changes_with_time(table: ColumnTable, codes: Codes) -> bool:
    """Whether a clock advances where the value changes, as it does for a state of one system."""
    if len(table) < MIN_CLOCK_ROWS:
        return False
    changes = block_starts(codes)[1:]
    for name in _numeric_columns(table):
        cells = table[name]
        fractional = cells.dtype.kind == "f" and np.any(cells[:SAMPLED_ROWS] % 1)
        if is_called(name, names.CLOCK) or name in table.dates or fractional:
            in_order = np.mean(cells[1:] >= cells[:-1]) > MIN_CLOCK_ORDER
            if in_order and np.mean(cells[changes] > cells[changes - 1]) > MIN_CLOCK_ADVANCES:
                return True
    return False


def _separates_interleaved_logs(table: ColumnTable, codes: Codes) -> bool:
    """Whether some count jumps from row to row, but moves by one within the first level."""
    if codes.max() >= MAX_INTERLEAVED_LOGS or len(table) < MIN_LOG_ROWS:
        return False
    first_level = codes[:SAMPLED_ROWS] == 0
    for name in _numeric_columns(table):
        cells = table[name][:SAMPLED_ROWS].astype(float)
        if not np.isfinite(cells).all() or len(np.unique(cells[first_level])) < MIN_COUNT_VALUES:
            continue
        steps = np.diff(cells[first_level])
        moves_by_one = np.all(np.abs(steps) <= 1) and np.sum(steps == -1) >= MIN_COUNT_STEPS
        if moves_by_one and np.sum(np.abs(np.diff(cells)) > 1) >= MIN_COUNT_STEPS:
            return True
    return False


def _may_be_labels(table: ColumnTable, name: str) -> bool:
    """Whether the evidence for a factor, though too weak to split the table, deserves a warning."""
    codes = codes_of(table[name])
    counts = np.bincount(codes[codes >= 0])
    if codes.min() < 0 or not 1 < len(counts) <= min(MAX_LABELS, len(table) / MIN_ROWS_PER_LEVEL):
        return False
    if table.is_text(name):
        return not _has_numbered_labels(table, name)
    if not table.is_numeric(name) or table[name].min() <= 0 or counts.min() < MIN_REPEATS:
        return False
    if len(block_starts(codes)) == len(counts):
        return not _changes_with_time(table, codes)
    all_common = counts.min() >= max(MIN_ROWS_PER_LABEL, counts.max() / MAX_LABEL_COUNT_RATIO)
    few_levels = len(counts) <= MAX_UNORDERED_LABELS
    return few_levels and all_common and _explains_a_measurement(table, name, codes)


def _explains_a_measurement(table: ColumnTable, name: str, codes: Codes) -> bool:
    """Whether the levels explain much of the variance of some column that holds fractions."""
    counts = np.bincount(codes)
    required = MIN_EXPLAINED_VARIANCE + CHANCE_VARIANCE_MARGIN * len(counts) / len(table)
    for other in _numeric_columns(table):
        cells = table[other].astype(float)
        if other == name or not np.isfinite(cells).all() or not np.any(cells % 1):
            continue
        cells = cells / np.abs(cells).max()
        means = np.bincount(codes, cells) / counts
        if means[codes].var() > required * cells.var():
            return True
    return False
