"""A serializer for each table. The record judges itself, as it does in forms and imports."""

from typing import Any

from django.core.exceptions import ValidationError as ModelError
from django.db import models
from rest_framework import serializers

from masterdata.api.fields import QuantityApiField, ReferenceField, SpanApiField
from masterdata.models import Record
from masterdata.tables import Table
from planner.core.api import StrictSerializer


class RecordSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    serializer_field_mapping = {
        **serializers.ModelSerializer.serializer_field_mapping,
        models.DecimalField: QuantityApiField,
        models.DurationField: SpanApiField,
    }

    def build_relational_field(self, field_name: str, relation_info: Any) -> Any:
        column = relation_info.model_field
        options = {"allow_null": column.null, "required": not column.null}
        options |= {"model": relation_info.related_model, "help_text": column.help_text}
        return ReferenceField, options

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, list):
            raise serializers.ValidationError({"non_field_errors": ["Send a list to bulk/."]})
        return super().to_internal_value(data)

    def record(self) -> Record:
        """The record with the valid data on it, not saved yet."""
        model: Any = self.Meta.model
        record: Record = self.instance or model()
        for column, value in self.validated_data.items():
            setattr(record, column, value)
        record.full_clean()
        return record


def serializer_for(table: Table) -> type[RecordSerializer]:
    meta = type("Meta", (), {"model": table.model, "fields": ("id", *table.columns)})
    members = {"Meta": meta, "__doc__": table.purpose}
    return type(f"{table.model.__name__}Serializer", (RecordSerializer,), members)


def as_api_error(error: ModelError) -> serializers.ValidationError:
    faults = serializers.as_serializer_error(error)
    if "__all__" in faults:
        faults["non_field_errors"] = faults.pop("__all__")
    return serializers.ValidationError(faults)
