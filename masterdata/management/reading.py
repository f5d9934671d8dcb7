"""The flags that say how to read files, for every command that imports."""

from argparse import ArgumentParser, ArgumentTypeError
from typing import Any, Literal

from masterdata.exchange.options import Options
from masterdata.exchange.report import Message

_FLAGS = {
    "encoding": "--encoding NAME",
    "date_order": "--date-order day|month",
    "decimal": "--decimal point|comma",
    "duration_unit": "--duration-unit UNIT",
    "table": "--table NAME",
    "columns": "--map HEADER=COLUMN",
}
_MARKS: dict[str, Literal[".", ","]] = {"point": ".", "comma": ","}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--table", default="", help="the table, for a file whose name does not give it")
    add(
        "--map",
        action="append",
        default=[],
        type=_pair,
        metavar="HEADER=COLUMN",
        help="read a header as a column; repeatable, and remembered for the next import",
    )
    add("--skip-bad-rows", action="store_true", help="import the rows that are right")
    add("--encoding", default="", help="of text that is neither Unicode nor cp1252")
    add("--date-order", choices=["day", "month"], help="what comes first in 03/04/2026")
    add("--decimal", choices=list(_MARKS), help="the decimal mark")
    add(
        "--duration-unit",
        choices=["seconds", "minutes", "hours", "days"],
        help="what a bare number in a duration column counts",
    )


def options(given: dict[str, Any]) -> Options:
    return Options(
        encoding=given["encoding"],
        date_order=given["date_order"] or "",
        decimal=_MARKS[given["decimal"]] if given["decimal"] else "",
        duration_unit=given["duration_unit"] or "",
        skip_bad_rows=given["skip_bad_rows"],
        table=given["table"],
        columns=dict(given["map"]),
    )


def describe(message: Message) -> str:
    """The message as one line, with the flag that would settle it."""
    return f"{message} ({_FLAGS[message.option]})" if message.option else str(message)


def _pair(text: str) -> tuple[str, str]:
    header, equals, column = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not HEADER=COLUMN")
    return header.strip(), column.strip()
