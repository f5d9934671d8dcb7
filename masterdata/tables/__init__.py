"""Each table's declaration, and what follows from it: showing, finding and editing its rows."""

from masterdata.tables.declarations import TABLES, Table, fold, table_named, table_of

__all__ = ["TABLES", "Table", "fold", "table_named", "table_of"]
