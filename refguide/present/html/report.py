"""One self-contained page that holds the evidence for a tree."""

import html
from collections.abc import Iterable, Iterator
from dataclasses import fields

from refguide.data.schema import PredictorColumn
from refguide.options import Options
from refguide.present.document import Block, Caution, Grid
from refguide.present.explanation.node import explain_node
from refguide.present.explanation.pruning import explain_pruning
from refguide.present.formats import listed, number, shown
from refguide.present.html.markup import blocks_html, document_html, element, link, text
from refguide.present.html.tree_table import TABLE_STYLE, node_anchor, tree_table
from refguide.present.rules import CATEGORIES_SHOWN, rule_texts
from refguide.present.text import case_word, headline
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node
from refguide.version import __version__

_PAGE_STYLE = """
:root { color-scheme: light dark; }
body { font: 16px/1.45 system-ui, sans-serif; max-width: 62em; margin: 0 auto; padding: 1em; }
h1, h2, h3, p, dd { overflow-wrap: anywhere; }
h1 { font-size: 1.5em; }
h2 { font-size: 1.25em; margin-top: 1.8em; }
h3, h4 { margin: 1.2em 0 .3em; }
p { margin: .4em 0; max-width: 48em; }
table { font-size: .92em; }
.refguide table .words { white-space: pre; }
.refguide span.rule { white-space: normal; }
nav a { margin-right: .8em; display: inline-block; }
dt { font-weight: bold; }
dd { margin: 0 0 .4em; }
article { border-top: 2px solid #888; margin-top: 2em; }
.source { font: .8em ui-monospace, monospace; opacity: .75; }
.caution { border-left: 4px solid #E69F00; background: #E69F0022; padding: .2em .6em; }
@media (max-width: 30em) {
  table { font-size: .8em; }
  .refguide table th, .refguide table td { padding: .2em .35em; }
}
.number { white-space: nowrap; }
@media print { nav { display: none; } .refguide .scroll { overflow: visible; } }
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def report_html(tree: FittedTree) -> str:
    """The same model always gives the same page."""
    parts = {
        "tree": _tree(tree),
        "data": _data(tree),
        "options": _options(tree),
        "pruning": document_html(explain_pruning(tree), 2),
        "nodes": "\n".join(["<h2>The nodes</h2>", *(_node(tree, n) for n in tree.root.walk())]),
    }
    menu = " ".join(link(name, name.capitalize()) for name in parts)
    body = "\n".join(f'<section id="{name}">\n{part}\n</section>' for name, part in parts.items())
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{html.escape(shown(headline(tree)))}</title>
<style>{TABLE_STYLE}{_PAGE_STYLE}</style>
</head>
<body class="refguide">
{element("h1", headline(tree))}
<p>A regression tree by the GUIDE method of Loh and Zheng (2013), <i>Annals of Applied
Statistics</i> 7(1). Step numbers are those of its Algorithm 3.1. Code and readings refer to
refguide {__version__} and its docs/readings.md.</p>
<nav>{menu}</nav>
{body}
</body>
</html>
"""


def _tree(tree: FittedTree) -> str:
    key = (
        "The curves of a series share their axes; the dashed one is that of all subjects."
        if tree.series
        else "Bars start at zero, and each response has its own scale."
    )
    legend = element("p", f"Each node links to its explanation. Leaves are bold. {key}")
    notes = blocks_html(Caution(f"Note: {note}") for note in tree.notes)
    return f"<h2>The tree</h2>\n{legend}\n{tree_table(tree, linked=True)}\n{notes}"


def _definitions(pairs: Iterable[tuple[str, object]]) -> str:
    items = (element("dt", k) + element("dd", str(v)) for k, v in pairs if v is not None)
    return f"<dl>{''.join(items)}</dl>"


def _data(tree: FittedTree) -> str:
    schema, origin = tree.schema, tree.provenance
    facts = [
        ("Source", f"{origin.source}; rows: {origin.rows}; {case_word(tree)}s used: {tree.root.n}"),
        ("SHA-256 of the file", origin.file_sha256),
        ("SHA-256 of the values used", origin.values_sha256),
        ("Subject", schema.subject),
        ("Time", schema.time and schema.time + " (dates)" * schema.time_is_date),
        ("Visits", ", ".join(visit.name for visit in schema.visits) or None),
    ]
    return f"<h2>The data</h2>\n{_definitions(facts)}\n{blocks_html(_columns(tree))}"


def _columns(tree: FittedTree) -> Iterator[Block]:
    responses = zip(tree.schema.responses, tree.root.estimate.observed, tree.scales, strict=True)
    yield Grid(
        [["response", "values", "errors divided by"]],
        [[name, str(observed), number(scale)] for name, observed, scale in responses],
    )
    yield Grid(
        [["predictor", "type", "distinct", "missing"]],
        [[x.name, _kind(x), str(x.distinct), str(x.missing)] for x in tree.schema.predictors],
        left={0, 1},
    )


def _kind(column: PredictorColumn) -> str:
    return "categorical" if column.categorical else "dates" if column.dates else "numeric"


def _options(tree: FittedTree) -> str:
    rows = []
    for field in fields(Options):
        value = getattr(tree.options, field.name)
        default = "" if value == field.default else _option_text(field.default)
        rows.append([field.name, _option_text(value), default])
    grid = Grid([["option", "value", "default, if different"]], rows, left={0, 1, 2})
    version = f"The tree was fitted by refguide {tree.refguide_version}."
    return f"<h2>The options</h2>\n{blocks_html([version, grid])}"


def _option_text(value: object) -> str:
    if isinstance(value, tuple):
        return listed(list(map(str, value)), 10)
    return number(value) if isinstance(value, float) else str(value)


def _node(tree: FittedTree, node: Node) -> str:
    links = [link("tree", "Tree")]
    if node.id > 1:
        links.append(link(node_anchor(node.id // 2), f"Parent: node {node.id // 2}"))
    for side, child in zip(("Left", "Right"), node.children, strict=False):
        links.append(link(node_anchor(child.id), f"{side}: node {child.id}"))
    return (
        f'<article id="{node_anchor(node.id)}">\n{document_html(explain_node(tree, node.id), 3)}\n'
        f"{_whole_rules(tree, node)}<nav>{' '.join(links)}</nav>\n</article>"
    )


def _whole_rules(tree: FittedTree, node: Node) -> str:
    """The explanation cuts long lists of categories short, but an auditor needs them all."""
    if node.search is None:
        return ""
    rules = rule_texts(node.search, tree.schema)
    if rules == rule_texts(node.search, tree.schema, CATEGORIES_SHOWN):
        return ""
    sides = "".join(f"<p>{text(rule)}</p>" for rule in rules)
    return f"<details><summary>All the categories of this split</summary>{sides}</details>"
