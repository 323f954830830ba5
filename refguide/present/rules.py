"""Splits in words."""

from collections.abc import Iterable

from refguide.data.sample import category_order
from refguide.data.schema import Schema
from refguide.present.formats import number, shown
from refguide.tree.evidence import SplitSearch


def rule_texts(search: SplitSearch, schema: Schema) -> tuple[str, str]:
    """The conditions for the left and for the right child."""
    split = search.split
    name = shown(split.variable)
    if split.left_categories and split.right_categories:
        return _membership(name, split.left_categories), _membership(name, split.right_categories)
    if split.threshold is None:
        return f"{name} is missing", f"{name} is not missing"
    cut = threshold_text(split.threshold, search.between)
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


def category_text(category: str | None) -> str:
    """Quoted only where the bare text could be misread."""
    if category is None:
        return "(missing)"
    if category and category == category.strip() and not set(category) & set(',{}()"'):
        return shown(category)
    return '"' + shown(category).replace('"', '\\"') + '"'


def _membership(name: str, categories: Iterable[str | None]) -> str:
    texts = [category_text(category) for category in sorted(categories, key=category_order)]
    return f"{name} = {texts[0]}" if len(texts) == 1 else f"{name} in {{{', '.join(texts)}}}"
