"""Releases a lot plan's lots as manufacturing orders, and starts a detailed plan of them.

The orders are approved: they keep their quantity and line and start no sooner than their day. A
detailed plan nets the sales orders against them, so it adds lots only for what they leave short.
"""

from collections.abc import Iterator
from datetime import date, datetime, time
from decimal import Decimal
from math import ceil
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from masterdata import models as tables
from masterdata.models.fields import plain
from scheduling.lotsizing.snapshot import SOURCE, replaceable_orders
from scheduling.models import Run, StoredLotPlan
from scheduling.plans import PlanError, planning
from scheduling.snapshot import parameter_values

CLOCK_AND_EFFORT = ("currentdate", "timezone", "time_limit", "workers", "seed")
MOST_ORDERS = 100_000


def schedule(stored: StoredLotPlan, user: User | None, until: date | None = None) -> Run:
    """Replaces the lots accepted earlier with this plan's, up to and including the day `until`.

    Raises `PlanError` if they cannot be released, and `runs.QueueFullError`.
    """
    parameters = {n: text for n, text in stored.run.parameters.items() if n in CLOCK_AND_EFFORT}
    with transaction.atomic():
        tables.Revision.lock()
        zone = ZoneInfo(parameter_values(parameters)["timezone"])
        orders = list(_orders(stored, until or stored.last_day, zone))
        if not orders:
            raise PlanError(f"{stored} has no lots up to {until or stored.last_day}.")
        replaced = replaceable_orders().count()
        replaceable_orders().delete()
        # A lot that has been confirmed since an earlier acceptance of this plan stays as it is.
        begun = tables.ManufacturingOrder.objects.filter(reference__startswith=_prefix(stored))
        kept = set(begun.values_list("reference", flat=True))
        orders = [order for order in orders if order.reference not in kept]
        tables.ManufacturingOrder.objects.bulk_create(orders)
        tables.Change.objects.create(
            user=user.get_username() if user else "",
            action=tables.Change.Action.IMPORTED,
            subject=f"The lots of lot plan {stored.pk}",
            details={"manufacturing order": {"added": len(orders), "removed": replaced}},
        )
        run = planning.start(user, name=f"Lots of lot plan {stored.pk}", parameters=parameters)
        StoredLotPlan.objects.exclude(accepted_at=None).update(accepted_at=None, accepted_by=None)
        stored.accepted_at, stored.accepted_by, stored.scheduled_by = timezone.now(), user, run
        stored.save(update_fields=["accepted_at", "accepted_by", "scheduled_by"])
    return run


def _prefix(stored: StoredLotPlan) -> str:
    return f"LOT-{stored.pk}-"


def _orders(
    stored: StoredLotPlan, until: date, zone: ZoneInfo
) -> Iterator[tables.ManufacturingOrder]:
    """Numbered by day and then in running order."""
    recipes = {(line.name, r.product): r for line in stored.problem.lines for r in line.recipes}
    operations = tables.Operation.objects.in_bulk(field_name="name")
    resources = tables.Resource.objects.in_bulk(field_name="name")
    number = 0
    for worked in sorted(stored.plan.line_days, key=lambda worked: worked.day):
        for lot in (lot for lot in worked.lots if lot.quantity and worked.day <= until):
            recipe = recipes[worked.line, lot.product]
            if recipe.operation not in operations or worked.line not in resources:
                raise PlanError(
                    f"Operation '{recipe.operation}' or line '{worked.line}' has been removed or "
                    "renamed since this plan was made. Size the lots again."
                )
            operation = operations[recipe.operation]
            for quantity in _batches(lot.quantity / recipe.units_per_operation, operation):
                number += 1
                if number > MOST_ORDERS:
                    raise PlanError(f"These are over {MOST_ORDERS:,} orders. Accept fewer days.")
                yield tables.ManufacturingOrder(
                    reference=f"{_prefix(stored)}{number:04}",
                    operation=operation,
                    resource=resources[worked.line],
                    quantity=plain(quantity),
                    status=tables.OpenOrder.Status.APPROVED,
                    startdate=datetime.combine(worked.day, time(), zone),
                    source=SOURCE,
                )


def _batches(quantity: Decimal, operation: tables.Operation) -> Iterator[Decimal]:
    """A lot above the operation's size maximum becomes the fewest batches, as even as can be."""
    step = operation.sizemultiple or Decimal(1)
    largest = operation.sizemaximum
    if largest is None or quantity <= largest:
        yield quantity
        return
    step = min(step, largest)
    for left in range(ceil(quantity / (largest // step * step)), 0, -1):
        batch = min(quantity, ceil(quantity / left / step) * step)
        yield batch
        quantity -= batch
