"""Checks what is running and what is ordered against the plant and the clock."""

from collections.abc import Iterator

from django.db.models import F, Q

from masterdata import models
from masterdata.datacheck.findings import DataFinding, Severity
from masterdata.plant.overview import Overview, grouped
from masterdata.tables.display import show
from masterdata.tables.lookups import with_references

MOST_ORDERS = 1000
"""An old order book is overdue from end to end, and listing all of it would only take time."""


def running_products(plant: Overview) -> Iterator[DataFinding]:
    products = list(with_references(models.RunningProduct.objects.all()))
    for together in grouped(products, "machine_id").values():
        for product in together if len(together) > 1 else ():
            other = next(each for each in together if each is not product)
            message = f"'{product.machine}' is also running '{other.operation}'."
            yield DataFinding("double_running", product, message, Severity.ERROR)
    for product in products:
        for message in _misfits(plant, product):
            yield DataFinding("odd_running", product, message)
        if product.phase_end < plant.now:
            message = f"Its {product.phase} was to end at {show(product.phase_end)}."
            yield DataFinding("stale", product, f"{message} The plan takes it to end now.")


def _misfits(plant: Overview, product: models.RunningProduct) -> Iterator[str]:
    operation = product.operation
    loads = plant.loads[operation.pk]
    if not any(product.machine in plant.candidates(load.resource_id) for load in loads):
        yield f"'{product.machine}' is not one of the operation's machines."
    if operation.runs_per_cycle and product.runs_left > operation.runs_per_cycle:
        yield f"It has {product.runs_left} runs left, but a cycle has {operation.runs_per_cycle}."
    if any(plant.has_begun(downtime) for downtime in plant.downtime(product.machine)):
        yield f"'{product.machine}' is down."
    if product.order and operation.item_id not in (None, product.order.item_id):
        yield f"Its order '{product.order}' is for another item."


def orders(plant: Overview) -> Iterator[DataFinding]:
    planned = models.SalesOrder.objects.filter(status__in=models.SalesOrder.PLANNED)
    hopeless = planned.filter(Q(due__lt=plant.now) | Q(release__gt=F("due")))
    unlisted = hopeless.count() - MOST_ORDERS
    for number, order in enumerate(hopeless.only("name", "due", "release")[:MOST_ORDERS], 1):
        cause = "in the past" if order.due < plant.now else "before its release"
        message = f"Its due date, {show(order.due)}, is {cause}."
        if number == MOST_ORDERS and unlisted:
            message += f" Another {unlisted:,} such orders are not listed."
        yield DataFinding("odd_order", order, message)
    for model in (models.ManufacturingOrder, models.PurchaseOrder, models.DistributionOrder):
        for late in model.objects.filter(status="confirmed", enddate__lt=plant.now):
            message = f"It was to end at {show(late.enddate)}, but is neither completed nor closed."
            yield DataFinding("stale", late, message)
