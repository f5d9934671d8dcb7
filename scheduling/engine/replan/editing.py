"""Moving and pinning work by hand. Each edit gives a new plan with the same lots."""

from dataclasses import replace
from datetime import datetime

from scheduling.engine.instance.materials import plain
from scheduling.engine.instance.modes import Mode
from scheduling.engine.output.assembly import assemble
from scheduling.engine.plan import Activity, FindingKind, Plan, Status
from scheduling.engine.problem import OrderStatus, Problem
from scheduling.engine.replan.restoring import Restored
from scheduling.engine.schedule.bookings import Booking, Placement
from scheduling.engine.schedule.fitting import blank, move_changeovers_up, ready
from scheduling.engine.schedule.objective import BROKEN, ObjectiveFunction, faults, promises
from scheduling.engine.schedule.placing import blocked_until, lay_out
from scheduling.engine.schedule.replay import is_fixed, replay
from scheduling.engine.schedule.retiming import Shifter, is_bought
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Timing


class MoveError(Exception):
    """The edit is impossible. The message says why, for a planner."""


def editable(plan: Plan, position: int) -> Activity:
    if not 0 <= position < len(plan.activities):
        raise MoveError("The plan has no such task")
    activity = plan.activities[position]
    if activity.running:
        raise MoveError(f"Lot {activity.lot} is running now")
    if activity.status in (OrderStatus.CONFIRMED, OrderStatus.COMPLETED):
        raise MoveError(f"Lot {activity.lot} is {activity.status}: change its order instead")
    if activity.step is None:
        raise MoveError(f"{activity.operation} has steps: move one of those")
    if activity.fixed:
        raise MoveError(f"Lot {activity.lot} has to keep its dates: change its order instead")
    return activity


def pin(plan: Plan, activity: int, pinned: bool) -> Plan:
    activities = list(plan.activities)
    activities[activity] = replace(editable(plan, activity), pinned=pinned)
    return replace(plan, activities=tuple(activities))


def allowed_resources(problem: Problem, plan: Plan, activity: int) -> list[str]:
    """The machines and crews that it may be moved to; none if it cannot move."""
    try:
        step = editable(plan, activity).step
    except MoveError:
        return []
    modes = Restored(problem, plan).instance.modes[step or 0]
    return list(dict.fromkeys(r.name for m in modes for pick in m.picks for r in pick.members))


def move(
    problem: Problem, plan: Plan, activity: int, start: datetime, resource: str | None = None
) -> Plan:
    """Pins an activity at the first working moment from `start`, on `resource` if one is given.

    Other work makes room by moving later, and what depends on the activity follows it.
    """
    return Move(Restored(problem, plan), editable(plan, activity)).to(start, resource)


class Move:
    def __init__(self, restored: Restored, activity: Activity) -> None:
        self.restored, self.activity = restored, activity
        self.instance, self.clock = restored.instance, restored.plant.clock
        self.old = restored.bookings[activity.id]
        self.others = {key: b for key, b in restored.bookings.items() if key != activity.id}

    def to(self, start: datetime, resource: str | None) -> Plan:
        if start < self.restored.plant.problem.now:
            raise MoveError(f"Nothing can start before now, {self.clock.text(0)}")
        tick = max(0, self.clock.up(start))
        mode = self._mode(resource, tick)
        changes = self._purchases_at_once() | self._runs_adjusted(mode)
        runs = changes.get(self.activity.id, self.old).runs
        changes[self.activity.id] = moved = self._laid_out(mode, runs, tick)
        schedule = self.restored.replayed(changes)
        if schedule is None:
            raise MoveError(
                "The work that would have to give way finds no other room: a forbidden "
                "changeover, an effective date or a maximum lateness stops it"
            )
        self._check(schedule, moved)
        self._settle(schedule)
        return self._plan(schedule)

    def _mode(self, resource: str | None, tick: int) -> Mode:
        """On that resource, and otherwise as like the present mode as can be."""
        present = set(self.old.resources)
        modes = [
            mode.only({resource}).only({each.name for each in present})
            for mode in self.instance.modes[self.old.step]
            if resource is None or mode.takes(resource)
        ]
        if not modes:
            raise MoveError(f"{self.instance.name(self.old.step)} cannot run on {resource}")

        def likeness(mode: Mode) -> tuple[bool, int, bool]:
            in_force = mode.window.may_start(tick)
            same_speed = (mode.cycle.speed if mode.cycle else 0) == self.activity.speed
            return in_force, sum(pick.resource in present for pick in mode.picks), same_speed

        return max(modes, key=likeness)

    def _purchases_at_once(self) -> dict[int, Booking]:
        """Those that it waits for, directly or through other purchases and transfers."""
        bought = self.restored.bought_at_once()
        steps = {booking.step for booking in bought.values()}
        upstream: set[int] = set()
        pending = [self.old.step]
        while pending:
            found = steps.intersection(self.instance.predecessors(pending.pop())) - upstream
            upstream |= found
            pending += found
        return {key: booking for key, booking in bought.items() if booking.step in upstream}

    def _runs_adjusted(self, mode: Mode) -> dict[int, Booking]:
        """A machine with another yield changes the runs of the campaign's partial cycle."""
        step, old = self.instance.steps[self.old.step], self.old.mode.cycle
        if mode.cycle is None or old is None or mode.cycle.output == old.output:
            return {}
        yields = f"That machine yields {plain(mode.cycle.output)} a run, not {plain(old.output)}"
        if step.rigid:
            raise MoveError(f"{yields}, and the lot's materials are set aside for the latter")
        cycles = {key: b for key, b in self.others.items() if b.step == self.old.step}
        cycles[self.activity.id] = replace(self.old, mode=mode)
        partial = (
            key for key, b in cycles.items() if b.mode.cycle and b.runs < b.mode.cycle.most_runs
        )
        key = next(partial, self.activity.id)
        last = cycles.pop(key)
        assert last.mode.cycle is not None
        whole, rest = divmod(
            step.quantity - sum(b.output for b in cycles.values()), last.mode.cycle.output
        )
        runs = int(whole) + (rest > 0)
        if not 1 <= runs <= last.mode.cycle.most_runs or (last.pinned and key != self.activity.id):
            raise MoveError(
                f"{yields}, so the order would need other cycles: pin the rest and re-plan"
            )
        return {} if runs == last.runs else {key: replace(last, runs=runs, turns=[])}

    def _laid_out(self, mode: Mode, runs: int, tick: int) -> Booking:
        """Among the work that cannot move."""
        firm = [
            b
            for b in self.others.values()
            if is_fixed(self.instance, b) or b.step in self.instance.underway
        ]
        schedule = replay(self.instance, firm, keep_times=True) or Schedule(self.instance)
        booking = blank(Placement, self.instance, self.old.step, mode, runs)
        booking.mode = replace(mode, uses=[], draws=[])
        if not lay_out(schedule.site, booking, tick):
            raise MoveError("Its calendars and crews leave no working time for it from then on")
        window = self.instance.steps[booking.step].window.within(mode.window)
        if booking.start < window.start_min:
            first = self.clock.text(window.start_min)
            raise MoveError(f"Its release, fence or effective dates let it start from {first}")
        if not window.allows(booking.start, booking.end):
            raise MoveError(
                "It would lie outside its effective dates, or beyond its order's maximum lateness"
            )
        booking.mode, booking.pinned, booking.number = mode, True, self.activity.id
        if blocked_until(schedule.site, booking, booking.start, booking.end):
            raise MoveError(self._obstacle(firm, mode, booking))
        return booking

    def _obstacle(self, firm: list[Booking], mode: Mode, wanted: Booking) -> str:
        for resource, _ in wanted.uses:
            for start, end in resource.downtime:
                if start < wanted.end and wanted.start < end:
                    until = f"until {self.clock.text(end)}" if end <= self.clock.horizon else "on"
                    return f"{resource.name} is down from {self.clock.text(start)} {until}"
            for other in firm:
                shared = any(resource is theirs for theirs, _ in other.uses)
                if shared and other.start < wanted.end and wanted.start < other.end:
                    activity = self.restored.plan.activities[other.number]
                    why = (
                        "running" if activity.running else "pinned" if other.pinned else "confirmed"
                    )
                    until, holder = (
                        self.clock.text(other.end),
                        f"lot {activity.lot}, which is {why}",
                    )
                    return f"{resource.name} is taken until {until} by {holder}"
        names = " or ".join(pick.resource.name for pick in mode.picks)
        return f"{names} has too little capacity then"

    def _check(self, schedule: Schedule, moved: Booking) -> None:
        activities = self.restored.plan.activities
        for booking in (
            moved,
            *(b for b in schedule if b is not moved and is_fixed(self.instance, b)),
        ):
            lot = (
                "It"
                if booking is moved
                else f"Lot {activities[booking.number].lot}, which cannot move,"
            )
            for link in self.instance.links_in[booking.step]:
                if schedule.slack(link) < 0 and link.before.step in schedule.bookings:
                    source = activities[
                        max(schedule.bookings[link.before.step], key=lambda b: b.end).number
                    ]
                    what = f"{link.item} from " if link.item else ""
                    first = self.clock.text(ready(schedule, booking.step, booking.mode))
                    raise MoveError(
                        f"{lot} waits for {what}lot {source.lot} ({source.operation}), "
                        f"and could not start before {first}"
                    )
            if booking.pinned and booking in schedule.unprepared:
                raise MoveError(f"{lot} {self._lacks_changeover(schedule, booking)}")
        if faults(schedule) >= BROKEN:
            raise MoveError("Its material, its crew or its machine is not to be had at that time")

    def _lacks_changeover(self, schedule: Schedule, booking: Booking) -> str:
        resource, new = booking.mode.setup_on, booking.mode.setup
        assert resource is not None
        assert resource.matrix is not None
        old, _ = schedule.state_before(resource, schedule.place_of(booking))
        change = f"changeover from {old!r} to {new!r} on {resource.name}"
        if resource.matrix.changeover(old, new) is None:
            return f"would need a {change}, which is forbidden"
        return f"would have no time for its {change}"

    def _settle(self, schedule: Schedule) -> None:
        """What depends on the activity comes forward with it, and purchases wait for their use."""
        plant = self.restored.plant
        shifter = Shifter(
            schedule, ObjectiveFunction(plant, promises(plant, self.restored.network.shipments))
        )
        following = {self.old.step} if plant.settings.timing == Timing.EARLY else set()
        for step in range(self.old.step + 1, len(self.instance.steps)):
            if not following.isdisjoint(self.instance.predecessors(step)):
                following.add(step)
                for booking in shifter.movable(list(schedule.bookings[step])):
                    first = ready(schedule, step, booking.mode, soft_lags=True)
                    shifter.try_from(booking, first, booking.start - 1, soft_lags=False)
        shifter.late(
            [b for b in schedule if is_bought(self.instance, b) and b.step not in shifter.due],
            soft_lags=True,
        )
        move_changeovers_up(schedule)

    def _plan(self, schedule: Schedule) -> Plan:
        plan, before = assemble(self.restored.network, schedule), self.restored.plan.summary
        late = [finding.message for finding in plan.problems if finding.kind == FindingKind.LATE]
        if plan.summary.late_orders and self.restored.plant.settings.hard_due_dates:
            raise MoveError("; ".join(["Due dates are hard", *late[:3]]))
        timed = replace(
            plan.summary, first_plan_seconds=before.first_plan_seconds, seconds=before.seconds
        )
        return replace(plan, status=Status.FEASIBLE, summary=timed)
