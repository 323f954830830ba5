"""Steps 1 and 2 in words: what a node predicts, and how its cases get their signs."""

from refguide.algorithm.signs.curves import interval_sign, smooth
from refguide.algorithm.signs.means import node_mean, residual_signs
from refguide.algorithm.signs.node_model import sign_symbol
from refguide.data.cases import counted
from refguide.present.document import Block, Grid, Section
from refguide.present.formats import column_format, number
from refguide.present.rules import cut_texts, interval_texts
from refguide.present.text import borrowed_key, curve_mark
from refguide.tree.fitted import FittedTree
from refguide.tree.node import Node

_MOST_EDGES = 13


def signs_section(tree: FittedTree, node: Node) -> Section:
    return _curves(tree, node) if tree.series else _means(tree, node)


def sign_names(tree: FittedTree) -> list[str]:
    """What each position of a sign pattern stands for."""
    if not tree.series:
        return list(tree.schema.responses)
    time, scale = str(tree.schema.time), tree.schema.time_scale
    return [
        f"{name}, {interval}"
        for name, series in zip(tree.schema.responses, tree.series, strict=True)
        for interval in interval_texts(time, cut_texts(series.edges, scale)[1:-1])
    ]


def _means(tree: FittedTree, node: Node) -> Section:
    estimate = node.estimate
    rows = [
        [name, number(mean, _digits_of_mean(tree, k)), str(observed)]
        for k, (name, mean, observed) in enumerate(
            zip(tree.schema.responses, estimate.means, estimate.observed, strict=True)
        )
    ]
    blocks: list[Block] = [Grid([["response", "mean", "values"]], rows)]
    readings = []
    if node.selection:
        blocks.append("For each response, a case gets + above the mean, and - at or below it.")
    if min(estimate.observed) < node.n:
        readings.append("missing-response")
        blocks.append("A mean leaves out missing values, and is the parent's if all are missing.")
        if node.selection:
            blocks.append(
                f"A missing value gets {sign_symbol(tree.options.missing_response_sign)}."
            )
    if not node.selection:
        return Section("Step 1: the means", blocks, [node_mean], readings)
    return Section("Steps 1 and 2: means and signs", blocks, [node_mean, residual_signs], readings)


def _digits_of_mean(tree: FittedTree, k: int) -> int:
    """Six, or more where the means differ only in later digits."""
    means = [tree.grown.estimate.means[k], *(c.estimate.means[k] for c in tree.grown.children)]
    return max(6, sum(map(str.isdigit, column_format(means)(means[0]).lstrip("-0."))))


def _curves(tree: FittedTree, node: Node) -> Section:
    options = tree.options
    blocks = [block for k in range(len(tree.series)) for block in _curve(tree, node, k)]
    blocks += borrowed_key(list(row) for b in blocks if isinstance(b, Grid) for row in b.body)
    readings = ["lowess", "robustness"] if options.bandwidth is None else ["kernel"]
    if not node.selection:
        return Section("Step 1: the curve", blocks, [smooth], readings)
    share = "at least half" if options.interval_tie > 0 else "more than half"
    blocks.append(
        f"The time range of the whole sample is cut into {counted(options.intervals, 'interval')} "
        f"of equal length. In each, a subject gets + if {share} of its observations there are "
        "above the curve, and - otherwise, also if it has none."
    )
    readings += ["intervals", "interval-sign", *(["several-series"] * (len(tree.series) > 1))]
    return Section("Steps 1 and 2: curve and signs", blocks, [smooth, interval_sign], readings)


def _curve(tree: FittedTree, node: Node, k: int) -> list[Block]:
    name, settings, options = tree.schema.responses[k], tree.series[k], tree.options
    if options.bandwidth is None:
        rounds = counted(settings.lowess_iterations, "robustness round")
        smoother = f"lowess (span {options.span:.3g}, {rounds})"
    else:
        smoother = f"a Gaussian kernel (bandwidth {number(options.bandwidth)})"
    if observed := node.estimate.observed[k]:
        source = (
            f"The curve of {name} is fitted to {counted(observed, 'observation')} by {smoother}."
        )
    else:
        source = f"The node has no observation of {name}, and keeps its parent's curve."
    edges = settings.edges[:: -(-len(settings.edges) // _MOST_EDGES)]
    values = list(map(node.estimate.curves[k], edges))
    as_text = column_format(values)
    texts = [curve_mark(node, k, t) + as_text(y) for t, y in zip(edges, values, strict=True)]
    return [
        source,
        Grid(
            [[str(tree.schema.time), *cut_texts(edges, tree.schema.time_scale)]],
            [[name, *texts]],
        ),
    ]
