"""Putting a stored plan back on a schedule, to edit it, explain it or add to it."""

from collections.abc import Iterable
from dataclasses import replace

from scheduling.engine.errors import InputError
from scheduling.engine.instance.instance import Instance
from scheduling.engine.instance.plant import Plant
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.replan.stored import StoredWork
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.replay import is_fixed, replay
from scheduling.engine.schedule.retiming import is_bought
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Timing


class Restored:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        if plan.network is None:
            raise InputError("This plan holds no schedule to work on: plan again")
        self.plan, self.network, self.plant = plan, plan.network, Plant(problem)
        self.instance = Instance.of(self.plant, plan.network)
        carried = StoredWork(
            self.instance, plan, {step: step for step in range(len(self.instance.steps))}
        )
        self.bookings, self.changeovers = carried.bookings, carried.changeovers
        self.shipments = list(self._shipments())

    def _shipments(self) -> Iterable[Booking]:
        """They have no activity, and simply follow what they wait for."""
        waits = self.plant.settings.timing == Timing.JUST_IN_TIME
        due = {order.name: self.plant.clock.down(order.due) for order in self.plant.problem.orders}
        for position, step in enumerate(self.instance.steps):
            if not step.ways:
                tick = max(0, due.get(step.cause, 0)) if waits else 0
                yield Booking(position, self.instance.modes[position][0], tick, tick)

    def replayed(self, changes: dict[int, Booking] | None = None) -> Schedule | None:
        """With these activities' bookings replaced. Work moves only later, and only if it must."""
        proposal = [*(self.bookings | (changes or {})).values(), *self.shipments]
        return replay(self.instance, proposal, keep_times=True, changeovers=self.changeovers)

    def bought_at_once(self) -> dict[int, Booking]:
        """Purchases and transfers are timed to their use; this brings them forward again."""
        return {
            activity: replace(booking, start=0)
            for activity, booking in self.bookings.items()
            if is_bought(self.instance, booking) and not is_fixed(self.instance, booking)
        }

    def schedule(self, changes: dict[int, Booking] | None = None) -> Schedule:
        """As it was planned, with these changes if they can be made."""
        fixed = {
            activity: replace(booking, pinned=True)
            for activity, booking in self.bookings.items()
            if booking.step not in self.instance.underway
        }
        schedule = self.replayed(changes) or self.replayed(fixed)
        if schedule is None:
            raise InputError("This plan no longer fits the planning rules: plan again")
        return schedule
