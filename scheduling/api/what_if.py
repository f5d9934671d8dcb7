"""A what-if as the API takes it. Names are checked here, so a mistake never reaches the queue."""

from decimal import Decimal
from typing import Any

from rest_framework import serializers

from masterdata import models as tables
from masterdata.models.base import Named
from masterdata.models.fields import plausible_moment, plausible_number
from planner.core.api import StrictSerializer
from scheduling.snapshot.overrides import ExtraCrew, Outage, RushOrder, ShiftChange, WhatIf

MOST_CHANGES = 100


class NameField(serializers.CharField):
    def __init__(self, table: type[Named], **options: Any) -> None:
        super().__init__(**options)
        self.table = table

    def run_validation(self, data: Any = serializers.empty) -> Any:
        name = super().run_validation(data)
        if name is not None and not self.table.objects.filter(name=name).exists():
            noun = self.table.__name__.lower()
            raise serializers.ValidationError(f"There is no {noun} '{name}'.")
        return name


def _moment(**options: Any) -> serializers.DateTimeField:
    return serializers.DateTimeField(validators=[plausible_moment], **options)


class ExtraCrewSerializer(StrictSerializer):
    like = NameField(tables.Resource, help_text="A crew, or a pool whose last member is copied.")
    count = serializers.IntegerField(min_value=1, max_value=100, default=1)

    def validate(self, attrs: Any) -> ExtraCrew:
        return ExtraCrew(**attrs)


class ShiftSerializer(StrictSerializer):
    calendar = NameField(tables.Calendar)
    start = serializers.TimeField(required=False, allow_null=True)
    end = serializers.TimeField(required=False, allow_null=True)
    weekdays = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=6),
        required=False,
        allow_null=True,
        allow_empty=False,
        help_text="Monday is 0.",
    )

    def validate(self, attrs: Any) -> ShiftChange:
        days = attrs.pop("weekdays", None)
        return ShiftChange(**attrs, weekdays=tuple(sorted(set(days))) if days else None)


class OutageSerializer(StrictSerializer):
    resource = NameField(tables.Resource)
    start = _moment(required=False, allow_null=True, help_text="None: it is down already.")
    end = _moment(required=False, allow_null=True, help_text="None: it stays down.")

    def validate(self, attrs: Any) -> Outage:
        outage = Outage(**attrs)
        if outage.start and outage.end and outage.end <= outage.start:
            raise serializers.ValidationError({"end": "The end must be after the start."})
        return outage


class RushOrderSerializer(StrictSerializer):
    item = NameField(tables.Item)
    quantity = serializers.DecimalField(
        None, None, min_value=Decimal("0.000001"), validators=[plausible_number]
    )
    due = _moment()
    name = serializers.CharField(required=False, allow_blank=True, max_length=300)
    location = NameField(tables.Location, required=False, allow_null=True)
    priority = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=-(2**31),
        max_value=2**31 - 1,
        help_text="None: ahead of every other order.",
    )

    def validate(self, attrs: Any) -> RushOrder:
        return RushOrder(**attrs)


class WhatIfSerializer(StrictSerializer):
    crews = ExtraCrewSerializer(many=True, required=False)
    shifts = ShiftSerializer(many=True, required=False)
    downtime = OutageSerializer(many=True, required=False)
    orders = RushOrderSerializer(many=True, required=False)

    def validate(self, attrs: Any) -> WhatIf:
        what_if = WhatIf(**{name: tuple(changes) for name, changes in attrs.items()})
        if len(what_if.changes) > MOST_CHANGES:
            raise serializers.ValidationError(f"The limit is {MOST_CHANGES} changes.")
        return what_if
