from ....presentation.style import ONE_COLUMN, journal_figure, reference_line, render, series_style
from ....processes import MM1, Inventory
from ..cells import Cells
from ..drawing import Drawings, agreement, box, wire


def figures(cells: Cells, seed: int) -> Drawings:
    for label, process, lengths, unit, quantity, model in [
        (
            "1",
            MM1(0.9),
            range(1, 1502, 10),
            "customers",
            "delay",
            "M/M/1 queue with ρ = 0.9, started empty",
        ),
        (
            "2",
            Inventory(),
            range(1, 61),
            "periods",
            "cost",
            "(s, S) inventory system, started at S",
        ),
    ]:
        with journal_figure(ONE_COLUMN, 2.3) as figure:
            ax = figure.subplots()
            averages = [process.expected_average(m) for m in lengths]
            ax.plot(lengths, averages, color=series_style(0)["color"], label=f"first m {unit}")
            reference_line(ax, process.mean, f"steady state, {process.mean:.2f}")
            ax.set(xlabel="m", ylabel=f"expected average {quantity}", xlim=0, ylim=0)
            ax.legend(loc="lower right")
            yield (
                label,
                f"Figure {label}. The exact expected average {quantity} in the {model}.",
                render(figure),
            )

    with journal_figure(ONE_COLUMN, 1.3) as figure:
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
        yield "3", "Figure 3. The reliability model works while 1 does, and 2 or 3.", render(figure)

    yield agreement(
        cells,
        {
            "coverage": (["coverage"], "linear"),
            "mean sample size": (["sample_size"], "log"),
            "half-width": (["half_width", "relative_half_width"], "log"),
        },
    )
