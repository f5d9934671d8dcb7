"""Two looks at the machines: what each can make, and what each is running."""

import re
from collections import Counter
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from masterdata import models
from masterdata.models import Operation
from masterdata.plant.overview import Overview, grouped
from masterdata.tables.display import admin_url
from masterdata.tables.lookups import with_references

_MOST_CELLS = 4000


def _natural(record: models.Record) -> list[Any]:
    """Sorts machine 2 before machine 10."""
    parts = re.split(r"(\d+)", str(record).casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


@require_safe
def abilities(request: HttpRequest) -> HttpResponse:
    plant = Overview()
    search = request.GET.get("q", "").strip().casefold()
    machine = request.GET.get("machine", "")
    rows = [
        row
        for row in _ability_rows(plant)
        if search in f"{row['item']}\n{row['operation']}".casefold()
        and (not machine or machine in map(str, row["loads"] or ["none"]))
    ]
    leaf_resources = sorted(plant.leaf_resources, key=_natural)
    page = Paginator(rows, 40).get_page(request.GET.get("page"))
    used = {pk for row in page for pk in row["loads"]}
    fits = len(leaf_resources) * len(page) <= _MOST_CELLS
    columns = [each for each in leaf_resources if each.pk in used or (fits and not each.crew)]
    for row in page:
        row["cells"] = [(each, row["loads"].get(each.pk)) for each in columns]
    context = {
        "title": "Items and machines",
        "page": page,
        "columns": columns,
        "leaf_resources": leaf_resources,
        "machine": machine,
        "loads_url": admin_url(models.OperationResource),
    }
    return render(request, "masterdata/abilities.html", context)


def _ability_rows(plant: Overview) -> list[dict[str, Any]]:
    rows = []
    for top in plant.tops:
        item = plant.items[top.item_id] if top.item_id else ""
        family = sorted((each for each, _ in plant.family(top)), key=_in_order)
        # A plain choice between machines is one row; each step of anything else has its own.
        if top.type == Operation.Type.ALTERNATE and sum(map(_is_parent, family)) == 1:
            groups = {top: family}
        else:
            groups = {
                each: [each] for each in family if plant.loads[each.pk] or not _is_parent(each)
            }
        for operation, members in groups.items():
            able = {
                resource.pk: load
                for member in members
                for load in plant.loads[member.pk]
                for resource in plant.candidates(load.resource_id, load.skill_id)
            }
            row = {"item": item, "operation": operation, "loads": able}
            rows.append(row | {"takes_more": not _is_parent(operation)})
    return sorted(rows, key=lambda row: (not row["loads"], _natural(row["item"])))


def _is_parent(operation: Operation) -> bool:
    return operation.type in Operation.PARENT_TYPES


def _in_order(operation: Operation) -> tuple[int, list[Any]]:
    return operation.priority, _natural(operation)


@require_safe
def running_now(request: HttpRequest) -> HttpResponse:
    cards = _cards(Overview())
    search = request.GET.get("q", "").strip().casefold()
    state = request.GET.get("state", "")
    found = [card for card in cards if search in card["text"] and state in ("", card["state"])]
    counts = Counter(card["state"] for card in cards)
    context = {
        "title": "Running now",
        "page": Paginator(found, 240).get_page(request.GET.get("page")),
        "states": [("", "All", len(cards))]
        + [(name, name.title(), counts[name]) for name in ("running", "idle", "down")],
        "state": state,
    }
    return render(request, "masterdata/running.html", context)


def _cards(plant: Overview) -> list[dict[str, Any]]:
    products = grouped(with_references(models.RunningProduct.objects.all()), "machine_id")
    orders = _orders_under_way(plant)
    cycles = [pk for pk, each in plant.operations.items() if each.type == Operation.Type.CYCLE]
    named = {load.resource_id for pk in cycles for load in plant.loads[pk]}
    cycle_machines = {each.pk for resource in named for each in plant.candidates(resource)}
    cards = []
    for machine in sorted((each for each in plant.leaf_resources if not each.crew), key=_natural):
        work = [*products[machine.pk], *orders.get(machine.pk, ())]
        downtime = next(iter(plant.downtime(machine)), None)
        is_down = downtime is not None and plant.has_begun(downtime)
        cards.append(
            {
                "machine": machine,
                "state": "down" if is_down else "running" if work else "idle",
                "products": [(each, each.phase_end < plant.now) for each in products[machine.pk]],
                "orders": orders.get(machine.pk, ()),
                "downtime": downtime,
                "runs_cycles": machine.pk in cycle_machines,
                "text": "\n".join([machine.name, *(e.operation.name for e in work)]).casefold(),
            }
        )
    return cards


def _orders_under_way(plant: Overview) -> dict[int, list[models.ManufacturingOrder]]:
    started = models.ManufacturingOrder.objects.filter(status="confirmed", startdate__lte=plant.now)
    found: dict[int, list[models.ManufacturingOrder]] = {}
    for order in started.exclude(enddate__lte=plant.now).select_related("operation"):
        held = {load.resource_id for load in plant.loads[order.operation_id] if not load.name}
        for resource in filter(None, held | {order.resource_id}):
            found.setdefault(resource, []).append(order)
    return found
