"""The time grid: moments and durations as whole ticks from now."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from scheduling.engine.errors import InputError
from scheduling.engine.network import NEVER as NEVER  # noqa: PLC0414
from scheduling.engine.problem import Problem

FURTHEST = timedelta(days=20 * 365)
"""Sales orders stretch the horizon no further than this, and fixed work may not lie beyond it."""

HOUR = timedelta(hours=1)


class Clock:
    """Tick 0 is now, rounded up to the grid. No work ends after `horizon`."""

    def __init__(self, problem: Problem) -> None:
        self.zone = ZoneInfo(problem.timezone)
        self.grid = problem.settings.grid
        self.seconds = int(self.grid.total_seconds())
        self.hours = self.grid / HOUR
        now = problem.now.astimezone(UTC)
        local = now.astimezone(self.zone)
        midnight = local.replace(hour=0, minute=0, second=0, microsecond=0).astimezone(UTC)
        self.origin = midnight + self.ticks(now - midnight) * self.grid
        self.epoch = self.origin.timestamp()
        dates = [order.release or order.due for order in problem.orders]
        dates += [order.due for order in problem.orders]
        for subject, date in _fixed_dates(problem):
            if date - self.origin > FURTHEST:
                day = date.astimezone(self.zone).date()
                raise InputError(f"{subject} is dated {day}, over the limit of 20 years from now")
            dates.append(date)
        reach = min(max([self.origin, *dates]) - self.origin, FURTHEST)
        self.horizon = self.ticks(reach + timedelta(days=problem.settings.horizon_days))

    def ticks(self, duration: timedelta) -> int:
        """A duration, rounded up."""
        return -(-duration // self.grid)

    def up(self, moment: datetime) -> int:
        return self.ticks(moment - self.origin)

    def down(self, moment: datetime) -> int:
        return (moment - self.origin) // self.grid

    def moment(self, tick: int) -> datetime:
        return self.origin + tick * self.grid

    def text(self, tick: int) -> str:
        """A tick as a planner reads it, on the plant's clock."""
        return f"{self.moment(tick).astimezone(self.zone):%Y-%m-%d %H:%M}"


def _fixed_dates(problem: Problem) -> Iterator[tuple[str, datetime]]:
    for order in problem.open_orders:
        yield from ((f"Order {order.reference!r}", d) for d in (order.start, order.end) if d)
    for running in problem.running:
        yield f"The phase end on {running.machine!r}", running.phase_end
