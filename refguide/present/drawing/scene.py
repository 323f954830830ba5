"""A picture as plain records. Lengths are in points, from the top left corner.

Type keeps its size, so a large tree gets a large picture.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from refguide.present.drawing.lettering import LEADING, NORMAL, SMALL, wrapped
from refguide.present.figures import DARK_GREY, GREY, INK

Point = tuple[float, float]

MARGIN = 10
PAGE_WIDTH = 12 * 72
TICK_LENGTH, TICK_GAP = 2.5, 2.5
TICK_ROOM = TICK_LENGTH + TICK_GAP + LEADING
"""What the ticks take below a panel."""


@dataclass(frozen=True)
class Text:
    """One line. `y` is its middle."""

    x: float
    y: float
    text: str
    size: float = NORMAL
    align: Literal["left", "center", "right"] = "left"
    colour: str = INK
    bold: bool = False
    upright: bool = False
    """If so it reads upwards, and `x` is its middle."""
    backed: bool = False
    """If so it hides the lines behind it."""
    node: int | None = None
    """The node that it links to, where links are possible."""


@dataclass(frozen=True)
class Lines:
    paths: Sequence[Sequence[Point]]
    colour: str = GREY
    width: float = 0.8
    dashes: tuple[float, ...] = ()
    """In multiples of the width."""
    opacity: float = 1.0
    clipped: bool = False
    """If so it stops at the edge of its panel. Only data need that, and SVG is given none."""


@dataclass(frozen=True)
class Dots:
    points: Sequence[Point]
    colour: str
    diameter: float
    opacity: float = 1.0


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    fill: str
    edge: str = "none"


Mark = Text | Lines | Dots | Box


@dataclass(frozen=True)
class Axis:
    """From left to right, or from the bottom up. It is drawn only if it has ticks."""

    start: float
    end: float
    ticks: Sequence[tuple[float, str]] = ()

    def share(self, value: float) -> float:
        return (value - self.start) / (self.end - self.start)

    def unlabelled(self) -> "Axis":
        return Axis(self.start, self.end, [(value, "") for value, _ in self.ticks])


@dataclass(frozen=True)
class Panel:
    """Marks in the units of two axes. Later marks cover earlier ones."""

    x: float
    y: float
    width: float
    height: float
    across: Axis
    up: Axis
    marks: Sequence[Mark]

    def place(self, point: Point) -> Point:
        """Where a point of the panel lies in the scene."""
        return (
            self.x + self.width * self.across.share(point[0]),
            self.y + self.height * (1 - self.up.share(point[1])),
        )


@dataclass
class Scene:
    width: float = 0
    height: float = 0
    marks: list[Mark] = field(default_factory=list)
    panels: list[Panel] = field(default_factory=list)

    def sheet(self) -> Panel:
        """The scene's own marks, as a panel that covers it."""
        across, up = Axis(0, self.width), Axis(self.height, 0)
        return Panel(0, 0, self.width, self.height, across, up, self.marks)

    def close_with(self, key: Sequence[str]) -> "Scene":
        """Add paragraphs of small type, with room for a font to run wide, and the margin."""
        lines = [
            line for text in key for line in wrapped(text, 0.95 * (self.width - 2 * MARGIN), SMALL)
        ]
        self.marks += paragraph(MARGIN, self.height + 6, lines, SMALL, DARK_GREY)
        self.height += 6 + len(lines) * LEADING + MARGIN
        return self


def paragraph(
    x: float,
    top: float,
    lines: Sequence[str],
    size: float = NORMAL,
    colour: str = INK,
    bold: bool = False,
) -> list[Text]:
    return [
        Text(x, top + (k + 0.5) * LEADING, line, size, colour=colour, bold=bold)
        for k, line in enumerate(lines)
    ]
