"""Master data for the tests of runs, commands and the API."""

import random
from datetime import UTC, datetime, timedelta

from masterdata import models as tables
from scheduling import plans
from scheduling.engine.plan import Plan, Status, Summary
from scheduling.engine.problem import Problem

NOW = datetime(2026, 1, 5, tzinfo=UTC)
HOUR = timedelta(hours=1)


def sawmill():
    """One saw, and two orders of 2 h each. A is due first, so the plan is A 0-2 h, B 2-4 h."""
    tables.Parameter.objects.create(name="currentdate", value="2026-01-05 00:00")
    tables.Parameter.objects.create(name="time_limit", value="1")
    saw = tables.Resource.objects.create(name="saw")
    for name, product, due in (("A", "plank", 2), ("B", "beam", 4)):
        item = tables.Item.objects.create(name=product)
        cut = tables.Operation.objects.create(name=f"cut {product}", item=item, duration=2 * HOUR)
        tables.OperationResource.objects.create(operation=cut, resource=saw)
        tables.SalesOrder.objects.create(name=name, item=item, quantity=1, due=NOW + due * HOUR)


def job_shop(jobs=20, machines=10):
    """Too hard to prove optimal, so its search goes on until it is stopped."""
    chance = random.Random(1)
    tables.Parameter.objects.create(name="currentdate", value="2026-01-05 00:00")
    tables.Parameter.objects.create(name="time_limit", value="600")
    tables.Parameter.objects.create(name="workers", value="1")
    resources = [tables.Resource.objects.create(name=f"M{n}") for n in range(machines)]
    for job in range(jobs):
        item = tables.Item.objects.create(name=f"part {job}")
        route = tables.Operation.objects.create(name=f"make {job}", type="routing", item=item)
        for step, resource in enumerate(chance.sample(resources, machines), 1):
            operation = tables.Operation.objects.create(
                name=f"{job}.{step}",
                owner=route,
                priority=step,
                duration=timedelta(minutes=chance.randint(1, 99)),
            )
            tables.OperationResource.objects.create(operation=operation, resource=resource)
        tables.SalesOrder.objects.create(name=f"J{job}", item=item, quantity=1, due=NOW + 9 * HOUR)


def empty_plan(**summary):
    return Plan(status=Status.FEASIBLE, summary=Summary(**summary))


def stored_plan(**run_fields):
    """For tests of what happens to a plan, whatever is in it."""
    return plans.store(Problem(now=NOW), empty_plan(), **run_fields)
