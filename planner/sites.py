"""The admin site, which holds the tables and the users."""

from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from unfold.sites import UnfoldAdminSite

from planner.core.access import Role, has_role


class TablesSite(UnfoldAdminSite):
    def has_permission(self, request: HttpRequest) -> bool:
        """Roles take the place of Django's staff flag."""
        return has_role(request.user, Role.VIEWER)

    def login(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return redirect_to_login(request.GET.get("next", "/"))
