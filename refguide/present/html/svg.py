"""A scene as inline SVG."""

import html
from collections.abc import Iterable, Iterator
from dataclasses import replace

from refguide.present.drawing.lettering import LEADING, SMALL
from refguide.present.drawing.scene import (
    TICK_GAP,
    TICK_LENGTH,
    Box,
    Dots,
    Lines,
    Mark,
    Panel,
    Point,
    Scene,
    Text,
)
from refguide.present.figures import INK
from refguide.present.formats import shown
from refguide.present.html.markup import node_anchor

PICTURE_STYLE = """
.picture { background: white; border-radius: 4px; height: auto; max-width: 100%;
  font-family: "DejaVu Sans", Verdana, sans-serif; }
.picture a text { text-decoration: underline; }
@media print { .picture { min-width: 0 !important; } }
"""
_PIXELS_PER_POINT, _LEAST_PIXELS_PER_POINT = 1.5, 1.1
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def scene_svg(scene: Scene, title: str) -> str:
    """It shrinks with the page while its type stays legible, and then scrolls."""
    sheet = scene.sheet()
    parts = [_element(panel, mark) for panel in scene.panels for mark in panel.marks]
    frames = [mark for panel in scene.panels for mark in _frame(panel)]
    parts += [_element(sheet, mark) for mark in (*frames, *sheet.marks)]
    return (
        f'<div class="scroll"><svg class="picture" role="group" aria-label="{html.escape(title)}" '
        f'viewBox="0 0 {scene.width:.1f} {scene.height:.1f}" '
        f'width="{scene.width * _PIXELS_PER_POINT:.0f}" '
        f'style="min-width:{scene.width * _LEAST_PIXELS_PER_POINT:.0f}px">\n'
        + "\n".join(parts)
        + "\n</svg></div>"
    )


def _frame(panel: Panel) -> Iterator[Mark]:
    """The axes of a panel, as marks of the sheet."""
    left, bottom, away = panel.x, panel.y + panel.height, TICK_LENGTH + TICK_GAP
    paths: list[list[Point]] = []
    paths += [[(left, bottom), (left + panel.width, bottom)]] if panel.across.ticks else []
    paths += [[(left, bottom), (left, panel.y)]] if panel.up.ticks else []
    for value, label in panel.across.ticks:
        x, _ = panel.place((value, panel.up.start))
        paths.append([(x, bottom), (x, bottom + TICK_LENGTH)])
        yield Text(x, bottom + away + LEADING / 3, label, SMALL, "center")
    for value, label in panel.up.ticks:
        _, y = panel.place((panel.across.start, value))
        paths.append([(left, y), (left - TICK_LENGTH, y)])
        yield Text(left - away, y, label, SMALL, "right")
    yield Lines(paths, INK)


def _element(panel: Panel, mark: Mark) -> str:
    match mark:
        case Text():
            x, y = panel.place((mark.x, mark.y))
            return _text(replace(mark, x=x, y=y))
        case Lines():
            dashes = " ".join(f"{length * mark.width:g}" for length in mark.dashes) or "none"
            return (
                f'<path d="{_path(panel, mark.paths)}" fill="none" stroke="{mark.colour}" '
                f'stroke-width="{mark.width}" stroke-dasharray="{dashes}" '
                f'opacity="{mark.opacity}"/>'
            )
        case Dots():  # a line of no length, with round ends
            return (
                f'<path d="{_path(panel, ([p, p] for p in mark.points))}" stroke="{mark.colour}" '
                f'stroke-width="{mark.diameter}" stroke-linecap="round" opacity="{mark.opacity}"/>'
            )
        case Box():
            x, y = panel.place((mark.x, mark.y))
            to_x, to_y = panel.place((mark.x + mark.width, mark.y + mark.height))
            return (
                f'<rect x="{min(x, to_x):.1f}" y="{min(y, to_y):.1f}" width="{abs(to_x - x):.1f}" '
                f'height="{abs(to_y - y):.1f}" fill="{mark.fill}" stroke="{mark.edge}" '
                'stroke-width="0.7"/>'
            )


def _path(panel: Panel, paths: Iterable[Iterable[Point]]) -> str:
    placed = (map(panel.place, path) for path in paths)
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in path) for path in placed)


def _text(mark: Text) -> str:
    looks = f'font-size="{mark.size}" fill="{mark.colour}" text-anchor="{_ANCHORS[mark.align]}"'
    looks += ' font-weight="bold"' * mark.bold
    looks += f' transform="rotate(-90 {mark.x:.1f} {mark.y:.1f})"' * mark.upright
    looks += ' stroke="white" stroke-width="3" paint-order="stroke"' * mark.backed
    place = f'x="{mark.x:.1f}" y="{mark.y + 0.35 * mark.size:.1f}"'
    text = f"<text {place} {looks}>{html.escape(shown(mark.text))}</text>"
    return text if mark.node is None else f'<a href="#{node_anchor(mark.node)}">{text}</a>'
