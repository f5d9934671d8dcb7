"""Users, their roles and their API tokens. Only administrators see these."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin as BaseUserAdmin
from django.contrib.auth.models import Group, User
from django.db.models import QuerySet
from django.forms import ChoiceField, ModelForm
from django.http import HttpRequest
from rest_framework.authtoken import admin as token_admin
from rest_framework.authtoken.models import TokenProxy
from unfold import forms
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminSelectWidget

from planner.core.access import Role, role_of, set_role

admin.site.unregister([User, Group, TokenProxy])


def _role_field() -> ChoiceField:
    return ChoiceField(
        choices=[(role.name, role.group) for role in Role],
        widget=UnfoldAdminSelectWidget,
        help_text="A viewer reads. A planner also edits, imports, plans and publishes. "
        "An administrator also manages users.",
    )


class NewUserForm(forms.UserCreationForm):
    role = _role_field()


class UserForm(forms.UserChangeForm):
    role = _role_field()

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["role"] = (role_of(self.instance) or Role.VIEWER).name

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if data.get("is_active") and data.get("role") == Role.ADMINISTRATOR.name:
            return
        others = User.objects.exclude(pk=self.instance.pk).prefetch_related("groups")
        if not any(user.is_active and role_of(user) == Role.ADMINISTRATOR for user in others):
            self.add_error("role", "This is the only administrator. Name another one first.")


@admin.register(User)
class UserAdmin(BaseUserAdmin[User], ModelAdmin):
    form = UserForm
    add_form = NewUserForm
    change_password_form = forms.AdminPasswordChangeForm
    fieldsets = [
        (None, {"fields": ["username", "password", "role", "is_active"]}),
        ("Person", {"fields": ["first_name", "last_name", "email"]}),
    ]
    add_fieldsets = [(None, {"fields": ["username", "role", "password1", "password2"]})]
    list_display = ["username", "first_name", "last_name", "role", "is_active", "last_login"]
    list_filter = ["is_active", "groups"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("groups")

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return obj != request.user and super().has_delete_permission(request, obj)

    def save_model(
        self, request: HttpRequest, obj: User, form: ModelForm[User], change: bool
    ) -> None:
        super().save_model(request, obj, form, change)
        set_role(obj, Role[form.cleaned_data["role"]])

    def role(self, user: User) -> str:
        role = role_of(user)
        return role.group if role else "None"


@admin.register(TokenProxy)
class TokenAdmin(token_admin.TokenAdmin, ModelAdmin):
    pass
