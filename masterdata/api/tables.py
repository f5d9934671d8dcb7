"""The routes that every table has."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError as ModelError
from django.db.models import ProtectedError, QuerySet, RestrictedError
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import APIException
from rest_framework.filters import SearchFilter
from rest_framework.request import Request
from rest_framework.response import Response

from masterdata.api.filters import StrictFilters, filters_for
from masterdata.api.reports import ReportSerializer
from masterdata.api.serializers import as_api_error, serializer_for
from masterdata.exchange.importing import import_records
from masterdata.tables import Table, editing
from masterdata.tables.lookups import searched, with_references
from masterdata.views.exports import download
from planner.core.api import StrictJSONParser


class InUseError(APIException):
    status_code = status.HTTP_409_CONFLICT


class BulkOptions(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Check the rows, save nothing.")


def extension_parameter(*extensions: str) -> OpenApiParameter:
    return OpenApiParameter("extension", str, OpenApiParameter.PATH, enum=extensions)


class TableViewSet(viewsets.ModelViewSet[Any]):
    table: Table
    # In a posted form a missing switch means off, which would change columns that were not sent.
    parser_classes = (StrictJSONParser,)
    filter_backends = (StrictFilters, SearchFilter)
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return with_references(self.table.model.objects.all())

    def create(self, request: Request, **_: Any) -> Response:
        return Response(self._save(lambda: None, partial=False), status=status.HTTP_201_CREATED)

    def update(self, request: Request, partial: bool = False, **_: Any) -> Response:
        return Response(self._save(self.get_object, partial=partial))

    def _save(self, stored: Callable[[], Any], *, partial: bool) -> Any:
        """The record is read within the edit, so that two changes to it both last."""
        data = self.request.data
        with self._edit() as edit:
            serializer: Any = self.get_serializer(stored(), data=data, partial=partial)
            serializer.is_valid(raise_exception=True)
            record = serializer.record()
            edit.save(record)
        return self.get_serializer(record).data

    def perform_destroy(self, instance: Any) -> None:
        try:
            with self._edit() as edit:
                edit.remove(self.table.model.objects.filter(pk=instance.pk))
        except (RestrictedError, ProtectedError) as error:
            users = sorted(error.args[1], key=lambda each: each.pk)[:5]
            names = ", ".join(f"the {each._meta.verbose_name} '{each}'" for each in users)
            raise InUseError(f"'{instance}' is still used by {names}.") from None

    @contextmanager
    def _edit(self) -> Iterator[editing.Edit]:
        try:
            with editing.edit(self.request.user.get_username()) as edit:
                yield edit
        except ModelError as error:
            raise as_api_error(error) from None

    @extend_schema(
        parameters=[BulkOptions],
        request={"application/json": {"type": "array", "items": {"type": "object"}}},
        responses={200: ReportSerializer, 400: OpenApiTypes.OBJECT},
    )
    @action(["post"], detail=False)
    def bulk(self, request: Request) -> Response:
        """Adds or changes many rows by their key, as an import does: all or nothing.

        A row's `action` may be `A` (add only), `C` (change only) or `R` (remove).
        """
        options = BulkOptions(data=request.query_params)
        options.is_valid(raise_exception=True)
        rows = serializers.ListField(child=serializers.DictField()).run_validation(request.data)
        rows = [{name: value for name, value in row.items() if name != "id"} for row in rows]
        user = request.user.get_username()
        report = import_records({self.table.name: rows}, user=user, **options.validated_data)
        return Response(ReportSerializer(report).data, status=200 if report.ok else 400)

    @extend_schema(
        parameters=[extension_parameter("xlsx", "csv")], responses=OpenApiTypes.BINARY, filters=True
    )
    @action(["get"], detail=False, url_path="export/(?P<extension>xlsx|csv)")
    def export(self, request: Request, extension: str) -> HttpResponse:
        """The rows that pass the filters, as a file that can be imported again."""
        return download(extension, self.filter_queryset(self.get_queryset()))


def viewset_for(table: Table) -> type[TableViewSet]:
    members = {
        "__doc__": table.purpose,
        "table": table,
        "serializer_class": serializer_for(table),
        "filterset_class": filters_for(table),
        "search_fields": searched(table),
    }
    return type(f"{table.model.__name__}ViewSet", (TableViewSet,), members)
