"""The reports on a plan."""

from typing import Any

import msgspec
from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_serializer
from rest_framework import exceptions, generics
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from masterdata.models import SetupMatrix
from scheduling.api import queries
from scheduling.api.reading import OnePlanViewSet, Shown, report
from scheduling.reports import structure
from scheduling.reports.compare import Comparison, compare
from scheduling.reports.dispatch import DispatchList, dispatch_lists
from scheduling.reports.loads import LoadReport, load_report
from scheduling.reports.orders import OrderLine, find_orders
from scheduling.reports.pegging import PegLine, pegs
from scheduling.reports.problems import ProblemLine, find_problems
from scheduling.reports.reading import index_of, setups_of
from scheduling.reports.setup_grid import SetupCell, SetupGrid
from scheduling.reports.stock import (
    ProposedSupply,
    StockChange,
    StockLine,
    find_stock,
    projection,
    proposals,
    stock_lines,
)
from scheduling.reports.tasks import TaskFilter, TaskLine, task_line
from scheduling.reports.timeline import timeline
from scheduling.snapshot import records

# Generated clients know these two by the names that the schema has always given them.
extend_schema_serializer(component_name="Changeover")(SetupCell)
extend_schema_serializer(component_name="Proposal")(ProposedSupply)


class ReportViewSet(OnePlanViewSet):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def timeline(self, request: Request, pk: str) -> HttpResponse:
        """The Gantt chart's data, in columns. Its layout may change: programs should read tasks."""
        content = msgspec.json.encode(timeline(self.index))
        return HttpResponse(content, content_type="application/json")

    @report(TaskLine, queries.TaskQuery, many=True)
    def tasks(self, request: Request, pk: str) -> Response:
        """The tasks in order of time."""
        found = TaskFilter(**self.asked(queries.TaskQuery)).apply(self.index)
        return self.page(TaskLine, found, lambda task: task_line(self.index, task))

    @report(DispatchList, queries.DispatchQuery, many=True)
    def dispatch_lists(self, request: Request, pk: str) -> Response:
        """What each machine or crew does in the coming days."""
        found = dispatch_lists(self.index, **self.asked(queries.DispatchQuery))
        return self.page(DispatchList, found)

    @report(LoadReport, queries.GroupLoadQuery)
    def loads(self, request: Request, pk: str) -> Response:
        """Hours of work by kind against capacity, for each shift, day or week."""
        return self.one(load_report(self.index, **self.asked(queries.GroupLoadQuery)))

    @report(OrderLine, queries.OrdersQuery, many=True)
    def orders(self, request: Request, pk: str) -> Response:
        """The sales orders with their due and planned dates."""
        return self.page(OrderLine, find_orders(self.index, **self.asked(queries.OrdersQuery)))

    @report(PegLine, queries.OrderQuery, many=True)
    def pegging(self, request: Request, pk: str) -> Response:
        """The stock and lots that an order uses, depth first."""
        return self.page(PegLine, pegs(self.index).of_order(self.order_asked()))

    @report(structure.PathStep, queries.PathQuery, many=True)
    def supply_path(self, request: Request, pk: str) -> Response:
        """Every way in which an order can be supplied, depth first."""
        hidden = self.asked(queries.PathQuery)["hidden"]
        steps = structure.supply_path(self.index, self.order_asked(), hidden=hidden)
        return self.page(structure.PathStep, steps)

    @report(structure.OperationLine, queries.OperationsQuery, many=True)
    def operations(self, request: Request, pk: str) -> Response:
        """The operations with their level and cluster."""
        found = structure.find_operations(self.index, **self.asked(queries.OperationsQuery))
        return self.page(structure.OperationLine, found)

    @report(ProblemLine, queries.ProblemsQuery, many=True)
    def problems(self, request: Request, pk: str) -> Response:
        """The problems, the gravest first."""
        return self.page(
            ProblemLine, find_problems(self.index, **self.asked(queries.ProblemsQuery))
        )

    @report(StockLine, queries.SearchQuery, many=True)
    def stock(self, request: Request, pk: str) -> Response:
        """Each item's stock at each location, in sum."""
        found = find_stock(self.index, **self.asked(queries.SearchQuery))
        return self.page(StockLine, found)

    @report(StockChange, queries.PlaceQuery, many=True)
    def projected_stock(self, request: Request, pk: str) -> Response:
        """One item's stock after each movement."""
        query = self.asked(queries.PlaceQuery)
        place = (query["item"], query["location"])
        if place not in stock_lines(self.index):
            raise exceptions.NotFound("This plan has no stock of that item there.")
        return self.page(StockChange, projection(self.index, place))

    @report(ProposedSupply, queries.ProposalsQuery, many=True)
    def proposals(self, request: Request, pk: str) -> Response:
        """The purchases and transfers to place."""
        found = proposals(self.index, **self.asked(queries.ProposalsQuery))
        return self.page(ProposedSupply, found)

    @report(Comparison, queries.CompareQuery)
    def compare(self, request: Request, pk: str) -> Response:
        """How this plan's figures and deliveries differ from the base plan's."""
        base = generics.get_object_or_404(
            self.queryset, pk=self.asked(queries.CompareQuery)["base"]
        )
        return self.one(compare(index_of(base), self.index))


class ChangeoversView(generics.GenericAPIView[SetupMatrix]):
    queryset = SetupMatrix.objects.all()
    filter_backends = ()

    @extend_schema(
        parameters=[queries.SetupGridQuery], responses=Shown(dataclass=SetupCell, many=True)
    )
    def get(self, request: Request, pk: int) -> Response:
        """Each pair of a matrix's setups, with the rule that wins."""
        name = self.get_object().name
        matrix = next(each for each in records.matrices() if each.name == name)
        query = queries.SetupGridQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        grid = SetupGrid(matrix, setups_of(matrix), **query.validated_data)
        pairs: Any = grid.pairs()
        cells = [grid.cell(*pair) for pair in self.paginate_queryset(pairs) or ()]
        return self.get_paginated_response(Shown(cells, dataclass=SetupCell, many=True).data)
