"""What happens to every request before it reaches a view, besides the check of its role."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from masterdata.models import Parameter

Handler = Callable[[HttpRequest], HttpResponse]


def plant_clock(get_response: Handler) -> Handler:
    """Pages, forms and the API read and show moments on the plant's clock."""

    def middleware(request: HttpRequest) -> HttpResponse:
        with timezone.override(Parameter.zone()):
            return get_response(request)

    return middleware


def request_limits(get_response: Handler) -> Handler:
    """Refuses, before anything parses it, a request that no view could handle."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            message = (
                f"This upload is {int(length) / 2**20:,.0f} MB, "
                f"and the limit is {settings.MAX_REQUEST_BYTES // 2**20:,} MB."
            )
            return _refusal(request, message, 413)
        # PostgreSQL cannot compare text with this character.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return _refusal(request, "The address holds a null character.", 400)
        return get_response(request)

    return middleware


def _refusal(request: HttpRequest, message: str, status: int) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": message}, status=status)
    return HttpResponse(message, content_type="text/plain; charset=utf-8", status=status)
