"""The files that a benchmark writes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...._runtime import storage
from ....presentation.options import Drawing, FigureStyle
from ....presentation.report import CaptionedFigure, Paragraph, Phrase, Report, Section, TableFile
from ....presentation.tables import Table
from ..kinds import DecisionKind
from ..scoring.result_tables import (
    ResultTables,
    as_csv,
    file_of,
    folder_of,
    kind_of_result,
    table_names,
)
from .drawing import drawings
from .featuring import leading_plugins, plugins_of
from .leaderboard import further_measures_table, leaderboard_table, levels_table
from .tables import paired_table, scenario_tables
from .verdicts import Verdicts, cautions
from .wording import definitions, display_names, notices

_TITLE = "Benchmark"
# The measures that get a table by scenario.
_MEASURES = "coverage", "relative_half_width", "cost", "relative_score", "stretch"
_MEASURES_BY_KIND = {
    "sequential": ("sample_size", "relative_size", "goal_met"),
    "variance": ("relative_bias", "relative_variance", "bias", "variance"),
}


@dataclass(frozen=True)
class _LevelReport:
    """The tables and figures of one confidence level."""

    result: ResultTables
    folder: str
    tables: dict[str, Table]
    """The leaderboard is first."""
    drawings: list[Drawing]

    @property
    def title(self) -> str:
        return f"At nominal level {self.result.settings['level']:g}"

    def data_files(self) -> dict[str, str | bytes]:
        names = *table_names(kind_of_result(self.result)), "leaderboard"
        stored = [name for name in names if name not in self.result.absent]
        made: dict[str, str | bytes] = {
            file_of(name): as_csv(getattr(self.result, name)) for name in stored
        }
        printed = self.tables | {"leaderboard": leaderboard_table(self.result, for_print=True)}
        for name, table in printed.items():
            made[f"tables/{name}.tex"] = replace(table, latex_label=self._label(name)).latex()
        for name, _, rendered in self.drawings:
            made |= {f"figures/{name}.{extension}": data for extension, data in rendered.items()}
        return made

    def sections(self, prefix: str, links: Sequence[Paragraph] = ()) -> list[Section]:
        """`prefix` leads from the report's file to this level's folder."""
        leaderboard, *details = [
            TableFile(table, f"{prefix}tables/{name}.tex") for name, table in self.tables.items()
        ]
        warnings = [Paragraph(notice, css_class="warning") for notice in notices(self.result)]
        pictures = [
            CaptionedFigure(caption, rendered["png"], f"{prefix}figures/{name}", self._label(name))
            for name, caption, rendered in self.drawings
        ]
        opening, further = _verdicts(self.result)
        overview = [*opening, *warnings, leaderboard, *links, *pictures]
        in_detail = [*further, *glossary(self.result), *details]
        return [Section(self.title if prefix else "", overview), Section("In detail", in_detail)]

    def page(self, file: str, others: Sequence["_LevelReport"]) -> Report:
        """The page links to the pages of the `others` that have the same name, `file`."""
        links = [Paragraph(Phrase(other.title, link=other.folder + file)) for other in others]
        closing = [_provenance(self.result), _names_table(self.result)]
        sections = [*self.sections("", links), Section("How this run was made", closing)]
        return Report(_TITLE, sections)

    def _label(self, name: str) -> str:
        return f"{name}-{self.result.settings['level']:g}" if self.folder else name


def files(
    levels: Sequence[ResultTables], style: FigureStyle, cores: int | None
) -> dict[str, str | bytes]:
    """Make every file, by its path. Each level after the first has a folder of its own."""
    reports = []
    for result, drawn in zip(levels, drawings(levels, style, cores), strict=True):
        tables = _tables(result)
        folder = folder_of(result.settings["level"]) if reports else ""
        if not reports and len(levels) > 1:
            tables = {"leaderboard": tables["leaderboard"], "levels": levels_table(levels)} | tables
        reports.append(_LevelReport(result, folder, tables, drawn))
    made: dict[str, str | bytes] = {}
    paper: list[Section] = []
    for report in reports:
        others = [] if report.folder else reports[1:]
        own = report.data_files()
        own["report.html"] = report.page("report.html", others).html()
        own["README.md"] = report.page("README.md", others).markdown()
        made |= {report.folder + name: contents for name, contents in own.items()}
        paper += report.sections(report.folder)
    paper.append(Section("", [_provenance(levels[0])]))
    return {"paper.tex": Report(_TITLE, paper).latex(), **made}


def glossary(result: ResultTables) -> list[Paragraph]:
    """Define the terms of the tables, whose own notes are short."""
    return [_led_by(*definition) for definition in definitions(result)]


def _verdicts(result: ResultTables) -> tuple[list[Paragraph], list[Paragraph]]:
    """Return the paragraphs that open the report, and those on any further plug-ins."""
    verdicts, leading = Verdicts(result), len(leading_plugins(result))
    paragraphs = [_led_by(*verdicts.on(name)) for name in plugins_of(result)]
    return [*paragraphs[:leading], *map(Paragraph, cautions(result))], paragraphs[leading:]


def _led_by(subject: str, rest: str) -> Paragraph:
    return Paragraph(Phrase(subject, bold=True), f" {rest}")


def _tables(result: ResultTables) -> dict[str, Table]:
    tables = {
        "leaderboard": leaderboard_table(result),
        "measures": further_measures_table(result),
        "paired": paired_table(result),
    }
    kind = kind_of_result(result)
    if isinstance(kind, DecisionKind):
        measures = tuple(kind.measures)
    else:
        measures = _MEASURES_BY_KIND.get(kind.name, ()) + _MEASURES
    for measure, table in scenario_tables(result, measures).items():
        tables[measure.replace("_", "-")] = table
    return {name: table for name, table in tables.items() if table}


def _names_table(result: ResultTables) -> Table:
    rows = [[shown, name] for name, shown in display_names(result).items()]
    return Table("The methods' names in commands and CSV files.", ["method", "name"], rows, 2)


def _provenance(result: ResultTables) -> Paragraph:
    versions = result.settings.get("computed_with") or storage.versions()
    in_words = storage.versions_in_words(versions)
    return Paragraph(f"Seed {result.settings['seed']}; {in_words}. scores.csv has all measures.")
