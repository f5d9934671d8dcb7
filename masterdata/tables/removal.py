"""Starting afresh, as a newcomer does after trying the demo plant."""

from django.db import transaction

from masterdata.models import Change, Omission, Parameter
from masterdata.tables.declarations import TABLES

_PLANT = [table for table in TABLES if table.model is not Parameter]


def has_plant() -> bool:
    return any(table.model.objects.exists() for table in _PLANT)


@transaction.atomic
def remove_plant(user: str) -> None:
    """Empties every table but the parameters."""
    for table in reversed(_PLANT):
        table.model.objects.all().delete()
    Omission.objects.all().delete()
    Change.objects.create(user=user, action=Change.Action.REMOVED, subject="all master data")
