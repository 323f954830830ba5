"""The means of the leaves: bars for a few responses, and a heat map for many."""

from collections.abc import Callable, Iterator

from refguide.present.drawing.axes import axis_across, limits
from refguide.present.drawing.leaves import LEAF_WIDTH, Leaves, Rows
from refguide.present.drawing.lettering import SMALL, TINY, widest
from refguide.present.drawing.scene import TICK_ROOM, Axis, Box, Lines, Mark, Panel, Text
from refguide.present.figures import colour
from refguide.present.formats import column_format
from refguide.present.text import mean_mark
from refguide.tree.fitted import FittedTree

COLUMN_GAP = 18
_BAR_WIDTH, _BAR_HEIGHT = 84, 10
_OVERALL_ROW, _NARROWEST_CELL = 20, 10
_BLUE, _RED, _WHITE = (56, 146, 204), (228, 116, 40), (248, 248, 248)
"""The ends of the colour scale, on all of which dark type is legible."""
_SHARED_KEY = "Cells: the means, coloured on one scale for all the responses."
_NORMALIZED_KEY = (
    "Cells: the means, coloured by their distance from the mean of all cases, in standard "
    "deviations of the response."
)


def bars(tree: FittedTree, rows: Rows) -> Leaves:
    """Bars start at zero, and each response has its own scale."""
    leaves = tree.leaves()
    drawn = Leaves(least_row=32, below=TICK_ROOM)
    height = len(leaves) * rows.height
    for k, name in enumerate(tree.schema.responses):
        means, overall = [leaf.estimate.means[k] for leaf in leaves], tree.root.estimate.means[k]
        texts = _mean_texts(tree, k, column_format([*means, overall]))[1:]
        width = max(
            min(_BAR_WIDTH, LEAF_WIDTH / len(tree.schema.responses) - COLUMN_GAP),
            widest(texts, SMALL) + 4,
        )
        low, high = limits([0, overall, *means])
        low, high = (0, high) if min(means) >= 0 else (low, 0) if max(means) <= 0 else (low, high)
        marks: list[Mark] = []
        middles = [(row + 0.5) * rows.height for row in range(len(leaves))]
        marks += [
            Box(0, y - 2, m, _BAR_HEIGHT, colour(k)) for y, m in zip(middles, means, strict=True)
        ]
        marks += [Lines([[(0, 0), (0, height)]]), overall_line(overall, height)]
        start = low + (high - low) * 3 / width
        marks += [
            Text(start, y - 8.5, text, SMALL, backed=True)
            for y, text in zip(middles, texts, strict=True)
        ]
        x, across = rows.x + drawn.width + COLUMN_GAP, axis_across(low, high, width)
        drawn.panels.append(Panel(x, rows.top, width, height, across, Axis(height, 0), marks))
        drawn.add_heading(name, x, rows.top, width + COLUMN_GAP - 4)
        drawn.width += COLUMN_GAP + width
    scales = ", each response on its own scale" * (len(tree.schema.responses) > 1)
    drawn.key.insert(0, f"Bars: the means{scales}. Dashed: the mean of all {tree.root.n} cases.")
    return drawn


def overall_line(mean: float, height: float) -> Lines:
    return Lines([[(mean, 0), (mean, height)]], dashes=(4, 2))


def comparable(tree: FittedTree, k: int, value: float) -> float:
    """A value of response k on the scale that all the responses share, as they did in the fit."""
    if tree.options.normalize:
        return (value - tree.root.estimate.means[k]) / tree.scales[k]
    return value


def heat_map(tree: FittedTree, rows: Rows) -> Leaves:
    """A column for each response, under a row for all the cases."""
    nodes, names = [tree.root, *tree.leaves()], tree.schema.responses
    values = [[comparable(tree, k, n.estimate.means[k]) for n in nodes] for k in range(len(names))]
    low, high = limits((value for column in values for value in column), margin=0)
    if diverging := tree.options.normalize:
        low, high = -max(-low, high), max(-low, high)
    texts, size, cell = _cell_texts(tree)
    x, first = rows.x + 8, rows.top - _OVERALL_ROW - 4
    drawn = Leaves(least_row=26, width=8 + cell * len(names), below=TICK_ROOM + 18)
    tops = [first, *map(rows.top_of, range(len(nodes) - 1))]
    for k, column in enumerate(values):
        for top, value, text in zip(tops, column, texts[k], strict=True):
            height = _OVERALL_ROW if top == first else rows.height
            fill = _shade((value - low) / (high - low), diverging)
            drawn.marks.append(Box(x + k * cell, top, cell, height, fill, "#FFFFFF"))
            if text:
                drawn.marks.append(
                    Text(x + (k + 0.5) * cell, top + height / 2, text, size, "center")
                )
    drawn.marks.append(Text(x - 6, first + _OVERALL_ROW / 2, "all cases", SMALL, "right"))
    drawn.add_column_names(names, x, first, cell)
    drawn.above += _OVERALL_ROW + 4
    drawn.panels.append(_colour_bar(x, tops[-1] + rows.height + 10, low, high, diverging))
    drawn.key.insert(0, _NORMALIZED_KEY if diverging else _SHARED_KEY)
    return drawn


def _mean_texts(tree: FittedTree, k: int, as_text: Callable[[float], str]) -> list[str]:
    """For the root, and then for each leaf."""
    nodes = [tree.root, *tree.leaves()]
    return [mean_mark(node, k) + as_text(node.estimate.means[k]) for node in nodes]


def _cell_texts(tree: FittedTree) -> tuple[list[list[str]], float, float]:
    """The means with as many digits as have room, perhaps none; their size; a cell's width."""
    responses = range(len(tree.schema.responses))
    room = LEAF_WIDTH / len(responses)
    for digits, size in ((3, SMALL), (2, SMALL), (2, TINY)):
        texts = [_mean_texts(tree, k, as_text) for k, as_text in enumerate(_formats(tree, digits))]
        needed = widest((text for column in texts for text in column), size)
        if needed + 3 <= room:
            return texts, size, min(room, needed + 12)
    return (
        [_mean_texts(tree, k, lambda _: "") for k in responses],
        TINY,
        max(_NARROWEST_CELL, min(room, 24)),
    )


def _formats(tree: FittedTree, digits: int) -> Iterator[Callable[[float], str]]:
    """The responses share a format if they share a scale, but for any that would be all zeros."""
    columns = list(zip(*(n.estimate.means for n in (tree.root, *tree.leaves())), strict=True))
    shared = column_format((mean for means in columns for mean in means), digits)
    for means, scale in zip(columns, tree.scales, strict=True):
        if tree.options.normalize:
            yield column_format([means[0], means[0] + scale], digits)
        elif any(means) and not any(float(shared(mean)) for mean in means):
            yield column_format(means, digits)
        else:
            yield shared


def _shade(share: float, diverging: bool) -> str:
    """The colour at a share of the way along the scale."""
    depth = abs(2 * share - 1) if diverging else share
    full = _RED if diverging and share > 0.5 else _BLUE
    mixed = (round(pale + (dark - pale) * depth) for pale, dark in zip(_WHITE, full, strict=True))
    return "#" + "".join(f"{part:02X}" for part in mixed)


def _colour_bar(x: float, y: float, low: float, high: float, diverging: bool) -> Panel:
    steps, width = 41, 130
    step = (high - low) / steps
    shades = [_shade((k + 0.5) / steps, diverging) for k in range(steps)]
    marks = [Box(low + k * step, 0, step, 1, shade, shade) for k, shade in enumerate(shades)]
    return Panel(x, y, width, 7, axis_across(low, high, width), Axis(0, 1), marks)
