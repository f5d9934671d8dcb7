"""A yarn mill's five files: their names, columns and values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models

from masterdata.exchange.report import Place, UnreadableError
from masterdata.exchange.rows import Rows
from masterdata.exchange.values import cells
from masterdata.models.fields import MomentField, QuantityField, not_negative, positive
from masterdata.tables import fold

SPINDLES = "macchine_info"
MACHINE_LISTS = "articoli_macchine"


@dataclass(frozen=True)
class MillFile:
    name: str
    columns: "Mapping[str, models.Field[Any, Any]]"
    optional: tuple[str, ...] = ()

    @property
    def required(self) -> tuple[str, ...]:
        return tuple(column for column in self.columns if column not in self.optional)

    def column(self, header: str) -> str | None:
        return next((column for column in self.columns if fold(column) == fold(header)), None)


def _text() -> "models.CharField[str, str]":
    return models.CharField(max_length=250)


def _amount() -> QuantityField:
    return QuantityField(validators=[positive])


def _count(most: int) -> "models.IntegerField[int, int]":
    return models.IntegerField(validators=[not_negative, MaxValueValidator(most)])


ITEMS = MillFile(
    "lista_articoli",
    {
        "codarticolo": _text(),
        "kg_ora": _amount(),
        "no_cicli": models.IntegerField(validators=[positive]),
        "ore_levata": QuantityField(validators=[positive, MaxValueValidator(100_000)]),
        "descrizione": models.TextField(),
    },
    optional=("descrizione",),
)
_ORDER = {
    "cliente": _text(),
    "cod_articolo": _text(),
    "quantity": _amount(),
    "data consegna": MomentField(),
}
ORDERS = MillFile("new_orders", _ORDER | {"data inserimento": MomentField()}, ("cliente",))
RUNNING = MillFile(
    "running_products",
    _ORDER
    | {
        "macchina": _text(),
        "fine operazione attuale": MomentField(),
        "levate rimanenti ciclo": models.IntegerField(validators=[positive]),
        "tipo operazione attuale": _count(3),
        "operatore": _count(999),
    },
    optional=("cliente", "operatore"),
)
SHEETS = (ITEMS, ORDERS, RUNNING)


def sheet_named(name: str) -> MillFile | None:
    return next((sheet for sheet in SHEETS if fold(name).startswith(fold(sheet.name))), None)


@dataclass
class MillFiles:
    """The mill's files that an import has come across."""

    sheets: dict[str, Rows] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    spindles: dict[str, int] = field(default_factory=dict)
    machine_lists: dict[str, list[str]] = field(default_factory=dict)

    def add(self, name: str, rows: Rows) -> None:
        self._register(name, rows.file)
        self.sheets[name] = rows

    def add_document(self, label: str, stem: str, document: Any) -> bool:
        """Whether the JSON document is one of the mill's."""
        name = next((n for n in (SPINDLES, MACHINE_LISTS) if fold(stem).startswith(fold(n))), None)
        if name is None:
            return False
        self._register(name, label)
        if not isinstance(document, dict):
            raise UnreadableError(
                Place(label), "It must hold one object, with an entry for each name."
            )
        for key, entry in document.items():
            try:
                if name == SPINDLES:
                    self.spindles[machine_name(key)] = _spindles(entry)
                else:
                    self.machine_lists[cells.code(key)] = _machines(entry)
            except (ValueError, ValidationError) as error:
                cause = error.messages[0] if isinstance(error, ValidationError) else error
                raise UnreadableError(Place(label), f"Entry '{cells.note(key)}': {cause}") from None
        return True

    def _register(self, name: str, label: str) -> None:
        if name in self.labels:
            raise UnreadableError(
                Place(label), f"{self.labels[name]} is the same file of a mill. Give one."
            )
        self.labels[name] = label


def machine_name(cell: Any) -> str:
    """Machines are numbered, and a spreadsheet may write 17 as 17.0."""
    if cell is None or (isinstance(cell, float) and not cell.is_integer()):
        raise ValueError(f"'{cell}' is not a machine.")
    text = cells.code(cell)
    whole, _, decimals = text.replace(",", ".").partition(".")
    return whole if whole.isdigit() and not decimals.strip("0") else text


def _spindles(entry: Any) -> int:
    if not isinstance(entry, dict) or "n_fusi" not in entry:
        raise ValueError("n_fusi, its number of spindles, is missing.")
    spindles = cells.whole(cells.note(entry["n_fusi"]), ".")
    if not 0 < spindles <= 100_000:
        raise ValueError(f"n_fusi is {spindles}, but must be from 1 to 100,000.")
    return spindles


def _machines(entry: Any) -> list[str]:
    if not isinstance(entry, list):
        raise ValueError("It must be a list of machines.")
    return list(dict.fromkeys(map(machine_name, entry)))
