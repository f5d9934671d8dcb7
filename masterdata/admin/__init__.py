"""The admin: a list and a form for each of `masterdata.tables`, and the data's history."""

from django.contrib import admin

from masterdata.admin import capacity, history, lotsizing, operations, supply
from masterdata.admin.base import TableAdmin
from masterdata.tables import TABLES

__all__ = ["capacity", "history", "lotsizing", "operations", "supply"]

# A table that needs nothing of its own gets the pages that follow from its declaration.
for table in TABLES:
    if not admin.site.is_registered(table.model):
        admin.site.register(table.model, TableAdmin)
