"""What the API's views of one plan share. Answers are the reports' dataclasses as they are."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework_dataclasses.serializers import DataclassSerializer

from scheduling.api.queries import OrderQuery, Query
from scheduling.models import StoredPlan
from scheduling.reports.index import PlanIndex
from scheduling.reports.reading import index_of

Handler = Callable[..., Any]


class Shown(DataclassSerializer[Any]):
    serializer_field_mapping = {
        **DataclassSerializer.serializer_field_mapping,
        Decimal: serializers.FloatField,
    }

    @property
    def serializer_dataclass_field(self) -> type["Shown"]:
        return Shown


class OnePlanViewSet(viewsets.GenericViewSet[StoredPlan]):
    queryset = StoredPlan.objects.select_related("run")
    lookup_value_regex = r"\d+"
    filter_backends = ()

    @cached_property
    def stored(self) -> StoredPlan:
        return self.get_object()

    @cached_property
    def index(self) -> PlanIndex:
        return index_of(self.stored)

    def asked(self, kind: type[Query]) -> dict[str, Any]:
        reading = self.request.method in ("GET", "HEAD")
        query = kind(data=self.request.query_params if reading else self.request.data)
        query.is_valid(raise_exception=True)
        return dict(query.validated_data)

    def order_asked(self) -> str:
        name: str = self.asked(OrderQuery)["order"]
        if name not in self.index.orders:
            raise exceptions.NotFound("This plan has no such order.")
        return name

    def one(self, answer: object) -> Response:
        return Response(Shown(answer, dataclass=type(answer)).data)

    def page(self, kind: type, rows: Sequence[Any], convert: Handler = lambda row: row) -> Response:
        shown = [convert(row) for row in self.paginate_queryset(rows) or ()]
        return self.get_paginated_response(Shown(shown, dataclass=kind, many=True).data)


def report(
    kind: type, query: type[Query] | None = None, *, many: bool = False
) -> Callable[[Handler], Handler]:
    """A route below a plan that answers a GET with one `kind`, or with pages of them."""

    def route(handler: Handler) -> Handler:
        describe = extend_schema(
            parameters=[query] if query else [], responses=Shown(dataclass=kind, many=many)
        )
        url_path = handler.__name__.replace("_", "-")
        return describe(action(detail=True, url_path=url_path)(handler))

    return route
