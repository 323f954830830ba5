"""What a study found, as tables of text."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from refguide.errors import RefguideError
from refguide.present.formats import aligned
from refguide.studies.verdicts import Measure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Section = Sequence[str]
"""Lines that belong together."""


@dataclass(frozen=True, repr=False)
class Report:
    """Print it to see the paper's values, ours, and the verdicts."""

    sections: Sequence[Section]
    draw: "Callable[[], Figure] | None" = None

    def figure(self) -> "Figure":
        """The study's picture, as a matplotlib figure."""
        if self.draw is None:
            raise RefguideError("this study has no picture")
        return self.draw()

    def __str__(self) -> str:
        return "\n\n".join("\n".join(lines) for lines in self.sections)

    __repr__ = __str__


def table(
    title: str, header: Sequence[str], rows: Sequence[Sequence[str]], words: Container[int] = (0,)
) -> list[str]:
    """Numbers are set to the right; the columns in `words`, and verdicts, to the left."""
    left = {k for k, name in enumerate(header) if k in words or name == "verdict"}
    return [title, *aligned([header, *rows], left)]


def with_errors(measures: Iterable[Measure]) -> list[str]:
    """Cells of a table, each a value and in brackets its standard error."""
    return [f"{measure.value:.3f} ({measure.se:.3f})" for measure in measures]
