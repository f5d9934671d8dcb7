"""Orders that exist already are in the plan as they were given."""

from collections.abc import Iterator

from scheduling.engine.problem import OpenOrder, OrderKind, OrderStatus
from scheduling.engine.verify.case import Case, Work


def open_orders_are_kept(case: Case) -> Iterator[str]:
    given = {
        o.reference: o for o in case.problem.open_orders if o.status is not OrderStatus.PROPOSED
    }
    owners = {order.owner for order in given.values()}
    found: dict[str, Work] = {}
    campaigns = {work.activity.campaign for work in case.works if work.activity.lot in given}
    for work in case.works:
        order = given.get(work.activity.lot)
        if order and order.operation in (None, work.activity.operation):
            found.setdefault(order.reference, work)
        elif not (order or work.proposed or work.activity.running or work.parent):
            yield from _stray_faults(work, campaigns)
    for reference, order in given.items():
        if order.owner in given and not (reference in found and found[reference].frozen):
            continue  # A step that is not run at its own dates is part of its owner's lot.
        if reference in found:
            work = found[reference]
            yield from (f"{work} {fault}" for fault in _terms_faults(order, work))
            # Where its steps have orders too, their dates are the ones that count.
            if reference not in owners and not _keeps_dates(case, order, work):
                yield f"{work} does not keep its dates"
        elif order.quantity > order.completed:
            yield f"Open order {reference} is not in the plan"


def _stray_faults(work: Work, campaigns: set[int | None]) -> Iterator[str]:
    """Only the first cycle of an approved order bears its reference."""
    if work.activity.campaign is None or work.activity.campaign not in campaigns:
        yield f"{work} is {work.activity.status}, but there is no such order"


def _terms_faults(order: OpenOrder, work: Work) -> Iterator[str]:
    activity = work.activity
    if activity.status is not order.status:
        yield f"is {order.status}, not {activity.status}"
    completed = order.status is OrderStatus.COMPLETED
    left = order.quantity - (0 if completed else order.completed)
    if activity.quantity != left and not activity.runs:
        yield f"has a quantity of {activity.quantity}, not {left}"
    if order.kind is not OrderKind.MANUFACTURING:
        terms = (order.item, order.location, order.origin)
        if (activity.item, activity.location, activity.origin) != terms:
            yield "does not keep its item and locations"
    elif order.status is OrderStatus.CONFIRMED and order.resource:
        used = {use.resource for part in work.subtree() for use in part.activity.uses}
        if used and order.resource not in used:
            yield f"does not run on {order.resource}"


def _keeps_dates(case: Case, order: OpenOrder, work: Work) -> bool:
    if order.status is OrderStatus.COMPLETED:
        return work.start == work.end == case.clock.now
    if not work.frozen:
        return not order.start or bool(order.end) or work.start >= case.clock.from_now(order.start)
    return all(
        stated is None or case.clock.from_now(stated) == planned
        for stated, planned in ((order.start, work.start), (order.end, work.end))
    )
