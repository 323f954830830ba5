"""Named columns of equal length."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from refguide import limits
from refguide.data.column import Column, Origin
from refguide.data.roles import Roles
from refguide.errors import RefguideError, suggestion


class Table(Mapping[str, list[Any]]):
    """A mapping from each column's name to its values: floats or labels, None where missing."""

    def __init__(
        self,
        columns: Sequence[Column],
        origin: Origin,
        *,
        source: str | None = None,
        paths: Iterable[str] = (),
        checksum: str | None = None,
        notes: Iterable[str] = (),
        roles: Roles | None = None,
    ) -> None:
        self._columns = {column.name: column for column in columns}
        self._origin = origin
        self.n_rows = len(columns[0]) if columns else 0
        self.source = source or origin.source
        """The base name of the file, or "the data"."""
        self.paths = tuple(paths)
        """The files that were read, so that no output replaces one."""
        self.checksum = checksum
        """The SHA-256 of the file; for a description, of it followed by its data file."""
        self.notes = (*notes, *filter(None, (column.date_note() for column in columns)))
        """What the reader dropped or assumed."""
        self.roles = roles
        """Set for description files only."""

    def column(self, name: str) -> Column:
        """The column of this name."""
        found = self._columns.get(name)
        if found is None:
            hint = suggestion(str(name), self._columns)
            raise RefguideError(f"{self.source} has no column {name!r}. {hint}")
        return found

    def where(self, row: int) -> str:
        """The place of a row (counted from 0), for messages."""
        return self._origin.where(row)

    def __getitem__(self, name: str) -> list[Any]:
        column = self._columns[name]
        return list(column.labels() if column.is_categorical() else column.numbers())

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return f"<Table from {self.source}: {self.n_rows} rows, columns {list(self)}>"


def check_width(count: int, place: str) -> None:
    """Refuse more columns than the limit."""
    if count > limits.MAX_COLUMNS:
        raise RefguideError(f"{place} has {count:,} columns; the limit is {limits.MAX_COLUMNS:,}")


def check_names(names: Sequence[str], place: str) -> None:
    """Refuse too many columns, or two of one name."""
    check_width(len(names), place)
    first_use: dict[str, int] = {}
    for position, name in enumerate(names, 1):
        if name and first_use.setdefault(name, position) != position:
            raise RefguideError(
                f"{place}: columns {first_use[name]} and {position} are both named "
                f"{name[:60]!r}; rename one"
            )
