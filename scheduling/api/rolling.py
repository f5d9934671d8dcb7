"""Proposes the state of the shop floor from a plan, and saves it once it is corrected."""

from decimal import Decimal

from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from masterdata.models.fields import plausible_number
from scheduling.api.queries import Query, RollForwardQuery, moment
from scheduling.api.reading import OnePlanViewSet, report
from scheduling.engine.problem import Phase
from scheduling.floor.rolling import save_state
from scheduling.floor.state import PlantState, state_at
from scheduling.plans import PlanError


class RunningRow(Query):
    machine = serializers.CharField()
    operation = serializers.CharField()
    order = serializers.CharField(default=None, allow_null=True)
    phase = serializers.ChoiceField([phase.value for phase in Phase])
    phase_end = moment("When the phase ends.")
    runs_left = serializers.IntegerField(min_value=1, max_value=1_000_000)
    crew = serializers.CharField(default=None, allow_null=True)
    speed = serializers.IntegerField(min_value=-1, max_value=1, default=0)


class RemainderRow(Query):
    order = serializers.CharField()
    remaining = serializers.DecimalField(
        None, None, min_value=Decimal(0), validators=[plausible_number], help_text="0 closes it."
    )


class SetupRow(Query):
    resource = serializers.CharField()
    setup = serializers.CharField()


class CorrectedState(Query):
    at = moment("A fixed `currentdate` parameter moves to this moment.")
    running = RunningRow(many=True, help_text="They replace all stored running products.")
    orders = RemainderRow(many=True, required=False)
    setups = SetupRow(many=True, required=False)


class RollForwardViewSet(OnePlanViewSet):
    @report(PlantState, RollForwardQuery)
    def roll_forward(self, request: Request, pk: str) -> Response:
        """The running products, orders and setups, had the plant followed this plan."""
        return self.one(state_at(self.index, self.asked(RollForwardQuery)["at"] or timezone.now()))

    @extend_schema(request=CorrectedState, responses={204: None})
    @roll_forward.mapping.post  # type: ignore[attr-defined]
    def save_state(self, request: Request, pk: str) -> Response:
        """Saves that proposal, with any corrections, to the master data."""
        if not self.stored.is_complete:
            raise PlanError("Only the finished plan of a run can be rolled forward.")
        save_state(**self.asked(CorrectedState), user=request.user.get_username())
        return Response(status=status.HTTP_204_NO_CONTENT)
