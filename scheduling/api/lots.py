"""Starts lot-sizing runs, and lists, exports and schedules their plans."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from scheduling.api.plans import PlanFileView
from scheduling.api.runs import NewRunSerializer, RunDetailSerializer, queued, user_of
from scheduling.lotsizing import accepting, files, sizing
from scheduling.models import StoredLotPlan


class NewLotRunSerializer(NewRunSerializer):
    what_if = None  # type: ignore[assignment]
    base_plan = serializers.PrimaryKeyRelatedField(
        queryset=StoredLotPlan.objects.all(),  # type: ignore[arg-type]
        pk_field=serializers.IntegerField(),
        required=False,
        allow_null=True,
        help_text="The lot plan to start from, by default the last one.",
    )
    fresh = serializers.BooleanField(default=False, help_text="Start from no earlier plan.")
    compare = serializers.BooleanField(
        default=False, help_text="Make a plan under each rule, each with the whole time limit."
    )


class LotPlanSerializer(serializers.ModelSerializer[StoredLotPlan]):
    accepted_by = serializers.CharField(read_only=True, allow_null=True)
    status = serializers.CharField(read_only=True, help_text="optimal or feasible")

    class Meta:
        model = StoredLotPlan
        fields = (
            *("id", "run", "created_at", "rule", "pattern", "status", "first_day", "last_day"),
            *("cost", "bound", "changeovers", "physical_changeovers"),
            *("accepted_at", "accepted_by", "scheduled_by"),
        )


class AcceptanceSerializer(serializers.Serializer[None]):
    until = serializers.DateField(
        required=False, allow_null=True, help_text="The last day to accept, by default all."
    )


class LotRunView(APIView):
    @extend_schema(request=NewLotRunSerializer, responses={201: RunDetailSerializer})
    def post(self, request: Request) -> Response:
        """Queues a lot-sizing run. Follow and stop it as any run; its result names its plans."""
        new = NewLotRunSerializer(data=request.data)
        new.is_valid(raise_exception=True)
        return queued(sizing.start(user_of(request), **new.validated_data))


class LotPlanViewSet(viewsets.ReadOnlyModelViewSet[StoredLotPlan]):
    """The plans of lot-sizing runs, newest first."""

    queryset = StoredLotPlan.objects.select_related("run", "accepted_by")
    serializer_class = LotPlanSerializer
    filterset_fields = ("run", "rule", "pattern")

    @extend_schema(request=None, responses={201: RunDetailSerializer})
    @action(detail=True, methods=["post"])
    def compare(self, request: Request, pk: str) -> Response:
        """Queues a run of all four rules on this plan's data."""
        return queued(sizing.compare_rules(self.get_object(), user_of(request)))

    @extend_schema(request=AcceptanceSerializer, responses={201: RunDetailSerializer})
    @action(detail=True, methods=["post"])
    def schedule(self, request: Request, pk: str) -> Response:
        """Releases the lots as manufacturing orders and queues a detailed plan."""
        stored, asked = self.get_object(), AcceptanceSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        terms: dict[str, Any] = asked.validated_data
        return queued(accepting.schedule(stored, user_of(request), **terms))


class LotPlanFileView(APIView):
    content_negotiation_class = PlanFileView.content_negotiation_class

    @extend_schema(
        parameters=[OpenApiParameter("extension", str, "path", enum=list(files.CONTENT_TYPES))],
        responses={(200, kind): OpenApiTypes.BINARY for kind in files.CONTENT_TYPES.values()},
    )
    def get(self, request: Request, pk: int, extension: str) -> HttpResponse:
        """The lot plan's file, as `size_lots --output` writes it."""
        if extension not in files.CONTENT_TYPES:
            raise exceptions.NotFound("A lot plan's file is json, csv or xlsx.")
        stored = get_object_or_404(StoredLotPlan.objects.select_related("run"), pk=pk)
        return HttpResponse(
            files.render(stored.problem, stored.plan, extension),
            content_type=files.CONTENT_TYPES[extension],
            headers={"Content-Disposition": f'attachment; filename="lots-{pk}.{extension}"'},
        )
