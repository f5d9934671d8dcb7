"""The data check."""

from typing import Any

from rest_framework import generics, serializers

from masterdata.datacheck import DataFinding, check_data


class FindingSerializer(serializers.Serializer[DataFinding]):
    severity = serializers.CharField(help_text="error or warning")
    kind = serializers.CharField()
    table = serializers.CharField(source="table.slug")
    id = serializers.IntegerField(source="record.pk")
    record = serializers.CharField()
    message = serializers.CharField()
    url = serializers.CharField(help_text="The page where the record is edited.")


class DataCheckView(generics.ListAPIView[Any]):
    """What in the master data would spoil a plan, errors first."""

    serializer_class = FindingSerializer
    filter_backends = ()

    def get_queryset(self) -> Any:
        return check_data()
