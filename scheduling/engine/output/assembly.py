"""The whole plan, and its figures."""

from datetime import datetime
from functools import cache

from scheduling.engine.instance.materials import stock_at
from scheduling.engine.network import Network
from scheduling.engine.output.activities import Activities
from scheduling.engine.output.findings import findings
from scheduling.engine.output.pegging import pegs
from scheduling.engine.plan import Delivery, FindingKind, Movement, Plan, Status, Summary, TaskKind
from scheduling.engine.schedule.holding import holding_cost
from scheduling.engine.schedule.objective import weights
from scheduling.engine.schedule.schedule import Schedule
from scheduling.engine.settings import Objective
from scheduling.engine.stopping import Poll, carry_on
from scheduling.engine.time.clock import HOUR


def assemble(network: Network, schedule: Schedule, poll: Poll = carry_on) -> Plan:
    """A feasible plan with no bound; the solver adds what it has proved and how long it took."""
    built = Activities(network, schedule, poll)
    orders = {order.name: order for order in built.plant.problem.orders}
    deliveries, delivered = [], dict[str, datetime]()
    for name, quantity, steps, node in network.shipments:
        poll()
        date, order = built.moment(max(map(schedule.end, steps))), orders[name]
        activity = None if node is None else built.tops[node]
        deliveries.append(Delivery(order=name, quantity=quantity, date=date, activity=activity))
        delivered[name] = max(date, delivered.get(name, date))
        if node is None:
            built.movements.append(
                Movement(
                    item=order.item,
                    location=order.location,
                    date=date,
                    quantity=-quantity,
                    order=name,
                    batch=stock_at(built.plant, order.item, order.location, order.batch).batch,
                )
            )
    figures = summary(built, delivered)
    poll()
    pegging = pegs(network, built.lots)
    poll()
    return Plan(
        status=Status.FEASIBLE,
        summary=figures,
        activities=tuple(built.activities),
        tasks=tuple(sorted(built.tasks, key=lambda task: task.start)),
        movements=tuple(built.movements),
        pegs=pegging,
        deliveries=tuple(deliveries),
        problems=tuple(findings(built, delivered)),
        network=network,
    )


def summary(built: Activities, delivered: dict[str, datetime]) -> Summary:
    plant, origin = built.plant, built.plant.clock.origin
    weight, orders = weights(plant.problem), plant.problem.orders
    late = [max(0.0, (delivered.get(order.name, order.due) - order.due) / HOUR) for order in orders]
    weighted = sum(
        hours * weight[order.priority] for order, hours in zip(orders, late, strict=True)
    )
    changeovers = [task for task in built.tasks if task.kind == TaskKind.CHANGEOVER]
    makespan = (max((task.end for task in built.tasks), default=origin) - origin) / HOUR
    up = cache(plant.clock.up)
    changing = sum(task.cost for task in changeovers)
    operating = sum(activity.cost for activity in built.activities)
    holding = holding_cost(
        plant, ((m.item, m.location, up(m.date), m.quantity) for m in built.movements)
    )
    money = weighted * plant.settings.lateness_cost_per_hour + changing + operating + holding
    leading = {Objective.LATENESS: weighted, Objective.MAKESPAN: makespan, Objective.COST: money}
    return Summary(
        makespan_hours=round(makespan, 6),
        lateness_hours=round(sum(late), 6),
        late_orders=sum(hours > 0 for hours in late),
        unplanned_orders=sum(note.kind == FindingKind.UNPLANNED for note in built.network.notes),
        changeovers=len(changeovers),
        changeover_hours=round(sum(task.work_hours for task in changeovers), 6),
        changeover_cost=round(changing, 2),
        operating_cost=round(operating, 2),
        holding_cost=round(holding, 2),
        objective=round(leading[plant.settings.objective], 6),
    )
