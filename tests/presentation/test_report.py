"""One list of sections, in three formats."""

import pytest

from simcover.presentation.report import (
    BulletList,
    CaptionedFigure,
    CodePhrase,
    Paragraph,
    Phrase,
    Report,
    Section,
    TableFile,
)
from simcover.presentation.tables import Table

ODD = "<i>_50%"


@pytest.mark.parametrize(
    ("form", "escaped", "places"),
    [
        ("html", "&lt;i&gt;_50%", 11),  # the title and the figure's caption stand twice
        ("markdown", r"\<i\>\_50%", 9),
        ("latex", r"\textless{}i\textgreater{}\_50\%", 9),
    ],
)
def test_text_stays_text_in_every_place(form, escaped, places):
    elements = [
        Paragraph(ODD, Phrase(ODD, bold=True, link="#top", css_class="note")),
        BulletList([Paragraph(ODD)]),
        CaptionedFigure(ODD, stem="figures/zip"),
        Table(ODD, [ODD], [[ODD]]),
    ]
    written = getattr(Report(ODD, [Section(ODD, elements)]), form)()
    assert ODD not in written
    assert written.count(escaped) == places


def test_each_format_refers_to_its_own_files():
    table = TableFile(Table("Scores", ["n"], [["7"]]), "tables/scores.tex")
    figure = CaptionedFigure("Zip", b"png", "figures/zip", "zip")
    link = Paragraph(Phrase("More", link="more.md"), " by ", CodePhrase("a_b"), css_class="note")
    report = Report("Title", [Section("", [link, BulletList([])]), Section("Two", [table, figure])])
    assert report.markdown() == (
        "# Title\n\n[More](more.md) by `a_b`\n\n## Two\n\n**Scores**\n\n| n |\n| :-- |\n| 7 |\n\n"
        "![zip](figures/zip.png)\n\nZip ([PDF](figures/zip.pdf))\n"
    )
    page = report.html()
    assert '<p class="note"><a href="more.md">More</a> by <code>a_b</code></p>' in page
    assert 'src="data:image/png;base64,cG5n"' in page
    assert page.count("<h2>") == 1
    paper = report.latex()
    assert "More by a\\_b\n\n\\clearpage\\section{Two}\n\n\\input{tables/scores.tex}" in paper
    assert "\\includegraphics{figures/zip.pdf}\n\\caption{Zip}\n\\label{fig:zip}" in paper
