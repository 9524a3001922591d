"""Which scenario, method and measure the labels of a number stand for.

A name is a set of parts, separated by commas: "rho=0.5, n=1000" has two. The labels of a number's
row and column must together give the parts of a scenario, a method and perhaps a measure. So one
rule reads long, wide and transposed tables, and those with a column for each factor.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from ...._runtime.checks import InputError, suggestion

MAX_NAMES_LISTED = 12  # a longer list would bury the suggestion
_GROUPED_DIGITS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?!\d)")
_SPACING = re.compile(r"\s+|(?<=[^\W\d])[-_](?=[^\W\d])")


class Place(NamedTuple):
    """What a number is of."""

    scenario: str
    method: str
    measure: str


class Label(NamedTuple):
    text: str
    role: str
    """The field of `Place` that it most likely gives, from where it stands."""


@lru_cache(maxsize=4096)
def parts(name: str) -> frozenset[str]:
    """Split a name at its commas, ignoring case, spaces and the spelling of numbers."""
    text = unicodedata.normalize("NFKC", name).casefold().replace("−", "-")
    text = _GROUPED_DIGITS.sub(lambda number: number[0].replace(",", ""), text)
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    pieces = _SPACING.sub("", text).split(",")
    return frozenset(_with_plain_number(piece) for piece in pieces if piece)


def _with_plain_number(part: str) -> str:
    factor, equals, value = part.rpartition("=")
    with suppress(ValueError):
        if equals:
            return f"{factor}={float(value):.12g}"
    return part


class Names:
    """The names that a paper's table may use."""

    def __init__(
        self, scenarios: Collection[str], methods: Collection[str], measures: Collection[str]
    ) -> None:
        self._by_role = dict(zip(Place._fields, (scenarios, methods, measures), strict=True))
        self._whole = {parts(name) for names in self._by_role.values() for name in names}
        self._parts = frozenset().union(*self._whole)
        self._factors = {part.rpartition("=")[0] for part in self._parts if "=" in part}

    def knows(self, text: str) -> bool:
        """Whether it is made of parts of names."""
        return bool(parts(text)) and parts(text) <= self._parts

    def is_name(self, text: str) -> bool:
        return parts(text) in self._whole

    def is_factor(self, text: str) -> bool:
        """Whether it stands before an equals sign in some name, as n does in "n=1000"."""
        return len(parts(text)) == 1 and parts(text) <= self._factors

    def subjects(self, text: str) -> set[str]:
        """What a label says something of: the roles that it is a name in, and its factors."""
        own = parts(text)
        roles = {role for role, names in self._by_role.items() if own in map(parts, names)}
        return roles | {part.rpartition("=")[0] for part in own if "=" in part} or {""}

    def measures_in(self, text: str) -> list[str]:
        """The measures that a sentence mentions."""
        words = re.sub(r"[\W_]+", " ", text.casefold())
        measures = self._by_role["measure"]
        return [each for each in measures if re.search(rf"\b{each.replace('_', ' ?')}s?\b", words)]

    def checked(self, role: str, name: str) -> str:
        """Find a scenario, a method or a measure, as `role` says, however it is spaced."""
        if name in self._by_role[role]:
            return name
        alike = [each for each in self._by_role[role] if parts(each) == parts(str(name))]
        if len(alike) != 1:
            raise self._unknown(role, str(name))
        return alike[0]

    def place(self, labels: Sequence[Label], usual_measure: str) -> Place:
        """Find the place that uses every label. A paper's only scenario or method needs none."""
        given = frozenset().union(*(parts(label.text) for label in labels))
        options = [self._options(role, given, usual_measure) for role in Place._fields]
        fitting = [
            Place(*(name for name, _ in choice))
            for choice in product(*options)
            if frozenset().union(*(used for _, used in choice)) == given
        ]
        if not fitting:
            raise self._mismatch(labels, options)
        exactness = {place: _exactness(place, labels) for place in fitting}
        first, *others = (p for p, score in exactness.items() if score == max(exactness.values()))
        if others:
            raise InputError(f"its labels fit both {first[:3]} and {others[0][:3]}")
        return first

    def unknown_heading(self, heading: str) -> InputError:
        role = self._likeliest_role(Label(heading, "method"))
        if suggestion(heading, self._by_role[role]):
            return self._unknown(role, heading)
        factors = f" or factor ({', '.join(sorted(self._factors))})" if self._factors else ""
        return InputError(
            f"the heading {heading!r} is no method ({', '.join(self._by_role['method'])}), "
            f"scenario, measure{factors}, and is not 'value' or 'note'"
        )

    def _options(
        self, role: str, given: frozenset[str], usual_measure: str
    ) -> list[tuple[str, frozenset[str]]]:
        """List the names that the given parts could mean, each with the parts that it would use."""
        names = self._by_role[role]
        options = [(name, parts(name)) for name in names if parts(name) <= given]
        if role == "measure":
            return [*options, (usual_measure, frozenset())]
        return options or [(name, frozenset()) for name in names if len(names) == 1]

    def _mismatch(self, labels: Sequence[Label], options: Sequence[Sequence]) -> InputError:
        lacking = [role for role, found in zip(Place._fields, options, strict=True) if not found]
        strange = [label for label in labels if not self.knows(label.text)]
        if strange and not lacking:
            return self._unknown(self._likeliest_role(strange[0]), strange[0].text)
        if not lacking:
            listed = ", ".join(repr(label.text) for label in labels)
            return InputError(f"its labels ({listed}) name more than one scenario or method")
        role = lacking[0]
        used = frozenset().union(*(used for found in options for _, used in found))
        left = [label for label in labels if not parts(label.text) <= used]
        own = [label for label in left if label.role == role] or left
        if not own:
            return InputError(f"nothing says which {role} it is of; add a column {role!r}")
        return self._unknown(role, ", ".join(label.text for label in own))

    def _likeliest_role(self, label: Label) -> str:
        roles = [label.role, *Place._fields]
        return next((r for r in roles if suggestion(label.text, self._by_role[r])), label.role)

    def _unknown(self, role: str, text: str) -> InputError:
        names = list(self._by_role[role])
        hint = suggestion(text, names)
        if not hint:
            is_cut = len(names) > MAX_NAMES_LISTED and role != "measure"
            shown = map(repr, names[:MAX_NAMES_LISTED] if is_cut else names)
            hint = f"; the {role}s are {', '.join(shown)}{' and others' if is_cut else ''}"
        if role == "measure" and re.search("width|length", text) and "half" not in text:
            hint += "; halve a full width"
        return InputError(f"there is no {role} {text!r}{hint}")


def _exactness(place: Place, labels: Sequence[Label]) -> tuple[int, int]:
    """Count the labels that are a name letter for letter, and those in their likeliest role."""
    exact = sum(label.text in place for label in labels)
    return exact, sum(label.text == getattr(place, label.role) for label in labels)
