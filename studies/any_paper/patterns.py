"""Whether the numbers that differ gather in one place, as a misread formula would make them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..papers.cells import Cell
from ..papers.keys import Key
from .reading.names import Place, parts

# A false discovery or a misprint elsewhere must not hide where most differences lie.
MIN_PROPORTION_GATHERED = 0.75
# A group must differ this many times as often as the rest, or it holds most only by its size.
MIN_RATE_RATIO = 3
MAX_LISTED = 3
_PER_CENT_RATIOS = 50, 200  # within a factor of 2 of 100

_ADVICE = {
    "method": "Check its formula, its parameters and its degrees of freedom.",
    "scenario": "Check its process, its parameters and its start. Its methods share their paths, "
    "so chance can move them together: try another seed too.",
    "pair": "Check what is special to it, and its row of the table.",
    "part": "Check what that setting means in the paper.",
    "measure": "Check how the paper defines it, and its unit.",
    "table": "Check that table's set-up.",
}


class _Group(NamedTuple):
    role: str
    words: str


def pattern(cells: Sequence[Cell], places: Mapping[Key, Place]) -> str:
    """Say in a few sentences where the differences lie. It is empty if there are none."""
    judged = [cell for cell in cells if cell.verdict in ("agrees", "differs")]
    differing = [cell for cell in judged if cell.verdict == "differs"]
    if not differing:
        return ""
    if len(differing) == 1:
        return _single(differing[0], places[differing[0].key])
    members = defaultdict(list)
    for cell in judged:
        for group in dict.fromkeys(_groups(cell.key, places[cell.key])):
            members[group].append(cell)
    counts = {group: (_count_differing(own), len(own)) for group, own in members.items()}
    gathering = [g for g in members if _gathers(*counts[g], len(differing), len(judged))]
    if not gathering:
        return _spread([places[cell.key] for cell in differing], members) + _direction(differing)
    # The group that holds the most differences, and of those the smallest.
    best = min(gathering, key=lambda group: (-counts[group][0], counts[group][1]))
    inside, size = counts[best]
    return (
        f"The differences gather in {best.words}: {inside} of {size} numbers differ there, against "
        f"{len(differing) - inside} of the other {len(judged) - size}."
        f"{_direction([cell for cell in members[best] if cell.verdict == 'differs'])} "
        f"{_ADVICE[best.role]}"
    )


def _count_differing(cells: Sequence[Cell]) -> int:
    return sum(cell.verdict == "differs" for cell in cells)


def _groups(key: Key, place: Place) -> Iterator[_Group]:
    """Yield the groups that a number is in. Of two with the same members, the first is named."""
    yield _Group("method", f'one method, "{place.method}"')
    yield _Group("scenario", f'one scenario, "{place.scenario}"')
    yield _Group("pair", f'"{place.method}" in "{place.scenario}"')
    for role, name in ("methods", place.method), ("scenarios", place.scenario):
        for piece in name.split(", "):
            if parts(piece):
                yield _Group("part", f'the {role} with "{piece}"')
    yield _Group("measure", f"one measure, {place.measure}")
    yield _Group("table", f"Table {key.table}")


def _gathers(inside: int, size: int, differing: int, judged: int) -> bool:
    if size == judged or inside < MIN_PROPORTION_GATHERED * differing:
        return False
    return inside / size >= MIN_RATE_RATIO * (differing - inside) / (judged - size)


def _single(cell: Cell, place: Place) -> str:
    assert cell.printed
    return (
        f'One number differs: the {place.measure} of "{place.method}" in "{place.scenario}" is '
        f"{cell.value:.4g}, against {cell.printed.text} published (z = {cell.z:.1f})."
        f"{_unit([cell])} Check that it was typed as printed. Chance gives a difference at about "
        "one seed in a hundred."
    )


def _spread(differing: Sequence[Place], groups: Mapping[_Group, object]) -> str:
    sentences = ["The differences do not gather in one method or one scenario."]
    for role in "method", "scenario":
        counts = Counter(getattr(place, role) for place in differing)
        if (in_all := sum(group.role == role for group in groups)) > 1:
            sentence = f"They are in {len(counts)} of {in_all} {role}s"
            if len(counts) <= min(MAX_LISTED, in_all - 1):
                listed = (f'{count} in "{name}"' for name, count in counts.most_common())
                sentence += f": {', '.join(listed)}"
            sentences.append(f"{sentence}.")
    advice = "Check what they share, such as the level and the paper's number of replications."
    return " ".join([*sentences, advice])


def _direction(differing: Sequence[Cell]) -> str:
    signs = {(cell.z or 0) > 0 for cell in differing}
    alike = f" Ours are all {'higher' if True in signs else 'lower'}." if len(signs) == 1 else ""
    return _unit(differing) or alike


def _unit(differing: Sequence[Cell]) -> str:
    lowest, highest = _PER_CENT_RATIOS
    for cell in differing:
        if not (cell.printed and cell.value and lowest < cell.printed.value / cell.value < highest):
            return ""
    return " The table has about 100 times ours: if it is in per cent, type the % sign."
