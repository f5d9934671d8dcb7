"""The demo mill's dye vats as lines whose lots can be sized day by day."""

from datetime import timedelta

from masterdata.demo.catalogue import YARNS, Rows

LABOUR = "Dye house"


def rows() -> Rows:
    return {
        "labour calendar": [
            {"name": LABOUR, "holidays": "Two shifts", "fixed_hours": 12, "overtime_hours": 4}
            | {"overtime_rate": 45, "other_day_hours": 8, "other_day_rate": 80}
            | {"minimum_paid_hours": 4}
        ],
        "line": [
            {"resource": f"Dye vat {number}", "labour_calendar": LABOUR}
            | {"startup": timedelta(minutes=30), "shutdown": timedelta(minutes=15)}
            | {"changeover": timedelta(hours=1.5), "changeover_cost": 90}
            for number in (1, 2, 3)
        ],
        "item cost": [
            {"item": f"{yarn.name} {shade}", "production_cost": 2.4, "transport_cost": 0.3}
            | {"holding_cost": 0.08, "shortage_cost": 25}
            for yarn in YARNS
            for shade in yarn.shades
        ],
    }
