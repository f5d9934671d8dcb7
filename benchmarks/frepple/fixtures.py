"""A demo plant's open orders are each delivered or explained."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.frepple.outcome import Check, Outcome, equal


def every_order_is_accounted_for(fixture: Path, plan: Outcome) -> Iterator[Check]:
    records = json.loads(fixture.read_text("utf-8"))
    wanted = {
        record.get("pk") or record["fields"]["name"]: float(record["fields"]["quantity"])
        for record in records
        if record["model"] == "input.demand"
        and record["fields"].get("status") in (None, "open", "quote")
    }
    short = {
        order
        for order, quantity in wanted.items()
        if sum(amount for _, amount in plan.deliveries(order)) < quantity - 1e-6
    }
    claim = f"{len(wanted) - len(short)} of {len(wanted)} open orders delivered; none unexplained"
    yield equal(claim, short - plan.reported("unplanned"), set())
