"""What the reports can be asked, in a page's address and in the API alike."""

from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from masterdata.models.fields import plausible_moment, plausible_number
from scheduling.engine.plan import FindingKind
from scheduling.reports.orders import OrderState
from scheduling.reports.periods import Scale
from scheduling.reports.tasks import ResourceGroup


class Query(serializers.Serializer[Any]):
    pass


def name(help_text: str) -> serializers.CharField:
    return serializers.CharField(default="", allow_blank=True, help_text=help_text)


def moment(help_text: str, **options: Any) -> serializers.DateTimeField:
    return serializers.DateTimeField(validators=[plausible_moment], help_text=help_text, **options)


def _hidden() -> serializers.BooleanField:
    return serializers.BooleanField(default=False, help_text="Include hidden operations.")


def _one_of(choices: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField([str(each) for each in choices], default="", allow_blank=True)


class SearchQuery(Query):
    q = name("Part of any name.")


class TaskQuery(SearchQuery):
    order = name("A sales order.")
    item = name("What the task makes, or what its order is for.")
    customer = name("The customer of one of its orders.")
    resource = name("A machine or a crew.")
    start = moment("Tasks that end after this.", default=None)
    end = moment("Tasks that start before this.", default=None)
    late = serializers.BooleanField(default=False, help_text="Only tasks for late orders.")
    hidden = _hidden()


class OrdersQuery(SearchQuery):
    state = _one_of(OrderState)


class OrderQuery(Query):
    order = serializers.CharField()


class PathQuery(OrderQuery):
    hidden = _hidden()


class ProblemsQuery(SearchQuery):
    kind = _one_of(FindingKind)


class ProposalsQuery(SearchQuery):
    kind = _one_of(["purchase", "transfer"])


class OperationsQuery(SearchQuery):
    hidden = _hidden()


class PlaceQuery(Query):
    item = serializers.CharField()
    location = serializers.CharField(default=None)


class LoadQuery(Query):
    scale = serializers.ChoiceField(list(Scale), default=Scale.DAY)
    start = serializers.DateField(default=None, help_text="By default the plan's first day.")
    days = serializers.IntegerField(min_value=1, max_value=366, default=None)

    def validate_start(self, start: date | None) -> date | None:
        if start:
            plausible_moment(datetime.combine(start, time()))
        return start


class GroupLoadQuery(LoadQuery):
    group = serializers.ChoiceField(list(ResourceGroup), default=ResourceGroup.OPERATORS)


class DispatchQuery(Query):
    group = serializers.ChoiceField(list(ResourceGroup), default=ResourceGroup.MACHINES)
    resource = name("One machine or crew, in place of the group.")
    start = moment("By default the plan's start.", default=None)
    days = serializers.IntegerField(min_value=1, max_value=366, default=7)
    hidden = _hidden()


class CompareQuery(Query):
    base = serializers.IntegerField(help_text="The plan that this one is held against.")


class PromiseQuery(Query):
    item = serializers.CharField()
    quantity = serializers.DecimalField(
        None, None, min_value=Decimal("0.000001"), validators=[plausible_number]
    )
    location = serializers.CharField(
        default=None, help_text="By default where the item is ordered or, failing that, made."
    )


class RollForwardQuery(Query):
    at = moment("By default now.", default=None)


class SetupGridQuery(Query):
    from_setup = name("Part of the name of the setup before.")
    to_setup = name("Part of the name of the setup after.")
