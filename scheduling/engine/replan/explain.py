"""Why an order is late or unplanned: the chain that holds it back, in a planner's words."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from enum import StrEnum

from scheduling.engine.instance.plant import LeafResource, Plant
from scheduling.engine.network import STOCK, Link
from scheduling.engine.output.activities import old_setup
from scheduling.engine.output.findings import duration_text
from scheduling.engine.plan import FindingKind, Plan
from scheduling.engine.problem import ZERO, Order, OrderKind, Problem
from scheduling.engine.replan.restoring import Restored
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.cycles import unhindered
from scheduling.engine.schedule.fitting import ready
from scheduling.engine.schedule.replay import is_fixed
from scheduling.engine.settings import Objective, Timing
from scheduling.engine.supply.orders import supply

MOST_NAMES = 4


class Cause(StrEnum):
    UNPLANNED = "unplanned"
    RELEASE = "release"
    MATERIAL = "material"
    MACHINE = "machine"
    CREW = "crew"
    CHANGEOVER = "changeover"
    DOWNTIME = "downtime"
    CALENDAR = "calendar"
    FIXED = "fixed"
    WORK = "work"


@dataclass(frozen=True, slots=True)
class Reason:
    kind: Cause
    message: str
    activity: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Explanation:
    earliest: datetime | None
    """Its delivery with the plant and the stock to itself; `None` if even that is impossible."""
    reasons: tuple[Reason, ...]
    """In the order in which they happen."""


def explain(problem: Problem, plan: Plan, order: str) -> Explanation:
    left_out = (f for f in plan.problems if f.subject == order and f.kind == FindingKind.UNPLANNED)
    reasons = [Reason(Cause.UNPLANNED, finding.message) for finding in left_out]
    dates = [delivery.date for delivery in plan.deliveries if delivery.order == order]
    earliest = in_an_empty_plant(problem, next(o for o in problem.orders if o.name == order))
    if dates and not reasons:
        # The lone order's first schedule is not always its best, and the plan shows what can be.
        earliest = min(earliest or max(dates), max(dates))
    if dates:
        reasons += Chain(Restored(problem, plan), order).reasons()
    return Explanation(earliest=earliest, reasons=tuple(reasons))


def in_an_empty_plant(problem: Problem, order: Order) -> datetime | None:
    settings = replace(
        problem.settings,
        objective=Objective.MAKESPAN,
        timing=Timing.EARLY,
        wip_consume_capacity=False,
    )
    alone = replace(
        problem,
        settings=settings,
        orders=(replace(order, max_lateness=None),),
        running=tuple(each for each in problem.running if each.order == order.name),
        buffers=tuple(replace(b, minimum=ZERO, minimum_calendar=None) for b in problem.buffers),
    )
    plant = Plant(alone)
    found = supply(plant)
    steps = [step for shipment in found.network.shipments for step in shipment.steps]
    return None if found.short else plant.clock.moment(max(map(found.schedule.end, steps)))


class Chain:
    def __init__(self, restored: Restored, order: str) -> None:
        self.plan, self.instance, self.order = restored.plan, restored.instance, order
        self.schedule, self.clock = (
            restored.schedule(restored.bought_at_once()),
            restored.plant.clock,
        )
        self.lasts = [
            s for each in restored.network.shipments if each.order == order for s in each.steps
        ]

    def reasons(self) -> list[Reason]:
        """Follows the order's own work back, each time to the last thing that it waited for."""
        found: list[Reason] = []
        step = max(self.lasts, key=self.schedule.end)
        while step != STOCK:
            booking = max(self.schedule.bookings[step], key=lambda each: each.end)
            links = () if self._is_settled(booking) else self.instance.links_in[step]
            link = min(links, key=self.schedule.slack, default=None)
            opens = max(self.instance.steps[step].window.start_min, booking.mode.window.start_min)
            if link and opens >= ready(self.schedule, step, booking.mode):
                link = None
            found[:0] = [*self._opening(booking, link, opens), *self._booking(booking)]
            step = link.before.step if link else STOCK
        return found

    def _is_settled(self, booking: Booking) -> bool:
        return booking.step in self.instance.underway or is_fixed(self.instance, booking)

    def _label(self, booking: Booking) -> str:
        activity = self.plan.activities[booking.number]
        return f"{activity.operation} (lot {activity.lot})"

    def _length(self, ticks: int) -> str:
        return duration_text(ticks * self.clock.grid)

    def _opening(self, booking: Booking, link: Link | None, opens: int) -> Iterator[Reason]:
        loaded = booking.mode.alternative >= 0
        if link and link.item and loaded:
            arrives = self.clock.text(self.schedule.moment(link.before))
            message = f"{self._label(booking)} needs {link.item}, which is there on {arrives}"
            yield Reason(Cause.MATERIAL, message, booking.number)
        elif not link and opens and not self._is_settled(booking):
            released = opens == self.instance.steps[booking.step].release
            why = "the order's release" if released else "a fence or an effective date"
            what = self._label(booking) if loaded else "Its delivery"
            message = f"{what} may not start before {self.clock.text(opens)}: {why}"
            yield Reason(Cause.RELEASE, message, booking.number if loaded else None)

    def _booking(self, booking: Booking) -> Iterator[Reason]:
        if booking.mode.alternative < 0:
            return
        label, until = self._label(booking), self.clock.text(booking.end)
        if self._is_settled(booking):
            state = (
                "running"
                if booking.step in self.instance.underway
                else "pinned"
                if booking.pinned
                else "confirmed"
            )
            yield Reason(Cause.FIXED, f"{label} is {state}, and ends on {until}", booking.number)
            return
        yield from self._waits(booking, ready(self.schedule, booking.step, booking.mode))
        span, kind = booking.end - booking.start, self.instance.ways[booking.mode.alternative].kind
        if booking.runs and (
            waited := booking.end - unhindered(booking.mode, booking.runs, 0, booking.start)
        ):
            crews = ", ".join(
                dict.fromkeys(t.crew.resource.name for t in booking.turns if t.crew.resource)
            )
            message = f"{label} waits {self._length(waited)} between its phases for {crews}"
            yield Reason(Cause.CREW, message, booking.number)
        message = f"{label} takes {self._length(span)}, until {until}"
        if not booking.runs and (
            closed := span - booking.mode.time.between(booking.start, booking.end)
        ):
            message += f", of which {self._length(closed)} is closed time"
        yield Reason(
            Cause.WORK if kind == OrderKind.MANUFACTURING else Cause.MATERIAL,
            message,
            booking.number,
        )

    def _waits(self, booking: Booking, since: int) -> Iterator[Reason]:
        """What lies between the moment at which it could have started and its start."""
        label, time = self._label(booking), booking.mode.time
        if since >= booking.start:
            return
        if not time.between(since, booking.start):
            message = f"{label} waits for working time, until {self.clock.text(booking.start)}"
            yield Reason(Cause.CALENDAR, message, booking.number)
            return
        resources = booking.resources
        resources += [turn.crew.resource for turn in booking.turns[:1] if turn.crew.resource]
        for resource in resources:
            yield from self._resource(booking, resource, since)
        if (
            (change := self.schedule.changeovers.get(booking))
            and change.end > since
            and change.work
        ):
            by = f", by {change.technician.name}" if change.technician else ""
            old, new, length = (
                old_setup(booking, change) or "no setup",
                booking.mode.setup,
                self._length(change.work),
            )
            message = f"{label} needs a changeover from {old} to {new}{by}: {length}"
            yield Reason(Cause.CHANGEOVER, message, booking.number)

    def _resource(self, booking: Booking, resource: LeafResource, since: int) -> Iterator[Reason]:
        for start, end in resource.downtime:
            if start < booking.end and since < end:
                first, last = self.clock.text(start), self.clock.text(end)
                message = f"{resource.name} is down from {first} until {last}"
                yield Reason(Cause.DOWNTIME, message)
        ahead = sorted(
            (
                other
                for other in self.schedule
                if other is not booking and occupies(other, resource, since, booking.start)
            ),
            key=lambda other: other.end,
        )
        if not ahead:
            return
        activities = [self.plan.activities[other.number] for other in reversed(ahead)]
        names = list(
            dict.fromkeys(
                name for each in activities for name in each.orders or [f"lot {each.lot}"]
            )
        )
        listed = ", ".join(
            "this order's other lots" if n == self.order else n for n in names[:MOST_NAMES]
        )
        listed += f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
        waited = self._length(booking.start - since)
        message = (
            f"{self._label(booking)} waits {waited} while {resource.name} is busy with {listed}"
        )
        yield Reason(Cause.CREW if resource.crew else Cause.MACHINE, message, activities[0].id)
        old, new = ahead[-1].mode.setup, booking.mode.setup
        if resource.matrix and old and new and resource.matrix.changeover(new, old) is None:
            message = f"It cannot go first: {resource.name} may not change over from {new} to {old}"
            yield Reason(Cause.CHANGEOVER, message, booking.number)


def occupies(booking: Booking, resource: LeafResource, start: int, end: int) -> bool:
    spans = [(t.start, t.end) for t in booking.turns if t.crew.resource is resource]
    spans += [(booking.start, booking.end) for each in booking.resources if each is resource]
    return any(first < end and start <= last for first, last in spans)
