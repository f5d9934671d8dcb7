from django.apps import AppConfig
from django.contrib.admin.apps import AdminConfig


class PlannerConfig(AppConfig):
    name = "planner"


class TablesConfig(AdminConfig):
    default_site = "planner.sites.TablesSite"
