from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from masterdata.exchange.values import cells
from masterdata.exchange.values.dates import parse_moment, parse_time
from masterdata.exchange.values.durations import format_duration, format_iso, parse_duration
from masterdata.exchange.values.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1234.5", ".", "1234.5"),
        ("1,234,567.5", ".", "1234567.5"),
        ("2.200,0", ",", "2200"),
        ("1\N{NARROW NO-BREAK SPACE}234,5", ",", "1234.5"),
        ("1'234.5", ".", "1234.5"),
        ("1.5E+3", ".", "1500"),
        ("(12)", ".", "-12"),
        ("12-", ".", "-12"),
        ("\N{MINUS SIGN},5", ",", "-0.5"),
    ],
)
def test_numbers(text, mark, value):
    assert parse_number(text, mark) == Decimal(value)


@pytest.mark.parametrize("text", ["12,34", "1.2.3", "NaN", "inf", "5 kg", "-", ".", "1_000", "e5"])
def test_what_is_no_number_with_a_decimal_point(text):
    with pytest.raises(ValueError, match="is not a number"):
        parse_number(text, ".")


@pytest.mark.parametrize(
    ("text", "order", "value"),
    [
        ("2026-03-04", "day", date(2026, 3, 4)),
        ("2026/3/4 8:05", "month", datetime(2026, 3, 4, 8, 5)),
        ("03/04/2026", "day", date(2026, 4, 3)),
        ("03/04/26", "month", date(2026, 3, 4)),
        ("4 Mar 2026", "month", date(2026, 3, 4)),
        ("March 4, 2026 12:30 AM", "day", datetime(2026, 3, 4, 0, 30)),
        ("4-dic-2026", "day", date(2026, 12, 4)),
        ("2026-03-04  00:00:00 AM", "day", datetime(2026, 3, 4)),
        ("2026-03-04 24:00", "day", datetime(2026, 3, 5)),
        ("2026-03-04T09:00:00+01:00", "day", datetime(2026, 3, 4, 8, tzinfo=UTC)),
        ("20260304", "day", date(2026, 3, 4)),
        ("46085,5", "day", datetime(2026, 3, 4, 12)),
    ],
)
def test_dates(text, order, value):
    assert parse_moment(text, order) == value


@pytest.mark.parametrize(
    "text", ["2026-02-30", "13/13/2026", "4 March", "1772582400", "soon", "12"]
)
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match="is not a date"):
        parse_moment(text)


def test_times_of_day():
    assert [parse_time(text) for text in ("9:00:00", "4:30 PM", "24:00")] == [
        time(9),
        time(16, 30),
        time(),
    ]


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("1:30", 90),
        ("168:00:00", 168 * 60),
        ("30 d", 30 * 1440),
        ("2 d 01:00:00", 49 * 60),
        ("1 day, 2:00:00", 26 * 60),
        ("1 02:00:00", 26 * 60),
        ("2h 15min", 135),
        ("1h30", 90),
        ("1,5 Hours", 90),
        ("2 weeks", 14 * 1440),
        ("P1DT2H30M", 1590),
        ("-P1D", -1440),
        ("-00:10:00", -10),
        ("90", 1.5),
    ],
)
def test_durations(text, minutes):
    assert parse_duration(text) == timedelta(minutes=minutes)


@pytest.mark.parametrize("text", ["", "P", "1:75", "3 months", "1,500 h", "two hours", "9" * 50])
def test_what_is_no_duration(text):
    with pytest.raises(ValueError, match=r"duration|comma"):
        parse_duration(text)


@given(st.timedeltas(timedelta(days=-9999), timedelta(days=9999)))
def test_a_written_duration_reads_back(duration):
    assert parse_duration(format_duration(duration)) == duration
    assert parse_duration(format_iso(duration)) == duration


@pytest.mark.parametrize("days", [0.010416666666666666, 0.0104166667])
def test_a_quarter_of_an_hour_in_days_is_exactly_fifteen_minutes(days):
    assert cells.duration(days, ".", "days") == timedelta(minutes=15)


def test_a_time_cell_of_36_hours_arrives_as_a_date_in_1900():
    assert cells.duration(datetime(1900, 1, 1, 12), ".", "seconds") == timedelta(hours=36)
