"""The data check's page."""

from itertools import groupby

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from masterdata.datacheck import KINDS, Severity, check_data

_EXAMPLES = 8


@require_safe
def findings(request: HttpRequest) -> HttpResponse:
    found = check_data()
    chosen = request.GET.get("kind"), request.GET.get("severity")
    groups = []
    for (kind, severity), members in groupby(found, lambda each: (each.kind, each.severity)):
        group = {"kind": kind, "severity": severity, "heading": KINDS[kind]}
        if (kind, severity) == chosen:
            page = Paginator(list(members), 200).get_page(request.GET.get("page"))
            groups = [group | {"page": page, "whole": True}]
            break
        groups.append(group | {"page": Paginator(list(members), _EXAMPLES).page(1)})
    errors = sum(each.severity is Severity.ERROR for each in found)
    context = {"groups": groups, "errors": errors, "warnings": len(found) - errors}
    return render(request, "masterdata/check.html", {"title": "Data check"} | context)
