"""Fills every column of every table with awkward values, going by the declarations alone."""

import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models as fields

from masterdata import models
from masterdata.tables import TABLES

TEXTS = (
    *("=1+1", "+49 30", "-x", "@home", "'=quoted", "'", "007", "7.0", "1,5", "2026-01-05", "TRUE"),
    *('a "b", c; d', "two\nlines", "tab\there", "<b>&amp;</b>", "Crème 糸 🧵", "_x0041_"),
    *("a @ b", ".*red|blue", "*white", "name", "Total", "```", "sep=;", "x"),
)
MOMENTS = (
    datetime(2026, 3, 4, 5, 6, 7, tzinfo=UTC),
    datetime(2026, 10, 25, 0, 30, tzinfo=UTC),  # Rome's clock shows 02:30 twice that night.
    datetime(2026, 10, 25, 1, 30, tzinfo=UTC),
    datetime(2026, 6, 30, 22, tzinfo=UTC),
    datetime(2027, 1, 1, 0, 0, 0, 250, tzinfo=UTC),
    datetime(2030, 12, 30, 23, tzinfo=UTC),  # frePPLe's "for ever".
    datetime(1970, 6, 1, tzinfo=UTC),
)
NUMBERS = ("0", "1", "-2", "1.234", "157.0625", "0.000000000001", "99999999999", "-12.345")
SECONDS = (0, 0.000001, 84.375, 900, 86_400, 90_061, -3600, -172_800)
CHOICES = (
    (fields.BooleanField, (True, False)),
    (fields.DateTimeField, MOMENTS),
    (fields.DateField, (date(2026, 12, 24), date(2027, 1, 2))),
    (fields.TimeField, (time(), time(6, 30), time(22, 0, 15))),
    (fields.DurationField, [timedelta(seconds=seconds) for seconds in SECONDS]),
    (fields.DecimalField, [Decimal(number) for number in NUMBERS]),
    (fields.FloatField, [*map(float, NUMBERS), 0.1 + 0.2]),
    (fields.IntegerField, (0, 1, 2, 10, -1, 1000)),
)


def fill(seed, rows=3):
    pick = random.Random(seed)
    parameters = {"timezone": "Europe/Rome", "currentdate": "2026-01-05 08:00:00", "seed": ""}
    for name, value in parameters.items():
        models.Parameter.objects.create(name=name, value=value)
    for table in TABLES[1:]:
        known = {c: list(target.model.objects.all()) for c, target in table.references.items()}
        wanted = rows * (4 if table.model is models.Operation else 1)
        for _ in range(200):
            record = table.model(**dict(_values(table, known, pick)))
            try:
                record.full_clean()
            except ValidationError:
                continue
            record.save()
            for column in (c for c, target in table.references.items() if target is table):
                known[column].append(record)
            if not (wanted := wanted - 1):
                break


def _values(table, known, pick):
    for column, field in table.columns.items():
        if column not in table.required and column != "type" and pick.random() < 0.4:
            continue
        if column in known:
            options = known[column]
        elif field.choices:
            options = [value for value, _ in field.flatchoices]
        else:
            options = next((values for kind, values in CHOICES if isinstance(field, kind)), TEXTS)
            options = [value for value in options if _allows(field, value)]
        if options:
            yield column, pick.choice(options)


def _allows(field, value):
    try:
        field.run_validators(value)
    except ValidationError:
        return False
    return True
