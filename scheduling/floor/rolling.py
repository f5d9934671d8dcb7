"""Writes the state of the shop floor, as a planner has corrected it, to the master data."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction

from masterdata.exchange.importing import import_records
from masterdata.models import Parameter, RunningProduct, SalesOrder
from masterdata.parameters import resolve
from scheduling.engine.errors import InputError

Rows = Sequence[Mapping[str, Any]]


def save_state(
    at: datetime, *, running: Rows, orders: Rows = (), setups: Rows = (), user: str
) -> None:
    """Replaces the running products, and changes the orders and setups that are listed.

    It is one import, so it is checked and logged like any other, and is all or nothing.
    """
    done = {row["order"] for row in orders if not row["remaining"]}
    tables = {
        "running product": [
            {**row, "order": None} if row.get("order") in done else dict(row) for row in running
        ],
        "sales order": [_order_change(row) for row in orders],
        "resource": [{"action": "C", "name": r["resource"], "setup": r["setup"]} for r in setups],
    }
    if isinstance(resolve(Parameter.stored())["currentdate"], datetime):
        tables["parameter"] = [{"name": "currentdate", "value": f"{at:%Y-%m-%d %H:%M}"}]
    with transaction.atomic():
        RunningProduct.objects.all().delete()
        report = import_records({name: rows for name, rows in tables.items() if rows}, user=user)
        if not report.ok:
            raise InputError("\n".join(map(str, report.errors)))


def _order_change(row: Mapping[str, Any]) -> dict[str, Any]:
    change = {"quantity": row["remaining"]}
    if not row["remaining"]:
        change = {"status": SalesOrder.Status.CLOSED.value}
    return {"action": "C", "name": row["order"], **change}
