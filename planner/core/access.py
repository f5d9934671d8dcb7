"""Who may do what.

Every route is closed unless it is marked otherwise: reading needs a viewer and anything else a
planner. A view that needs more, or that is posted to but changes nothing, says so with `requires`.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any, TypeVar

from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser, Group, User
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin
from django.utils.functional import SimpleLazyObject

Visitor = AbstractBaseUser | AnonymousUser
View = TypeVar("View", bound=Callable[..., Any])

READING = frozenset({"GET", "HEAD", "OPTIONS"})
PLANT_APPS = frozenset({"masterdata", "scheduling"})


class Role(IntEnum):
    """Each role includes those before it. A user gets one by joining the group of its name."""

    VIEWER = 1
    PLANNER = 2
    ADMINISTRATOR = 3

    @property
    def group(self) -> str:
        return self.name.capitalize()


def role_of(user: Visitor) -> Role | None:
    if not isinstance(user, User):
        return None
    if user.is_superuser:
        return Role.ADMINISTRATOR
    # A page asks many times, and this reads the groups once.
    prefetch_related_objects([user], "groups")
    groups = {group.name for group in user.groups.all()}
    return max((role for role in Role if role.group in groups), default=None)


def has_role(user: Visitor, role: Role) -> bool:
    return user.is_active and (role_of(user) or 0) >= role


def set_role(user: User, role: Role) -> None:
    user.groups.set([Group.objects.get_or_create(name=role.group)[0]])
    if user.is_superuser and role != Role.ADMINISTRATOR:
        user.is_superuser = False
        user.save(update_fields=["is_superuser"])


def requires(role: Role) -> Callable[[View], View]:
    """Sets the role for every method of a view function, a view class or a viewset's action."""

    def mark(view: View) -> View:
        view.required_role = role  # type: ignore[attr-defined]
        return view

    return mark


def _required_role(method: str | None, *views: object) -> Role:
    for view in views:
        if role := getattr(view, "required_role", None):
            return Role(role)
        table = getattr(view, "model_admin", None)
        if table and table.opts.app_label not in PLANT_APPS:
            return Role.ADMINISTRATOR
    return Role.VIEWER if method in READING else Role.PLANNER


def _refusal(role: Role) -> str:
    return f"This needs the {role.name.lower()} role. Ask an administrator for it."


class RoleMiddleware(MiddlewareMixin):
    """Guards pages. API views opt out, as they know their user only later: see `HasRole`."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], *_: object
    ) -> HttpResponse | None:
        if not getattr(view, "login_required", True):
            return None
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        role = _required_role(request.method, view, getattr(view, "view_class", None))
        if not has_role(request.user, role):
            raise PermissionDenied(_refusal(role))
        return None


class HasRole:
    """Guards the API, as a permission class of Django REST framework."""

    message = ""

    def has_permission(self, request: HttpRequest, view: object) -> bool:
        handler = getattr(view, (request.method or "").lower(), None)
        role = _required_role(request.method, handler, view)
        self.message = _refusal(role)
        return has_role(request.user, role)

    def has_object_permission(self, *_: object) -> bool:
        return True


class RoleBackend(ModelBackend):
    """Derives the admin site's permissions from the role, so a new table needs no grants."""

    def has_perm(self, user_obj: Visitor, perm: str, obj: object = None) -> bool:
        app, _, codename = perm.partition(".")
        if app not in PLANT_APPS:
            return has_role(user_obj, Role.ADMINISTRATOR)
        return has_role(user_obj, Role.VIEWER if codename.startswith("view_") else Role.PLANNER)

    def has_module_perms(self, user_obj: Visitor, app_label: str) -> bool:
        return has_role(user_obj, Role.VIEWER if app_label in PLANT_APPS else Role.ADMINISTRATOR)


def role_context(request: HttpRequest) -> dict[str, object]:
    """Lets templates hide what the user may not do."""
    return {
        "can_plan": SimpleLazyObject(lambda: has_role(request.user, Role.PLANNER)),
        "can_administer": SimpleLazyObject(lambda: has_role(request.user, Role.ADMINISTRATOR)),
    }
