"""Read and check all of a `Paper` before any work is done."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from ..._runtime import storage
from ..._runtime.checks import InputError
from ..._runtime.interrupts import reraise_if_interrupt
from ..._runtime.user_modules import user_files
from ..benchmarking.benchmark import DEFAULT_REPLICATIONS
from ..papers.claims import Claim
from ..papers.design import Citation
from ..papers.keys import Key
from .conclusions import claims
from .design import ALL_MEASURES, PaperDesign
from .paper import Paper
from .prepared import PreparedPaper
from .reading.entries import at_line
from .reading.names import Names, Place
from .reading.published import PublishedNumber, PublishedTable, read_table
from .scoring import Reported


def prepare(paper: Paper, name: str, source: str | None) -> PreparedPaper:
    """`source` is as in `Findings`."""
    names = Names(paper.scenarios, paper.methods, ALL_MEASURES)
    asked = [names.checked("measure", measure) for measure in paper.measures]
    usual = asked[0] if asked else "coverage"
    table = PublishedTable()
    if paper.published is not None:
        with _in_table(paper):
            table = read_table(paper.published, names, usual, paper.level)
    design = PaperDesign(paper, {*asked, *(number.place.measure for number in table.numbers)})
    with _in_table(paper):
        for number in table.numbers:
            with at_line(number.line):
                design.method(number.place)
    places = _places(design, table.numbers, asked)
    stated = _claims(paper, names, design, places, usual)
    remarks = list(table.remarks)
    counts = [number.replications for number in table.numbers]
    replications = paper.replications or max(filter(None, counts), default=DEFAULT_REPLICATIONS)
    if not paper.replications and not all(counts):
        remarks.append(
            f"The paper's replications are not given, and are taken to be {replications:,}. The "
            "verdicts depend on that number."
        )
    return PreparedPaper(
        name=name,
        source=source,
        citation=_citation(paper),
        assumed=paper.assumed or "Nothing is declared.",
        level=paper.level,
        replications=replications,
        tasks=design.tasks(list(places.values()), replications, is_users=source is not None),
        reported={key: Reported(place, design.method(place).kind) for key, place in places.items()},
        numbers={
            _key(each.table, each.place): each._replace(replications=count or replications)
            for each, count in zip(table.numbers, counts, strict=True)
        },
        plus_minus=paper.plus_minus,
        fitted=_fitted(paper, places),
        claims=stated,
        remarks=remarks,
        contents=table.contents,
        users_files={file: storage.digest(file.read_bytes()) for file in user_files()},
    )


@contextmanager
def _in_table(paper: Paper) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        table = paper.published
        words = "the DataFrame" if isinstance(table, pd.DataFrame) else "the published table"
        raise InputError(f"{table if isinstance(table, Path) else words}: {error}") from None


@contextmanager
def _calling(argument: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        reraise_if_interrupt(error)
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"in the paper's {argument}: {kind}{error}") from error


def _key(table: str, place: Place) -> Key:
    """A number from no particular table is filed under its measure."""
    cell = f"scenario={place.scenario};method={place.method}"
    return Key(table or place.measure.replace("_", "-"), cell, place.measure)


def _places(
    design: PaperDesign, numbers: Sequence[PublishedNumber], asked: Sequence[str]
) -> dict[Key, Place]:
    """List the published numbers with the gaps between them, and then the others asked for."""
    tables: dict[tuple[str, str], list[Place]] = {}
    for number in numbers:
        tables.setdefault((number.table, number.place.measure), []).append(number.place)
    places = {}
    for (table, measure), printed in tables.items():
        scenarios, methods, _ = map(set, zip(*printed, strict=True))
        for place in design.places(measure):
            if not table or (place.scenario in scenarios and place.method in methods):
                places[_key(table, place)] = place
    others = [] if numbers or asked else design.usual_places()
    for measure in asked:
        if not (found := list(design.places(measure))):
            raise InputError(f"none of the methods has the measure {measure}")
        others += found
    listed = set(places.values())
    return places | {_key("", place): place for place in others if place not in listed}


def _claims(
    paper: Paper, names: Names, design: PaperDesign, places: dict[Key, Place], usual: str
) -> list[Claim]:
    """State the conclusions, and add to `places` any number that only they need."""
    keys = {place: key for key, place in reversed(places.items())}

    def key_of(scenario: str, method: str, measure: str) -> Key:
        place = Place(*map(names.checked, Place._fields, (scenario, method, measure or usual)))
        design.method(place)
        key = keys.get(place) or _key("", place)
        places[key] = place
        return key

    with _calling("conclusions"):
        return claims(paper.conclusions, key_of) if paper.conclusions else []


def _fitted(paper: Paper, places: Mapping[Key, Place]) -> list[Key]:
    if paper.fitted is None:
        return []
    with _calling("fitted"):
        return [key for key, place in places.items() if paper.fitted(place.scenario, place.method)]


def _citation(paper: Paper) -> Citation:
    return Citation(
        paper.authors, paper.title, paper.citation, fields={"howpublished": paper.citation}
    )
