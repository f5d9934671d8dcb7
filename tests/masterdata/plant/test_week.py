"""The weekly view reads calendars by itself, so it is held against the engine."""

from datetime import timedelta
from random import Random

import pytest

from masterdata.models import Calendar
from masterdata.models.calendars import WEEKDAYS
from masterdata.plant import clock
from masterdata.plant.week import DAY, day_of
from scheduling import snapshot
from scheduling.engine.instance.availability import Availability
from tests.masterdata.office import stop_the_clock, store

HOUR = timedelta(hours=1)


def random_bucket(random):
    first = random.randint(1, 8)
    return {day: random.random() < 0.7 for day in WEEKDAYS} | {
        "calendar": "C",
        "value": random.choice((0, 1, 1)),
        "priority": random.randint(0, 1),
        "starttime": f"{random.randint(0, 23):02}:00",
        "endtime": f"{random.randint(0, 23):02}:00",
        "startdate": f"2026-03-{first:02} {random.randint(0, 23):02}:00",
        "enddate": random.choice((None, f"2026-03-{first + 5:02} 12:00")),
    }


@pytest.mark.django_db
@pytest.mark.parametrize("seed", range(6))
def test_the_week_is_open_when_the_engine_is(seed):
    random = Random(seed)
    stop_the_clock("Europe/Rome")
    store(
        calendar=[{"name": "C", "defaultvalue": seed % 2}],
        calendar_bucket=[random_bucket(random) for _ in range(4)],
        holiday=[{"calendar": "C", "first_day": "2026-03-06"}],
        resource=[{"name": "R", "available": "C"}],
    )
    now, calendar = clock.now(), Calendar.objects.prefetch_related("buckets", "holidays").get()
    days = (day_of(calendar, now.date() + DAY * number, now.tzinfo) for number in range(15))
    shown = [(each.start, each.end) for day in days for each in day if each.value]
    planned = Availability(snapshot.take().problem, now + DAY * 14).open_spans("R")

    def open_hours(spans):
        return [n for n in range(14 * 24) if any(a <= now + HOUR * n < b for a, b in spans)]

    assert open_hours(shown) == open_hours(planned)
