"""Short ways to import text and to look at what is stored."""

import io
import zipfile
from datetime import UTC, datetime

from openpyxl import Workbook

from masterdata.exchange.files import Upload
from masterdata.exchange.importing import import_files
from masterdata.exchange.options import Options
from masterdata.exchange.writers.extracts import Extract
from masterdata.tables import TABLES


def attempt(files, **options):
    """`files` maps names to text or bytes."""
    uploads = [Upload(name, d.encode() if isinstance(d, str) else d) for name, d in files.items()]
    return import_files(uploads, Options(**options))


def load(files, **options):
    report = attempt(files, **options)
    assert report.saved, [str(error) for error in report.errors]
    return report


def refusal(files, **options):
    """The errors of an import that must fail and change nothing."""
    before = stored()
    report = attempt(files, **options)
    assert not report.ok
    assert not report.saved
    assert stored() == before
    return "\n".join(map(str, report.errors))


def warnings(report):
    return "\n".join(map(str, report.warnings))


def stored():
    """All master data, by names rather than ids."""
    rows = {t.name: list(Extract(t, t.model.objects.all(), UTC).rows()) for t in TABLES}
    return {name: sorted(found, key=repr) for name, found in rows.items() if found}


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


def plan_xml(body):
    return {"model.xml": f"<plan>{body}</plan>"}


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()
