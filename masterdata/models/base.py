"""What all tables share: a key, validation and a hand in the data's revision."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any, ClassVar, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ObjectDoesNotExist, ValidationError
from django.db import models, transaction

from masterdata.models import fields
from masterdata.models.history import Revision

Fault = tuple[str, str]
"""A column and what is wrong with it."""
R = TypeVar("R", bound=models.Model)


class Search(models.TextChoices):
    PRIORITY = "PRIORITY", "priority"
    MINCOST = "MINCOST", "minimum cost"
    MINPENALTY = "MINPENALTY", "minimum penalty"
    MINCOSTPENALTY = "MINCOSTPENALTY", "minimum cost plus penalty"


def search_mode(help_text: str) -> "models.CharField[str, str]":
    return models.CharField(
        "search mode", max_length=20, choices=Search, default=Search.PRIORITY, help_text=help_text
    )


class Records(models.QuerySet[R]):
    """Advances the revision on the writes that bypass `Record.save`."""

    def bulk_create(self, *args: Any, **options: Any) -> list[R]:
        with transaction.atomic(savepoint=False):
            Revision.advance()
            return super().bulk_create(*args, **options)

    def update(self, **values: Any) -> int:
        with transaction.atomic(savepoint=False):
            Revision.advance()
            return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            Revision.advance()
            return super().delete()


class Record(models.Model):
    key: ClassVar[tuple[str, ...]]
    """The columns by which an imported row finds the record that it updates."""
    variants: ClassVar[tuple[str, ...]] = ()
    """The columns in which records with the same key must differ."""

    source = fields.text(None, "Where the record came from, such as another system.")

    objects = Records.as_manager()

    class Meta:
        abstract = True
        ordering: ClassVar[tuple[str, ...]] = ("id",)

    def __str__(self) -> str:
        parts = (getattr(self, column, None) for column in self.key)
        return " / ".join(str(part) for part in parts if part not in (None, ""))

    def save(self, **options: Any) -> None:
        with transaction.atomic(savepoint=False):
            Revision.advance()
            super().save(**options)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            Revision.advance()
            return super().delete(*args, **options)

    def tidy(self) -> None:
        """Brings values into their stored form before they are judged."""

    def faults(self) -> Iterator[Fault]:
        """What is wrong, going by this record and those that it names."""
        yield from ()

    def doubts(self) -> Iterator[Fault]:
        """What is allowed but probably not meant. Imports warn of it."""
        yield from ()

    def stored_faults(self) -> Iterator[Fault]:
        """What saving it would break among the stored records. Imports check this in bulk."""
        yield from ()

    def clean(self) -> None:
        errors: dict[str, list[str]] = {}
        # A form calls this even after it has refused a value, which is then missing here.
        if self._is_complete():
            for field in self._meta.concrete_fields:
                if isinstance(text := getattr(self, field.attname), str):
                    setattr(self, field.attname, fields.plain_text(text))
            self.tidy()
            for column, message in list(self.faults()) or self.stored_faults():
                errors.setdefault(column, []).append(message)
        if errors:
            raise ValidationError(errors)

    def validate_unique(self, exclude: Collection[str] | None = None) -> None:
        """Unlike the database's constraints, this takes two blanks to be equal."""
        super().validate_unique(exclude)
        columns = self.key + self.variants
        if len(columns) == 1 or not self._is_complete():
            return
        identity = {column: getattr(self, column) for column in columns}
        if any(isinstance(value, Record) and value.pk is None for value in identity.values()):
            return
        if type(self).objects.filter(**identity).exclude(pk=self.pk).exists():
            message = f"The {self._meta.verbose_name} {self} exists already."
            raise ValidationError({NON_FIELD_ERRORS: message})

    def _is_complete(self) -> bool:
        required = (f for f in self._meta.concrete_fields if not f.null and not f.primary_key)
        try:
            return all(getattr(self, field.name) is not None for field in required)
        except ObjectDoesNotExist:
            return False


class Named(Record):
    key = ("name",)

    name = models.CharField(max_length=fields.NAME_LENGTH, unique=True, help_text="Unique.")
    description = models.TextField(blank=True, max_length=2000, help_text="Free text.")
    category = fields.text(None, "Free text, for searching and filtering.")
    subcategory = fields.text(None, "Free text, for searching and filtering.")

    class Meta(Record.Meta):
        abstract = True
        ordering: ClassVar[tuple[str, ...]] = ("name",)

    def __str__(self) -> str:
        return self.name


class Owned(Record):
    """A record in a tree."""

    owner = fields.optional_link(
        "self", "members", "The group that it belongs to.", on_delete=models.SET_NULL
    )

    class Meta(Record.Meta):
        abstract = True

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        chain: list[Owned] = [self]
        while (above := chain[-1].owner) is not None:
            if above == self:
                yield "owner", "The owners form a loop: " + " > ".join(map(str, [*chain, self]))
            if above in chain:
                return
            if len(chain) == fields.DEEPEST_NESTING:
                yield "owner", f"It is nested beyond the limit of {len(chain)} levels."
                return
            chain.append(above)


class DatedRecord(Record):
    effective_start = fields.optional_moment(None, "In force from this moment. Blank: always.")
    effective_end = fields.optional_moment(None, "No longer in force from this moment.")

    class Meta(Record.Meta):
        abstract = True

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        yield from ends_before_start(self, "effective_start", "effective_end")


class SizedRecord(Record):
    sizeminimum = fields.QuantityField(
        "size minimum",
        default=Decimal(1),
        validators=[fields.not_negative],
        help_text="A smaller lot is rounded up to this.",
    )
    sizemultiple = fields.optional_quantity("size multiple", "A lot is a whole number of these.")
    sizemaximum = fields.optional_quantity("size maximum", "A larger need becomes several lots.")

    class Meta(Record.Meta):
        abstract = True

    def tidy(self) -> None:
        super().tidy()
        self.sizemultiple = self.sizemultiple or None

    def faults(self) -> Iterator[Fault]:
        yield from super().faults()
        least, step, most = self.sizeminimum, self.sizemultiple, self.sizemaximum
        if most is None:
            return
        if most == 0:
            yield "sizemaximum", "The size maximum must be above 0. Leave it blank for no limit."
        elif least > most:
            yield "sizeminimum", f"The size minimum {least} is above the size maximum {most}."
        elif step and most // step * step < max(least, step):
            yield (
                "sizemultiple",
                f"No multiple of {step} lies between the size minimum {least} and maximum {most}.",
            )


def ends_before_start(record: Record, start: str, end: str) -> Iterator[Fault]:
    first, last = getattr(record, start), getattr(record, end)
    if first is not None and last is not None and last < first:
        yield end, "The end is before the start."
