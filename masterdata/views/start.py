"""Getting started: with the demo plant, or with nothing."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from masterdata import demo
from masterdata.tables import removal


@require_POST
def load_demo(request: HttpRequest) -> HttpResponse:
    if removal.has_plant():
        messages.error(request, "The demo plant can only be loaded into empty tables.")
    elif (report := demo.load(user=request.user.get_username())).ok:
        messages.success(request, "The demo plant is loaded.")
    else:
        messages.error(request, str(report.errors[0]))
    return redirect("admin:index")


def remove_all(request: HttpRequest) -> HttpResponse:
    if request.method == "POST" and request.POST.get("answer", "").strip().lower() == "remove":
        removal.remove_plant(request.user.get_username())
        messages.success(request, "All master data is removed.")
        return redirect("import")
    return render(request, "masterdata/remove.html", {"title": "Remove all master data"})
