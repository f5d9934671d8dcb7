"""The demo mill's shifts, machines, crews and changeovers."""

from datetime import datetime, time, timedelta
from itertools import combinations
from typing import Any

from masterdata.demo.catalogue import CREWS, MILL, SHADES, SPINDLES, Rows
from masterdata.models.calendars import WEEKDAYS

SHIFTS = {
    "Early shift": (time(6), time(14), WEEKDAYS[:6]),
    "Late shift": (time(14), time(22), WEEKDAYS[:5]),
    "Two shifts": (time(6), time(22), WEEKDAYS[:5]),
}


def rows(now: datetime) -> Rows:
    today = now.replace(hour=0)
    next_friday = (today + timedelta(days=11 - today.weekday())).date()
    return {
        "calendar": [{"name": name, "defaultvalue": 0} for name in SHIFTS],
        "calendar bucket": [
            {"calendar": name, "value": 1, "starttime": start, "endtime": end}
            | {day: day in days for day in WEEKDAYS}
            for name, (start, end, days) in SHIFTS.items()
        ],
        "holiday": [
            {"calendar": name, "first_day": next_friday, "description": "Works holiday"}
            for name in SHIFTS
        ],
        "location": [{"name": MILL}],
        "setup matrix": [{"name": "Shades", "description": "Dark to light needs a boil-out."}],
        "setup rule": _changeovers(),
        "resource": [{"location": MILL} | row for row in (*_covering(), *_dye_house())],
        "downtime": [
            {
                "resource": resource,
                "startdate": today + timedelta(days=first_day, hours=6),
                "enddate": today + timedelta(days=first_day + days, hours=6),
                "reason": reason,
            }
            for resource, first_day, days, reason in (
                ("Covering 04", 7, 3, "Spindle overhaul"),
                ("Covering 09", 0, 2, "New drive belt"),
                ("Dye vat 2", 9, 2, "Pressure test"),
            )
        ],
    }


def _covering() -> list[dict[str, Any]]:
    shifts = {"Crew A": "Early shift", "Crew B": "Early shift", "Crew C": "Late shift"}
    machines = [
        {"name": name, "category": "Covering", "description": f"{spindles} spindles"}
        for name, spindles in SPINDLES.items()
    ]
    crews = [
        {"name": name, "owner": CREWS, "crew": True, "headcount": 3, "available": shift}
        for name, shift in shifts.items()
    ]
    return [*machines, {"name": CREWS, "crew": True}, *crews]


def _dye_house() -> list[dict[str, Any]]:
    vats = [
        {"name": f"Dye vat {number}", "owner": "Dye vats", "setupmatrix": "Shades", "setup": shade}
        for number, shade in enumerate(("Ivory", "Teal", "Black"), start=1)
    ]
    winders = [{"name": f"Winder {number}", "owner": "Winders"} for number in (1, 2)]
    others = [{"name": "Dye vats"}, {"name": "Dryer"}, {"name": "Winders"}]
    technician: dict[str, Any] = {"name": "Dye technician", "crew": True}
    return [
        {"category": "Dye house", "available": "Two shifts"} | row
        for row in (*others, *vats, *winders, technician)
    ]


def _changeovers() -> list[dict[str, Any]]:
    rinses = [
        {"fromsetup": lighter, "tosetup": darker, "duration": timedelta(minutes=45), "cost": 20}
        for lighter, darker in combinations(SHADES, 2)
    ]
    boil_outs = [
        {"tosetup": shade, "duration": timedelta(hours=hours), "cost": 60 * hours}
        | {"resource": "Dye technician"}
        for shade, hours in (("Ivory", 4), ("*", 2.5))
    ]
    return [
        {"setupmatrix": "Shades", "priority": 10 * position, "fromsetup": "*"} | rule
        for position, rule in enumerate((*rinses, *boil_outs), start=1)
    ]
