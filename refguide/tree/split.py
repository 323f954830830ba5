"""The rule that sends a case to the left or the right child."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Split:
    """Left means x <= `threshold`; or x in `left_categories`; or, with neither, x is missing."""

    variable: str
    threshold: float | None = None
    left_categories: frozenset[str | None] | None = None
    """None, as a member, is the missing category."""
    right_categories: frozenset[str | None] | None = None
    others_left: bool = True
    """The side for a missing number, or for a category that the node never saw."""

    def goes_left(self, value: Any) -> bool:
        if self.left_categories is not None and self.right_categories is not None:
            seen = value in self.left_categories or value in self.right_categories
            return value in self.left_categories if seen else self.others_left
        if value is None:
            return self.others_left
        return self.threshold is not None and value <= self.threshold

    def partition(self, cases: Iterable[int], values: Sequence[Any]) -> tuple[list[int], list[int]]:
        """The cases that go left and those that go right, given the variable's value for each."""
        left: list[int] = []
        right: list[int] = []
        for case in cases:
            (left if self.goes_left(values[case]) else right).append(case)
        return left, right
