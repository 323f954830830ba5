"""Documents as HTML. Every text passes through `text`, so none can become markup."""

import html
import re
from collections.abc import Iterable, Sequence

from refguide.present.document import Block, Caution, Document, Grid, Section, footnotes
from refguide.present.formats import shown

_SMALL_NUMBER = re.compile(r"\b[0-9]\.[0-9]+e-[0-9]+")


def text(content: str) -> str:
    """A dollar sign stands alone in an element, or a notebook would typeset what follows it."""
    return html.escape(shown(content)).replace("$", "<span>$</span>")


def element(name: str, content: str) -> str:
    return f"<{name}>{text(content)}</{name}>"


def link(anchor: str, content: str) -> str:
    return f'<a href="#{anchor}">{text(content)}</a>'


def node_anchor(id: int) -> str:
    return f"node-{id}"


def table(head: Iterable[str], body: Iterable[str]) -> str:
    """From the markup of each row's cells. A table wider than the page scrolls by itself."""
    head_rows, body_rows = ("".join(f"<tr>{row}</tr>\n" for row in rows) for rows in (head, body))
    return (
        f'<div class="scroll"><table><thead>{head_rows}</thead>'
        f"<tbody>{body_rows}</tbody></table></div>"
    )


def document_html(document: Document, level: int) -> str:
    """`level` is that of the title's heading."""
    sections = (_section(section, level + 1) for section in document.sections)
    return "\n".join([element(f"h{level}", document.title), blocks_html(document.lead), *sections])


def _section(section: Section, level: int) -> str:
    parts = [element(f"h{level}", section.title), blocks_html(section.blocks)]
    if notes := footnotes(section):
        parts.append(f'<p class="source">{"<br>".join(map(text, notes))}</p>')
    return "\n".join(parts)


def blocks_html(blocks: Iterable[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    if isinstance(block, Caution):
        return f'<p class="caution">{text(block.text)}</p>'
    if isinstance(block, Grid):
        head = (_cells("th", row, block) for row in block.head)
        return table(head, (_cells("td", row, block) for row in block.body))
    unbroken = _SMALL_NUMBER.sub(r'<span class="number">\g<0></span>', text(block))
    return f"<p>{unbroken}</p>"


def _cells(name: str, row: Sequence[str], grid: Grid) -> str:
    return "".join(
        f'<{name} class="words">{text(cell)}</{name}>' if k in grid.left else element(name, cell)
        for k, cell in enumerate(row)
    )
