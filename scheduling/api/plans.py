"""Lists, publishes and exports plans."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from scheduling import plans
from scheduling.api.runs import RunDetailSerializer, queued, user_of
from scheduling.models import StoredPlan
from scheduling.plans import planfile, planning


class PlanSerializer(serializers.ModelSerializer[StoredPlan]):
    name = serializers.CharField(source="__str__", read_only=True)
    author = serializers.CharField(read_only=True, allow_null=True)
    published_by = serializers.CharField(read_only=True, allow_null=True)
    is_what_if = serializers.BooleanField(source="run.is_what_if", read_only=True)

    class Meta:
        model = StoredPlan
        fields = (
            *("id", "name", "run", "version", "parent", "author", "note", "created_at"),
            *("provisional", "is_what_if", "is_published", "published_at", "published_by"),
            *("status", "now", "objective_name", "objective", "bound", "gap", "makespan_hours"),
            *("lateness_hours", "late_orders", "unplanned_orders", "changeovers"),
            *("changeover_hours", "task_count", "undo_to", "redo_to"),
        )


class PlanDetailSerializer(PlanSerializer):
    is_out_of_date = serializers.SerializerMethodField(
        help_text="Master data has changed since its snapshot."
    )

    class Meta(PlanSerializer.Meta):
        fields = (*PlanSerializer.Meta.fields, "is_out_of_date")  # type: ignore[assignment]

    def get_is_out_of_date(self, stored: StoredPlan) -> bool:
        return planning.is_out_of_date(stored)


class PlanViewSet(viewsets.ReadOnlyModelViewSet[StoredPlan]):
    """Every version of every plan, newest first."""

    queryset = StoredPlan.objects.select_related("run", "author", "published_by")
    filterset_fields = ("run", "is_published", "provisional")

    def get_serializer_class(self) -> type[PlanSerializer]:
        return PlanSerializer if self.action == "list" else PlanDetailSerializer

    @action(detail=False)
    def current(self, request: Request) -> Response:
        """The newest finished plan that is not a what-if."""
        return self._one(StoredPlan.objects.current(), "No plan has been made yet.")

    @action(detail=False)
    def published(self, request: Request) -> Response:
        """The plan that the shop floor follows."""
        return self._one(StoredPlan.objects.published(), "No plan is published.")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def publish(self, request: Request, pk: str) -> Response:
        """Publishes this plan in place of the former one."""
        plans.publish(self.get_object(), user_of(request))
        return self.retrieve(request)

    @extend_schema(request=None, responses={201: RunDetailSerializer})
    @action(detail=True, methods=["post"])
    def replan(self, request: Request, pk: str) -> Response:
        """Queues a run that starts from this plan and keeps its pins."""
        return queued(planning.replan(self.get_object(), user_of(request)))

    def _one(self, stored: StoredPlan | None, missing: str) -> Response:
        if stored is None:
            raise exceptions.NotFound(missing)
        return Response(self.get_serializer(stored).data)


class _ByExtension(DefaultContentNegotiation):
    """The address names the format, so no Accept header is refused."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class PlanFileView(APIView):
    content_negotiation_class = _ByExtension

    @extend_schema(
        parameters=[
            OpenApiParameter("extension", str, "path", enum=list(planfile.CONTENT_TYPES)),
        ],
        responses={(200, kind): OpenApiTypes.BINARY for kind in planfile.CONTENT_TYPES.values()},
    )
    def get(self, request: Request, pk: int, extension: str) -> HttpResponse:
        """The plan file, as `plan --output` writes it."""
        if extension not in planfile.CONTENT_TYPES:
            raise exceptions.NotFound("A plan file is json, csv or xlsx.")
        stored = get_object_or_404(StoredPlan.objects.select_related("run"), pk=pk)
        return HttpResponse(
            planfile.render(stored.problem, stored.plan, extension),
            content_type=planfile.CONTENT_TYPES[extension],
            headers={"Content-Disposition": f'attachment; filename="plan-{stored.pk}.{extension}"'},
        )
