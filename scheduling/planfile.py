"""The import path that programs use for `scheduling.plans.planfile`."""

from scheduling.plans.planfile import COLUMNS, CONTENT_TYPES, FORMAT, Rows, render

__all__ = ["COLUMNS", "CONTENT_TYPES", "FORMAT", "Rows", "render"]
