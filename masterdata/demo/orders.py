"""The demo mill's order book and what is on its machines."""

from datetime import datetime, timedelta
from itertools import cycle
from random import Random
from typing import Any

from masterdata.demo.catalogue import MILL, YARNS, Rows
from masterdata.demo.products import FIBRES, VAT_KG

CUSTOMERS = (
    "Alderwick Hosiery",
    "Brindlemoor Knitwear",
    "Corvane Sportswear",
    "Dunmarrow Medical",
    "Elmsworthy Socks",
    "Fennelby Tapes",
)
FROM_STOCK = 10
MADE_TO_ORDER = 20

# Machine, yarn, runs left and the hours until the current run ends.
RUNNING = (
    ("Covering 01", YARNS[0], 2, 9),
    ("Covering 03", YARNS[1], 3, 20),
    ("Covering 05", YARNS[1], 1, 14),
    ("Covering 07", YARNS[4], 2, 5),
    ("Covering 08", YARNS[2], 2, 12),
    ("Covering 10", YARNS[3], 1, 26),
)


def rows(now: datetime, random: Random) -> Rows:
    demands = [*_under_way(), *_rush(), *_dyed(random)]
    orders = [
        {"name": f"SO-{1001 + position}", "location": MILL, "customer": random.choice(CUSTOMERS)}
        | {"item": item, "quantity": kg, "minshipment": kg, "due": _working_day(now, days)}
        for position, (item, kg, days) in enumerate(demands)
    ]
    return {
        "customer": [{"name": name} for name in CUSTOMERS],
        "sales order": orders,
        "running product": _running(now, orders),
        "purchase order": [
            {"reference": "PO-501", "item": "Nylon 78", "location": MILL, "supplier": FIBRES}
            | {"quantity": 750, "status": "confirmed", "enddate": _working_day(now, 2)}
        ],
    }


def _under_way() -> list[tuple[str, int, int]]:
    return [(yarn.undyed, runs * yarn.yield_on(machine), 10) for machine, yarn, runs, _ in RUNNING]


def _rush() -> list[tuple[str, int, int]]:
    """Orders that exceed the stock and are due within a cycle, so that some are late."""
    return [("Sheer 22 Black", 3 * VAT_KG, 1), ("Medical 156 Teal", 3 * VAT_KG, 1)]


def _dyed(random: Random) -> list[tuple[str, int, int]]:
    stocked = [f"{yarn.name} {shade}" for yarn in YARNS[1:3] + YARNS[4:] for shade in yarn.shades]
    everything = [f"{yarn.name} {shade}" for yarn in YARNS for shade in yarn.shades]
    random.shuffle(everything)
    soon = [
        (item, random.choice((120, 140)), 7 + position // 3)
        for position, item in zip(range(FROM_STOCK), cycle(stocked))
    ]
    later = [
        (item, random.choice((180, 240, 240, 360, 480)), 14 + position * 3 // 4)
        for position, item in zip(range(MADE_TO_ORDER), cycle(everything))
    ]
    return soon + later


def _running(now: datetime, orders: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [
        {"machine": machine, "operation": yarn.covering, "order": order["name"], "runs_left": runs}
        | {"phase": "run", "phase_end": now + timedelta(hours=hours)}
        for (machine, yarn, runs, hours), order in zip(RUNNING, orders, strict=False)
    ]


def _working_day(now: datetime, days: int) -> datetime:
    """The afternoon of the first weekday that is at least `days` away."""
    day = now.replace(hour=16) + timedelta(days=days)
    return day + timedelta(days=7 - day.weekday()) if day.weekday() > 4 else day
