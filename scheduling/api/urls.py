from django.urls import path
from rest_framework.routers import SimpleRouter

from scheduling.api.lots import LotPlanFileView, LotPlanViewSet, LotRunView
from scheduling.api.plans import PlanFileView, PlanViewSet
from scheduling.api.reports import ChangeoversView, ReportViewSet
from scheduling.api.rolling import RollForwardViewSet
from scheduling.api.runs import RunViewSet
from scheduling.api.workbench import WorkbenchViewSet

router = SimpleRouter()
router.register("runs", RunViewSet, basename="api-run")
router.register("plans", PlanViewSet, basename="api-plan")
router.register("lot-plans", LotPlanViewSet, basename="api-lot-plan")
router.register("plans", ReportViewSet, basename="api-report")
router.register("plans", RollForwardViewSet, basename="api-rolling")
router.register("plans", WorkbenchViewSet, basename="api-workbench")

urlpatterns = [
    *router.urls,
    path("lot-runs/", LotRunView.as_view(), name="api-lot-run"),
    path(
        "lot-plans/<int:pk>/file.<str:extension>",
        LotPlanFileView.as_view(),
        name="api-lot-plan-file",
    ),
    path("setup-matrices/<int:pk>/changeovers/", ChangeoversView.as_view(), name="api-changeovers"),
    path("plans/<int:pk>/file.<str:extension>", PlanFileView.as_view(), name="api-plan-file"),
]
