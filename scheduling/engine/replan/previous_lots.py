"""The last plan's lots and pegging on today's data, as a network with a schedule."""

from collections.abc import Iterator
from typing import NamedTuple

from scheduling.engine.plan import FindingKind, Plan
from scheduling.engine.replan.matching import LotMatcher
from scheduling.engine.replan.pegs import PreviousPegs
from scheduling.engine.replan.rebalancing import Rebalancer
from scheduling.engine.schedule.decoder import rewind
from scheduling.engine.schedule.tasks import UNLISTED
from scheduling.engine.search.local.evaluation import decode_next
from scheduling.engine.search.local.export import Exporter
from scheduling.engine.search.local.journal import take_option, touch_inventory
from scheduling.engine.search.local.lots import refresh, settle
from scheduling.engine.search.local.model import SearchModel
from scheduling.engine.search.local.replenishment import Replenishment
from scheduling.engine.search.local.sequences import set_shipping_rules
from scheduling.engine.search.local.state import ListedTask
from scheduling.engine.search.slices import Relotted, Solution
from scheduling.engine.stopping import Poll

REPAIRS_PER_TASK = 50


class PreviousLots(NamedTuple):
    relotted: Relotted
    steps: dict[int, int]
    """From the last plan's steps to these."""


def previous_lots(
    replenishment: Replenishment, today: Solution, previous: Plan, poll: Poll
) -> PreviousLots | None:
    """`None` if they cannot lawfully supply all that today's first lots do.

    Orders that the last plan had in full and today's lots leave short are tried first.
    """
    if previous.network is None:
        return None
    left_out = {each.subject for each in previous.problems if each.kind == FindingKind.UNPLANNED}
    delivered = {each.order for each in previous.deliveries} - left_out
    for admitted in dict.fromkeys((frozenset(delivered & today.short.keys()), frozenset[str]())):
        model = SearchModel(replenishment, today, poll)
        admit(model, admitted)
        matcher = LotMatcher(model, previous, previous.network)
        Rebalancer(PreviousPegs(matcher, previous))
        if balances(model, matcher.steps) and any(placings(model, matcher.steps)):
            exporter = Exporter(model)
            relotted, new = exporter.relotted(), exporter.placed.steps
            steps = {old: new[task] for task, old in matcher.steps.items() if task in new}
            return PreviousLots(relotted, steps)
    return None


def admit(model: SearchModel, names: frozenset[str]) -> None:
    for taking, (order, _) in model.orders.items():
        if taking.lot and order.name in names:
            taking.lot.size = taking.lot.ordered
            refresh(taking.lot)


def balances(model: SearchModel, known: dict[ListedTask, int]) -> bool:
    """Lists the open lots' tasks and pegs them. What is still short gets lots of any recipe."""
    search = model.search
    for task in search.order:
        task.position = UNLISTED
    tasks = [task for record in model.records if record.lot.size for task in record.lot.tasks]
    relist(model, sorted(tasks, key=lambda t: (t.kept_start, t.kept_end, known.get(t, UNLISTED))))
    settle(search, False)
    for inventory in search.inventories:
        if inventory.surplus < 0:
            touch_inventory(search, inventory)
    settle(search, True)
    for inventory in search.inventories:
        set_shipping_rules(inventory)
    return not search.blocked and all(each.surplus >= 0 for each in search.inventories)


def relist(model: SearchModel, tasks: list[ListedTask]) -> None:
    rewind(model.search, 0)
    model.search.order[1:] = tasks
    for position, task in enumerate(model.search.order):
        task.position = position


def placings(model: SearchModel, known: dict[ListedTask, int]) -> Iterator[bool]:
    """Decodes the list in one way after another, and gives whether each is free of faults.

    Stability asks first for the old times, with new work behind. Otherwise all starts early.
    """
    tasks = model.search.order[1:]
    new_last = sorted(tasks, key=lambda task: task not in known)
    ways = [(tasks, False), (tasks, True), (new_last, True)]
    for order, keep_times in reversed(ways) if model.plant.settings.stability > 0 else ways:
        relist(model, order)
        for task in order:
            take_option(task, task.option)
            if keep_times and task in known:
                task.start_min = max(task.start_min, task.kept_start)
        yield decodes(model)


def decodes(model: SearchModel) -> bool:
    search = model.search
    search.repairs_left = REPAIRS_PER_TASK * len(search.order)
    while search.placed < len(search.order):
        model.poll()
        if not decode_next(search):
            return False
    return not any(task.faults for task in search.order)
