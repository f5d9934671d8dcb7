from django.urls import path
from rest_framework.routers import SimpleRouter

from scheduling.api.plans import PlanFileView, PlanViewSet
from scheduling.api.runs import RunViewSet

router = SimpleRouter()
router.register("runs", RunViewSet, basename="api-run")
router.register("plans", PlanViewSet, basename="api-plan")

urlpatterns = [
    *router.urls,
    path("plans/<int:pk>/file.<str:extension>", PlanFileView.as_view(), name="api-plan-file"),
]
