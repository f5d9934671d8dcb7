"""Writes docs/tables.md from the tables' declarations: python -m scripts.document_tables"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import django

PAGE = Path(__file__).parent.parent / "docs" / "tables.md"
INTRODUCTION = """\
# Tables

Every table and column, and the plan parameters. A file's header may be a column's name or its
label, in any letter case. The API uses the names. A row updates the record that has the same key,
or else adds one. [Importing](importing.md) has the formats, and [Planning rules](rules.md) says
what the values do to a plan.

Every table also has `source`, a free text that says where a record came from.

<!-- Made by `python -m scripts.document_tables`. Edit the models, not this page. -->
"""
KINDS = {
    "BooleanField": "true or false",
    "DateField": "date",
    "DateTimeField": "date and time",
    "DecimalField": "number",
    "DurationField": "duration",
    "FloatField": "number",
    "IntegerField": "whole number",
    "PositiveIntegerField": "whole number",
    "TimeField": "time of day",
}


def page() -> str:
    from masterdata.tables import TABLES

    groups = dict.fromkeys(table.group for table in TABLES)
    lines = [INTRODUCTION]
    for group in groups:
        links = (f"[{t.name}](#{t.name.replace(' ', '-')})" for t in TABLES if t.group == group)
        lines.append(f"- {group}: {', '.join(links)}")
    for table in sorted(TABLES, key=lambda each: list(groups).index(each.group)):
        lines += _section(table)
    return "\n".join(lines) + "\n"


def _section(table: Any) -> Iterator[str]:
    facts = [f"Key: {_code(table.key)}."]
    if table.model.variants:
        facts.append(
            f"Records with the same key must differ in {_code(table.model.variants, 'or')}."
        )
    if table.aliases:
        facts.append(f"Its file or sheet may also be named {_code(table.aliases, 'or')}.")
    yield from ("", f"## {table.name.capitalize()}", "", " ".join(table.purpose.split()), "")
    yield " ".join(facts)
    columns = (_column(table, name) for name in table.columns if name != "source")
    yield from _grid(("Column", "Label", "Holds", "Default", "Meaning"), columns)
    if table.name == "parameter":
        yield from _parameters()


def _column(table: Any, name: str) -> tuple[str, ...]:
    from masterdata.exchange.values.cells import show

    field = table.columns[name]
    if name in table.references:
        holds = table.references[name].name
    elif field.choices:
        holds = _code([str(value) for value, _ in field.flatchoices], "or")
    else:
        holds = KINDS.get(field.get_internal_type(), "text")
    default = "*required*" if name in table.required else show(field.get_default())
    label = "" if table.label(name) == name.replace("_", " ") else table.label(name)
    return f"`{name}`", label, holds, default, str(field.help_text).replace("*", r"\*")


def _parameters() -> Iterator[str]:
    from masterdata.parameters import DEFINITIONS

    yield from ("", "### Plan parameters", "")
    yield "`plan --set NAME=VALUE` replaces one for a single run."
    rows = (
        (_code((each.name, *each.aliases), "or"), each.kind.expects, each.default, each.help)
        for each in DEFINITIONS.values()
    )
    yield from _grid(("Name", "Must be", "Default", "Meaning"), rows)


def _grid(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> Iterator[str]:
    yield ""
    for row in (header, ("---",) * len(header), *rows):
        yield f"| {' | '.join(row)} |"


def _code(names: Iterable[str], conjunction: str = "and") -> str:
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "planner.settings")
    django.setup()
    PAGE.write_text(page(), encoding="utf-8")
