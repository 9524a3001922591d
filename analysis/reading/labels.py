"""Which columns hold labels, and so stay as written even where they look like numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from .hints import Hints
from .numerals import GAPS, is_failure, is_number, is_text, value

_MOST_LABELS = 50
_NAME = re.compile(
    r"(s[cz]enario|scénario|escenario|cenário|variante?|group|groupe|gruppe|grupo|config(uration)?"
    r"|policy|design|treatment|alternative|case|condition|arm|experiment|strategy|release|build"
    r"|class|category|type|kind|mode|model|method|priority)([ _.]?(id|name|no|nr|label))?"
    r"|(.*[ _.])?(versi[oó]n|label|name|id|code)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|avg|median|std|std\.? ?dev\w*|sd|variance|min(imum)?|"
    r"max(imum)?|half.?width|overall|summe|gesamt|mittelwert|moyenne|somme|promedio|totale?",
    re.IGNORECASE,
)
_PADDED = re.compile(r"0\d+|\d+\.\d+0")


def is_label_name(name: str) -> bool:
    return bool(_NAME.fullmatch(name))


def is_summary(cell: object) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell.strip(" :.").split(":")[0]))


def holds_labels(name: str, cells: Sequence[str], hints: Hints) -> bool:
    """Judged from the name, and from cells in their order that are spread over the file."""
    counts = Counter(filter(None, cells))
    if is_label_name(name):
        is_worded = any(not is_number(cell) or _PADDED.fullmatch(cell) for cell in counts)
        return is_worded or _spelt_twice(counts) is not None
    if _is_mostly_words(counts):
        return True
    if not 1 < len(counts) <= min(_MOST_LABELS, len(cells) / 2):
        return False
    if any(map(_is_word, counts)) and _follows_a_design(cells):
        return True
    # Programs write None or NULL for a gap; "none" is a person's word for a level.
    if "none" in counts and min(counts.values()) > 1:
        hints.notes.append(f"Column {name!r} was read as labels, of which 'none' is one.")
        return True
    pair = _spelt_twice(counts)
    if pair is None or min(counts[cell] for cell in pair) < 2:
        return False
    # Programs write a whole number with or without ".0" as they please.
    if max(pair, key=len)[:-2] == min(pair, key=len) and not _follows_a_design(cells):
        return False
    hints.notes.append(
        f"Column {name!r} was read as labels, so {pair[0]!r} and {pair[1]!r} are two of them."
    )
    return True


def _is_word(cell: str) -> bool:
    return not (cell.lower() in GAPS or is_number(cell) or is_failure(cell) or is_summary(cell))


def _is_mostly_words(counts: Counter[str]) -> bool:
    """Such a column has no gaps but its empty cells: "none" and "NA" are labels like the rest."""
    common = counts.most_common(_MOST_LABELS)
    words = sum(count for cell, count in common if is_text(cell) and not is_failure(cell))
    if words == 0:
        return False
    numbers = sum(count for cell, count in common if is_number(cell))
    return words > numbers


def _spelt_twice(counts: Counter[str]) -> tuple[str, str] | None:
    """Two spellings of one number, such as 1.1 and 1.10."""
    spellings: dict[float, str] = {}
    for cell in counts:
        number = value(cell.replace(",", "."), ".")
        if number is None or number == 0:  # rounding writes both 0.00 and -0.00
            continue
        if spellings.setdefault(number, cell) != cell:
            return spellings[number], cell
    return None


def _follows_a_design(cells: Sequence[str]) -> bool:
    """A block of rows for each value, or all the values in turn, as loops write them."""
    blocks = [(cell, len(list(rows))) for cell, rows in groupby(cells)]
    period = len(set(cells))
    if len(blocks) == period:
        lone = sum(length == 1 for _, length in blocks)
        return lone == 0 or (lone == 1 and period > 2)
    return len(blocks) >= 2 * period and blocks[period:] == blocks[:-period]
