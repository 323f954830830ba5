"""The bias bar charts and the convergence plot."""

from collections.abc import Container, Mapping
from typing import TYPE_CHECKING

from refguide.present.figures import GREY, INK, colour, new_figure, open_frame
from refguide.studies.convergence import slope
from refguide.studies.selection_shares import METHODS, Shares
from refguide.studies.verdicts import STANDARD_ERRORS, Measure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKERS = "os^Dv<"


def bias_figure(results: Mapping[str, Mapping[str, Shares]], trials: int) -> "Figure":
    """A panel for each design, with a bar for each predictor and method."""
    figure = new_figure(9, 1 + 2.6 * len(results))
    panels = figure.subplots(len(results), squeeze=False)[:, 0]
    for axes, (design, by_method) in zip(panels, results.items(), strict=True):
        _draw_shares(axes, by_method)
        axes.set_title(design[0].upper() + design[1:], loc="left")
        axes.set_ylabel(f"share of {trials} trials")
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    return figure


def _draw_shares(axes: "Axes", by_method: Mapping[str, Shares]) -> None:
    """The axis stops at three times uniform, so that one tall bar does not flatten the rest."""
    first = next(iter(by_method.values()))
    width, margin = 0.8 / len(by_method), STANDARD_ERRORS * first.se
    tallest = max(max(shares.of_predictor.values()) for shares in by_method.values())
    top = min(1.1 * tallest, 3 * first.uniform)
    for k, (method, shares) in enumerate(by_method.items()):
        heights = list(shares.of_predictor.values())
        positions = [x - 0.4 + (k + 0.5) * width for x in range(len(heights))]
        shade = GREY if method == "baseline" else colour(k)
        axes.bar(positions, heights, 0.9 * width, color=shade, label=METHODS[method])
        for x, height in zip(positions, heights, strict=True):
            if height > top:
                axes.text(x - width, 0.98 * top, f"{height:.2f} \u2191", ha="right", va="top")
    label = f"uniform, \u00b1 {STANDARD_ERRORS} standard errors"
    axes.axhline(first.uniform, color=INK, linewidth=1, label=label)
    for edge in (first.uniform - margin, first.uniform + margin):
        axes.axhline(edge, color=INK, linewidth=0.7, linestyle=":")
    axes.set_xticks(range(len(first.of_predictor)), list(first.of_predictor))
    axes.set_ylim(0, top)
    open_frame(axes)


def convergence_figure(
    errors: Mapping[str, Mapping[int, Measure]], controls: Container[str]
) -> "Figure":
    """The error against the number of subjects, on log scales, with the controls dashed."""
    figure = new_figure(9, 4.4)
    axes = figure.subplots()
    for k, (name, by_size) in enumerate(errors.items()):
        axes.errorbar(
            list(by_size),
            [error.value for error in by_size.values()],
            [2 * error.se for error in by_size.values()],
            color=colour(k),
            marker=_MARKERS[k % len(_MARKERS)],
            linestyle="--" if name in controls else "-",
            label=f"{name} (slope {slope(by_size).value:.2f})",
        )
    axes.set(xscale="log", yscale="log", xlabel="subjects")
    axes.set_ylabel("mean squared error, \u00b1 2 standard errors")
    axes.set_xticks(list(by_size), list(map(str, by_size)))
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_formatter(lambda y, _: f"{y:g}" if f"{y:e}"[0] in "235" else "")
    open_frame(axes)
    figure.legend(loc="outside right center", frameon=False)
    return figure
