"""Edits a plan, and asks the engine about it."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from scheduling import plans
from scheduling.api.plans import PlanDetailSerializer
from scheduling.api.queries import OrderQuery, PromiseQuery, Query, moment
from scheduling.api.reading import Handler, OnePlanViewSet, Shown, report
from scheduling.api.runs import user_of
from scheduling.engine.editing import allowed_resources
from scheduling.engine.explain import Explanation, explain
from scheduling.models import StoredPlan
from scheduling.plans import workbench
from scheduling.reports.lots import ActivityDetails, activity_details
from scheduling.reports.quoting import Quote, quote


class MoveSerializer(Query):
    activity = serializers.IntegerField(min_value=0, help_text="A task's `activity`.")
    start = moment("It starts at the first working moment from here.")
    resource = serializers.CharField(
        default=None, allow_null=True, help_text="By default it stays where it is."
    )


class PinSerializer(Query):
    activity = serializers.IntegerField(min_value=0, help_text="A task's `activity`.")
    pinned = serializers.BooleanField(default=True)


def edit(request: type[Query] | None = None) -> Callable[[Handler], Any]:
    """A route that answers a POST with the new version."""
    describe = extend_schema(request=request, responses={201: PlanDetailSerializer})
    return lambda handler: describe(action(detail=True, methods=["post"])(handler))


def _created(version: StoredPlan) -> Response:
    return Response(PlanDetailSerializer(version).data, status.HTTP_201_CREATED)


class WorkbenchViewSet(OnePlanViewSet):
    @extend_schema(
        parameters=[OpenApiParameter("number", int, "path")],
        responses=Shown(dataclass=ActivityDetails),
    )
    @action(detail=True, url_path=r"activities/(?P<number>[0-9]{1,9})")
    def activity(self, request: Request, pk: str, number: str) -> Response:
        """A task's activity, with the resources that it may move to and its chain."""
        problem, plan = self.index.problem, self.index.plan
        if int(number) >= len(plan.activities):
            raise exceptions.NotFound("This plan has no such activity.")
        allowed = allowed_resources(problem, plan, int(number))
        return self.one(activity_details(self.index, plan.activities[int(number)], allowed))

    @report(Explanation, OrderQuery)
    def why_late(self, request: Request, pk: str) -> Response:
        """What holds an order back, and the date that it could have in an empty plant."""
        return self.one(explain(self.index.problem, self.index.plan, self.order_asked()))

    @report(Quote, PromiseQuery)
    def promise(self, request: Request, pk: str) -> Response:
        """The earliest delivery that moves no current work. It reserves nothing."""
        return self.one(quote(self.index, **self.asked(PromiseQuery)))

    @extend_schema(request=MoveSerializer, responses=Shown(dataclass=workbench.MoveEffect))
    @action(detail=True, methods=["post"], url_path="preview-move")
    def preview_move(self, request: Request, pk: str) -> Response:
        """What a move would do. Nothing is saved."""
        return self.one(workbench.preview_move(self.stored, **self.asked(MoveSerializer)))

    @edit(MoveSerializer)
    def move(self, request: Request, pk: str) -> Response:
        """Moves an activity and pins it."""
        return _created(workbench.move(self.stored, user_of(request), **self.asked(MoveSerializer)))

    @edit(PinSerializer)
    def pin(self, request: Request, pk: str) -> Response:
        """Pins or unpins an activity. A new run leaves what is pinned where it is."""
        return _created(workbench.pin(self.stored, user_of(request), **self.asked(PinSerializer)))

    @edit()
    def undo(self, request: Request, pk: str) -> Response:
        """Takes the last edit back."""
        return _created(plans.undo(self.stored, user_of(request)))

    @edit()
    def redo(self, request: Request, pk: str) -> Response:
        """Makes the edit that was taken back again."""
        return _created(plans.redo(self.stored, user_of(request)))
