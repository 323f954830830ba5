"""Checksums that tie a model to its training data."""

import hashlib
import json
import math
import struct
from collections.abc import Iterator, Sequence

from refguide.data.sample import Numeric, Sample
from refguide.data.schema import Provenance
from refguide.data.table import Table


def provenance_of(table: Table, sample: Sample) -> Provenance:
    digest = hashlib.sha256()
    for piece in _pieces(sample):
        digest.update(piece)
    return Provenance(table.source, table.n_rows, table.checksum, digest.hexdigest())


def _pieces(sample: Sample) -> Iterator[bytes]:
    for column in (*sample.predictors, *sample.responses):
        yield json.dumps(column.name).encode()
        if isinstance(column, Numeric):
            if column.levels:
                yield json.dumps(column.levels).encode()
            yield _packed(column.values)
        else:
            yield json.dumps(list(column.values)).encode()
    for series in sample.series:
        yield json.dumps([series.name, list(map(len, series.observations))]).encode()
        yield _packed(
            [number for visits in series.observations for point in visits for number in point]
        )


def _packed(numbers: Sequence[float | None]) -> bytes:
    try:
        return struct.pack(f"<{len(numbers)}d", *numbers)
    except struct.error:
        return _packed([math.nan if number is None else number for number in numbers])
