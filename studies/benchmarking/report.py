"""The files that a benchmark writes."""

from html import escape

import pandas as pd

from ..._runtime import storage
from ...presentation import text
from ...presentation.page import page, picture
from ...presentation.tables import Table
from .figures import figures
from .findings import Findings
from .frames import NAMES, file_of, folder_of
from .layout import leaderboard_table, notices, paired_table, scenario_table

_BY_SCENARIO = {
    "coverage": ("Coverage", ".3f"),
    "relative_half_width": ("Mean half-width over the ideal", ".2f"),
    "relative_score": ("Score", ".2f"),
}
_BY_KIND = {
    "sequential": {"sample_size": ("Mean sample size", ",.0f")},
    "variance": {"bias": ("Bias", ".3g")},
}


def files(levels: list[Findings]) -> dict[str, str | bytes]:
    made = _files(levels[0])
    for one in levels[1:]:
        prefix = folder_of(one.settings["level"])
        made |= {prefix + name: contents for name, contents in _files(one).items()}
    return made


def _files(result: Findings) -> dict[str, str | bytes]:
    tables: dict[str, Table] = {"leaderboard": leaderboard_table(result)}
    if len(result.paired):
        tables["paired"] = paired_table(result)
    measures = set(result.scores["measure"])
    for measure, (caption, form) in (
        _BY_SCENARIO | _BY_KIND.get(result.settings["estimator_kind"], {})
    ).items():
        if measure in measures:
            tables[measure.replace("_", "-")] = scenario_table(result, measure, caption, form)
    frames = *NAMES, "leaderboard"
    made: dict[str, str | bytes] = {file_of(name): _csv(getattr(result, name)) for name in frames}
    made |= {f"tables/{name}.tex": table.latex() for name, table in tables.items()}

    first, *rest = tables.values()
    remarks = list(notices(result))
    markup = [first.html(), *(f'<p class="warning">{escape(remark)}</p>' for remark in remarks)]
    index = [
        "# Benchmark\n",
        first.markdown(),
        *(text.markdown(remark) + "\n" for remark in remarks),
    ]
    for name, caption, rendered in figures(result):
        made |= {f"figures/{name}.{kind}": data for kind, data in rendered.items()}
        markup.append(picture(rendered["png"], caption))
        index.append(f"![{name}](figures/{name}.png)\n\n{text.markdown(caption)}\n")
    versions = storage.versions_in_words()
    origin = (
        f"Seed {result.settings['seed']}; {versions}. scores.csv has every measure for every "
        "estimator."
    )
    markup += [*(table.html() for table in rest), f"<h2>How this run was made</h2><p>{origin}</p>"]
    index += [*(table.markdown() for table in rest), origin + "\n"]
    return made | {"report.html": page("Benchmark", markup), "README.md": "\n".join(index)}


def _csv(frame: pd.DataFrame) -> str:
    safe = frame.map(lambda value: text.spreadsheet(value) if isinstance(value, str) else value)
    return safe.to_csv(index=False, float_format="%.10g", lineterminator="\n")
