"""One paper's finished tables, figures and summary, packed in a single file."""

import io
import json
import zipfile
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import papers

if TYPE_CHECKING:
    from ..papers.keys import Key
    from ..tally import Tally

_SUMMARY = "summary.json"


def assemble(name: str, tallies: "dict[Key, Tally]", seed: int) -> bytes:
    from ..papers.cells import Cells  # not at the top: unpacking should not wait for numba

    paper = papers.load(name)
    cells = Cells(name, tallies, paper.exact())
    tables = paper.tables(cells)
    drawings = import_module(f"..papers.{name.replace('-', '_')}.figures", __package__)
    files: dict[str, bytes | str] = {}
    for label, table in tables.items():
        files[f"{name}/table-{label}.md"] = table.markdown()
        files[f"{name}/table-{label}.tex"] = table.latex()
    captions = {}
    for label, caption, rendered in drawings.figures(cells, seed):
        captions[f"{name}/figure-{label}"] = caption
        files |= {f"{name}/figure-{label}.{kind}": data for kind, data in rendered.items()}
    verdicts = [cell.verdict for cell in cells.where()]
    summary = {
        "name": name,
        "authors": paper.authors,
        "title": paper.title,
        "counts": {verdict: verdicts.count(verdict) for verdict in ("agrees", "differs", "new")},
        "critical_z": cells.critical_z,
        "conclusions": [
            (claim, bool(holds), why) for claim, holds, why in paper.conclusions(cells)
        ],
        "rows": cells.rows(),
        "tables": {label: (t.caption, t.html(), t.markdown()) for label, t in tables.items()},
        "figures": captions,
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file, data in (files | {_SUMMARY: json.dumps(summary)}).items():
            archive.writestr(file, data)
    return packed.getvalue()


def unpack(bundle: Path) -> tuple[dict[str, Any], dict[str, bytes]]:
    with zipfile.ZipFile(bundle) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    return json.loads(files.pop(_SUMMARY)), files
