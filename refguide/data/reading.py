"""Reading a data file of any supported kind."""

import csv
import hashlib
from collections.abc import Iterable
from pathlib import Path

from refguide.data.cells import MISSING_MARKERS
from refguide.data.column import Column, Origin
from refguide.data.datasets import DATA_SETS, fixture_path
from refguide.data.table import Table
from refguide.errors import RefguideError
from refguide.files import FilePath


def read_table(path: FilePath, *, missing: Iterable[str] = ()) -> Table:
    """Read a comma-separated file."""
    file = Path(path)
    if str(path) in DATA_SETS and not file.is_file():
        file = fixture_path(DATA_SETS[str(path)])
    try:
        content = file.read_bytes()
    except OSError as error:
        raise RefguideError(f"cannot read {path}: {error.strerror}") from None
    header, *rows = csv.reader(content.decode().splitlines())
    absent = {"", *MISSING_MARKERS, *missing}
    origin = Origin(file.name, range(2, len(rows) + 2))
    columns = [
        Column(name, [None if row[k] in absent else row[k] for row in rows], origin)
        for k, name in enumerate(header)
    ]
    return Table(columns, origin, checksum=hashlib.sha256(content).hexdigest())
