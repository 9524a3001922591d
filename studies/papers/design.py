"""What a paper's module declares: its citation, experiments, exact numbers, tables and claims."""

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ...estimators import IntervalWarning
from ...presentation import text
from ...presentation.options import Drawing
from ...presentation.tables import Table
from ...processes.streams import Streams
from ..tally import Tally
from .cells import Cells
from .claims import Claim, Contrast
from .keys import Check, Exact, Key


@dataclass(frozen=True)
class Citation:
    names: Sequence[str]
    """The authors in full, each with the family name last."""
    title: str
    source: str = ""
    """The venue and year, in words. Only what is confirmed."""
    remark: str = ""
    """What is inferred or unknown, marked as such."""
    entry_type: str = "misc"
    fields: Mapping[str, str] = field(default_factory=dict)
    """`source` as BibTeX fields."""

    @property
    def authors(self) -> str:
        """The family names, or else the title."""
        families = [name.split()[-1] for name in self.names]
        if len(families) > 2:
            return f"{families[0]} and others"
        return " and ".join(families) or self.title

    def __str__(self) -> str:
        names = filter(None, [", ".join(self.names[:-1]), *self.names[-1:]])
        confirmed = [" and ".join(names), self.title, self.source]
        sentences = map(text.as_sentence, filter(None, confirmed))
        return " ".join([*sentences, self.remark]).strip()

    def bibtex(self, key: str) -> str:
        words = {
            "author": " and ".join(self.names),
            "title": self.title,
            **self.fields,
            "note": self.remark.removesuffix("."),
        }
        fields = {name: text.bibtex(value) for name, value in words.items() if value}
        fields["title"] = f"{{{fields['title']}}}"  # so that it keeps its capitals
        lines = [f"  {name} = {{{value}}}," for name, value in fields.items()]
        return "\n".join([f"@{self.entry_type}{{{key},", *lines, "}\n"])


# Enough for a standard error of at most 0.001, whatever the coverage.
PRECISE_COVERAGE = 251_000


Measurements = Iterator[tuple[Key, NDArray]]
"""Pairs of a cell and its value in each replication; a cell may come in several pieces."""


@dataclass(frozen=True)
class PaperExperiment:
    name: str
    """With the seed and the paper's name, it fixes the random streams."""
    measure: Callable[[Streams], Measurements]
    replications: int
    precise: int
    microseconds: float
    """The rough cost of a replication. It sizes shards and chunks, so changing it can move the
    last digits of a result."""

    def tallies(self, streams: Streams) -> dict[Key, Tally]:
        with warnings.catch_warnings(action="ignore", category=IntervalWarning):
            measured = gathered(self.measure(streams))
        return {cell: Tally.of(values) for cell, values in measured.items()}


@dataclass(frozen=True)
class PaperStudy:
    """A paper whose experiments are written out, since a `simcover.Paper` cannot express them."""

    citation: Citation
    experiments: Sequence[PaperExperiment]
    tables: Callable[[Cells], Mapping[str, Table]]
    """Makes the tables, by label. One that the paper prints has its number as its label."""
    claims: Sequence[Claim]
    _: KW_ONLY
    exact: Callable[[], Mapping[Key, Exact]] = dict
    check: Callable[[Key], Check] = lambda cell: Check.INDEPENDENT
    fitted: str = "Nothing."
    """What was fitted, chosen or assumed because the paper does not give it."""
    differences: str = ""
    """Why numbers differ at every seed, if any do."""


Paper = PaperStudy  # the name in the manual of 0.2.0


@dataclass(frozen=True)
class Findings:
    """One run of a paper: all that its files are made from."""

    study: PaperStudy
    cells: Cells
    tallies: Mapping[Key, Tally]
    draw: Callable[[], Iterable[Drawing]]
    _: KW_ONLY
    remarks: Sequence[str] = ()
    """What the reader must know before trusting the verdicts."""
    pattern: str = ""
    """Where this run's differences lie."""
    source: str | None = None
    """The file that defines a user's paper; empty if Python was given the paper itself."""
    files: Mapping[str, bytes] = field(default_factory=dict)


def gathered(measurements: Measurements) -> dict[Key, NDArray]:
    pieces = defaultdict(list)
    for cell, values in measurements:
        pieces[cell].append(values)
    return {cell: np.concatenate(values) for cell, values in pieces.items()}


def testing(
    claims: Sequence[Claim], experiments: Sequence[PaperExperiment]
) -> list[PaperExperiment]:
    """Wrap the experiments, so that each also measures its part of the claims' contrasts."""
    contrasts = {contrast.name: contrast for claim in claims for contrast in claim.contrasts}
    return [
        replace(each, measure=partial(_with_parts, each, tuple(contrasts.values())))
        for each in experiments
    ]


def _with_parts(
    experiment: PaperExperiment, contrasts: Sequence[Contrast], streams: Streams
) -> Measurements:
    values = gathered(experiment.measure(streams))
    yield from values.items()
    for contrast in contrasts:
        yield from contrast.part(experiment.name, values)


def tallied(paper: str, experiments: Iterable[PaperExperiment], seed: int) -> dict[Key, Tally]:
    """Run the experiments at the paper's own size, in this process, and store nothing."""
    tallies = {}
    for experiment in experiments:
        streams = Streams.of(experiment.replications, seed, f"{paper}/{experiment.name}")
        tallies |= experiment.tallies(streams)
    return tallies
