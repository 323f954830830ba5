"""Splits in words."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from refguide.data.schema import Schema
from refguide.present.formats import distinct_numbers, listed, number, shown, time_text
from refguide.tree.evidence import SplitSearch
from refguide.tree.fitted import FittedTree
from refguide.tree.split import Split

CATEGORIES_SHOWN = 12
"""Where a rule is quoted in prose or in a table, it names this many categories at most."""

_OR_MISSING = " or missing"
_DIGITS_KEPT = 5


def node_rule(tree: FittedTree, id: int, most: int | None = None) -> str:
    """The condition that leads from its parent to a node of the grown tree, other than the root."""
    return path_rules(tree, id, most)[-1]


def path_rules(tree: FittedTree, id: int, most: int | None = None) -> list[str]:
    """The conditions from the root down to a node, with at most `most` categories each.

    They say "or missing" only if a case that lacks the value can come all the way.
    """
    node, steps = tree.grown, []
    for turn in map(int, format(id, "b")[1:]):
        assert node.search is not None
        steps.append((node.search, turn))
        node = node.children[turn]
    never_missing = {s.split.variable for s, turn in steps if s.split.goes_left(None) == bool(turn)}
    return [
        split_texts(
            search.split, search.between, tree.schema, most, search.split.variable in never_missing
        )[turn]
        for search, turn in steps
    ]


def path_text(tree: FittedTree, id: int, most: int | None = None) -> str:
    """Who is in a node, as one condition. Empty for the root."""
    rules = path_rules(tree, id, most)
    return " and ".join(
        f"({rule})" if len(rules) > 1 and rule.endswith(_OR_MISSING) else rule for rule in rules
    )


def rule_texts(search: SplitSearch, schema: Schema, most: int | None = None) -> tuple[str, str]:
    """The conditions for the left and for the right child, with at most `most` categories each."""
    return split_texts(search.split, search.between, schema, most)


def split_texts(
    split: Split,
    between: tuple[float, float] | None,
    schema: Schema,
    most: int | None = None,
    never_missing: bool = False,
) -> tuple[str, str]:
    name = shown(split.variable)
    if split.left_categories is not None and split.right_categories is not None:
        return (
            _membership(name, split.left_categories, most),
            _membership(name, split.right_categories, most),
        )
    if split.threshold is None:
        return f"{name} is missing", f"{name} is not missing"
    as_text = _date_threshold_text if holds_dates(schema, split.variable) else threshold_text
    cut = as_text(split.threshold, between)
    left, right = f"{name} <= {cut}", f"{name} > {cut}"
    if never_missing or not any(x.missing for x in schema.predictors if x.name == split.variable):
        return left, right
    return (left + _OR_MISSING, right) if split.others_left else (left, right + _OR_MISSING)


def threshold_text(threshold: float, between: tuple[float, float] | None) -> str:
    """A short threshold as it is; a long one rounded, as far as it sorts the training cases alike.

    The rounded one stays in the middle half of their gap, so most new cases are sorted alike too.
    """
    if between and float(number(threshold, _DIGITS_KEPT)) != threshold:
        lower, upper = between
        for digits in range(1, 17):
            rounded = float(text := number(threshold, digits))
            if lower < rounded < upper and abs(rounded - threshold) <= upper / 4 - lower / 4:
                return text
    return number(threshold, 17)


def _date_threshold_text(threshold: float, between: tuple[float, float] | None) -> str:
    """A day, or else a minute, that sorts the training cases alike; failing both, a number."""
    lower, upper = between or (threshold, math.nextafter(threshold, math.inf))
    for per_day in (1, 1440):
        if lower <= (moment := math.floor(threshold * per_day) / per_day) < upper:
            return time_text(moment, is_date=True)
    return threshold_text(threshold, between)


def holds_dates(schema: Schema, predictor: str) -> bool:
    return any(column.dates for column in schema.predictors if column.name == predictor)


def value_text(value: float, schema: Schema, predictor: str) -> str:
    return time_text(value, is_date=True) if holds_dates(schema, predictor) else number(value, 17)


def cut_texts(cuts: Sequence[float], dated: bool) -> list[str]:
    return [time_text(cut, is_date=True) for cut in cuts] if dated else distinct_numbers(cuts)


def interval_texts(name: str, cuts: Sequence[str]) -> list[str]:
    """The intervals that the cuts make, closed on the right."""
    if not cuts:
        return [f"any {name}"]
    inner = [f"{low} < {name} <= {high}" for low, high in pairwise(cuts)]
    return [f"{name} <= {cuts[0]}", *inner, f"{name} > {cuts[-1]}"]


def category_text(category: str | None) -> str:
    """Quoted only where the bare text could be misread."""
    if category is None:
        return "(missing)"
    if category and category == category.strip() and not set(category) & set(',{}()"'):
        return shown(category)
    return '"' + shown(category).replace('"', '\\"') + '"'


def reading_order(category: str | None) -> tuple[int, float, str]:
    """Numbers by size, then words, then missing."""
    if category is None:
        return 2, 0.0, ""
    try:
        value = float(category)
    except ValueError:
        value = math.nan
    return (0, value, category) if math.isfinite(value) else (1, 0.0, category)


def _membership(name: str, categories: Iterable[str | None], most: int | None) -> str:
    texts = [category_text(category) for category in sorted(categories, key=reading_order)]
    return f"{name} = {texts[0]}" if len(texts) == 1 else f"{name} in {{{listed(texts, most)}}}"
