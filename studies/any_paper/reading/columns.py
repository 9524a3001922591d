"""What each column of a typed table holds."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ...._runtime.checks import InputError, suggestion
from .names import Label, Names, Place, parts
from .typed import begins_like_a_number, is_number

_SPELLINGS = {
    "scenario": ("scenario", "scenarios"),
    "method": ("method", "methods", "estimator", "procedure"),
    "measure": ("measure", "statistic"),
    "value": ("value", "published"),
    "se": ("se", "s.e.", "stderr", "std. err.", "std. error", "standard error", "mcse"),
    "replications": ("replications", "reps"),
    "table": ("table",),
    "level": ("level",),
    "seed": ("seed",),
    # With the last three, a benchmark's scores.csv is a table too.
    "note": ("note", "notes", "comment", "page", "source", "process", "n", "precision"),
}
_CONTENTS = {parts(word): content for content, words in _SPELLINGS.items() for word in words}
_PERCENT = re.compile(r",? ?(in )?(\(%\)|\[%\]|%)$")
_ERROR_SUFFIX = re.compile(r"[ _,(]+s\.?e\.?\)?$", re.IGNORECASE)


class TypedColumn(NamedTuple):
    content: str
    """A key of `_SPELLINGS`; or "factor", or "unused"."""
    heading: str
    labels: tuple[Label, ...] = ()
    """For a column of values, what its headings say of them."""
    is_percent: bool = False

    @property
    def holds_labels(self) -> bool:
        return self.content in (*Place._fields, "factor", "table")


def is_plain_error_heading(column: TypedColumn) -> bool:
    """Whether it says "se", without saying of what."""
    return parts(column.heading) in _CONTENTS and not column.labels


def is_heading(text: str, names: Names) -> bool:
    bare = _without_percent(text, names)
    return parts(bare) in _CONTENTS or names.is_factor(bare) or names.knows(bare)


def typed_columns(
    headings: Sequence[tuple[str, ...]], rows: Sequence[Sequence[str]], names: Names
) -> list[TypedColumn]:
    """Tell the columns apart by their headings, or else by what they hold."""
    # Where a method is called SE, say, the plain layout's own headings come first.
    is_plain = {"method", "value"} <= {_CONTENTS.get(parts(heading[-1])) for heading in headings}
    stated = [_stated(heading, names, is_plain) for heading in headings]
    is_long = any(column.content == "value" and not column.labels for column in stated)
    columns: list[TypedColumn] = []
    for at, column in enumerate(stated):
        cells = [row[at] for row in rows if at < len(row) and row[at]]
        content = column.content or _inferred(column, cells, columns, names, is_long)
        columns.append(column._replace(content=content))
    _require_values(columns)
    return columns


def _without_percent(text: str, names: Names) -> str:
    return text if names.knows(text) else _PERCENT.sub("", text)


def _stated(heading: tuple[str, ...], names: Names, is_plain: bool) -> TypedColumn:
    """Read the heading alone. The content is empty if it does not say."""
    typed = [text for text in heading if text]
    words = [bare for text in typed if (bare := _without_percent(text, names))]
    last = words[-1] if words else ""
    if is_plain and _CONTENTS.get(parts(last), "note") != "note":
        return TypedColumn(_CONTENTS[parts(last)], last, is_percent=words != typed)
    if names.knows(last):
        content = "value"
    elif names.is_factor(last):
        content = "factor"
    else:
        content = _CONTENTS.get(parts(last), "")
    named = [word for word in words if names.knows(word) or parts(word) not in _CONTENTS]
    labels = tuple(Label(word, "method") for word in named)
    return TypedColumn(content, last, labels, is_percent=words != typed)


def _inferred(
    column: TypedColumn,
    cells: Sequence[str],
    earlier: Sequence[TypedColumn],
    names: Names,
    is_long: bool,
) -> str:
    heading = column.heading
    stem = _ERROR_SUFFIX.sub("", heading)
    if earlier and stem != heading and parts(stem) == parts(earlier[-1].heading):
        return "se"
    taken = {each.content for each in earlier}
    role = "method" if taken & {"scenario", "factor"} else "scenario"
    if any(map(names.knows, cells)) and (not heading or not all(map(is_number, cells))):
        return role
    is_row_number = not heading and not earlier and all(cell.isdecimal() for cell in cells)
    if not cells or is_row_number:
        return "note"
    if not taken - {"note", "table"} and not any(map(is_number, cells)):
        return role
    if is_long:
        if hint := suggestion(heading, ["value", "se", "replications", "measure", "level"]):
            raise InputError(f"there is no column {heading!r}{hint}")
        return "unused"
    if not heading:
        raise InputError(f"column {len(earlier) + 1} has no heading")
    if any(map(begins_like_a_number, cells)):
        raise names.unknown_heading(heading)
    return "unused"


def _require_values(columns: Sequence[TypedColumn]) -> None:
    contents = [column.content for column in columns]
    if "value" not in contents:
        listed = ", ".join(repr(column.heading) for column in columns if column.heading)
        raise InputError(
            f"none of its columns ({listed}) holds values; name one 'value', or after a method"
        )
    for content in "replications", "table", "level", "seed":
        if contents.count(content) > 1:
            raise InputError(f"it has more than one column {content!r}")
