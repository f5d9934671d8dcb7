"""The customers that a list of orders names, for files that come with no list of them."""

from masterdata.exchange.report import Report
from masterdata.exchange.rows import Row, Rows, TableRows
from masterdata.exchange.values.cells import show
from masterdata.models import Customer
from masterdata.models.fields import plain_text
from masterdata.tables import fold, table_of


def customers_of(orders: Rows, column: str, report: Report) -> TableRows:
    headers = {"name": orders.headers.get(column, column)}
    batch = TableRows(table=table_of(Customer), file=orders.file, headers=headers, cumulative=True)
    seen = set(Customer.objects.values_list("name", flat=True))
    spellings = {fold(name): name for name in seen}
    for row in orders.rows:
        name = plain_text(show(row.values.get(column)))
        if not name:
            continue
        batch.rows.append(Row(row.number, {"name": row.values[column]}))
        if name not in seen and (other := spellings.setdefault(fold(name), name)) != name:
            text = f"'{name}' becomes a customer of its own, although it is much like '{other}'."
            report.warn(orders.place(row, column), text)
        seen.add(name)
    return batch
