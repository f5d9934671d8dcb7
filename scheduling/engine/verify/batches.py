"""A batch comes from an order, and is handed down through make-to-order items only."""

from collections.abc import Iterator

from scheduling.engine.problem import OrderStatus
from scheduling.engine.verify.case import Case


def lots_keep_their_batch(case: Case) -> Iterator[str]:
    problem, plant = case.problem, case.plant
    given = {o.reference: o.batch for o in problem.open_orders if o.status != OrderStatus.PROPOSED}
    batches = {order.name: order.batch for order in problem.orders}
    running = {(r.operation, r.machine, batches.get(r.order or "", "")) for r in problem.running}
    blockers = {each.blocked_by for op in problem.operations for each in op.dependencies}
    for work in case.works:
        activity = work.activity
        if work.parent:
            right = activity.batch == work.parent.activity.batch
        elif activity.running:
            machines = (use.resource for use in activity.uses)
            right = any((activity.operation, each, activity.batch) in running for each in machines)
        elif activity.delivers:
            right = activity.batch == batches[activity.delivers]
        elif not work.proposed:
            right = activity.batch == given.get(activity.lot, activity.batch)
        else:
            to_order = activity.item in plant.made_to_order or activity.operation in blockers
            right = to_order or not activity.batch
        if not right:
            yield f"{work} has the wrong batch, {activity.batch!r}"
