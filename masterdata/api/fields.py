"""How each kind of column travels in JSON."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError as ModelError
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from masterdata.exchange.values.durations import format_duration, parse_duration
from masterdata.models import Record, fields
from masterdata.tables import table_of


@extend_schema_field({"type": "string", "example": "1 d 04:30:00"})
class SpanApiField(serializers.Field[timedelta, Any, str, Any]):
    """Text as in a file, or a number of seconds."""

    def to_internal_value(self, data: Any) -> timedelta:
        try:
            return parse_duration(serializers.CharField(max_length=100).run_validation(data))
        except ValueError as error:
            raise serializers.ValidationError(str(error)) from None

    def to_representation(self, value: timedelta) -> str:
        return format_duration(value)


@extend_schema_field(float)
class QuantityApiField(serializers.DecimalField):
    """A JSON number, which is exact here: quantities have no more digits than a double holds."""

    def __init__(self, **options: Any) -> None:
        options |= {"max_digits": None, "decimal_places": None, "coerce_to_string": False}
        super().__init__(**options)

    def to_internal_value(self, data: Any) -> Decimal:
        quantity = super().to_internal_value(data)
        try:
            fields.plausible_number(quantity)
        except ModelError as error:
            raise serializers.ValidationError(error.messages) from None
        return fields.plain(quantity)


@extend_schema_field(str)
class ReferenceField(serializers.Field[Record, Any, str, Any]):
    """Another table's record, by its name."""

    def __init__(self, model: type[Record], **options: Any) -> None:
        super().__init__(**options)
        self._table = table_of(model)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        return super().validate_empty_values(None if data == "" else data)

    def to_internal_value(self, data: Any) -> Record:
        name = fields.plain_text(serializers.CharField().run_validation(data))
        record = self._table.model.objects.filter(**{self._table.key[0]: name}).first()
        if record is None:
            raise serializers.ValidationError(f"There is no {self._table.name} '{name}'.")
        return record

    def to_representation(self, value: Record) -> str:
        return str(value)
