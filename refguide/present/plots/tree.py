"""The tree from left to right, with a row for each leaf and a column for each response.

Everything is placed in inches from the top left corner, so a large tree gets a large figure and
its type stays the same size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from refguide.present.figures import GREY, INK, LIGHT_GREY, colour, new_figure, open_frame
from refguide.present.formats import column_format, shown
from refguide.present.plots.labels import NORMAL, SMALL, label, shortened, time_axis, wrapped
from refguide.present.text import case_word, node_rules
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARGIN, _HEADER, _FOOTER = 0.2, 0.6, 0.65
_RULE_WIDTH, _RULE_LINES, _RULE_CATEGORIES, _NAME_LENGTH = 28, 3, 10, 45


@dataclass(frozen=True)
class _Cells:
    """The size of the cell in which a leaf shows one response, and the gap before it."""

    width: float
    height: float
    gap: float


_BARS, _CURVES = _Cells(1.3, 0.55, 0.25), _Cells(2.1, 1.05, 0.65)


def plot_tree(tree: FittedTree) -> "Figure":
    """Each leaf has a bar per response, each on its own scale, or a curve per series."""
    cells = _CURVES if tree.series else _BARS
    figure = new_figure(constrained=False)
    rules = _rule_labels(tree)
    places = _places(figure, tree.root, rules, cells.height)
    ends = max(x for x, _ in places.values())
    left = ends + _indent(max(places)) + 0.08 + _text_width(figure, f"n = {tree.root.n}")
    width = left + len(tree.schema.responses) * (cells.gap + cells.width) + 2 * _MARGIN
    height = _HEADER + len(tree.leaves()) * cells.height + _FOOTER
    figure.set_size_inches(width, height)

    sheet = _axes_at(figure, 0, 0, width, height)
    sheet.set(xlim=(0, width), ylim=(height, 0))
    sheet.set_axis_off()
    _draw_branches(sheet, tree.root, rules, places, ends)
    for k, name in enumerate(tree.schema.responses):
        x = left + cells.gap + k * (cells.gap + cells.width)
        heading = label(name, round(cells.width * 12), 3)
        sheet.text(x, _HEADER - 0.06, heading, size=NORMAL, weight="bold", color=INK, va="bottom")
        (_draw_curves if tree.series else _draw_bars)(figure, tree, k, x)
    key = f"dashed: all {tree.root.n} {case_word(tree)}s"
    sheet.text(_MARGIN, height - _MARGIN, key, size=SMALL, color=GREY)
    return figure


def _rule_labels(tree: FittedTree) -> dict[int, str]:
    """A rule that is too long loses the middle of its name, and then its later categories."""
    versions = [node_rules(tree, most) for most in range(_RULE_CATEGORIES, 0, -1)]
    labels = {1: versions[0][1]}
    for node in tree.root.walk():
        name = shown(node.split.variable) if node.split else ""
        short_name = shortened(name, _NAME_LENGTH)
        for child in node.children:
            texts = [short_name + rules[child.id].removeprefix(name) for rules in versions]
            fitting = (text for text in texts if len(wrapped(text, _RULE_WIDTH)) <= _RULE_LINES)
            labels[child.id] = label(next(fitting, texts[-1]), _RULE_WIDTH, _RULE_LINES)
    return labels


def _indent(id: int) -> float:
    """The room that the box of a node takes on either side of its place."""
    return 0.09 + 0.036 * len(str(id))


def _text_width(figure: "Figure", text: str) -> float:
    probe = figure.text(0, 0, text, size=NORMAL)
    width = probe.get_window_extent().width / figure.dpi
    probe.remove()
    return width


def _axes_at(figure: "Figure", x: float, y: float, width: float, height: float) -> "Axes":
    across, down = figure.get_size_inches()
    return figure.add_axes((x / across, 1 - (y + height) / down, width / across, height / down))


def _places(
    figure: "Figure", root: Node, rules: dict[int, str], row_height: float
) -> dict[int, tuple[float, float]]:
    """Siblings lie as far beyond their parent as their rules need; a parent lies between them."""
    nodes = list(root.walk())
    x = {1: _MARGIN + _text_width(figure, rules[1]) + 0.3}
    for node in nodes:
        widths = [_text_width(figure, rules[child.id]) for child in node.children]
        for child in node.children:
            x[child.id] = x[node.id] + max(widths) + 2 * _indent(child.id) + 0.05
    y = {leaf.id: _HEADER + (row + 0.5) * row_height for row, leaf in enumerate(root.leaves())}
    for node in reversed(nodes):
        if node.children:
            y[node.id] = (y[2 * node.id] + y[2 * node.id + 1]) / 2
    return {id: (x[id], y[id]) for id in x}


def _draw_branches(
    sheet: "Axes",
    root: Node,
    rules: dict[int, str],
    places: dict[int, tuple[float, float]],
    ends: float,
) -> None:
    for node in root.walk():
        x, y = places[node.id]
        from_x, from_y = places.get(node.id // 2, (_MARGIN - 0.08, y))
        if not node.children:
            x = ends
            beside = ends + _indent(max(places)) + 0.08
            sheet.text(beside, y, f"n = {node.n}", size=NORMAL, color=INK, va="center")
        sheet.plot([from_x, from_x, x], [from_y, y, y], color=GREY, linewidth=1)
        start = from_x + _indent(node.id // 2)
        sheet.text(start, y - 0.03, rules[node.id], size=NORMAL, color=INK, va="bottom")
        box = {
            "boxstyle": "round,pad=0.3",
            "facecolor": "white" if node.children else LIGHT_GREY,
            "edgecolor": GREY,
        }
        sheet.text(x, y, str(node.id), size=SMALL, color=INK, ha="center", va="center", bbox=box)


def _draw_bars(figure: "Figure", tree: FittedTree, k: int, x: float) -> None:
    """Bars start at zero."""
    means = [leaf.estimate.means[k] for leaf in tree.leaves()]
    overall = tree.root.estimate.means[k]
    axes = _axes_at(figure, x, _HEADER, _BARS.width, len(means) * _BARS.height)
    axes.barh(range(len(means)), means, height=0.36, color=colour(k))
    axes.axvline(0, color=GREY, linewidth=0.8, clip_on=False)
    axes.axvline(overall, color=GREY, linewidth=0.8, linestyle="--")
    as_text = column_format([*means, overall])
    behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
    for row, mean in enumerate(means):
        place = axes.get_yaxis_transform()
        axes.text(
            0.03, row - 0.27, as_text(mean), size=SMALL, color=INK, transform=place, bbox=behind
        )
    axes.set_ylim(len(means) - 0.5, -0.5)
    axes.set_yticks([])
    axes.locator_params(axis="x", nbins=3)
    axes.spines[["top", "right", "left"]].set_visible(False)
    _small_ticks(axes)


def _draw_curves(figure: "Figure", tree: FittedTree, k: int, x: float) -> None:
    """All the leaves have the same axes."""
    leaves, overall = tree.leaves(), tree.root.estimate.curves[k]
    limits = _limits([v for node in (tree.root, *leaves) for v in node.estimate.curves[k].values])
    for row, leaf in enumerate(leaves):
        top = _HEADER + row * _CURVES.height
        axes = _axes_at(figure, x, top + 0.08, _CURVES.width, _CURVES.height - 0.16)
        curve = leaf.estimate.curves[k]
        axes.plot(overall.times, overall.values, color=GREY, linewidth=0.8, linestyle="--")
        marker = "o" if len(curve.times) == 1 else ""
        axes.plot(curve.times, curve.values, color=colour(k), linewidth=1.8, marker=marker)
        axes.set_ylim(limits)
        axes.locator_params(axis="y", nbins=3)
        time_axis(axes, overall.times[0], overall.times[-1], tree.schema.time_is_date)
        open_frame(axes)
        _small_ticks(axes)
        axes.tick_params(labelbottom=leaf is leaves[-1])
    axes.set_xlabel(label(str(tree.schema.time), 30, 1), size=NORMAL)


def _limits(values: Sequence[float]) -> tuple[float, float]:
    low, high = min(values), max(values)
    margin = max((high - low) / 15, abs(high) * 1e-12) if low < high else abs(high) / 15 or 1.0
    return low - margin, high + margin


def _small_ticks(axes: "Axes") -> None:
    axes.tick_params(labelsize=SMALL, length=2)
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_offset_text().set_fontsize(SMALL)
