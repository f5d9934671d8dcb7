"""Keeping work where the last plan had it, unless moving it gains enough."""

from collections.abc import Iterable

from scheduling.engine.instance.plant import LeafResource
from scheduling.engine.schedule.bookings import Booking
from scheduling.engine.schedule.objective import ObjectiveFunction, Score
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective


class Stability:
    def __init__(
        self, objective: ObjectiveFunction, schedule: Schedule, known: Iterable[int]
    ) -> None:
        """`known` are the steps that the last plan had; new work is free to move."""
        settings = schedule.instance.plant.settings
        self.hours_per_move = settings.stability
        self._known = {step for step in known if step in schedule.bookings}
        self._places = {place(booking) for booking in schedule}
        cost = objective.kind == Objective.COST
        self.main_hours = 1 / (settings.lateness_cost_per_hour or 1) if cost else objective.hours
        self.cost_hours = 1 / (settings.changeover_weight or 1)

    def has_moved(self, booking: Booking) -> bool:
        return booking.step not in self._known or place(booking) not in self._places

    def net(self, schedule: Schedule, score: Score) -> tuple[float, ...]:
        """A score in hours that charges for each move; lower is better."""
        moved = sum(b.step in self._known and self.has_moved(b) for b in schedule if b.mode.picks)
        hours = score.main * self.main_hours + score.cost * self.cost_hours
        return score.faults, score.overdue, round(hours + moved * self.hours_per_move, 6), moved


def place(booking: Booking) -> tuple[int, LeafResource | None, int]:
    return booking.step, booking.machine, booking.start
