"""Sales orders with their planned dates, one order in depth, and the problems list."""

from collections import Counter

from django.http import Http404, HttpRequest

from scheduling.api.queries import OrdersQuery, PathQuery, ProblemsQuery
from scheduling.engine.explain import explain
from scheduling.reports.index import PlanIndex, natural
from scheduling.reports.orders import OrderLine, OrderState, find_orders, order_lines
from scheduling.reports.pegging import pegs
from scheduling.reports.problems import find_problems
from scheduling.reports.structure import supply_path
from scheduling.views.base import Context, asked, paged, plan_page

SORTABLE = ("name", "item", "customer", "priority", "quantity", "due", "planned", "hours_late")


@plan_page("plans/orders.html", "Orders")
def orders(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, OrdersQuery)
    counts = Counter(line.state for line in find_orders(index, query["q"]))
    return {
        "query": query,
        "states": [(state, counts[state]) for state in OrderState],
        "page": paged(request, _sorted(find_orders(index, **query), request.GET.get("sort", ""))),
    }


def _sorted(lines: list[OrderLine], sort: str) -> list[OrderLine]:
    """Orders with nothing in the column come last either way."""
    column = sort.removeprefix("-")
    if column not in SORTABLE:
        return lines
    values = [(getattr(line, column), line) for line in lines]
    keyed = [(natural(v) if isinstance(v, str) else v, line) for v, line in values if v is not None]
    keyed.sort(key=lambda pair: pair[0], reverse=sort.startswith("-"))
    return [line for _, line in keyed] + [line for value, line in values if value is None]


@plan_page("plans/order.html", "Order")
def order(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, PathQuery)
    line = order_lines(index).get(query.get("order", ""))
    if line is None:
        raise Http404("This plan has no such order.")
    on_time = line.state == OrderState.ON_TIME
    return {
        "title": f"Order {line.name}",
        "query": query,
        "line": line,
        "why": None if on_time else explain(index.problem, index.plan, line.name),
        "deliveries": [each for each in index.plan.deliveries if each.order == line.name],
        "pegging": pegs(index).of_order(line.name),
        "path": supply_path(index, line.name, hidden=query["hidden"]),
        "has_hidden": bool(index.hidden),
    }


@plan_page("plans/problems.html", "Problems")
def problems(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, ProblemsQuery)
    return {
        "query": query,
        "kinds": list(Counter(each.kind for each in find_problems(index, query["q"])).items()),
        "page": paged(request, find_problems(index, **query)),
    }
