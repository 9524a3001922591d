"""Users' text stays text, wherever it is written. For HTML there is `html.escape`."""

import re
import unicodedata

from .._runtime.terminal import terminal

_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: "{" + sign + "}" for sign in "[]*"},  # after \\ they would be read as its options
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "–": "--",
    "—": "---",
    **{
        sign: f"${command}$"
        for sign, command in {
            "±": r"\pm", "−": "-", "×": r"\times", "≤": r"\le", "≥": r"\ge", "∞": r"\infty",
            "†": r"\dagger", "²": "^2", "⁴": "^4", "₀": "_0", "₁": "_1", "₂": "_2", "√": r"\surd",
            "α": r"\alpha", "γ": r"\gamma", "δ": r"\delta", "θ": r"\theta", "λ": r"\lambda",
            "μ": r"\mu", "ν": r"\nu", "ρ": r"\rho", "σ": r"\sigma", "φ": r"\phi",
        }.items()
    },
}  # fmt: skip


def latex(text: str) -> str:
    """Signs that pdflatex cannot set appear as their code points."""
    return "".join(
        _LATEX.get(sign, sign if _is_settable(sign) else f"(U+{ord(sign):04X})")
        for sign in terminal(text)
    )


def _is_settable(sign: str) -> bool:
    base, *accents = unicodedata.normalize("NFD", sign)
    plain_accent = set(accents) <= set("\u0300\u0301\u0302\u0303\u0308\u030a\u0327")
    return sign in "ßæÆøØ" or (base.isascii() and plain_accent and sign < "\u0100")


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", terminal(text))


def spreadsheet(text: str) -> str:
    """A CSV field that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def plot_label(text: str) -> str:
    """Not read as mathematics by matplotlib, nor hidden from a legend by a leading underscore."""
    label = terminal(text).replace("$", r"\$")
    return " " + label if label.startswith("_") else label
