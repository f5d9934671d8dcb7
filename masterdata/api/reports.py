"""An import's report, as the API gives it."""

from typing import Any

from rest_framework import serializers

from masterdata.exchange.report import Report


class MessageSerializer(serializers.Serializer[Any]):
    file = serializers.CharField(source="place.file")
    row = serializers.IntegerField(source="place.row", allow_null=True)
    column = serializers.CharField(source="place.column")
    message = serializers.CharField(source="text")
    option = serializers.CharField(help_text="The option that would settle it, if any.")


class TallySerializer(serializers.Serializer[Any]):
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    removed = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class ReportSerializer(serializers.Serializer[Report]):
    saved = serializers.BooleanField()
    tables = serializers.DictField(child=TallySerializer())
    error_count = serializers.IntegerField()
    skipped_count = serializers.SerializerMethodField()
    warnings = MessageSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        # As an attribute, this field would hide the serializer's own errors.
        return super().get_fields() | {"errors": MessageSerializer(many=True)}

    def get_skipped_count(self, report: Report) -> int:
        return len(report.skipped)
