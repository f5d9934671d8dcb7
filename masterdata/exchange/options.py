"""An import's options. They are defined beside `ImportJob`, which stores them."""

from masterdata.models.import_options import Options, SheetMapping

__all__ = ["Options", "SheetMapping"]
