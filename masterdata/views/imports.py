"""The import pages: upload, preview and confirm."""

from dataclasses import asdict, replace
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_safe

from masterdata.exchange import import_jobs
from masterdata.exchange.options import Options
from masterdata.exchange.report import MOST_ERRORS, Report
from masterdata.models import ImportJob
from masterdata.tables import TABLES, removal, table_named
from masterdata.tables.display import admin_url
from masterdata.views.exports import download_skipped
from masterdata.views.import_forms import OptionsForm, SheetForm, UploadForm

_ACTIONS = ("added", "changed", "removed", "unchanged")


def upload(request: HttpRequest) -> HttpResponse:
    posted = request.POST if request.method == "POST" else None
    table = table_named(request.GET.get("table", ""))
    form = UploadForm(posted, request.FILES or None, initial={"table": table and table.name})
    options_form = OptionsForm(posted)
    if form.is_valid() and options_form.is_valid():
        options = Options(table=form.cleaned_data["table"], **options_form.cleaned_data)
        user = request.user.get_username()
        job = import_jobs.start(form.cleaned_data["files"], options, user, save=False)
        return redirect("import-job", job.pk)
    recent = list(ImportJob.objects.defer("stored_report")[:8])
    for job in recent:
        import_jobs.progress(job)
    context = {
        "title": f"Import {table.plural}" if table else "Import",
        "form": form,
        "options_form": options_form,
        "table": table,
        "tables": sorted(TABLES, key=lambda each: each.plural),
        "recent": recent,
        "has_plant": removal.has_plant(),
    }
    return render(request, "masterdata/import.html", context)


def job_page(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(ImportJob, pk=pk)
    if request.method == "POST":
        try:
            _act(request, job)
        except import_jobs.OutdatedError as error:
            messages.warning(request, str(error))
        return redirect("import-job", pk)
    context: dict[str, Any] = {"title": "Import", "progress": import_jobs.progress(job), "job": job}
    if job.status != ImportJob.Status.WORKING:
        sheets = _sheet_forms(job)
        context |= _summary(job.report) | {
            "options_form": OptionsForm(initial=asdict(job.options)),
            "sheets": sheets,
            "needs_mapping": any(sheet.needs_attention for sheet in sheets),
        }
    return render(request, "masterdata/import_job.html", context)


@require_safe
def progress(request: HttpRequest, pk: int) -> JsonResponse:
    job = get_object_or_404(ImportJob.objects.defer("stored_report"), pk=pk)
    return JsonResponse(import_jobs.progress(job)._asdict())


@require_safe
def skipped_rows(request: HttpRequest, pk: int) -> HttpResponse:
    return download_skipped(get_object_or_404(ImportJob, pk=pk).report)


def _act(request: HttpRequest, job: ImportJob) -> None:
    if request.POST.get("step") != str(job.step):
        raise import_jobs.OutdatedError("That page was out of date. This is the import now.")
    match request.POST.get("action"):
        case "confirm":
            import_jobs.confirm(job, request.user.get_username())
        case "cancel":
            import_jobs.cancel(job)
        case "skip-queue":
            import_jobs.skip_queue(job)
        case "skip-rows":
            import_jobs.preview(job, replace(job.options, skip_bad_rows=True))
        case _:
            import_jobs.preview(job, _chosen_options(job, request.POST))


def _chosen_options(job: ImportJob, posted: QueryDict) -> Options:
    options_form, sheets = OptionsForm(posted), _sheet_forms(job, posted)
    if not all(form.is_valid() for form in (options_form, *sheets)):
        raise import_jobs.OutdatedError("Those options do not fit these files.")
    chosen = {form.sheet.label: mapping for form in sheets if (mapping := form.mapping())}
    return replace(job.options, mappings=job.options.mappings | chosen, **options_form.cleaned_data)


def _sheet_forms(job: ImportJob, posted: QueryDict | None = None) -> list[SheetForm]:
    return [
        SheetForm(sheet, job.report.errors, data=posted, prefix=f"sheet{number}")
        for number, sheet in enumerate(job.report.sheets)
    ]


def _summary(report: Report) -> dict[str, Any]:
    tallies = report.tables.values()
    return {
        "report": report,
        "totals": {name: sum(getattr(tally, name) for tally in tallies) for name in _ACTIONS},
        "tallies": [
            {"table": table, "url": admin_url(table.model), "tally": tally}
            for name, tally in report.tables.items()
            if (table := table_named(name))
        ],
        "errors": report.errors,
        "warnings": report.warnings[:MOST_ERRORS],
        "skipped": report.skipped[:MOST_ERRORS],
        "doubts": {error.option for error in report.errors},
        "has_bad_rows": any(error.place.row and not error.option for error in report.errors),
    }
