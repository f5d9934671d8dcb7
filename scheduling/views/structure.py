"""How the plant hangs together: operations by cluster and level, and setup matrices as grids."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from scheduling.api.queries import OperationsQuery, SetupGridQuery
from scheduling.reports.index import PlanIndex, natural
from scheduling.reports.reading import setups_of
from scheduling.reports.setup_grid import SetupGrid
from scheduling.reports.structure import find_operations
from scheduling.snapshot import records
from scheduling.views.base import Context, asked, paged, plan_page

GRID_SIDE = 40
"""The most rows and columns on a page."""


@plan_page("plans/operations.html", "Operation levels")
def operations(request: HttpRequest, index: PlanIndex) -> Context:
    query = asked(request, OperationsQuery)
    return {
        "query": query,
        "page": paged(request, find_operations(index, **query)),
        "has_hidden": bool(index.hidden),
    }


def changeovers(request: HttpRequest) -> HttpResponse:
    """It reads the master data, so that a change to a rule shows without a new plan."""
    matrices = {matrix.name: matrix for matrix in records.matrices()}
    names = sorted(matrices, key=natural)
    context: Context = {"title": "Changeover grid", "names": names}
    if names:
        matrix = matrices.get(request.GET.get("matrix") or names[0])
        if matrix is None:
            raise Http404("There is no such setup matrix.")
        query, setups = asked(request, SetupGridQuery), setups_of(matrix)
        whole = SetupGrid(matrix, setups, **query)
        rows, columns = whole.rows, whole.columns
        grid = [[whole.cell(old, new) for new in columns[:GRID_SIDE]] for old in rows[:GRID_SIDE]]
        winners = {cell.rule for row in grid for cell in row}
        context |= {
            "matrix": matrix,
            "query": query,
            "grid": grid if columns else [],
            "longest": max((cell.hours for row in grid for cell in row), default=0),
            "cut_to": GRID_SIDE if max(len(rows), len(columns)) > GRID_SIDE else None,
            "setup_count": len(setups),
            "page": paged(request, [(rule, rule.priority in winners) for rule in matrix.rules]),
        }
    return render(request, "plans/changeovers.html", context)
