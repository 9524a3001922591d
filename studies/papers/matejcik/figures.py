from ....presentation.plots import plot_coverage, plot_intervals
from ....presentation.style import GREY, TWO_COLUMNS, journal_figure, legend_above, render
from ..cells import Cells
from ..drawing import Drawings, agreement
from .study import EXAMPLE, GOALS, LEVEL, PROCEDURES, STRUCTURES, SYSTEMS, example


def figures(cells: Cells, seed: int) -> Drawings:
    with journal_figure(TWO_COLUMNS, 1.6) as figure:
        for ax, best in zip(figure.subplots(1, 2), GOALS, strict=True):
            result = example(best)
            plot_intervals(
                list(EXAMPLE),
                result.estimate,
                result.low,
                result.high,
                highlight=result.candidates,
                ax=ax,
            )
            ax.axvline(0, color=GREY, linewidth=0.6, zorder=0)
            ax.set_xlabel(
                f"mean minus the {'largest' if best == 'max' else 'smallest'} of the others"
            )
        caption = (
            "Tables 2 and 3: simultaneous 95% intervals. The heavy ones belong to systems that "
            "may be the best."
        )
        yield "intervals", caption, render(figure)

    with journal_figure(TWO_COLUMNS, 2.6) as figure:
        axes = figure.subplots(1, len(STRUCTURES), sharey=True)
        for ax, (variances, sphericity) in zip(axes, STRUCTURES, strict=True):
            for index, name in enumerate(["best", "best-two-stage", "spherical"]):
                found = cells.where(
                    "coverage",
                    variances=variances,
                    sphericity=sphericity,
                    procedure=name,
                    best="max",
                )
                values, errors = [c.value for c in found], [c.se for c in found]
                plot_coverage(
                    SYSTEMS, values, errors, label=PROCEDURES[name], style=index, level=LEVEL, ax=ax
                )
            ax.set(
                xlabel="systems, k",
                title=f"{variances} variances,\n{'not ' * (sphericity == 'no')}spherical",
            )
            ax.label_outer()
        legend_above(figure, axes[0])
        caption = (
            "Coverage when seeking the largest mean, with bars of two standard errors; the "
            "dashed level is nominal."
        )
        yield "coverage", caption, render(figure)

    examples = ["mean_difference", "sd_difference", "difference", "lower", "upper"]
    yield agreement(
        cells, {"worked examples": (examples, "linear"), "t quantiles": (["t_quantile"], "linear")}
    )
