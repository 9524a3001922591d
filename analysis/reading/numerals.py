"""Numbers as people write them: decimal commas, digit groups, signs of other kinds."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..._runtime.checks import InputError

MISSING = {
    "",
    "na",
    "n/a",
    "nan",
    "-nan",
    "null",
    "none",
    "<na>",
    "#n/a",
    "missing",
    "-",
    "--",
    "–",
    ".",
    "?",
}
_TRUTHS = {"true": "1", "false": "0"}
_SPACES = "[ \u00a0\u202f\u2009'’]"
_AFFIX = r"^(-?)[$€£¥]\s*|\s*[%$€£¥]$"
_ACCOUNTANTS_MINUS = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")
_EXPONENT = r"(?:[eEdD][-+]?\d+)?"


def _style(decimal: str, group: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d{{0,2}}(?:{_SPACES}\d{{3}})+)"
    return rf"[-+]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+){_EXPONENT}"


_STYLES = {".": _style(r"\.", ","), ",": _style(",", r"\.")}
_EITHER = re.compile("|".join([*_STYLES.values(), r"(?i:[-+]?inf(?:inity)?|true|false)"]))
TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""A thousand, or one and a bit."""


def tidy(cell: str) -> str:
    plain = unicodedata.normalize("NFKC", cell).strip().lstrip("'").replace("−", "-")
    return _ACCOUNTANTS_MINUS.sub(r"-\1\2", re.sub(_AFFIX, r"\1", plain))


def is_number(cell: str) -> bool:
    return bool(_EITHER.fullmatch(tidy(cell)))


def is_text(cell: str) -> bool:
    return cell.strip().lower() not in MISSING and not is_number(cell)


def shown_mark(cells: "np.ndarray | list[str]") -> str | None:
    """The decimal mark of the first number that can be read only one way."""
    for cell in cells:
        if "," in cell or "." in cell:
            fits = [mark for mark, style in _STYLES.items() if re.fullmatch(style, tidy(cell))]
            if len(fits) == 1:
                return fits[0]
    return None


def convert(
    cells: pd.Series, given: str | None, elsewhere: str | None, notes: list[str]
) -> pd.Series:
    """Floats, with NaN for a gap. Text stays as it is, whether in a few cells or in all.

    `given` is the user's decimal mark, and `elsewhere` the one that other columns show.
    """
    codes, distinct = pd.factorize(cells)
    texts = [str(cell) for cell in distinct]
    if not any(map(is_number, texts[:1000])):
        return cells.astype(object).map(
            lambda cell: str(cell).strip() or np.nan, na_action="ignore"
        )
    mark = given or shown_mark(texts) or elsewhere
    if mark is None and (unclear := next((t for t in texts if TWO_WAYS.fullmatch(tidy(t))), None)):
        raise ambiguity(unclear, int(cells.index[np.argmax(codes == texts.index(unclear))]))
    style, group = re.compile(_STYLES[mark or "."]), "." if mark == "," else ","
    plain = str.maketrans(
        {"d": "e", "D": "e", mark or ".": "."} | dict.fromkeys(_SPACES[1:-1] + group)
    )
    affixes = set()

    def value(text: str) -> float | str:
        cell = text if style.fullmatch(text) else tidy(text)
        if style.fullmatch(cell):
            affixes.add(
                text.strip().strip("-+−'.,0123456789eEdD \u00a0\u202f") if cell is not text else ""
            )
            return float(cell.translate(plain))
        if cell.lower() in _TRUTHS or cell.lower().lstrip("+-") in ("inf", "infinity"):
            return float(_TRUTHS.get(cell.lower(), cell))
        return np.nan if cell.lower() in MISSING else text.strip()

    values = pd.Series([*map(value, texts), np.nan])
    if signs := {affix for affix in affixes if re.search("[%$€£¥]", affix)}:
        if len(affixes) > 1:
            line = cells.index[np.argmax(cells.astype(str).str.contains("[%$€£¥]"))]
            raise InputError(
                f"column {cells.name!r} mixes units from line {line} on: only some cells have "
                f"{min(signs)!r}"
            )
        notes.append(
            f"The sign {signs.pop()} was dropped from column {cells.name!r}; the numbers are as "
            "written."
        )
    return pd.Series(values.to_numpy()[codes], index=cells.index, name=cells.name)


def ambiguity(cell: str, line: int) -> InputError:
    mark = "," if "," in cell else "."
    other = "." if mark == "," else ","
    return InputError(
        f"line {line}: {cell.strip()!r} is ambiguous; give --decimal '{mark}' if its {mark!r} is "
        f"the decimal mark, or --decimal '{other}' if it separates thousands"
    )
