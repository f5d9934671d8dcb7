"""Projected stock, and proposed purchases and transfers."""

from django.http import Http404, HttpRequest

from scheduling.api.queries import PlaceQuery, ProposalsQuery, SearchQuery
from scheduling.reports import stock as report
from scheduling.reports.index import PlanIndex
from scheduling.views.base import Context, asked, paged, plan_page


@plan_page("plans/stock.html", "Projected stock")
def stock(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, SearchQuery)
    return {"query": query, "page": paged(request, report.find_stock(index, **query))}


@plan_page("plans/item.html", "Projected stock")
def item(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, PlaceQuery)
    place = (query.get("item", ""), query.get("location"))
    line = report.stock_lines(index).get(place)
    if line is None:
        raise Http404("This plan has no stock of that item there.")
    changes = report.projection(index, place)
    levels = [(index.problem.now, line.onhand), *((each.date, each.onhand) for each in changes)]
    series = {
        "stock": levels,
        "safety": report.safety_stock(index, place),
    }
    return {
        "title": f"Projected stock of {line.item}",
        "line": line,
        "page": paged(request, changes),
        "chart": {
            "timezone": index.problem.timezone,
            "end": max(index.end, levels[-1][0]).timestamp(),
            **{
                name: [{"x": moment.timestamp(), "y": float(value)} for moment, value in points]
                for name, points in series.items()
            },
        },
    }


@plan_page("plans/proposals.html", "Purchases and transfers")
def proposals(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, ProposalsQuery)
    found = report.proposals(index, **query)
    return {"query": query, "page": paged(request, found), "cost": sum(p.cost for p in found)}
