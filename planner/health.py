"""Answers monitors and load balancers."""

from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse

from planner.middleware import Handler
from scheduling import runs
from scheduling.models import Run

PATH = "/health/"


def health_check(get_response: Handler) -> Handler:
    """A middleware, since it must answer without a login, a known host, HTTPS or a database."""

    def middleware(request: HttpRequest) -> HttpResponse:
        return _report() if request.path in (PATH, PATH.rstrip("/")) else get_response(request)

    return middleware


def _report() -> JsonResponse:
    try:
        workers = runs.workers_alive()
        queued = Run.objects.filter(status=Run.Status.QUEUED).count()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "no database"}, status=503)
    status = "ok" if workers else "no worker"
    return JsonResponse({"status": status, "workers": workers, "queued_runs": queued})
