from django.urls import path, re_path
from rest_framework.routers import SimpleRouter

from masterdata.api.check import DataCheckView
from masterdata.api.exchange import ExportView, ImportViewSet
from masterdata.api.tables import viewset_for
from masterdata.tables import TABLES

router = SimpleRouter()
for table in TABLES:
    router.register(table.slug, viewset_for(table), f"api-{table.slug}")
router.register("imports", ImportViewSet, "api-imports")

urlpatterns = [
    path("data-check/", DataCheckView.as_view(), name="api-data-check"),
    re_path(r"^export/(?P<extension>xlsx|zip|xml)/$", ExportView.as_view(), name="api-export"),
    *router.urls,
]
