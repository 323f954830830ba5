"""Splits in words."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from refguide.data.sample import category_order
from refguide.data.schema import Schema
from refguide.present.formats import listed, number, shown
from refguide.tree.evidence import SplitSearch
from refguide.tree.split import Split

CATEGORIES_SHOWN = 12
"""Where a rule is quoted in prose or in a table, it names this many categories at most."""


def rule_texts(search: SplitSearch, schema: Schema, most: int | None = None) -> tuple[str, str]:
    """The conditions for the left and for the right child, with at most `most` categories each."""
    return split_texts(search.split, search.between, schema, most)


def split_texts(
    split: Split, between: tuple[float, float] | None, schema: Schema, most: int | None = None
) -> tuple[str, str]:
    name = shown(split.variable)
    if split.left_categories is not None and split.right_categories is not None:
        return (
            _membership(name, split.left_categories, most),
            _membership(name, split.right_categories, most),
        )
    if split.threshold is None:
        return f"{name} is missing", f"{name} is not missing"
    cut = threshold_text(split.threshold, between)
    left, right = f"{name} <= {cut}", f"{name} > {cut}"
    if not any(column.missing for column in schema.predictors if column.name == split.variable):
        return left, right
    return (f"{left} or missing", right) if split.others_left else (left, f"{right} or missing")


def threshold_text(threshold: float, between: tuple[float, float] | None) -> str:
    """With enough digits that the printed rule sorts the training cases as the model does."""
    if between:
        lower, upper = between
        for digits in range(8, 17):
            if lower < float(text := number(threshold, digits)) < upper:
                return text
    return number(threshold, 17)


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


def _membership(name: str, categories: Iterable[str | None], most: int | None) -> str:
    texts = [category_text(category) for category in sorted(categories, key=category_order)]
    return f"{name} = {texts[0]}" if len(texts) == 1 else f"{name} in {{{listed(texts, most)}}}"
