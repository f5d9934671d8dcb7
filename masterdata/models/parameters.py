"""The stored values of the plan parameters."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import models

from masterdata import parameters
from masterdata.models import fields
from masterdata.models.base import Fault, Record


class Parameter(Record):
    """A setting for every plan. One with no row, or a blank value, has its default."""

    key = ("name",)

    name = models.CharField(max_length=100, unique=True, help_text="Which parameter.")
    value = fields.text(None, "Blank: the default.")
    description = models.TextField(blank=True, max_length=2000, help_text="Free text.")

    class Meta(Record.Meta):
        ordering = ("name",)

    @classmethod
    def stored(cls) -> dict[str, str]:
        return dict(cls.objects.values_list("name", "value"))

    @classmethod
    def zone(cls) -> ZoneInfo:
        """The plant's clock."""
        stored = cls.objects.filter(name="timezone").values_list("value", flat=True).first()
        return ZoneInfo(parameters.DEFINITIONS["timezone"].parse(stored or ""))

    def tidy(self) -> None:
        if definition := parameters.find(self.name):
            self.name = definition.name
        if self.name == "currentdate":
            with suppress(ValueError):
                self.value = str(datetime.fromisoformat(self.value))

    def faults(self) -> Iterator[Fault]:
        try:
            parameters.resolve({self.name: self.value})
        except parameters.ParameterError as error:
            yield "value" if parameters.find(self.name) else "name", str(error)
