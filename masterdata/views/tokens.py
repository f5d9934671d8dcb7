"""Where users make and revoke their own API token."""

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from rest_framework.authtoken.models import Token

from planner.core.access import Role, requires


@requires(Role.VIEWER)
@never_cache
def page(request: HttpRequest) -> HttpResponse:
    assert request.user.is_authenticated
    own = Token.objects.filter(user=request.user)
    new = None
    if request.method == "POST" and request.POST.get("action") in ("create", "revoke"):
        with transaction.atomic():
            own.delete()
            if request.POST["action"] == "create":
                new = Token.objects.create(user=request.user).key
    context = {
        "title": "API token",
        "token": own.first(),
        "new": new,
        "example": request.build_absolute_uri("/api/items/"),
    }
    return render(request, "masterdata/token.html", context)
