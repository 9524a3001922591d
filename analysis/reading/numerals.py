"""Parse numbers as people write them: with decimal commas, digit groups and unit signs."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

MISSING_MARKERS = {
    "",
    "na",
    "n/a",
    "nan",
    "-nan",
    "nan(ind)",
    "-nan(ind)",
    "<na>",
    "#n/a",
    "missing",
}
MISSING_MARKERS |= {"-", "--", "–", "—", ".", "?"}
MISSING_MARKERS_AND_WORDS = MISSING_MARKERS | {"none", "null"}
"""These include "none" and "null", which can also be labels."""
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,234, whose mark may be decimal or may separate thousands."""
UNCALCULATED = "#FORMULA-NEVER-CALCULATED!"
ERROR_VALUE = re.compile(
    r"#[¡¿]?[^\W\da-z][^\sa-z#,;|]{0,30}[!?]|#\w{1,4}/\w{1,3}|#NV|#{2,}|Err:\d{3}"
    r"|[-+]?1[.,]#[A-Z]+\d*(e[-+]\d+)?"
)
"""A spreadsheet's error in any language, a column too narrow to show, or Microsoft C's 1.#INF."""
UNIT_SIGNS = "%$€£¥"

MAX_NUMBER_LENGTH = 400
_WORDS = {"true": 1.0, "false": 0.0}
_SPACES = " \u00a0\u202f\u2009'’"
_AFFIX = re.compile(rf"^(-?)[$€£¥]\s*|\s*[{UNIT_SIGNS}]$")
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE | re.ASCII)


def _style(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:{group}\d{{3}})+|(?:[{_SPACES}]\d{{3}})+)"
    mantissa = rf"(?:\d+|{grouped})(?:{decimal}\d*)?|{decimal}\d+"
    return re.compile(rf"[-+]?(?:{mantissa})(?:[eEdD][-+]?\d+)?")


_STYLES = {".": _style(r"\.", ","), ",": _style(",", r"\.")}
_AS_PYTHON = {
    mark: str.maketrans({"d": "e", "D": "e", mark: "."} | dict.fromkeys(_SPACES + group))
    for mark, group in (".,", ",.")
}


def tidy(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > MAX_NUMBER_LENGTH:
        return cell
    plain = unicodedata.normalize("NFKC", cell).lstrip("'").replace("−", "-")
    return _ACCOUNTANTS_MINUS.sub(r"-\1\2", _AFFIX.sub(r"\1", plain))


def value(cell: str, mark: str) -> float | None:
    """Parse a cell with the given decimal mark. Return None if it is not a number."""
    written = as_python(cell, mark)
    if written is None:
        cell = tidy(cell)
        written = as_python(cell, mark)
    if written is None:
        return float(cell) if _INFINITY.fullmatch(cell) else _WORDS.get(cell.lower())
    return float(written)


def as_python(cell: str, mark: str) -> str | None:
    """Spell a tidy number as Python does, with all its digits. Return None if it is no number."""
    return cell.translate(_AS_PYTHON[mark]) if _STYLES[mark].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    if not cell:
        return False
    if _STYLES["."].fullmatch(cell) or _STYLES[","].fullmatch(cell):
        return True
    return value(cell, ".") is not None or value(cell, ",") is not None


def is_text(cell: str) -> bool:
    return cell.strip().lower() not in MISSING_MARKERS_AND_WORDS and not is_number(cell)


def is_error_value(cell: str) -> bool:
    return bool(ERROR_VALUE.fullmatch(cell))


def detect_decimal_mark(cells: Iterable[str]) -> str | None:
    """Find the commonest decimal mark among the first numbers that are not ambiguous."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if "," in cell or "." in cell:
            plain = tidy(cell)
            fits = [mark for mark, style in _STYLES.items() if style.fullmatch(plain)]
            if len(fits) == 1:
                votes[fits[0]] += 1
            if votes.total() == 100:
                break
    return votes.most_common(1)[0][0] if votes else None
