"""`refguide predict`."""

import argparse
import io
import math
import sys

from refguide.cli.reading_flags import add_data_argument, table_from
from refguide.cli.terminal import say
from refguide.data.new_rows import unseen_category_notes, wanted_visits
from refguide.data.writing import csv_text
from refguide.model import load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a file from fit --save")
    add_data_argument(parser)
    parser.add_argument("--leaf", action="store_true", help="add a column with each row's leaf")


def run(arguments: argparse.Namespace) -> int:
    model = load(arguments.model)
    table = table_from(arguments)
    header = [visit.name for visit in wanted_visits(table, model.schema)] or [
        *model.schema.responses
    ]
    rows = [[None if math.isnan(y) else y for y in row] for row in model.predict(table)]
    if arguments.leaf:
        header.append("leaf")
        rows = [[*row, leaf] for row, leaf in zip(rows, model.apply(table), strict=True)]

    for note in (*table.notes, *unseen_category_notes(table, model.root.split_categories())):
        say(f"note: {note}")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout.write(csv_text(header, rows))
    return 0
