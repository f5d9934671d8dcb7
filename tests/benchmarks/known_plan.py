"""A generated factory's known plan, in the form that Planloom's verifier takes."""

from datetime import UTC
from decimal import Decimal

from benchmarks.factory.shifts import HOUR, date_of
from benchmarks.tables import PLANT
from scheduling.engine.plan import (
    Activity,
    Delivery,
    Movement,
    Plan,
    Status,
    Summary,
    Task,
    TaskKind,
    Use,
)


def known_plan(factory, problem):
    """It claims that nothing is late or unplanned, which the verifier checks too."""
    builder = Builder()
    for number, lot in enumerate(factory.lots):
        builder.lot(f"L{number}", lot)
    sources = {source.item: position for position, source in enumerate(problem.sources)}
    for number, purchase in enumerate(factory.purchases):
        position = sources[purchase.item]
        builder.purchase(f"P{number}", purchase, position, problem.sources[position].supplier)
    for order in factory.orders:
        builder.move(order.item, order.delivered, -order.quantity, order=order.name)
    summary = Summary(
        makespan_hours=max(lot.end for lot in factory.lots) / HOUR,
        changeovers=sum(task.kind is TaskKind.CHANGEOVER for task in builder.tasks),
        changeover_hours=factory.changeover_hours,
    )
    return Plan(
        status=Status.FEASIBLE,
        summary=summary,
        activities=tuple(builder.activities),
        tasks=tuple(builder.tasks),
        movements=tuple(builder.movements),
        deliveries=tuple(
            Delivery(order=order.name, quantity=Decimal(order.quantity), date=at(order.delivered))
            for order in factory.orders
        ),
    )


def at(moment):
    return date_of(moment).replace(tzinfo=UTC)


class Builder:
    def __init__(self):
        self.activities, self.tasks, self.movements = [], [], []

    def lot(self, name, lot):
        routing, start = lot.routing, lot.tasks[0].work.start
        root = self.activity(name, routing.name, lot.quantity, start, lot.end, item=routing.item)
        self.move(routing.item, lot.end, lot.quantity, activity=root.id)
        for task in lot.tasks:
            step, work = task.step, task.work
            activity = self.activity(
                name,
                step.name,
                lot.quantity,
                work.start,
                work.end,
                parent=root.id,
                uses=tuple(Use(each) for each in (task.machine, work.person) if each),
                setup=step.setup.name if step.setup else "",
            )
            if task.changeover:
                before = task.setup_before.name
                self.booked(activity, TaskKind.CHANGEOVER, task, task.changeover, from_setup=before)
            self.booked(activity, TaskKind.PROCESS, task, work)
            for item, each in step.consumes.items():
                self.move(item, work.start, -each * lot.quantity, activity=activity.id)

    def purchase(self, name, purchase, source, supplier):
        start, end = purchase.start, purchase.end
        terms = {"item": purchase.item, "source": source, "supplier": supplier}
        activity = self.activity(name, "purchase", purchase.quantity, start, end, **terms)
        self.task(activity, TaskKind.PURCHASE, start, end, work_hours=(end - start) / HOUR)
        self.move(purchase.item, end, purchase.quantity, activity=activity.id)

    def activity(self, lot, operation, quantity, start, end, **fields):
        self.activities.append(
            Activity(
                id=len(self.activities),
                lot=lot,
                operation=operation,
                quantity=Decimal(quantity),
                start=at(start),
                end=at(end),
                location=PLANT,
                **fields,
            )
        )
        return self.activities[-1]

    def booked(self, activity, kind, task, booking, **fields):
        fields |= {"resource": task.machine, "operator": booking.person}
        hours = booking.minutes / HOUR
        self.task(activity, kind, booking.start, booking.end, work_hours=hours, **fields)

    def task(self, activity, kind, start, end, **fields):
        names = {"activity": activity.id, "lot": activity.lot, "operation": activity.operation}
        span = {"start": at(start), "end": at(end)}
        self.tasks.append(Task(kind=kind, quantity=activity.quantity, **names, **span, **fields))

    def move(self, item, moment, quantity, **cause):
        self.movements.append(
            Movement(
                item=item, location=PLANT, date=at(moment), quantity=Decimal(quantity), **cause
            )
        )
