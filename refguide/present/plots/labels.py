"""Text and time axes that the pictures of a tree share."""

import textwrap
from typing import TYPE_CHECKING

from refguide.errors import import_extra
from refguide.present.figures import literal
from refguide.present.formats import shown, time_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SMALL, NORMAL = 8, 9
"""Sizes of type, in points."""


def shortened(text: str, most: int) -> str:
    """If the text is too long, its middle gives way."""
    kept = (most - 1) // 2
    return text if len(text) <= most else f"{text[:kept]}\N{HORIZONTAL ELLIPSIS}{text[-kept:]}"


def wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(shown(text), width, break_on_hyphens=False)


def label(text: str, width: int, lines: int = 2) -> str:
    """A user's text in a few short lines, ready to be drawn."""
    attempts = (wrapped(shortened(text, most), width) for most in range(width * lines, 2, -2))
    return literal("\n".join(next(attempt for attempt in attempts if len(attempt) <= lines)))


def time_axis(axes: "Axes", first: float, last: float, is_date: bool) -> None:
    """Give the x axis the whole time range, and a few ticks."""
    margin = (last - first) / 30 or max(1.0, abs(first) * 1e-9)
    axes.set_xlim(first - margin, last + margin)
    if is_date:
        step = (last - first) * 0.3
        times = {first + step * k for k in (0.15, 1.65, 3.15)}
        ticks = sorted({float(round(time)) for time in times} if step > 2 else times)
        axes.set_xticks(ticks, [time_text(tick, True).replace(" ", "\n") for tick in ticks])
    else:
        axes.xaxis.set_major_locator(import_extra("matplotlib.ticker", "plot").MaxNLocator(4))
