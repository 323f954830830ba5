"""The data argument, and the flags that say how to read it."""

import argparse

from refguide.data.dates import DATE_ORDERS
from refguide.data.reading import DECIMAL_MARKS, read_table
from refguide.data.table import Table


def add_data_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data",
        metavar="DATA",
        help="a text table, an .xlsx workbook, a GUIDE description file, - for standard input, "
        "or one of the shipped data sets, concrete and wages",
    )
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "For what a file does not show by itself.")
    group.add_argument(
        "--missing",
        action="append",
        metavar="A,B",
        help="more codes for missing values; write negative ones as --missing=-9,-99",
    )
    group.add_argument(
        "--decimal", choices=DECIMAL_MARKS, metavar="{point,comma}", help="the decimal mark"
    )
    group.add_argument("--date-order", choices=DATE_ORDERS, help="how to read 01/02/03")
    group.add_argument("--encoding", metavar="NAME", help="a code page, such as cp1251 or gbk")
    group.add_argument("--sheet", metavar="NAME", help="the sheet to read (default: the first)")


def table_from(arguments: argparse.Namespace) -> Table:
    return read_table(
        arguments.data,
        missing=[code for codes in arguments.missing or () for code in codes.split(",")],
        decimal=arguments.decimal,
        date_order=arguments.date_order,
        encoding=arguments.encoding,
        sheet=arguments.sheet,
    )


def input_paths(arguments: argparse.Namespace, table: Table) -> list[str]:
    """The files that the table was read from, which no output may replace."""
    return ["/dev/stdin"] * (arguments.data == "-") + [path for path in table.paths if path != "-"]
