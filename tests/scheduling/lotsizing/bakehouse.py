"""Master data for the tests of lot-sizing runs, pages and commands."""

from datetime import datetime, timedelta

from masterdata.exchange.importing import import_records
from scheduling import runs
from scheduling.lotsizing import sizing

MONDAY = datetime(2026, 1, 5)


def rows():
    """One oven, 60 an hour, 8 fixed hours; 100 rye on Monday and Tuesday, 50 rolls on Tuesday.

    Under start tracking both products start once (2 x 30) and nothing is held: with 250 units at
    2 each, the best plan costs 560.
    """
    parameters = {"currentdate": "2026-01-05 00:00", "lot_days": "7", "workers": "1"}
    orders = (("rye", 0, 100), ("rye", 1, 100), ("rolls", 1, 50))
    return {
        "parameter": [{"name": name, "value": value} for name, value in parameters.items()],
        "item": [{"name": "bread"}, *({"name": n, "owner": "bread"} for n in ("rye", "rolls"))],
        "resource": [{"name": "oven"}],
        "operation": [
            {
                "name": f"bake {n}",
                "type": "time_per",
                "item": n,
                "duration_per": timedelta(minutes=1),
            }
            for n in ("rye", "rolls")
        ],
        "operation resource": [
            {"operation": f"bake {n}", "resource": "oven", "setup": n} for n in ("rye", "rolls")
        ],
        "sales order": [
            {"name": f"{item} {day}", "item": item, "quantity": units}
            | {"due": MONDAY + timedelta(days=day, hours=18)}
            for item, day, units in orders
        ],
        "labour calendar": [
            {"name": "days", "fixed_hours": 8, "overtime_hours": 2, "overtime_rate": 60}
            | {"other_day_hours": 6, "other_day_rate": 120, "minimum_paid_hours": 4}
        ],
        "line": [
            {"resource": "oven", "labour_calendar": "days", "changeover_cost": 30}
            | {"startup": timedelta(minutes=20), "changeover": timedelta(minutes=15)}
        ],
        "item cost": [
            {"item": "bread", "production_cost": 2, "holding_cost": 1, "shortage_cost": 50}
        ],
    }


def load(tables=None):
    report = import_records(tables or rows())
    assert report.ok, [str(error) for error in report.errors]


def sized(**options):
    """The run, done in this process."""
    run = sizing.start(**options)
    runs.execute(run.pk)
    run.refresh_from_db()
    return run
