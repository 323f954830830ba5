"""What an audit found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from refguide.data.schema import Schema
from refguide.options import Options
from refguide.tree.evidence import Decision
from refguide.tree.split import Split

Verdict = Literal["agrees", "tie", "other_split", "other_variable", "no_split", "leaf", "empty"]

Change = tuple[str, Any]
"""The name of an option, and a value for it."""


@dataclass(frozen=True)
class MeasuredSplit:
    """A split, and what it does to the cases of one node."""

    split: Split
    between: tuple[float, float] | None
    sizes: tuple[int, int]
    squared_error_gain: float
    gini_gain: float
    """In n times the Gini index of the sign patterns."""


@dataclass(frozen=True)
class Finding:
    id: int
    n: int
    claimed_n: int | None
    verdict: Verdict
    decision: Decision
    """The algorithm's, for the cases that reach the node."""
    claimed: MeasuredSplit | None = None
    expected: MeasuredSplit | None = None
    """The algorithm's split."""
    best_on_variable: MeasuredSplit | None = None
    """The algorithm's split on the tree's variable, if it splits on another."""
    rank: int | None = None
    """The place of the tree's variable among the main effects, from 1."""
    remedies: Sequence[Change] = ()
    """The changes of one option that each make the node agree."""

    @property
    def split_differs(self) -> bool:
        return self.verdict in ("other_split", "other_variable", "no_split")

    @property
    def size_differs(self) -> bool:
        return self.claimed_n not in (None, self.n)

    @property
    def loss(self) -> float | None:
        """How much less squared error the tree's split removes. It can be negative."""
        if self.claimed is None or self.expected is None:
            return None
        return self.expected.squared_error_gain - self.claimed.squared_error_gain


@dataclass(frozen=True)
class Audit:
    schema: Schema
    options: Options
    findings: Sequence[Finding]
    """Each node before its children."""
    remedies: Sequence[Change]
    """The changes of one option that each make every split agree, if some split differs."""

    @property
    def agrees(self) -> bool:
        return not any(one.split_differs or one.size_differs for one in self.findings)


def as_flags(options: Mapping[str, object]) -> list[str]:
    """As they are typed on the command line."""
    return [_flag(name.replace("_", "-"), value) for name, value in options.items()]


def _flag(name: str, value: object) -> str:
    if isinstance(value, bool):
        return f"--{name}" if value else f"--no-{name}"
    return f"--{name} {value}"
