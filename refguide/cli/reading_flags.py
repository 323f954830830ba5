"""The data argument, and the flags that say how to read it."""

import argparse

from refguide.data.reading import read_table
from refguide.data.table import Table


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("data", metavar="DATA", help="a data file, or - for standard input")


def table_from(arguments: argparse.Namespace) -> Table:
    return read_table(arguments.data)


def input_paths(arguments: argparse.Namespace, table: Table) -> list[str]:
    """The files that the table was read from, which no output may replace."""
    return [arguments.data]
