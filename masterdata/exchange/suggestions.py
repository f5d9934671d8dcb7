"""Guesses, to offer and never to apply: the name, table or column that was probably meant."""

from collections.abc import Collection, Iterable
from difflib import SequenceMatcher, get_close_matches

from masterdata.exchange.sheets import Sheet, is_blank
from masterdata.tables import TABLES, Table, fold

_SYNONYMS = {
    "name": "code, number, id, order, order no, order number, codice, nummer, auftrag",
    "item": "article, product, part, part number, sku, material, item code, item number, "
    "articolo, cod articolo, codice articolo, artikel, artikelnummer, produit, producto",
    "customer": "client, customer name, account, cliente, kunde",
    "supplier": "vendor, fornitore, lieferant, fournisseur, proveedor",
    "location": "site, plant, warehouse, magazzino, werk, lager",
    "resource": "machine, line, work center, macchina, maschine",
    "quantity": "qty, amount, order quantity, quantità, menge, quantité, cantidad",
    "due": "delivery date, ship date, deadline, required date, data di consegna, scadenza, "
    "liefertermin, lieferdatum, date de livraison, fecha de entrega",
    "release": "order date, entered, data inserimento, data inserimento ordine, bestelldatum",
    "description": "text, notes, descrizione, beschreibung, bezeichnung, désignation",
    "onhand": "stock, in stock, inventory, giacenza, bestand",
    "cost": "price, unit cost, costo, prezzo, preis, prix",
    "priority": "prio, rank, priorità, priorität",
}
_LIKELY = 0.8


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest name, with a blank in front; or nothing."""
    names = {each.casefold(): each for each in known}
    nearest = get_close_matches(name[:100].casefold(), names, n=1, cutoff=0.5)
    return f" Did you mean '{names[nearest[0]]}'?" if nearest else ""


def suggest_columns(table: Table, sheet: Sheet) -> dict[str, str]:
    """For each header that resembles one, a column. No column is taken twice."""
    headers = [header for header in sheet.headers[:100] if header]
    pairs = [
        (1.1 if table.column(header) == column else _likeness(header, spellings), header, column)
        for column in table.columns
        for spellings in [_spellings(table, column)]
        for header in headers
    ]
    found: dict[str, str] = {}
    for likeness, header, column in sorted(pairs, key=lambda pair: -pair[0]):
        is_free = header not in found and column not in found.values()
        if likeness < _LIKELY or not is_free:
            continue
        if likeness > 1 or table.key != (column,) or _identifies(sheet, header):
            found[header] = column
    return {header: found[header] for header in headers if header in found}


def suggest_table(sheet: Sheet) -> Table | None:
    def fit(table: Table) -> tuple[int, int]:
        columns = set(suggest_columns(table, sheet).values())
        required = len(columns.intersection(table.required))
        return len(columns) + 2 * required - len(table.required), -len(table.columns)

    best = max(TABLES, key=fit)
    return best if fit(best)[0] > 2 else None


def _spellings(table: Table, column: str) -> Collection[str]:
    words = [column, table.label(column), *_SYNONYMS.get(column, "").split(",")]
    if table.key == (column,):
        words += [table.name, *_SYNONYMS.get(table.name, "").split(",")]
    return {fold(word) for word in words} - {""}


def _likeness(header: str, spellings: Collection[str]) -> float:
    matcher = SequenceMatcher(b=fold(header[:60]))
    best = 0.0
    for spelling in spellings:
        matcher.set_seq1(spelling)
        if matcher.real_quick_ratio() >= _LIKELY and matcher.quick_ratio() >= _LIKELY:
            best = max(best, matcher.ratio())
    return best


def _identifies(sheet: Sheet, header: str) -> bool:
    cells = sheet.column(sheet.headers.index(header))
    return len(set(cells)) == len(cells) and not any(map(is_blank, cells))
