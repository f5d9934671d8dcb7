"""The days of a lot problem, and the labour that a line has on each of them."""

from collections import defaultdict
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from masterdata import models as tables
from scheduling.engine.instance.availability import Availability
from scheduling.engine.lotsizing.problem import Shift
from scheduling.engine.problem import Problem
from scheduling.lotsizing.units import MINUTE, exact, whole_minutes

DAY = timedelta(days=1)


class Horizon:
    """Whole days on the plant's clock, from the day on which the plan starts."""

    def __init__(self, plant: Problem, days: int) -> None:
        self.zone = ZoneInfo(plant.timezone)
        self.days = tuple(self.day_of(plant.now) + DAY * number for number in range(days))

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def index(self, moment: datetime) -> int:
        """The position of a moment's day: 0 if it is past, and maybe beyond the horizon."""
        return max(0, (self.day_of(moment) - self.days[0]).days)

    def start_of(self, day: date) -> datetime:
        return datetime.combine(day, time(), self.zone).astimezone(UTC)


class Labour:
    def __init__(self, plant: Problem, horizon: Horizon) -> None:
        self.now, self.horizon = plant.now, horizon
        days = horizon.days
        self.availability = Availability(plant, horizon.start_of(days[-1] + DAY))
        exceptions = tables.LabourDay.objects.filter(date__range=(days[0], days[-1]))
        self.exceptions = {(row.labour_calendar_id, row.date): row for row in exceptions}
        self.holidays: dict[int | None, set[date]] = defaultdict(set)
        for calendar, first, last in tables.Holiday.objects.values_list(
            "calendar", "first_day", "last_day"
        ):
            self.holidays[calendar].update(day for day in days if first <= day <= (last or first))

    def shifts(
        self, line: str, calendar: tables.LabourCalendar, committed: dict[int, int]
    ) -> tuple[Shift, ...]:
        """Less the line's downtime, the past part of today, and the minutes `committed` to open
        orders from each day on."""
        down = self._downtime(line)
        today = (self.horizon.start_of(self.horizon.days[0] + DAY) - self.now) // MINUTE
        shifts, backlog = [], 0
        for index, day in enumerate(self.horizon.days):
            shift = self._shift(calendar, day)
            lost = down[index] if index else max(down[index], shift.limit - today)
            backlog += committed.get(index, 0)
            taken = min(backlog, max(0, shift.limit - lost))
            backlog -= taken
            shifts.append(_shortened(shift, lost + taken))
        return tuple(shifts)

    def _shift(self, calendar: tables.LabourCalendar, day: date) -> Shift:
        if row := self.exceptions.get((calendar.pk, day)):
            hours = (row.fixed_hours, row.overtime_hours, row.minimum_paid_hours)
            return _from_hours(*hours, row.overtime_rate, fixed=row.fixed_day)
        holiday = day in self.holidays[calendar.holidays_id]
        if day.weekday() in calendar.fixed_weekdays and not holiday:
            hours = (calendar.fixed_hours, calendar.overtime_hours, 0)
            return _from_hours(*hours, calendar.overtime_rate, fixed=True)
        hours = (0, calendar.other_day_hours, calendar.minimum_paid_hours)
        return _from_hours(*hours, calendar.other_day_rate, fixed=False)

    def _downtime(self, line: str) -> list[int]:
        """For each day, the minutes of the resource's working time in which it is down."""
        lost = [timedelta()] * len(self.horizon.days)
        down = self.availability.downtime(line)
        working = self.availability.open_spans(line) if down else []
        for index, day in enumerate(self.horizon.days):
            dawn, dusk = self.horizon.start_of(day), self.horizon.start_of(day + DAY)
            for start, end in down:
                if start <= max(dawn, self.now) and dusk <= end:
                    lost[index] = DAY
                elif start < dusk and dawn < end:
                    for opens, closes in working:
                        overlap = min(end, dusk, closes) - max(start, dawn, opens)
                        lost[index] += max(timedelta(), overlap)
        return [whole_minutes(span) for span in lost]


def _from_hours(free: float, extra: float, minimum: float, rate: float, *, fixed: bool) -> Shift:
    limit = round(60 * (free + extra))
    return Shift(
        limit=limit,
        free=round(60 * free),
        minimum_paid=round(60 * minimum),
        rate=exact(rate) / 60,
        fixed=fixed and limit > 0,
    )


def _shortened(shift: Shift, minutes: int) -> Shift:
    """A short day leaves the weekly pattern, which it would otherwise narrow for every week."""
    if minutes <= 0:
        return shift
    limit, free = max(0, shift.limit - minutes), max(0, shift.free - minutes)
    return replace(shift, limit=limit, free=free, fixed=False)
