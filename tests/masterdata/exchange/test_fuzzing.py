"""Whatever a file holds, an import reports and never raises."""

import csv
import io
import json
import os
from xml.sax.saxutils import quoteattr

import msgspec
import pytest
from django.db import transaction
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from masterdata.exchange.importing import import_records
from masterdata.exchange.readers.xml.vocabulary import tag_for, tags
from masterdata.tables import TABLES
from tests.masterdata.exchange.helpers import attempt, zipped
from tests.masterdata.mill_files import FILES

pytestmark = pytest.mark.django_db

WORDS = (
    *(
        "",
        "a",
        "b",
        "a @ b",
        "0",
        "1",
        "-1",
        "1.234",
        "1,5",
        "1e400",
        "1e-400",
        "9" * 30,
        "NaN",
        "²",
    ),
    *("2026-01-05", "1/2/26", "0001-01-01T00:00+14:00", "9999-12-31", "2200-12-31 24:00", "24:00"),
    *(
        "P1D",
        "-PT1H",
        "P999999999Y",
        "true",
        "R",
        "A",
        "C",
        "routing",
        "cycle",
        "regex",
        "(",
        "\\1",
    ),
    *("timezone", "currentdate", "PO", "DO", "\0", "\ud800"),
)
texts = st.sampled_from(WORDS) | st.sampled_from(WORDS[:7]) | st.text(max_size=6)
values = texts | st.none() | st.booleans() | st.floats() | st.integers() | st.just([]) | st.just({})
# Shrinking an example takes minutes, and they are small as they are.
fuzz = settings(
    max_examples=int(os.environ.get("PLANLOOM_FUZZ_EXAMPLES", "40")), phases=[Phase.generate]
)


def records(table, cells):
    required = dict.fromkeys(table.required, st.just("a") | st.just("1") | cells)
    others = st.dictionaries(st.sampled_from([*table.columns, "action"]), cells, max_size=3)
    record = st.builds(lambda a, b: a | b, st.fixed_dictionaries(required), others)
    return st.tuples(st.just(table), st.lists(record, min_size=1, max_size=3))


def tables(cells):
    return st.lists(st.one_of([records(table, cells) for table in TABLES]), min_size=1, max_size=3)


def survives(files, skip=False):
    named = [table for table in TABLES if table.required == ("name",) and table is not TABLES[0]]
    encoded = {n: d.encode(errors="replace") if isinstance(d, str) else d for n, d in files.items()}
    with transaction.atomic():
        assert import_records({table.name: [{"name": "a"}, {"name": "1"}] for table in named}).saved
        report = attempt(encoded, skip_bad_rows=skip)
        transaction.set_rollback(True)
    assert report.saved != bool(report.errors)
    # The import page stores the report as JSON, and PostgreSQL refuses a NUL in that.
    assert b"\\u0000" not in msgspec.json.encode(report).replace(b"\\\\", b"")


@fuzz
@given(tables(texts), st.sampled_from(",;\t"), st.booleans())
def test_csv(content, separator, skip):
    files = {}
    for table, rows in content:
        headers = list({column: None for row in rows for column in row})
        writer = csv.DictWriter(text := io.StringIO(), headers, delimiter=separator)
        writer.writeheader()
        writer.writerows(rows)
        files[f"{table.name}.csv"] = text.getvalue()
    survives(files, skip)


@fuzz
@given(tables(values), st.booleans())
def test_json(content, as_fixture):
    fixture = [
        {"model": t.name, "pk": row.get("name"), "fields": row}
        for t, rows in content
        for row in rows
    ]
    survives(
        {"a.json": json.dumps(fixture if as_fixture else {t.name: rows for t, rows in content})}
    )


TAGS = sorted(
    {tag for table in TABLES for tag in tags(table)}
    | {tag_for(table, column) for table in TABLES for column in table.references}
    | {"members", "days", "current", "loadplans", "ordertype", "locked", "type", "batch", "name"}
)
nested = st.recursive(
    st.sampled_from(["", "a", "1"]),
    lambda inner: st.builds(
        lambda tag, name, parts: f"<{tag}{name}>{''.join(parts)}</{tag}>",
        st.sampled_from(TAGS),
        st.sampled_from(["", ' name="a"', ' name="b"', ' name="a" action="R"']),
        st.lists(inner, max_size=3),
    ),
    max_leaves=8,
)


@fuzz
@given(tables(texts), nested)
def test_xml(content, extra):
    body = ""
    for table, rows in content:
        outer, inner = tags(table)
        for row in rows:
            attributes = " ".join(f"{column}={quoteattr(text)}" for column, text in row.items())
            body += f"<{outer}><{inner} {attributes}>{extra}</{inner}></{outer}>"
    survives({"a.xml": f"<plan>{body}{extra}</plan>"})


def damaged(data):
    def splice(start, length, patch):
        return data[:start] + patch + data[start + length :]

    patches = st.binary(max_size=4) | texts.map(lambda text: text.encode(errors="replace"))
    return st.builds(splice, st.integers(0, len(data)), st.integers(0, 12), patches)


@fuzz
@given(
    st.one_of([st.tuples(st.just(n), damaged(t.encode())) for n, t in FILES.items()]), st.booleans()
)
def test_a_mills_files(file, skip):
    survives(FILES | dict([file]), skip)


@fuzz
@given(st.binary(max_size=40) | damaged(zipped({"item.csv": "name\na"})))
def test_any_bytes(data):
    survives({"item": data})
