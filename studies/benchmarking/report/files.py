"""The files that a benchmark writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

import pandas as pd

from ...._runtime import storage
from ....presentation import document, text
from ....presentation.options import Drawing, FigureStyle
from ....presentation.page import page, picture
from ....presentation.tables import Table
from ..scoring.result_tables import (
    TABLE_NAMES,
    Findings,
    as_csv,
    file_of,
    folder_of,
)
from .drawing import drawings
from .tables import leaderboard_table, levels_table, paired_table, scenario_table
from .wording import display_names, notices

_BY_SCENARIO = {
    "coverage": ("Coverage", ".3f"),
    "relative_half_width": ("Mean half-width over the ideal", ".2f"),
    "relative_score": ("Score", ".2f"),
    "stretch": ("The stretch with which each scenario alone reaches the nominal level", ".2f"),
}
_BY_KIND = {
    "sequential": {
        "sample_size": ("Mean sample size", ",.0f"),
        "relative_size": ("Mean sample size over what a known σ² would need", ".2f"),
        "goal_met": ("Share of intervals that met the goal", ".3f"),
    },
    "variance": {"bias": ("Bias", ".3g")},
}


@dataclass(frozen=True)
class _Chapter:
    """The report of one level."""

    result: Findings
    folder: str
    tables: dict[str, Table]
    """The leaderboard is first."""
    drawings: list[Drawing]

    def label(self, name: str) -> str:
        return f"{name}-{self.result.settings['level']:g}" if self.folder else name


def files(
    levels: Sequence[Findings], style: FigureStyle, cores: int | None
) -> dict[str, str | bytes]:
    """The first level's at the top, and each other's in a folder."""
    chapters = []
    for result, drawn in zip(levels, drawings(levels, style, cores), strict=True):
        tables = _tables(result)
        folder = folder_of(result.settings["level"]) if chapters else ""
        if not chapters and len(levels) > 1:
            tables = {"leaderboard": tables["leaderboard"], "levels": levels_table(levels)} | tables
        chapters.append(_Chapter(result, folder, tables, drawn))
    made: dict[str, str | bytes] = {"paper.tex": _paper(chapters)}
    for chapter in chapters:
        others = [] if chapter.folder else chapters[1:]
        own = _data(chapter) | {
            "report.html": _html(chapter, others),
            "README.md": _markdown(chapter, others),
        }
        made |= {chapter.folder + name: contents for name, contents in own.items()}
    return made


def _tables(result: Findings) -> dict[str, Table]:
    tables = {"leaderboard": leaderboard_table(result)}
    if len(result.paired):
        tables["paired"] = paired_table(result)
    wanted = _BY_SCENARIO | _BY_KIND.get(result.settings["estimator_kind"], {})
    for measure, (title, form) in wanted.items():
        for source in result.scores, result.calibration:
            found: pd.DataFrame = source.loc[source["measure"] == measure]
            if len(found):
                tables[measure.replace("_", "-")] = scenario_table(result, found, title, form)
    return tables


def _data(chapter: _Chapter) -> dict[str, str | bytes]:
    result = chapter.result
    stored = [name for name in (*TABLE_NAMES, "leaderboard") if name not in result.absent]
    made: dict[str, str | bytes] = {file_of(name): as_csv(getattr(result, name)) for name in stored}
    for name, table in chapter.tables.items():
        made[f"tables/{name}.tex"] = table.latex(chapter.label(name))
    for name, _, rendered in chapter.drawings:
        made |= {f"figures/{name}.{extension}": data for extension, data in rendered.items()}
    return made


def _html(chapter: _Chapter, others: Sequence[_Chapter]) -> str:
    leaderboard, *rest = chapter.tables.values()
    parts = [leaderboard.html()]
    parts += [f'<p class="warning">{escape(remark)}</p>' for remark in notices(chapter.result)]
    parts += [f'<p><a href="{one.folder}report.html">{_title(one)}</a></p>' for one in others]
    parts += [picture(rendered["png"], caption) for _, caption, rendered in chapter.drawings]
    parts += [table.html() for table in (*rest, _key(chapter.result))]
    parts.append(f"<h2>How this run was made</h2><p>{escape(_origin(chapter.result))}</p>")
    return page("Benchmark", parts)


def _markdown(chapter: _Chapter, others: Sequence[_Chapter]) -> str:
    leaderboard, *rest = chapter.tables.values()
    parts = ["# Benchmark\n", leaderboard.markdown()]
    parts += [text.markdown(remark) + "\n" for remark in notices(chapter.result)]
    parts += [f"[{_title(one)}]({one.folder}README.md)\n" for one in others]
    for name, caption, _ in chapter.drawings:
        parts.append(f"![{name}](figures/{name}.png)\n\n{text.markdown(caption)}\n")
    parts += [table.markdown() for table in (*rest, _key(chapter.result))]
    return "\n".join([*parts, _origin(chapter.result) + "\n"])


def _paper(chapters: Sequence[_Chapter]) -> str:
    parts = [document.paragraph(_origin(chapters[0].result))]
    for chapter in chapters:
        if chapter.folder:
            parts.append(document.section(_title(chapter)))
        parts += [document.paragraph(remark) for remark in notices(chapter.result)]
        first, *rest = [document.table(f"{chapter.folder}tables/{n}.tex") for n in chapter.tables]
        drawn = [
            document.figure(f"{chapter.folder}figures/{name}.pdf", caption, chapter.label(name))
            for name, caption, _ in chapter.drawings
        ]
        parts += [first, *drawn, document.section("In detail"), *rest]
    return document.document("Benchmark", parts)


def _title(chapter: _Chapter) -> str:
    return f"At nominal level {chapter.result.settings['level']:g}"


def _key(result: Findings) -> Table:
    rows = [[shown, name] for name, shown in display_names(result).items()]
    return Table("The methods' names in commands and CSV files.", ["method", "name"], rows, 2)


def _origin(result: Findings) -> str:
    versions = result.settings.get("computed_with") or storage.versions()
    in_words = storage.versions_in_words(versions)
    return f"Seed {result.settings['seed']}; {in_words}. scores.csv has all measures."
