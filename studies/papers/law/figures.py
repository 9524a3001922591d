"""Law's Figures 1 to 3."""

from ....presentation.options import ONE_COLUMN, Drawing, FigureStyle
from ....presentation.style import journal_figure, reference_line, render, series_style
from ....processes import MM1, Inventory
from ..cells import Cells
from ..drawing import Drawings, box, wire


def figures(cells: Cells, seed: int, style: FigureStyle) -> Drawings:
    yield (
        "1",
        "The exact expected average delay in the M/M/1 queue with ρ = 0.9, started empty.",
        _approach(MM1(0.9), range(1, 1502, 10), "customers", "delay", style),
    )
    yield (
        "2",
        "The exact expected average cost of the (s, S) inventory system, started at S.",
        _approach(Inventory(), range(1, 61), "periods", "cost", style),
    )
    yield _reliability_model(style)


def _approach(
    process: MM1 | Inventory, lengths: range, unit: str, quantity: str, style: FigureStyle
) -> dict[str, bytes]:
    averages = {m: process.expected_average(m) for m in lengths}
    with journal_figure(ONE_COLUMN, 2.3, style) as figure:
        ax = figure.subplots()
        colour = series_style(0)["color"]
        ax.plot(lengths, list(averages.values()), color=colour, label=f"first m {unit}")
        reference_line(ax, process.mean, f"steady state, {process.mean:.2f}")
        ax.set(xlabel=f"{unit}, m", ylabel=f"expected average {quantity}", xlim=0, ylim=0)
        ax.legend(loc="lower right")
        data = [
            {"m": m, "expected_average": average, "steady_state": process.mean}
            for m, average in averages.items()
        ]
        return render(figure, style, data)


def _reliability_model(style: FigureStyle) -> Drawing:
    with journal_figure(ONE_COLUMN, 1.3, style) as figure:
        ax = figure.subplots()
        for number, (x, y) in enumerate([(1.5, 0), (4, 0.6), (4, -0.6)], 1):
            box(ax, x, y, str(number))
        wire(ax, (0.2, 0), (1, 0))
        for y in 0.6, -0.6:
            wire(ax, (2, 0), (2.7, 0), (2.7, y), (3.5, y))
            wire(ax, (4.5, y), (5.2, y), (5.2, 0), arrow=False)
        wire(ax, (5.2, 0), (6, 0))
        for x, name in (0, "A"), (6.2, "B"):
            ax.text(x, 0, name, ha="center", va="center")
        ax.set(xlim=(-0.3, 6.5), ylim=(-1, 1))
        ax.set_axis_off()
        links = [("A", 1), (1, 2), (1, 3), (2, "B"), (3, "B")]
        data = [{"from": start, "to": end} for start, end in links]
        caption = "The reliability model works while component 1 does, and 2 or 3."
        return "3", caption, render(figure, style, data)
