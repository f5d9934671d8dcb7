"""Working time. A moment is a count of minutes from `NOW`, which is a Monday's midnight."""

from dataclasses import dataclass
from datetime import datetime, timedelta

NOW = datetime.fromisoformat("2026-03-02T00:00")
HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY


def date_of(moment: int) -> datetime:
    return NOW + timedelta(minutes=moment)


@dataclass(frozen=True)
class Shift:
    """The same hours on the first `days` days of each week."""

    days: int
    first_hour: int
    last_hour: int

    @property
    def name(self) -> str:
        return f"{self.days} days {self.first_hour:02}-{self.last_hour:02}"

    @property
    def open_share(self) -> float:
        return self.days * (self.last_hour - self.first_hour) * HOUR / WEEK

    def shared_with(self, other: "Shift") -> "Shift":
        return Shift(
            min(self.days, other.days),
            max(self.first_hour, other.first_hour),
            min(self.last_hour, other.last_hour),
        )

    def span(self, earliest: int, minutes: int) -> tuple[int, int]:
        """The start and end of work that begins as soon as it can and pauses over closed time."""
        start = moment = self._next_open(earliest)
        while minutes > (left_today := self.last_hour * HOUR - moment % DAY):
            minutes -= left_today
            moment = self._next_open(moment + left_today)
        return start, moment + minutes

    def _next_open(self, moment: int) -> int:
        day, minute = divmod(moment, DAY)
        while day % 7 >= self.days or minute >= self.last_hour * HOUR:
            day, minute = day + 1, 0
        return day * DAY + max(minute, self.first_hour * HOUR)
