"""A scene as a matplotlib figure, with axes for its sheet and for each of its panels."""

from typing import TYPE_CHECKING, Any

from refguide.present.drawing.lettering import SMALL
from refguide.present.drawing.scene import (
    TICK_GAP,
    TICK_LENGTH,
    Box,
    Dots,
    Lines,
    Mark,
    Panel,
    Scene,
    Text,
)
from refguide.present.figures import INK, literal, new_figure, own_settings

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@own_settings()
def scene_figure(scene: Scene) -> "Figure":
    figure = new_figure(scene.width / 72, scene.height / 72, constrained=False)
    sheet, *_ = [_add_panel(figure, scene, panel) for panel in (scene.sheet(), *scene.panels)]
    sheet.set_zorder(1)  # its labels may lie over a panel
    return figure


def _add_panel(figure: "Figure", scene: Scene, panel: Panel) -> "Axes":
    left, bottom = panel.x / scene.width, 1 - (panel.y + panel.height) / scene.height
    size = panel.width / scene.width, panel.height / scene.height
    axes = figure.add_axes((left, bottom, *size), facecolor="none")
    axes.spines[:].set(visible=False, color=INK, linewidth=0.8)
    axes.tick_params(labelsize=SMALL, length=TICK_LENGTH, pad=TICK_GAP, colors=INK, direction="out")
    axes.grid(False)
    for drawn, axis, side in ((axes.xaxis, panel.across, "bottom"), (axes.yaxis, panel.up, "left")):
        drawn.set_ticks([value for value, _ in axis.ticks], [label for _, label in axis.ticks])
        axes.spines[side].set_visible(bool(axis.ticks))
    axes.set(xlim=(panel.across.start, panel.across.end), ylim=(panel.up.start, panel.up.end))
    for order, mark in enumerate(panel.marks):
        _draw(axes, mark, order / len(panel.marks))  # under the frame, which is at 2.5
    return axes


def _draw(axes: "Axes", mark: Mark, order: float) -> None:
    from matplotlib.collections import LineCollection
    from matplotlib.patches import Rectangle

    common: dict[str, Any] = {"zorder": order, "clip_on": False}
    match mark:
        case Text():
            axes.text(
                mark.x,
                mark.y,
                literal(mark.text),
                size=mark.size,
                color=mark.colour,
                weight="bold" if mark.bold else "normal",
                ha=mark.align,
                va="center",
                rotation=90 * mark.upright,
                rotation_mode="anchor",
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5} if mark.backed else None,
                **common,
            )
        case Lines():
            common |= {"color": mark.colour, "linewidth": mark.width, "alpha": mark.opacity}
            common["linestyle"] = (0, mark.dashes) if mark.dashes else "-"
            common["clip_on"] = mark.clipped
            if len(mark.paths) == 1:
                axes.plot(*zip(*mark.paths[0], strict=True), solid_capstyle="butt", **common)
            else:
                axes.add_collection(LineCollection(mark.paths, **common), autolim=False)
        case Dots() if mark.points:
            common |= {"color": mark.colour, "markersize": mark.diameter, "alpha": mark.opacity}
            axes.plot(*zip(*mark.points, strict=True), "o", markeredgewidth=0, **common)
        case Box():
            common |= {"facecolor": mark.fill, "edgecolor": mark.edge, "linewidth": 0.7}
            axes.add_artist(Rectangle((mark.x, mark.y), mark.width, mark.height, **common))
