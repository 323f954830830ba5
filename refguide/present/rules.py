"""Splits in words."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

from refguide.data.sample import category_order
from refguide.data.schema import Schema
from refguide.present.formats import distinct_numbers, listed, number, shown, time_text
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
    as_text = _date_threshold_text if holds_dates(schema, split.variable) else threshold_text
    cut = as_text(split.threshold, between)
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


def _membership(name: str, categories: Iterable[str | None], most: int | None) -> str:
    texts = [category_text(category) for category in sorted(categories, key=category_order)]
    return f"{name} = {texts[0]}" if len(texts) == 1 else f"{name} in {{{listed(texts, most)}}}"
