"""Master data as files to download."""

from io import BytesIO
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_safe

from masterdata.exchange import exporting
from masterdata.exchange.report import Report
from masterdata.tables import table_named, table_of

CONTENT_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv; charset=utf-8",
    "zip": "application/zip",
    "xml": "application/xml",
}


def download(extension: Any, records: QuerySet[Any] | None = None) -> HttpResponse:
    """Rows of one table, or every table."""
    stream = BytesIO()
    exporting.export(stream, extension, None if records is None else [records])
    name = "master-data" if records is None else table_of(records.model).slug
    return _attachment(stream, name, extension)


def download_skipped(report: Report) -> HttpResponse:
    stream = BytesIO()
    exporting.write_skipped(stream, report)
    return _attachment(stream, "skipped-rows", "csv")


@require_safe
def everything(request: HttpRequest, extension: str) -> HttpResponse:
    return download(extension)


@require_safe
def table_template(request: HttpRequest, slug: str, extension: Any) -> HttpResponse:
    table = table_named(slug)
    if table is None:
        raise Http404
    stream = BytesIO()
    exporting.template(stream, table, extension)
    return _attachment(stream, table.slug, extension)


def _attachment(stream: BytesIO, name: str, extension: str) -> HttpResponse:
    headers = {"Content-Disposition": content_disposition_header(True, f"{name}.{extension}")}
    return HttpResponse(stream.getvalue(), CONTENT_TYPES[extension], headers=headers)
