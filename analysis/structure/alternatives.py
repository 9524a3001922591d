"""Finding the systems that `compare` ranks, in a table or in several."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError
from ..options import Note, Options
from ..reading import joined_replications
from .extraction import Extraction
from .measurements import Measurement, settings_in_words, titled
from .names import RUN, is_called

Alternatives = dict[str, Measurement]
"""One measurement of each system that is compared, by the system's name."""


def find_alternatives(data: Any, options: Options, note: Note) -> dict[str, Alternatives]:
    """The alternatives for each measurement's title, which is empty if systems are columns."""
    if isinstance(data, Mapping) and not _is_one_table(data, options):
        tables = {str(name): table for name, table in data.items()}
        frames = all(isinstance(table, pd.DataFrame) for table in tables.values())
        joined = joined_replications(tables) if frames and tables else None
        if joined is None:
            return _complete(_of_several_tables(tables, options, note), options, note)
        data = joined
    table = Extraction(data, options, note, constants=True)
    design = table.division.design
    if not design.systems and not design.labels and len(design.pooled) == 1:
        return find_alternatives(data, replace(options, system=design.pooled), note)
    found: dict[str, Alternatives] = {}
    for measurement in table:
        if measurement.systems:
            title = titled(measurement.name, measurement.labels)
            found.setdefault(title, {})[_name(measurement.systems)] = measurement
        elif measurement.labels:
            found.setdefault(measurement.name, {})[_name(measurement.labels)] = measurement
        else:
            found.setdefault("", {})[measurement.name] = measurement
    return _complete(found, options, note)


def _is_one_table(data: Mapping, options: Options) -> bool:
    """Whether some key is plainly a column of a table, and not a system."""
    columns = {options.by, options.clock, options.per, *options.system}
    keys = [key for key, values in data.items() if isinstance(values, list | range | np.ndarray)]
    return any(key in columns or is_called(str(key), RUN) for key in keys)


def _name(keys: dict[str, str]) -> str:
    if len(keys) == 1:
        return next(iter(keys.values()))
    return settings_in_words(keys)


def _of_several_tables(
    tables: dict[str, Any], options: Options, note: Note
) -> dict[str, Alternatives]:
    measured = {}
    widths = set()
    for name, table in tables.items():
        try:
            extraction = Extraction(table, options, note, constants=True)
            measured[name] = list(extraction)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        widths.add(len(extraction.table.names))
    found: dict[str, Alternatives] = {}
    spelling: dict[str, str] = {}
    for name, measurements in measured.items():
        for measurement in measurements:
            title = titled(measurement.name, measurement.labels)
            # Tables of one column each are comparable, whatever their headings.
            title = spelling.setdefault("" if widths == {1} else title.casefold(), title)
            found.setdefault(title, {})[titled(name, measurement.systems)] = measurement
    return found


def _never_varies(alternatives: Alternatives) -> bool:
    return all(np.ptp(measurement.rows.values) == 0 for measurement in alternatives.values())


def _complete(
    found: dict[str, Alternatives], options: Options, note: Note
) -> dict[str, Alternatives]:
    """Leave out the measurements that some system lacks, and those that never vary."""
    settings = [title for title, alternatives in found.items() if _never_varies(alternatives)]
    if settings and len(settings) < len(found) and not options.column:
        note(f"Skipped {', '.join(settings)} (constant).")
        found = {
            title: alternatives for title, alternatives in found.items() if title not in settings
        }
    systems = {system for alternatives in found.values() for system in alternatives}
    partial = [title for title, alternatives in found.items() if len(alternatives) < len(systems)]
    if len(partial) == len(found):
        raise InputError(f"the systems have no measurement in common among {', '.join(partial)}")
    if partial:
        note(f"Skipped {', '.join(partial)} (not in every system).")
    return {title: alternatives for title, alternatives in found.items() if title not in partial}
