"""The shell of every report: one HTML file that needs no network."""

import base64
import html
from collections.abc import Iterable
from pathlib import Path


def page(title: str, sections: Iterable[str]) -> str:
    """`title` is plain text; `sections` are HTML."""
    style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{html.escape(title)}</title>'
        f"<style>\n{style}</style></head>\n<body><main><h1>{html.escape(title)}</h1>\n"
        + "\n".join(sections)
        + "\n</main></body></html>\n"
    )


def picture(png: bytes, caption: str) -> str:
    source = "data:image/png;base64," + base64.b64encode(png).decode()
    width = int.from_bytes(png[16:20]) * 2 // 3  # the PNG header's width, shown at print sharpness
    return (
        f'<figure><img src="{source}" width="{width}" alt="{html.escape(caption)}">'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>"
    )
