"""The demo mill's items, and how each is bought or made."""

from collections import defaultdict
from datetime import timedelta

from masterdata.demo.catalogue import CREWS, MILL, SHADES, YARNS, Rows, Yarn

FIBRES = "Quillmere Fibres"
POLYMERS = "Harrowdene Polymers"
DYES = "Madderwick Dyestuffs"

# Supplier, days of lead time, cost, pack size and stock.
BOUGHT = {
    "Elastane 22": (POLYMERS, 7, 14.0, 100, 350),
    "Elastane 44": (POLYMERS, 7, 11.5, 100, 800),
    "Nylon 22": (FIBRES, 5, 6.2, 250, 600),
    "Nylon 44": (FIBRES, 5, 5.1, 250, 1500),
    "Nylon 78": (FIBRES, 4, 4.4, 250, 1400),
} | {f"{shade} dye": (DYES, 3, 32.0, 25, 20) for shade in SHADES}

# Resource, hours for a lot and seconds for each kg.
FINISHING = {"Dye": ("Dye vats", 5, 45), "Dry": ("Dryer", 1, 30), "Wind": ("Winders", 0.5, 100)}
VAT_KG = 240


def rows() -> Rows:
    tables: Rows = defaultdict(list)
    tables["supplier"] = [{"name": name} for name in (FIBRES, POLYMERS, DYES)]
    for item in BOUGHT:
        _buy(tables, item)
    for yarn in YARNS:
        _cover(tables, yarn)
        for shade in yarn.shades:
            _finish(tables, yarn, shade)
    return dict(tables)


def _buy(tables: Rows, item: str) -> None:
    supplier, days, cost, pack, stock = BOUGHT[item]
    tables["item"].append({"name": item, "category": "Raw material", "cost": cost, "uom": "kg"})
    tables["buffer"].append({"item": item, "location": MILL, "onhand": stock})
    tables["item supplier"].append(
        {"item": item, "supplier": supplier, "leadtime": timedelta(days=days), "cost": cost}
        | {"sizeminimum": pack, "sizemultiple": pack}
    )


def _cover(tables: Rows, yarn: Yarn) -> None:
    tables["item"].append({"name": yarn.undyed, "category": "Undyed yarn", "cost": 12, "uom": "kg"})
    tables["buffer"].append({"item": yarn.undyed, "location": MILL, "onhand": 2 * VAT_KG})
    tables["operation"].append(
        {
            "name": yarn.covering,
            "type": "cycle",
            "item": yarn.undyed,
            "location": MILL,
            "crew": CREWS,
            "runs_per_cycle": yarn.runs_per_cycle,
            "run_time": timedelta(hours=yarn.run_hours),
            "yield_per_run": yarn.kg_per_run,
            "setup_time": timedelta(hours=2),
            "load_time": timedelta(hours=4.5),
            "unload_time": timedelta(hours=2.25),
        }
    )
    tables["operation material"] += [
        {"operation": yarn.covering, "item": item, "quantity": share}
        for item, share in ((yarn.core, -0.2), (yarn.cover, -0.8))
    ]
    tables["operation resource"] += [
        {"operation": yarn.covering, "resource": machine, "yield_per_run": yarn.yield_on(machine)}
        for machine in yarn.machine_names
    ]


def _finish(tables: Rows, yarn: Yarn, shade: str) -> None:
    item = f"{yarn.name} {shade}"
    routing = f"Finish {item}"
    tables["item"].append({"name": item, "category": "Dyed yarn", "cost": 17, "uom": "kg"})
    tables["operation"].append(
        {"name": routing, "type": "routing", "item": item, "location": MILL, "sizemaximum": VAT_KG}
    )
    for number, (verb, (resource, hours, seconds)) in enumerate(FINISHING.items(), start=1):
        step = f"{verb} {item}"
        tables["operation"].append(
            {"name": step, "type": "time_per", "owner": routing, "priority": 10 * number}
            | {"duration": timedelta(hours=hours), "duration_per": timedelta(seconds=seconds)}
        )
        tables["operation resource"].append(
            {"operation": step, "resource": resource, "setup": shade if verb == "Dye" else ""}
        )
    tables["operation material"] += [
        {"operation": f"Dye {item}", "item": material, "quantity": share}
        for material, share in ((yarn.undyed, -1), (f"{shade} dye", -0.03))
    ]
