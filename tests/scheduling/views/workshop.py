"""A small plant in the master data, planned by the real engine. Hours count from Monday midnight.

line 1   white for W 0-2, a changeover 2-3, black for B 3-6
line 2   idle; it can make black too, after a changeover of 5 h
packer   B 6-7, an hour late, with a tin bought for it
frame    one cycle for Y, as in `tests.scheduling.reports.shops.spinning`
"""

from datetime import timedelta

from masterdata.exchange.importing import import_records
from scheduling import runs
from scheduling.models import Run, StoredPlan
from scheduling.plans import planning
from tests.scheduling.engine.builder import at

WEEKDAYS = dict.fromkeys(("saturday", "sunday"), False)


def h(hours):
    return timedelta(hours=hours)


def load_workshop():
    report = import_records(
        {
            "parameter": [
                {"name": "currentdate", "value": "2026-01-05 00:00"},
                {"name": "time_limit", "value": "0"},
                {"name": "workers", "value": "1"},
                {"name": "horizon_days", "value": "60"},
            ],
            "calendar": [{"name": "day shift"}],
            "calendar bucket": [
                {"calendar": "day shift", "value": 1, "starttime": "08:00", "endtime": "16:00"}
                | WEEKDAYS
            ],
            "customer": [{"name": name} for name in ("Walls", "Boats", "Knits")],
            "supplier": [{"name": "Tinsmith"}],
            "item": [{"name": name} for name in ("white", "black", "tin", "tin of black", "yarn")],
            "item supplier": [{"item": "tin", "supplier": "Tinsmith", "leadtime": h(4), "cost": 2}],
            **_resources(),
            **_operations(),
            "sales order": [
                {"name": name, "item": item, "customer": who, "quantity": size, "due": at(due)}
                for name, item, who, size, due in [
                    ("W", "white", "Walls", 1, 2),
                    ("B", "tin of black", "Boats", 1, 6),
                    ("Y", "yarn", "Knits", 20, 100),
                ]
            ],
        }
    )
    assert report.ok, report.errors


def _resources():
    return {
        "setup matrix": [{"name": "colours"}],
        "setup rule": [
            {
                "setupmatrix": "colours",
                "priority": n,
                "fromsetup": a,
                "tosetup": b,
                "duration": h(t),
            }
            for n, (a, b, t) in enumerate([("white", "black", 1), ("black", "white", 3)], 1)
        ]
        + [{"setupmatrix": "colours", "priority": 3, "fromsetup": "red", "duration": h(5)}],
        "resource": [
            {"name": "lines"},
            {"name": "line 1", "owner": "lines", "setupmatrix": "colours", "setup": "white"},
            {"name": "line 2", "owner": "lines", "setupmatrix": "colours", "setup": "red"},
            {"name": "packer"},
            {"name": "frame"},
            {"name": "crews", "crew": True},
            {"name": "crew A", "owner": "crews", "crew": True, "available": "day shift"},
        ],
    }


def _operations():
    cycle = {"type": "cycle", "runs_per_cycle": 2, "yield_per_run": 10, "crew": "crews"}
    cycle |= {"setup_time": h(4), "load_time": h(2), "run_time": h(6), "unload_time": h(1)}
    return {
        "operation": [
            {"name": "mix white", "item": "white", "duration": h(2)},
            {"name": "mix black", "item": "black", "duration": h(3)},
            {"name": "pack", "item": "tin of black", "duration": h(1)},
            {"name": "spin", "item": "yarn", **cycle},
        ],
        "operation material": [
            {"operation": "pack", "item": item, "quantity": -1} for item in ("black", "tin")
        ],
        "operation resource": [
            {"operation": "mix white", "resource": "line 1", "setup": "white"},
            {"operation": "mix black", "resource": "lines", "setup": "black"},
            {"operation": "pack", "resource": "packer"},
            {"operation": "spin", "resource": "frame"},
        ],
    }


def finish(run=None):
    """Does the newest run here, as a worker would, and returns its plan."""
    run = run or Run.objects.first()
    runs.execute(run.pk)
    return StoredPlan.objects.get(run=run)


def planned_workshop():
    load_workshop()
    return finish(planning.start())


def activity(stored, operation):
    return next(each for each in stored.plan.activities if each.operation == operation)
