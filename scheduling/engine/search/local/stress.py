"""The breakout method: an order that stays late weighs more and more, until it is on time."""

from scheduling.engine.compiler import kernel
from scheduling.engine.schedule.deliveries import delivered_at
from scheduling.engine.search.local.state import LotTransfer, SearchState

MOST_LATE_SHARE = 0.6
"""While more of the orders are late, the added weights would only mislead."""
MOST_STRESS = 300.0
RELIEF = 1 / 8
"""How fast the stress fades from an order that is on time, beside how fast it grows."""


@kernel
def is_late(order: LotTransfer) -> bool:
    return order.terms is not None and delivered_at(order, order.terms) > order.terms.due


@kernel
def stress_late_orders(search: SearchState) -> None:
    """The whole list has to be placed."""
    late = count = 0
    for inventory in search.inventories:
        for order in inventory.exits:
            late, count = late + is_late(order), count + (order.terms is not None)
    growth = search.weights.stress if late < MOST_LATE_SHARE * count + 1 else 0.0
    for inventory in search.inventories:
        for order in inventory.exits:
            if order.terms:
                factor = 1 + growth if is_late(order) else 1 - RELIEF * growth
                stress = order.terms.stress * factor if growth else 1.0
                order.terms.stress = min(max(stress, 1.0), MOST_STRESS)
