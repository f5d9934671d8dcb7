"""Starts, follows and stops runs."""

from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from masterdata.parameters import ParameterError, resolve
from planner.core.api import StrictSerializer
from scheduling import runs
from scheduling.api.what_if import WhatIfSerializer
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning


class PointSerializer(serializers.Serializer[dict[str, float]]):
    seconds = serializers.FloatField()
    objective = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(allow_null=True)


class SearchStatisticsSerializer(serializers.Serializer[Any]):
    """What one search did. The plan file's `searches` has the same keys."""

    name = serializers.CharField()
    seconds = serializers.FloatField()
    proposals = serializers.IntegerField(help_text="The schedules that it offered.")
    accepted = serializers.IntegerField(help_text="The proposals that became the best plan.")
    gain = serializers.FloatField(help_text="By how much it lowered the objective.")
    failed = serializers.BooleanField(help_text="It crashed, and the run went on without it.")


class RunSerializer(serializers.ModelSerializer[Run]):
    created_by = serializers.CharField(read_only=True, allow_null=True)
    seconds = serializers.FloatField(read_only=True, allow_null=True)
    plan = serializers.SerializerMethodField(help_text="Its plan or, while it runs, its best yet.")
    what_if = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = (
            *("id", "kind", "name", "status", "stage", "message", "failure", "objective", "bound"),
            *("plan", "base_plan", "parameters", "is_what_if", "what_if", "result", "attempts"),
            *("created_by", "created_at", "started_at", "finished_at", "seconds"),
        )

    def get_plan(self, run: Run) -> int | None:
        return next((plan.pk for plan in run.plans.all() if plan.version == 1), None)

    @extend_schema_field(WhatIfSerializer)
    def get_what_if(self, run: Run) -> Any:
        return run.arguments.get("what_if", {})


class RunDetailSerializer(RunSerializer):
    progress = PointSerializer(many=True, read_only=True)
    workers_alive = serializers.SerializerMethodField(help_text="With none, queued runs wait.")
    searches = serializers.SerializerMethodField(help_text="Empty until its plan is finished.")

    class Meta(RunSerializer.Meta):
        fields = (*RunSerializer.Meta.fields, "progress", "workers_alive", "searches")  # type: ignore[assignment]

    def get_workers_alive(self, run: Run) -> int:
        return runs.workers_alive()

    @extend_schema_field(SearchStatisticsSerializer(many=True))
    def get_searches(self, run: Run) -> Any:
        made = next((plan for plan in run.plans.all() if plan.version == 1), None)
        return SearchStatisticsSerializer(made.searches if made else (), many=True).data


class ParameterValueField(serializers.CharField):
    """Text as `--set` takes it. JSON's numbers and booleans are welcome too."""

    def to_internal_value(self, data: Any) -> str:
        return super().to_internal_value(str(data).lower() if isinstance(data, bool) else data)


class NewRunSerializer(StrictSerializer):
    hint = "Plan parameters go inside 'parameters'."

    name = serializers.CharField(required=False, allow_blank=True, max_length=200)
    parameters = serializers.DictField(
        child=ParameterValueField(allow_blank=True, max_length=300),
        required=False,
        help_text="Plan parameters for this run, such as objective and time_limit.",
    )
    what_if = WhatIfSerializer(required=False)
    base_plan = serializers.PrimaryKeyRelatedField(
        queryset=StoredPlan.objects.complete(),
        pk_field=serializers.IntegerField(),
        required=False,
        allow_null=True,
        help_text="The plan to start from, by default the current one.",
    )
    fresh = serializers.BooleanField(default=False, help_text="Start from no plan and no pins.")

    def validate_parameters(self, parameters: dict[str, str]) -> dict[str, str]:
        try:
            resolve(parameters)
        except ParameterError as error:
            raise serializers.ValidationError(str(error)) from None
        return parameters

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["fresh"] and attrs.get("base_plan"):
            raise serializers.ValidationError({"fresh": "A fresh run has no base plan."})
        return attrs


def user_of(request: Request) -> User:
    assert isinstance(request.user, User)
    return request.user


def queued(run: Run) -> Response:
    return Response(RunDetailSerializer(run).data, status.HTTP_201_CREATED)


class RunViewSet(viewsets.ReadOnlyModelViewSet[Run]):
    """Runs of every kind, newest first."""

    queryset = Run.objects.select_related("created_by").prefetch_related("plans")
    filterset_fields = ("kind", "status", "is_what_if")

    def get_serializer_class(self) -> type[RunSerializer]:
        return RunSerializer if self.action == "list" else RunDetailSerializer

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # With no worker left to sweep, a dead run would otherwise show as running for ever.
        runs.sweep()

    @extend_schema(request=NewRunSerializer, responses={201: RunDetailSerializer})
    def create(self, request: Request) -> Response:
        """Queues a scheduling run."""
        new = NewRunSerializer(data=request.data)
        new.is_valid(raise_exception=True)
        return queued(planning.start(user_of(request), **new.validated_data))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """Ends the search and keeps the best plan."""
        runs.stop(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Ends the run and keeps nothing."""
        runs.cancel(self.get_object())
        return self.retrieve(request)
