from django.urls import path

from scheduling.reports.tasks import ResourceGroup
from scheduling.views import (
    dashboard,
    loads,
    materials,
    orders,
    publishing,
    runs,
    scenarios,
    schedule,
    structure,
)

urlpatterns = [
    path("", dashboard.dashboard, name="dashboard"),
    path("gantt/", schedule.gantt, name="gantt"),
    path("gantt/tasks/", schedule.tasks, name="tasks"),
    path("dispatch/", schedule.dispatch, name="dispatch"),
    path("loads/operators/", loads.loads, {"group": ResourceGroup.OPERATORS}, "operator-load"),
    path("loads/machines/", loads.loads, {"group": ResourceGroup.MACHINES}, "machine-load"),
    path("orders/", orders.orders, name="orders"),
    path("orders/detail/", orders.order, name="order"),
    path("problems/", orders.problems, name="problems"),
    path("materials/", materials.stock, name="stock"),
    path("materials/detail/", materials.item, name="item-stock"),
    path("materials/proposals/", materials.proposals, name="proposals"),
    path("materials/operations/", structure.operations, name="operation-levels"),
    path("changeovers/", structure.changeovers, name="changeover-grid"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/new/", runs.new_run, name="new-run"),
    path("runs/<int:pk>/", runs.run_detail, name="run"),
    path("runs/<int:pk>/stop/", runs.stop_run, name="stop-run"),
    path("runs/<int:pk>/cancel/", runs.cancel_run, name="cancel-run"),
    path("plans/<int:pk>/replan/", runs.replan, name="replan"),
    path("plans/<int:pk>/publish/", publishing.publish, name="publish"),
    path("what-if/", scenarios.what_if, name="what-if"),
    path("compare/", scenarios.compare_plans, name="compare"),
    path("roll-forward/", publishing.roll_forward, name="roll-forward"),
]
