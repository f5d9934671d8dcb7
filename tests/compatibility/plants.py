"""Small plants whose plans a release stores, so that later releases can be tried on them."""

from datetime import timedelta

from django.contrib.auth.models import User

from masterdata.exchange.importing import import_records
from scheduling import runs, workbench
from scheduling.engine.problem import OrderStatus
from scheduling.models import Run, StoredPlan


def _parameters(**others):
    values = {"currentdate": "2026-01-05 00:00", "work_limit": "2", "workers": "1", **others}
    return [{"name": name, "value": value} for name, value in values.items()]


def _shift():
    weekend = {"saturday": False, "sunday": False}
    hours = {"starttime": "06:00", "endtime": "22:00"}
    return {
        "calendar": [{"name": "Shift", "defaultvalue": 0}],
        "calendar bucket": [{"calendar": "Shift", "value": 1, **hours, **weekend}],
    }


def paint_shop(**parameters):
    """Routings over a pool and a line with changeovers, purchases and confirmed orders."""
    colours = ("white", "red", "black")
    mixing = {"type": "time_per", "priority": 1, "duration": "1 h", "duration_per": "1 min"}
    return _shift() | {
        "parameter": _parameters(**parameters),
        "item": [{"name": name, "cost": 2} for name in (*colours, "resin")],
        "supplier": [{"name": "Resins"}],
        "item supplier": [{"item": "resin", "supplier": "Resins", "leadtime": "30 h"}],
        "buffer": [{"item": "resin", "onhand": 60}],
        "setup matrix": [{"name": "Colours"}],
        "setup rule": [
            {"setupmatrix": "Colours", "priority": 1, "fromsetup": "white", "duration": "20 min"},
            {"setupmatrix": "Colours", "priority": 2, "duration": "2 h", "cost": 50},
        ],
        "resource": [
            {"name": "Mixers"},
            {"name": "Mixer 1", "owner": "Mixers"},
            {"name": "Mixer 2", "owner": "Mixers"},
            {"name": "Filler", "available": "Shift", "setupmatrix": "Colours", "setup": "white"},
        ],
        "operation": [
            *({"name": f"Make {c}", "type": "routing", "item": c} for c in colours),
            *({"name": f"Mix {c}", "owner": f"Make {c}", **mixing} for c in colours),
            *(
                {"name": f"Fill {c}", "owner": f"Make {c}", "priority": 2, "duration": "3 h"}
                for c in colours
            ),
            {"name": "Service", "duration": "4 h"},
        ],
        "operation resource": [
            *({"operation": f"Mix {c}", "resource": "Mixers"} for c in colours),
            *({"operation": f"Fill {c}", "resource": "Filler", "setup": c} for c in colours),
            {"operation": "Service", "resource": "Mixer 1"},
        ],
        "operation material": [
            {"operation": f"Mix {c}", "item": "resin", "quantity": -1} for c in colours
        ],
        "manufacturing order": [
            {"reference": "MO-1", "operation": "Service", "quantity": 1, "status": "confirmed"}
            | {"startdate": "2026-01-05 02:00"}
        ],
        "purchase order": [
            {"reference": "PO-1", "item": "resin", "supplier": "Resins", "quantity": 40}
            | {"status": "confirmed", "enddate": "2026-01-05 12:00"}
        ],
        "sales order": [
            {"name": "S1", "item": "black", "quantity": 50, "due": "2026-01-05 08:00"},
            {"name": "S2", "item": "white", "quantity": 40, "due": "2026-01-07 12:00"},
            {"name": "S3", "item": "red", "quantity": 70, "due": "2026-01-09 12:00"},
            {"name": "S4", "item": "white", "quantity": 30, "due": "2026-01-14 12:00"},
        ],
    }


def spinning_room():
    """Cycles on two frames that share a crew. One frame is running."""
    yarns = ("fine", "coarse")
    cycle = {"type": "cycle", "runs_per_cycle": 3, "run_time": "9 h", "yield_per_run": 20}
    tending = {"setup_time": "2 h", "load_time": "1 h", "unload_time": "1 h", "crew": "Doffers"}
    return _shift() | {
        "parameter": _parameters(),
        "item": [{"name": name} for name in yarns],
        "resource": [
            {"name": "Frame 1"},
            {"name": "Frame 2"},
            {"name": "Doffers", "crew": True, "available": "Shift"},
        ],
        "operation": [{"name": f"Spin {y}", "item": y, **cycle, **tending} for y in yarns],
        "operation resource": [
            {"operation": f"Spin {y}", "resource": f"Frame {n}"} for y in yarns for n in (1, 2)
        ],
        "sales order": [
            {"name": "S1", "item": "fine", "quantity": 140, "due": "2026-01-06 06:00"},
            {"name": "S2", "item": "coarse", "quantity": 100, "due": "2026-01-23 12:00"},
        ],
        "running product": [
            {"machine": "Frame 1", "operation": "Spin fine", "order": "S1", "runs_left": 2}
            | {"phase": "run", "phase_end": "2026-01-05 07:00"}
        ],
    }


PLANTS = {
    "paint shop": paint_shop(),
    "paint shop, just in time": paint_shop(timing="just_in_time"),
    "spinning room": spinning_room(),
}


def load(records):
    report = import_records(records)
    assert report.ok, report.errors


def last_movable(plan):
    """The proposed work on a resource that starts last, of the lots without a pin."""
    pinned = {activity.lot for activity in plan.activities if activity.pinned}
    free = (a for a in plan.activities if a.status == OrderStatus.PROPOSED and a.lot not in pinned)
    return max((activity for activity in free if activity.uses), key=lambda each: each.start)


def plan_with_a_pin(records):
    """Plans the plant, then moves its last task two days on, which pins it."""
    load(records)
    run = Run.objects.create()
    runs.execute(run.pk)
    stored = StoredPlan.objects.get(run=run)
    last, author = last_movable(stored.plan), User.objects.create_user("mover")
    return workbench.move(stored, author, last.id, last.start + timedelta(days=2))
