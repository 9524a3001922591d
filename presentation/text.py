"""Escape users' text, so that it stays text in every format. For HTML, use `html.escape`."""

import csv
import io
import math
import re
import textwrap
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from .._runtime.terminal import terminal

# Beyond these, a number is written with an exponent, to keep its column narrow.
MIN_FIXED_PLACE, MAX_FIXED_POINT = -6, 1e7

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "varepsilon", "ζ": "zeta",
    "η": "eta", "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu",
    "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon",
    "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta",
    "Λ": "Lambda", "Ξ": "Xi", "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega",
}  # fmt: skip
_MATHEMATICS = {
    "±": r"\pm", "−": "-", "×": r"\times", "≤": r"\le", "≥": r"\ge", "∞": r"\infty",
    "†": r"\dagger", "‡": r"\ddagger", "√": r"\surd", "≈": r"\approx", "≠": r"\ne",
    "→": r"\to", "·": r"\cdot", "′": "'", "½": r"\frac12", "ₚ": "_p", "ₙ": "_n",
    "§": r"\mathsection", "¶": r"\mathparagraph",
    **{letter: "\\" + name for letter, name in _GREEK.items()},
    **{character: f"^{digit}" for digit, character in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{character: f"_{digit}" for digit, character in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}  # fmt: skip
# Those that the default font has, which leaves out the ogonek.
_ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **{
        character: "{" + character + "}" for character in "[]*"
    },  # after \\ they would be read as its options
    **{character: f"${command}$" for character, command in _MATHEMATICS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "…": r"\dots{}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
}


def latex(text: str) -> str:
    """Escape text for LaTeX. A character that pdflatex cannot set appears as its code point."""
    quoted = re.sub(r'(?<![^ (])"', "“", terminal(text))  # a straight quote is set as a closing one
    pieces = re.split("(?<=-)(?=-)", quoted)  # or two hyphens would be set as a dash
    return "{}".join("".join(map(_latex_character, piece)) for piece in pieces)


def _latex_character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    return character if _can_typeset(character) else f"(U+{ord(character):04X})"


def bibtex(text: str) -> str:
    """Escape text for a field of BibTeX, which counts braces even after a backslash."""
    pieces = re.split("([{}])", text)
    braces = {"{": r"$\lbrace$", "}": r"$\rbrace$"}
    return "".join(braces.get(piece) or latex(piece) for piece in pieces)


def latex_label(name: str) -> str:
    """A key for a cross-reference."""
    return re.sub(r"[^A-Za-z0-9:.-]+", "-", name)


def _can_typeset(character: str) -> bool:
    base, *accents = unicodedata.normalize("NFD", character)
    plain_accent = set(accents) <= set(_ACCENTS)
    return character in "ßæÆøØłŁœŒı" or (base.isascii() and plain_accent and character < "\u0180")


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", terminal(text))


def spreadsheet(text: str) -> str:
    """A CSV field that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def from_spreadsheet(field: str) -> str:
    """Remove the apostrophe that `spreadsheet` put before a formula."""
    return re.sub(r"^'(?=\s*[=+\-@])", "", field)


def csv_text(rows: Iterable[Mapping[Any, Any]]) -> str:
    """Rows as CSV, with a column for each key that any of them has."""
    listed = list(rows)
    columns = list(dict.fromkeys(column for row in listed for column in row))
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_field, columns))
    writer.writerows([_field(row.get(column)) for column in columns] for row in listed)
    return file.getvalue()


def _field(value: object) -> object:
    if isinstance(value, str):
        return spreadsheet(terminal(value))
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.10g}"
    return value


def as_sentence(words: str) -> str:
    """End the words with a full stop, unless they have an end."""
    return words if words.endswith((".", "?", "!")) else f"{words}."


def wrapped_lines(text: str, width: int, *, break_words: bool) -> list[str]:
    """Wrap a label at so many characters, but keep an equation on one line."""
    joined = terminal(text).replace(" = ", "\0=\0")
    lines = textwrap.wrap(joined, width, break_long_words=break_words, break_on_hyphens=break_words)
    return [line.replace("\0", " ") for line in lines]


def plot_label(text: str) -> str:
    """Escape a label, so that matplotlib neither reads it as mathematics nor hides it."""
    label = terminal(text).replace("$", r"\$")
    return " " + label if label.startswith("_") else label


def to_width(value: float, half_width: float) -> str:
    """Format `value` to the decimal place of the half-width's third significant digit."""
    if not math.isfinite(value + half_width):
        return f"{value:.4g}"
    if not (half_width > 0 and value):
        return f"{value:.10g}"
    last = math.floor(math.log10(half_width)) - 2
    if -9 <= last <= 6:
        return f"{value:.{max(0, -last)}f}"
    return f"{value:.{min(17, max(3, math.floor(math.log10(abs(value))) - last + 1))}g}"


def with_error(value: float, se: float, decimals: int | None = None) -> tuple[str, str]:
    """Format a finite estimate and its positive standard error to the same last digit.

    The error gets two significant digits; or one, if the second lies beyond the usual `decimals`.
    """
    first = math.floor(math.log10(se / 0.95))  # 0.96 rounds to 1
    last = first if decimals is not None and first <= -decimals else first - 1
    if last < MIN_FIXED_PLACE or max(abs(value), se) >= MAX_FIXED_POINT:
        return _down_to_place(value, last), _down_to_place(se, last)
    form = f"z,.{max(0, -last)}f"
    return f"{round(value, -last):{form}}", f"{round(se, -last):{form}}"


def _down_to_place(number: float, last: int) -> str:
    """Write a number with an exponent, and with digits down to that of 10 ** `last`."""
    if not number:
        return "0"
    return f"{number:.{max(0, math.floor(math.log10(abs(number))) - last)}e}"
