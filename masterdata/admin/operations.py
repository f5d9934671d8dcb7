"""Operations, with their steps, materials and resources on one form."""

from copy import copy
from itertools import count
from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from masterdata import models
from masterdata.admin.base import Parts, TableAdmin
from masterdata.admin.supply import LOT_SIZES
from masterdata.models import Operation
from masterdata.tables import editing
from masterdata.tables.display import admin_url, show

Type = Operation.Type
_TIMED = (Type.FIXED_TIME, Type.TIME_PER)
_BY_MACHINE = ("yield_per_run", "setup_time", "load_time", "unload_time")
_CYCLE = ("runs_per_cycle", "run_time", *_BY_MACHINE, "speed_step", "speed_cost", "crew")


def _all_but(*types: str) -> list[str]:
    return [each for each in Type.values if each not in types]


TYPES_THAT_USE: dict[str, dict[str, Any]] = {
    "fields": {
        "duration": _TIMED,
        "duration_per": [Type.TIME_PER],
        "hard_posttime": [Type.ROUTING],
    }
    | dict.fromkeys(_CYCLE, (Type.CYCLE,))
    | dict.fromkeys((*LOT_SIZES, "sizeminimum_calendar"), _all_but(Type.ALTERNATE)),
    "resources": dict.fromkeys(_BY_MACHINE, (Type.CYCLE,))
    | dict.fromkeys(("quantity", "name"), _all_but(Type.CYCLE)),
    "tabs": dict.fromkeys(("members", "suboperations"), Operation.PARENT_TYPES),
}
"""The parts of the form that count for some types only. The page hides them for the others."""


class OwnSteps(Parts):
    model = Operation
    fk_name = "owner"
    fields = ("name", "priority", "type", "duration", "duration_per")
    verbose_name = "step or choice"
    verbose_name_plural = "steps"
    tab = True

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return super().get_queryset(request).order_by("priority", "name")


class SharedSteps(Parts):
    model = models.Suboperation
    fk_name = "operation"
    fields = ("suboperation", "priority", "effective_start", "effective_end")
    tab = True


class Materials(Parts):
    model = models.OperationMaterial
    fields = ("item", "quantity", "quantity_fixed", "type", "name", "priority")
    verbose_name = "material"
    verbose_name_plural = "materials"
    tab = True


class Resources(Parts):
    model = models.OperationResource
    fields = ("resource", "quantity", "skill", "setup", "name", "priority", *_BY_MACHINE)
    verbose_name = "resource"
    verbose_name_plural = "resources"
    tab = True


class Dependencies(Parts):
    model = models.OperationDependency
    fk_name = "operation"
    fields = ("blockedby", "quantity", "hard_safety_leadtime", "safety_leadtime")
    verbose_name = "dependency"
    verbose_name_plural = "dependencies"
    tab = True


@admin.register(Operation)
class OperationAdmin(TableAdmin):
    listed = ("name", "type", "item", "location", "owner", "priority", "takes")
    sections = {
        "Lot sizes": (*LOT_SIZES, "sizeminimum_calendar", "batchwindow", "divisible"),
        "Timing and cost": ("available", "fence", "posttime", "hard_posttime", "cost", "search"),
        "Reporting": ("detectproblems", "hidden"),
    }
    inlines = (OwnSteps, SharedSteps, Materials, Resources, Dependencies)
    actions = [*TableAdmin.actions, "copy_operations"]
    change_form_template = "admin/masterdata/operation_form.html"

    def takes(self, operation: Operation) -> str:
        if operation.type == Type.CYCLE:
            return f"{operation.runs_per_cycle} runs of {show(operation.run_time)}"
        if operation.type not in _TIMED:
            return ""
        parts = [show(operation.duration)] if operation.duration else []
        if operation.type == Type.TIME_PER and operation.duration_per:
            parts.append(f"{show(operation.duration_per)} a unit")
        return " + ".join(parts)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        """Somebody who cannot change the type has no use for the other types' fields."""
        fieldsets = super().get_fieldsets(request, obj)
        if obj is None or self.has_change_permission(request):
            return fieldsets
        unused = {name for name, types in TYPES_THAT_USE["fields"].items() if obj.type not in types}
        for _, options in fieldsets:
            options["fields"] = [name for name in options["fields"] if name not in unused]
        return [fieldset for fieldset in fieldsets if fieldset[1]["fields"]]

    def render_change_form(self, request: HttpRequest, context: Any, **options: Any) -> Any:
        context["types_that_use"] = TYPES_THAT_USE
        return super().render_change_form(request, context, **options)

    @admin.action(description="Copy the selected operations", permissions=["add"])
    def copy_operations(
        self, request: HttpRequest, operations: QuerySet[Operation]
    ) -> HttpResponse | None:
        try:
            with editing.edit(request.user.get_username()) as edit:
                copies = _copies(edit, list(operations))
        except ValidationError as refusal:
            self.message_user(request, " ".join(refusal.messages), messages.ERROR)
            return None
        self.message_user(request, "Made " + ", ".join(map(str, copies)) + ".")
        return redirect(admin_url(Operation, "change", copies[0].pk)) if len(copies) == 1 else None


def _copies(edit: editing.Edit, operations: list[Operation]) -> list[Operation]:
    """Each with its own steps, materials, resources and dependencies."""
    twins: dict[int, Operation] = {}
    tops = [operation for operation in operations if operation.owner not in operations]
    family = list(tops)
    for operation in family:
        twins[operation.pk] = _twin(edit, operation, twins, name=_free_name(operation.name))
        family += [step for step in operation.members.all() if step not in family]
    for operation in family:
        for parts in ("suboperations", "materials", "resources", "dependencies"):
            for part in getattr(operation, parts).all():
                _twin(edit, part, twins)
    return [twins[operation.pk] for operation in tops]


def _twin(edit: editing.Edit, record: Any, twins: dict[int, Operation], **values: Any) -> Any:
    twin = copy(record)
    for column in ("owner", "operation", "suboperation", "blockedby"):
        if (target := getattr(record, f"{column}_id", None)) in twins:
            values[column] = twins[target]
    # The source is cleared, or the next import from there would remove the copy.
    for column, value in (values | {"pk": None, "source": ""}).items():
        setattr(twin, column, value)
    twin.clean_fields()
    edit.save(twin)
    return twin


def _free_name(name: str) -> str:
    names = (f"{name} (copy)" if number == 1 else f"{name} (copy {number})" for number in count(1))
    return next(each for each in names if not Operation.objects.filter(name=each).exists())


@admin.register(models.OperationMaterial)
class OperationMaterialAdmin(TableAdmin):
    listed = ("operation", "item", "quantity", "quantity_fixed", "type", "name", "priority")
    sections = {
        "Alternatives": ("name", "priority", "search"),
        "Place and timing": ("location", "transferbatch", "offset"),
    }


@admin.register(models.OperationResource)
class OperationResourceAdmin(TableAdmin):
    listed = ("operation", "resource", "quantity", "skill", "setup", "priority", "yield_per_run")
    sections = {"Alternatives": ("name", "priority", "search"), "On a cycle": _BY_MACHINE}
