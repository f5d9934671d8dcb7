"""Where the plant would be at a later moment, had it followed the plan."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from scheduling.engine.plan import Activity, Task, TaskKind
from scheduling.engine.problem import ZERO, OrderStatus, Phase, Running
from scheduling.reports.index import PlanIndex, natural
from scheduling.reports.pegging import pegs


@dataclass(frozen=True, slots=True, kw_only=True)
class OrderProgress:
    order: str
    quantity: Decimal
    made: Decimal
    """The quantity made by lots that have ended and by runs that have been unloaded."""
    remaining: Decimal


@dataclass(frozen=True, slots=True)
class NewSetup:
    resource: str
    setup: str


@dataclass(frozen=True, slots=True, kw_only=True)
class PlantState:
    at: datetime
    running: list[Running]
    orders: list[OrderProgress]
    setups: list[NewSetup]


def state_at(index: PlanIndex, moment: datetime) -> PlantState:
    phases = defaultdict(list)
    for task in index.plan.tasks:
        activity = index.plan.activities[task.activity]
        under_way = activity.runs and activity.start <= moment < activity.end
        if under_way and task.kind != TaskKind.CHANGEOVER:
            phases[activity.id].append(task)
    cycles = [(index.plan.activities[number], tasks) for number, tasks in phases.items()]
    running = [_running(index, cycle, tasks, moment) for cycle, tasks in cycles]
    unloaded = {
        cycle.lot: sum((task.quantity for task in _unloads(tasks) if task.end <= moment), ZERO)
        for cycle, tasks in cycles
        if cycle.parent is None
    }
    return PlantState(
        at=moment,
        running=sorted(running, key=lambda product: natural(product.machine)),
        orders=_progress(index, moment, unloaded),
        setups=_setups(index, moment),
    )


def _unloads(tasks: list[Task]) -> list[Task]:
    return [task for task in tasks if task.kind == TaskKind.UNLOAD]


def _running(index: PlanIndex, cycle: Activity, tasks: list[Task], moment: datetime) -> Running:
    tasks = sorted(tasks, key=lambda task: (task.start, task.end))
    position = sum(task.start <= moment for task in tasks) - 1
    if tasks[position].kind == TaskKind.UNLOAD and tasks[position].end <= moment:
        # That run is done, and its crew starts the next load as soon as it is back.
        position += 1
    phase = tasks[position]
    orders = [name for name in cycle.orders if index.orders[name].item == index.item_of(cycle)]
    return Running(
        operation=cycle.operation,
        machine=phase.resource or cycle.uses[0].resource,
        phase=Phase(phase.kind),
        phase_end=max(phase.end, moment),
        runs_left=sum(task.end > moment for task in _unloads(tasks)),
        crew=phase.operator,
        speed=cycle.speed,
        order=orders[0] if orders else None,
    )


def _progress(
    index: PlanIndex, moment: datetime, unloaded: dict[str, Decimal]
) -> list[OrderProgress]:
    """Stock and open orders stay in the master data, so what they supply does not count."""
    found = []
    for order in index.problem.orders:
        made = ZERO
        for peg in pegs(index).shipped.get(order.name, ()):
            lot = index.lots[peg.producer][0] if peg.producer else None
            if lot is None or not (lot.running or lot.status == OrderStatus.PROPOSED):
                continue
            share = peg.quantity
            if lot.end > moment:
                share = min(share, unloaded.get(lot.lot, ZERO))
                unloaded[lot.lot] = unloaded.get(lot.lot, ZERO) - share
            made += share
        if made:
            left = max(ZERO, order.quantity - made)
            found.append(
                OrderProgress(order=order.name, quantity=order.quantity, made=made, remaining=left)
            )
    return found


def _setups(index: PlanIndex, moment: datetime) -> list[NewSetup]:
    found = []
    for name, station in index.resources.items():
        started = [task for task in index.tasks_on.get(name, ()) if task.start <= moment]
        activities = [
            index.plan.activities[task.activity]
            for task in started
            if task.kind != TaskKind.CHANGEOVER or (task.resource == name and task.end <= moment)
        ]
        last = next((activity.setup for activity in reversed(activities) if activity.setup), "")
        if station.matrix and last not in ("", station.record.setup):
            found.append(NewSetup(name, last))
    return found
